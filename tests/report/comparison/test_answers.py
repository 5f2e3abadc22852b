"""Rankings of whole answers, and by a figure that the user names."""

from dataclasses import replace

import pytest

from ecdbench import InputError
from ecdbench.report.comparison.charts.difference import alike_stretches
from ecdbench.report.comparison.conclusion import conclusion, grounds
from ecdbench.report.comparison.csv_table import csv_rows
from ecdbench.report.comparison.ranking_tables import ranking_table
from ecdbench.report.comparison.report import ReportContent
from ecdbench.report.comparison.sections import DATASETS, NOTES
from ecdbench.store.record import FoundGroup, Score, Status
from tests.support.records import answer, measured, run


def answers(**outcomes_by_method):
    return [
        answer(outcome, {"detector": method, "source": f"s{index}"})
        for method, outcomes in outcomes_by_method.items()
        for index, outcome in enumerate(outcomes)
    ]


def on_nulls(**outcomes_by_method):
    """An outcome is the number of chambers reported, or a status."""
    return [
        answer(outcome, {"detector": method}, truth=0, chambers=outcome, repetition=index)
        for method, outcomes in outcomes_by_method.items()
        for index, outcome in enumerate(outcomes)
    ]


def column(records, header, **choices):
    (ranking,) = ReportContent.of(records, **choices).rankings
    shown = ranking_table(ranking)
    return [(row[0].text, row[shown.headers.index(header)].text) for row in shown.rows]


def order(records, rank_by):
    return [method for method, _ in column(records, "mean rank", rank_by=rank_by)]


def test_truth_is_ranked_by_mean_f1_even_against_the_mean_rank():
    records = answers(narrow=[0.92, 0.92, 0.0], steady=[0.9, 0.9, 0.9], slow=[1.0, Status.TIMEOUT, 0.5])
    assert column(records, "chamber F1") == [("steady", "0.90"), ("narrow", "0.61"), ("slow", "0.50")]
    assert column(records, "mean rank") == [("steady", "2.00"), ("narrow", "2.00"), ("slow", "2.00")]
    assert column(records, "chamber recall") == column(records, "chamber F1")
    assert column(records, "failed") == [("steady", ""), ("narrow", ""), ("slow", "1/3")]
    assert conclusion(ReportContent.of(records).rankings[0]).startswith(
        "steady ranks first by F1 of the chambers over 3"
    )


def test_the_diagram_goes_by_rank_where_the_table_goes_by_mean():
    (ranking,) = ReportContent.of(
        answers(a=[0.5] * 30, b=[0.49] * 29 + [1.0], c=[0.48] * 28 + [0.6] * 2)
    ).rankings
    assert [method.label for method in ranking.means] == ["b", "a", "c"]
    assert all(map(ranking.differ, ranking.tested_pairs))
    assert alike_stretches(ranking) == []


@pytest.mark.parametrize("failure", [Status.TIMEOUT, Status.CRASH, Status.NONSENSE, Status.SKIPPED])
def test_false_alarms_stand_beside_f1_and_a_failure_is_never_silence(failure):
    records = answers(loud=[0.9], quiet=[0.8], broken=[0.7])
    records += on_nulls(loud=[3, 1, 0], quiet=[0, 0, 0], broken=[failure, failure, 0])
    assert column(records, "false alarms") == [("loud", "2/3"), ("quiet", "0/3"), ("broken", "2/3")]
    assert column(records, "chamber F1") == [("loud", "0.90"), ("quiet", "0.80"), ("broken", "0.70")]
    assert order(records, "false_alarms")[0] == "quiet"
    rates = {row["method"]: row["false_alarm_rate"] for row in csv_rows(ReportContent.of(records))[:3]}
    assert rates == pytest.approx({"broken": 2 / 3, "loud": 2 / 3, "quiet": 0})


def test_a_crash_that_left_no_network_counts_too():
    crash = run(Status.CRASH, {"detector": "b"}, network=False, top="all", null_model="shuffled")
    assert column([*on_nulls(a=[0]), crash], "false alarms") == [("a", "0/1"), ("b", "1/1")]


