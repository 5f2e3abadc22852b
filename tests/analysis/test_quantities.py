from dataclasses import replace

import pytest

from ecdbench.analysis.comparison import compare
from ecdbench.analysis.quantities import CAPPED, CATALOGUE, F1, ISOLATION, MEMORY, SUCCESS, TIME, values_of
from ecdbench.report.comparison import result_tables
from ecdbench.report.comparison.report import ReportContent
from ecdbench.store.record import Score, Status
from ecdbench.sweeps.tuning.objective import Objective
from ecdbench.tracking.metrics import combination_metrics
from tests.support.records import answer, run, runs


def cell_of(records):
    ((_, _, cell),) = compare(records).cells
    return cell


def winners(measure, **outcomes):
    records = [record for name, values in outcomes.items() for record in runs(values, {"detector": name})]
    return {method.label for method in result_tables.winners(measure, compare(records).instances[0])}


def test_failures_count_against_success_and_stay_out_of_the_means():
    records = runs([0.2, 3.0, None, Status.TIMEOUT, Status.CRASH], cap=2)
    records[3] = replace(records[3], seconds=60.0, peak_memory=10**12)
    cell = cell_of(records)
    assert [one.of(cell) for one in (SUCCESS, ISOLATION, TIME, MEMORY)] == [0.4, 1.6, 0.5, 200_000_000]
    assert CAPPED.of(cell) == pytest.approx((0.2 + 2 + 2 + 2 + 2) / 5)
    assert cell.failures == {Status.TIMEOUT: 1, Status.CRASH: 1}


def test_each_run_has_its_own_cap():
    assert CAPPED.of(cell_of([run(None, cap=1), run(None, cap=4, repetition=1)])) == 2.5


@pytest.mark.parametrize(
    "record", [run(0.2, {"isolation": "conductance"}), run(0.2, cap=None), run(Status.SKIPPED)]
)
def test_no_capped_mean_where_it_means_nothing(record):
    assert CAPPED.of(cell_of([record])) is None


def test_a_failure_scores_no_f1():
    assert F1.of(cell_of([run(0.2, f1=0.8), run(Status.TIMEOUT, repetition=1)])) == 0.4
    assert F1.of(cell_of([run(0.2)])) is None


def test_memory_is_what_the_method_added():
    cell = cell_of(
        [run(0.2, base_memory=150, peak_memory=200), run(0.2, base_memory=10, peak_memory=90, seed=1)]
    )
    assert MEMORY.of(cell) == 80


def test_a_source_that_failed_is_not_the_methods_failure():
    cell = cell_of([run(0.2), run(Status.EXCEPTION, repetition=1, network=False)])
    assert (SUCCESS.of(cell), cell.failures) == (1, {Status.EXCEPTION: 1})


def test_a_lucky_run_is_not_best():
    assert winners(ISOLATION, lucky=[0.1, None, None], steady=[0.5, 0.5, None]) == {"steady"}
    assert winners(ISOLATION, lucky=[0.1, None, None], never=[None] * 3) == {"lucky"}


def test_figures_that_read_the_same_are_both_best():
    assert winners(ISOLATION, a=[0.2501], b=[0.2502], c=[0.3]) == {"a", "b"}


def test_nothing_is_best_when_all_fail():
    assert winners(ISOLATION, a=[None], b=[None]) == winners(SUCCESS, a=[None], b=[None]) == set()


def test_a_quantity_has_one_value_in_a_report_in_mlflow_and_in_tuning():
    checked = set()
    for truth in (2, 0):
        records = [answer(f1, truth=truth, chambers=n, repetition=n) for f1, n in ((0.9, 1), (0.4, 2))]
        for name in (
            name for name, quantity in CATALOGUE.items() if quantity.of(cell_of(records)) is not None
        ):
            text = name if CATALOGUE[name].best else f"{name}:max"
            report = ReportContent.of(records, rank_by=text)
            shown = report.asked_for.of(cell_of(records))
            assert combination_metrics(records)[name] == shown
            if report.comparison.instances[0].is_judged_by(report.asked_for):
                assert Objective.of(text, records[0]).value(records) == shown
                checked.add(name)
    assert checked > {"answer_evidence", "coverage", "memory", "capped", "false_alarm_rate", "answer_f1"}


def test_a_note_too_large_for_a_float_is_no_number():
    values = values_of(run(0.2, notes={"huge": 10**400, "steps": 3}))
    assert (values["note.steps"], "note.huge" in values) == (3, False)


@pytest.mark.parametrize(("chambers", "groups"), [(0, 0), (0, 1), (2, 3)])
def test_a_group_without_a_chamber_is_a_false_alarm_in_the_table_of_runs(chambers, groups):
    record = replace(answer(None, truth=0, chambers=chambers), group_score=Score(false_alarms=groups))
    assert values_of(record)["false_alarms"] == groups
