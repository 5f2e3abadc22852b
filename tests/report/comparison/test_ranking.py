import math

import pytest

from ecdbench.report.comparison.charts.difference import alike_stretches
from ecdbench.report.comparison.conclusion import conclusion, grounds
from ecdbench.report.comparison.report import ReportContent
from ecdbench.report.comparison.result_tables import failures
from ecdbench.report.comparison.sections import NOTES, RANKING
from ecdbench.store.record import Status
from tests.support.records import run, runs, table


def ranking_of(records):
    (ranking,) = ReportContent.of(records).rankings
    return ranking


def mean_ranks(ranking):
    return {method.label: rank for method, rank in ranking.mean_ranks.items()}


def test_a_clear_order():
    ranking = ranking_of(table(c=[0.4] * 8, a=[0.1] * 8, b=[0.2] * 8))
    assert list(mean_ranks(ranking).items()) == [("a", 1), ("b", 2), ("c", 3)]
    assert ranking.friedman == pytest.approx((16, math.exp(-8)))
    assert [(pair.wins, pair.ties, pair.losses) for pair in ranking.tested_pairs] == [(8, 0, 0)] * 3
    assert [pair.factor for pair in ranking.tested_pairs] == pytest.approx([2, 4, 2])
    assert [pair.adjusted for pair in ranking.tested_pairs] == pytest.approx([3 * 2 / 2**8] * 3)
    assert "its lead over every other method is beyond chance" in conclusion(ranking)
    assert alike_stretches(ranking) == []


def test_ties_share_a_rank_and_every_kind_of_failure_ranks_last():
    ranking = ranking_of(
        table(a=[0.1, 0.2, 99.0], b=[0.1, Status.TIMEOUT, Status.SKIPPED], c=[0.3, None, Status.CRASH])
    )
    assert mean_ranks(ranking) == pytest.approx({"a": 3.5 / 3, "b": 6.5 / 3, "c": 8 / 3})


def test_a_method_that_always_fails():
    ranking = ranking_of(table(a=[0.1, 0.3] * 4, b=[0.3, 0.1] * 4, never=[None] * 8))
    assert mean_ranks(ranking) == {"a": 1.5, "b": 1.5, "never": 3}
    assert [ranking.differ(pair) for pair in ranking.tested_pairs] == [False, True, True]
    assert ranking.tested_pairs[1].factor is None
    assert conclusion(ranking) == "a and b share first place by isolation over 8 instances."
    assert alike_stretches(ranking) == [(0, 1)]


def test_all_methods_fail():
    ranking = ranking_of(table(a=[None] * 6, b=[Status.TIMEOUT] * 6, c=[None] * 6))
    assert set(mean_ranks(ranking).values()) == {2}
    assert (ranking.friedman, {pair.adjusted for pair in ranking.tested_pairs}) == ((0, 1), {1})
    assert conclusion(ranking).startswith("No ranked method found a valid chamber")
    assert alike_stretches(ranking) == [(0, 2)]


def test_bars_overlap_where_a_method_is_like_both_neighbours():
    ranking = ranking_of(table(a=[0.2] * 8, b=[0.1, 0.5] * 4, c=[0.3] * 8, d=[0.9] * 8))
    assert list(mean_ranks(ranking)) == ["a", "b", "c", "d"]
    assert conclusion(ranking).endswith("but its lead over b may be chance.")
    assert alike_stretches(ranking) == [(0, 1), (1, 2)]


def test_an_isolation_of_zero_wins_but_gives_no_factor():
    (pair,) = ranking_of(table(a=[0.0, 0.1], b=[0.2, 0.3])).tested_pairs
    assert (pair.wins, pair.factor) == (2, pytest.approx(3))


def test_in_a_wide_field_only_the_leader_is_tested_but_all_pairs_are_corrected_for():
    ranking = ranking_of(table(**{f"m{number}": [0.1 * number] * 20 for number in range(1, 42)}))
    assert [pair.first.label for pair in ranking.tested_pairs] == ["m1"] * 40
    assert ranking.tested_pairs[0].adjusted == pytest.approx(41 * 40 / 2 * ranking.tested_pairs[0].p_value)