def test_a_method_that_never_ran_on_a_null_instance_is_not_called_silent():
    records = answers(new=[0.9], old=[0.8]) + on_nulls(old=[0])
    assert column(records, "false alarms") == [("new", "–"), ("old", "0/1")]


def test_a_false_alarm_never_wins_by_its_isolation():
    report = ReportContent.of(answers(a=[0.9], b=[0.9]) + on_nulls(a=[1], b=[0]), rank_by="isolation")
    assert set(report.rankings[0].mean_ranks.values()) == {1.5}
    assert not any(entry.best for entry in report.grids[0].rows[0])


def test_real_networks_are_ranked_by_evidence_with_f1_where_camps_are_known():
    records = [
        answer(f1, {"detector": name, "source": source}, truth=truth, chambers=chambers, evidence=evidence)
        for name, f1, chambers, evidence in (("one", 0.9, 1, 80), ("two", 0.6, 2, 50), ("none", 0, 0, 0))
        for source, truth in (("camps", 2), ("tweets", None), ("votes", None))
    ]
    records += on_nulls(one=[1], two=[0], none=[0])
    assert column(records, "evidence") == [("two", "100"), ("one", "80"), ("none", "0")]
    assert column(records, "chamber F1") == [("two", "0.60"), ("one", "0.90"), ("none", "0.00")]
    (ranking,) = ReportContent.of(records).rankings
    assert ranking.units == 3
    assert "Evidence is not accuracy" in grounds(ranking)
    (by_f1,) = ReportContent.of(records, rank_by="answer_f1").rankings
    assert by_f1.leaders[0].label == "one"
    assert "leaves out tweets and votes, because the F1 of the chambers is not known" in grounds(by_f1)


def test_the_papers_question_keeps_its_ranking_beside_whole_answers():
    first = [run(0.1, {"detector": "a"}, f1=0.2), run(0.2, {"detector": "b"}, f1=0.9)]
    report = ReportContent.of(first + answers(a=[0.2], b=[0.9]))
    found = [(one.label, one.quantity.name, one.leaders[0].label) for one in report.rankings]
    assert found == [("top=1", "isolation", "a"), ("top=all", "answer_f1", "b")]
    assert order(first, "f1") == ["b", "a"]


def test_a_run_from_before_its_source_knew_the_truth_has_no_f1():
    records = [run(0.1, {"detector": "old"}), run(0.2, {"detector": "new"}, f1=0.9)]
    assert column(records, "F1") == [("old", "–"), ("new", "0.90")]
    assert [row["f1"] for row in csv_rows(ReportContent.of(records))] == [0.9, None]
    assert "no F1 for 1 run of old" in NOTES.blocks(ReportContent.of(records))[0]


def test_chambers_whose_opinions_were_replaced_are_no_truth_for_a_whole_answer():
    records = [answer(None, {"detector": name, "opinions": "fj"}, truth=None, f1=0.5) for name in "ab"]
    (ranking,) = ReportContent.of(records).rankings
    assert ranking.quantity.name == "answer_evidence"
    (row,) = DATASETS.blocks(ReportContent.of([replace(each, top=1) for each in records]))[0].rows
    assert row[-1].text == "replaced"


def test_the_released_columns_stay_those_of_the_first_chamber():
    (row,) = csv_rows(ReportContent.of([answer(0.9, chambers=3)]))
    assert (row["f1"], row["size_mean"], row["valid"]) == (0.1, 12, 1)
    assert (row["answer_f1"], row["chambers"], row["coverage"]) == (0.9, 3, 36 / 99)


def contest():
    def entrant(name, isolation, size, value, seconds):
        measures = {
            "density": measured("chamber", value, "higher"),
            "leak": measured("chamber", value, "lower"),
            "girth": measured("chamber", value),
            "rwc": measured("network", 0.8),
        }
        record = run(isolation, {"detector": name}, seconds=seconds, measures=measures, notes={"steps": size})
        return replace(record, chamber=replace(record.chamber, size=size))

    failed = run(Status.TIMEOUT, {"detector": "failed"}, seconds=0.001)
    return [entrant("a", 0.1, 10, 0.3, 2.0), entrant("b", 0.2, 50, 0.7, 1.0), failed]


