"""Runs of edited code, of other releases, and from before a parameter existed."""

from dataclasses import replace

import pytest

from ecdbench import InputError
from ecdbench.report.comparison.report import ReportContent
from tests.support.records import measured, run


def labels(items):
    return [item.label for item in items]


def coded(code, settings, kind="detector", package="lab", **fields):
    return run(0.5, settings, code={kind: code}, packages={kind: package}, **fields)


def test_an_edited_plugin_is_two_methods_and_the_report_says_what_to_rerun():
    records = [run(0.3, {"source": source}) for source in "xyz"]
    records += [coded("before", {"detector": "mine", "source": s}, experiment="trial") for s in "yz"]
    report = ReportContent.of([*records, coded("after", {"detector": "mine", "source": "x"})])
    assert labels(report.comparison.methods) == ["jecho", "mine", "mine (earlier code)"]
    assert labels(report.rankings[0].mean_ranks) == ["jecho", "mine (earlier code)"]
    assert labels(report.rankings[0].instances) == ["y", "z"]
    (warning,) = report.warnings
    assert "The detector mine was edited" in warning
    assert "2 runs of mine on y and z" in warning
    assert "experiment trial" in warning


def test_repetitions_of_two_versions_share_no_cell():
    records = [coded("before", {}, repetition=1), coded("after", {})]
    assert [len(cell.records) for _, _, cell in ReportContent.of(records).comparison.cells] == [1, 1]


def test_a_variant_that_was_not_rerun_is_marked():
    records = [coded("before", {"detector.k": 1}), coded("after", {"detector.k": 2})]
    assert labels(ReportContent.of(records).comparison.methods) == ["k=1 jecho (earlier code)", "k=2 jecho"]


def test_a_revised_referee_parts_only_the_runs_that_it_decides():
    def judged(source, top, referee):
        return run(0.5, {"source": source}, top=top, code={"detector": "revision 1", "referee": referee})

    records = [judged("x", 1, "revision 1"), judged("x", "all", "revision 1.1.1")]
    assert not ReportContent.of(records).warnings
    (warning,) = ReportContent.of([*records, judged("y", "all", "revision 1.2.1")]).warnings
    assert "jecho is now judged otherwise" in warning
    assert "1 run of jecho on x" in warning


def test_a_method_whose_file_has_changed_is_two_methods():
    def reading(source, **files):
        return run(0.5, {"source": source}, reads={"detector": files})

    records = [reading("x", model="1f", x="2e"), reading("y", model="1f", y="3d")]
    assert not ReportContent.of(records).warnings
    (warning,) = ReportContent.of([*records, reading("z", model="4c")]).warnings
    assert "uses a file that has changed" in warning
    assert "2 runs of jecho on x and y" in warning


def test_evidence_of_two_tests_against_chance_is_not_pooled_in_silence():
    def tested(source, revision):
        record = run(0.5, {"source": source}, code={"evidence": revision})
        return replace(record, chamber=replace(record.chamber, evidence=9.0))

    assert not ReportContent.of([tested("x", "revision 2"), tested("y", "revision 2")]).warnings
    (warning,) = ReportContent.of([tested("x", "revision 1"), tested("y", "revision 2")]).warnings
    assert "an earlier test against chance" in warning


def test_a_built_in_source_is_known_by_its_networks_alone():
    records = [
        coded(code, {}, "source", "ecdbench", seed=seed) for seed, code in enumerate(["1f", "revision 1"])
    ]
    assert not ReportContent.of(records).warnings


@pytest.mark.parametrize("kind", ["isolation", "source"])
def test_runs_under_an_edited_metric_or_source_are_not_ranked(kind):
    records = [
        coded(code, {"detector": name}, kind, repetition=repetition)
        for code, repetition in (("before", 1), ("after", 0))
        for name in "ab"
    ]
    report = ReportContent.of(records)
    assert labels(report.comparison.instances) == ["karate", "karate (earlier code)"]
    assert labels(report.rankings[0].instances) == ["karate"]
    assert f"The {kind} " in report.warnings[0]


def test_an_edit_that_leaves_the_networks_alone_parts_nothing():
    report = ReportContent.of([coded(code, {"detector": code}, "source") for code in ("before", "after")])
    assert (len(report.rankings[0].mean_ranks), report.warnings) == (2, [])


def test_an_edited_measure_has_two_columns_and_ranks_nothing():
    records = [run(0.5, {"detector": c}, measures={"m": measured("chamber", 1, "higher", c)}) for c in "ab"]
    report = ReportContent.of(records)
    assert [quantity.header for quantity in report.chamber_measures] == ["m@a", "m@b"]
    assert "measures=m" in report.warnings[0]
    with pytest.raises(InputError, match="edited between runs"):
        ReportContent.of(records, rank_by="m")


def test_a_parameter_that_an_old_record_lacks_has_its_default():
    old = run(0.1, {"source": "polblogs", "detector": "seda"}, network="blogs")
    new = {"source": "polblogs", "source.reverse": False, "problem.min_size": 10}
    records = [old, run(0.2, new, network="blogs"), run(0.2, new | {"source.reverse": True})]
    records += [run(0.2, {"detector": "seda", "detector.passes": passes}) for passes in (30, 5)]
    cells = {(one.label, method.label) for one, method, _ in ReportContent.of(records).comparison.cells}
    assert cells == {
        ("polblogs reverse=false", "seda passes=30"),
        ("polblogs reverse=false", "jecho"),
        ("polblogs reverse=true", "jecho"),
        ("karate", "seda passes=30"),
        ("karate", "seda passes=5"),
    }


def test_without_its_plugin_a_lacking_parameter_is_not_guessed():
    records = [run(0.1, {"detector": "gone"}), run(0.2, {"detector": "gone", "detector.k": 2})]
    assert labels(ReportContent.of(records).comparison.methods) == ["k=2 gone", "k=default gone"]