def test_too_few_instances():
    ranking = ranking_of(table(a=[0.1] * 5, b=[0.2] * 5, c=[0.3] * 5))
    assert ranking.friedman is None
    assert {pair.p_value for pair in ranking.tested_pairs} == {None}
    assert conclusion(ranking).endswith("over 5 instances, which is too few to rule out chance.")


def test_two_methods_need_no_friedman_test():
    ranking = ranking_of(table(a=[0.1] * 6, b=[0.2] * 6))
    assert ranking.friedman is None
    assert ranking.differ(ranking.tested_pairs[0])


def test_an_instance_with_a_missing_cell_is_left_out():
    ranking = ranking_of(table(a=[0.1, 0.1, 0.1, 0.9], b=[0.2] * 4, c=[0.3, 0.3, 0.3, ...]))
    assert (ranking.units, mean_ranks(ranking)) == (3, {"a": 1, "b": 2, "c": 3})
    assert "leaves out s3, because not every method ran there." in grounds(ranking)


def test_a_method_tried_once_does_not_shrink_the_ranking():
    ranking = ranking_of(table(a=[0.1] * 6, b=[0.2] * 6, new=[0.01]))
    assert (ranking.units, list(mean_ranks(ranking))) == (6, ["a", "b"])
    assert "leaves out new, for lack of runs" in grounds(ranking)


def test_a_skipped_dataset_is_shown_but_not_ranked():
    skipped = [run(Status.SKIPPED, {"source": "pokec", "detector": name}, network=False) for name in "ab"]
    report = ReportContent.of(table(a=[0.1], b=[0.2]) + skipped)
    assert mean_ranks(report.rankings[0]) == {"a": 1, "b": 2}
    assert [entry.text for entry in report.grids[0].rows[0]] == ["pokec", "skipped", "skipped"]
    assert [entry.text for entry in failures(report.comparison).rows[0][:3]] == [
        "pokec",
        "all methods",
        "skipped",
    ]


def test_repetitions_do_not_outvote_other_instances():
    many = runs([0.1] * 20, {"detector": "a"}) + runs([0.2] * 20, {"detector": "b"})
    ranking = ranking_of(many + table(a=[0.5, 0.5], b=[0.4, 0.4]))
    assert (ranking.unit, ranking.units, ranking.tested) == ("instance", 3, False)
    assert mean_ranks(ranking) == pytest.approx({"b": 4 / 3, "a": 5 / 3})


def test_only_repetitions_that_all_methods_ran_are_paired():
    ranking = ranking_of(runs([0.1, 0.9, 0.9], {"detector": "a"}) + runs([0.2], {"detector": "b"}))
    assert mean_ranks(ranking) == {"a": 1, "b": 2}


def test_a_lone_instance_is_tested_over_its_draws():
    ranking = ranking_of(runs([0.1] * 7, {"detector": "a"}) + runs([0.2] * 7, {"detector": "b"}))
    assert (ranking.unit, ranking.units, ranking.tested_pairs[0].p_value) == ("repetition", 7, 2 / 2**7)
    assert "holds for it alone" in grounds(ranking)


def test_each_of_a_few_instances_is_tested_on_its_own():
    results = {
        ("x", "a"): [0.1] * 7,
        ("x", "b"): [0.2] * 7,
        ("y", "a"): [0.1, 0.4] * 3,
        ("y", "b"): [0.2] * 6,
    }
    records = [
        r for (s, name), found in results.items() for r in runs(found, {"source": s, "detector": name})
    ]
    report = ReportContent.of(records)
    assert not report.rankings[0].tested
    assert [[entry.text for entry in row] for row in RANKING.blocks(report)[-1].rows] == [
        ["x", "a", "1.00", "7", "0.016", "1 of 1"],
        ["y", "a", "1.50", "6", "1.000", "0 of 1"],
    ]


def test_repetitions_on_one_fixed_network_count_once():
    records = [record for name in "ab" for record in runs([0.1] * 9, {"detector": name}, network="fixed")]
    assert ranking_of(records).units == 1


def test_methods_that_never_met_are_not_ranked():
    report = ReportContent.of([run(0.1, {"detector": "a"}), run(0.2, {"detector": "b"}, seed=1)])
    assert report.rankings == []
    assert NOTES.blocks(report)[0].startswith("There is no ranking")