@pytest.mark.parametrize(
    ("rank_by", "first"),
    {
        None: "a",
        "isolation:max": "b",
        "size:max": "b",
        "size:min": "a",
        "time": "b",
        "density": "b",
        "measure.leak": "a",
        "density:min": "a",
        "girth:max": "b",
        "note.steps:max": "b",
    }.items(),
)
def test_any_figure_ranks_in_its_direction_with_failures_last(rank_by, first):
    assert order(contest(), rank_by)[::2] == [first, "failed"]


@pytest.mark.parametrize(
    ("rank_by", "cause"),
    {
        "size": "size:min or rank_by=size:max",
        "girth": "girth:min or rank_by=girth:max",
        "size:up": "say which is better",
        "rwc": "it measures the network",
        "densty": "did you mean 'measure.density'",
        "answer_f1": "no run has recorded it",
        "valid:min": "the runs that failed first",
    }.items(),
)
def test_what_cannot_be_ranked_by(rank_by, cause):
    with pytest.raises(InputError, match=cause):
        ReportContent.of(contest(), rank_by=rank_by)


def test_a_run_from_before_a_measure_is_left_out_and_not_last():
    old = [run(0.05, {"detector": "old"}), run(Status.TIMEOUT, {"detector": "old"}, repetition=1)]
    report = ReportContent.of(contest() + old, rank_by="density")
    assert any("leave out 1 run that did not take them" in remark for remark in NOTES.blocks(report)[:-1])
    (ranking,) = report.rankings
    assert [method.label for method in ranking.omitted_methods] == ["old"]


def with_groups(record, **score):
    groups = (FoundGroup(**vars(record.chamber), chamber=0),) if record.chamber else ()
    return replace(record, groups=groups, group_score=Score(**score))


def test_groups_stand_beside_chambers_and_can_be_ranked_by():
    cores, wholes = answers(cores=[0.9], wholes=[0.6])
    records = [with_groups(cores, f1=0.5, recall=0.4), with_groups(wholes, f1=1, recall=1)]
    assert column(records, "group recall") == [("cores", "0.40"), ("wholes", "1.00")]
    (ranking,) = ReportContent.of(records, rank_by="group_f1").rankings
    shown = ranking_table(ranking)
    assert shown.headers[1:5] == ["group F1", "group recall", "chamber F1", "chamber recall"]
    assert [entry.text for entry in shown.rows[0][:4]] == ["wholes", "1.00", "1.00", "0.60"]
    assert [(row["group_f1"], row["groups"]) for row in csv_rows(ReportContent.of(records))] == [
        (0.5, 1),
        (1, 1),
    ]


def test_on_a_smooth_network_only_a_set_that_is_not_gradual_is_a_false_alarm():
    gradual, group = (
        replace(each, instance=replace(each.instance, smooth=True), score=Score(false_alarms=0))
        for each in on_nulls(gradual=[1], group=[0])
    )
    records = [with_groups(gradual, false_alarms=0), with_groups(group, false_alarms=1)]
    assert column(records, "false alarms") == [("gradual", "0/1"), ("group", "1/1")]
    assert DATASETS.blocks(ReportContent.of(records))[0].rows[0][-1].note == "smooth"


@pytest.mark.parametrize(("gap", "key"), [(0.001, "opinions.error"), (0.1, "source.mixing")])
def test_a_slight_gap_and_shared_graphs_are_pointed_out(gap, key):
    records = [
        answer(0.8 + lead, {"detector": name, key: value / 10})
        for name, lead in (("a", gap), ("b", 0))
        for value in range(8)
    ]
    (ranking,) = ReportContent.of(records).rankings
    assert "beyond chance" in conclusion(ranking)
    assert ("below 0.01 for a against b" in grounds(ranking)) == (gap < 0.01)
    assert ("share their graphs" in grounds(ranking)) == (key == "opinions.error")
