"""What a sweep records beside the best chamber: the whole answer, the truth, and measures."""

import shutil
from dataclasses import replace

import numpy as np
import pytest

import ecdbench
from ecdbench import Dataset, Graph, InputError, Membership
from ecdbench.store.store import Store
from ecdbench.sweeps.answers import truth_fields
from ecdbench.sweeps.clock import Clock
from ecdbench.sweeps.instances.building import assembled, under_null
from ecdbench.sweeps.instances.rebuilding import rebuild, stored_nodes
from ecdbench.sweeps.options import Options
from ecdbench.sweeps.resuming import Work, work_for
from tests.support.sweeps import Bench
from tests.support.tracking import record

PLANTED = ("source=planted", "source.nodes=300", "detector=jecho")


def test_the_whole_answer_is_scored_where_the_truth_holds(tmp_path):
    bench = Bench(tmp_path)
    bench.run("-m", *PLANTED, "opinions=auto,sides", "top=1,2", "null_model=none,shuffled,rewired")
    runs = {(each.settings["opinions"], each.null_model, each.top): each for each in bench.store.records()}
    one, two = runs["auto", "none", 1], runs["auto", "none", 2]
    assert (one.score.missed, two.score.missed, two.score.false_alarms) == (1, 0, None)
    assert one.score.f1 == pytest.approx(0.75 * one.match.f1, abs=0.02)
    assert two.score.f1 > 0.9
    assert [len(set(each.members)) for each in two.chambers] == [each.size for each in two.chambers]
    assert (two.instance.true_chambers, two.instance.own_opinions, two.instance.synthetic) == (2, True, True)

    foreign = runs["sides", "none", 2]
    assert (foreign.score, foreign.instance.true_chambers, foreign.instance.own_opinions) == (
        None,
        None,
        False,
    )
    assert foreign.match is not None

    nulls = [each for each in runs.values() if each.null_model != "none"]
    assert any(each.chambers for each in nulls)
    for each in nulls:
        assert (each.score.false_alarms, each.score.f1, each.match) == (len(each.chambers), None, None)
        assert each.instance.true_chambers == 0
    assert len({each.instance.fingerprint for each in runs.values()}) == 6

    # `sides` is not installed in this process, so those come from the cache.
    original = rebuild(foreign, bench.store).network
    shuffled, rewired = (
        rebuild(runs["sides", null, 1], bench.store).network for null in ("shuffled", "rewired")
    )
    np.testing.assert_equal((shuffled.graph.csr, rewired.opinions), (original.graph.csr, original.opinions))
    np.testing.assert_equal(np.sort(shuffled.opinions), np.sort(original.opinions))
    shutil.rmtree(bench.store.path / "cache")
    np.testing.assert_equal(
        rebuild(runs["auto", "rewired", 1], bench.store).network.graph.csr, rewired.graph.csr
    )
    with pytest.raises(InputError, match=r"cannot rebuild.*sides"):
        rebuild(foreign, bench.store)


def test_a_record_gives_both_levels_back_and_scores_each(tmp_path):
    left, moderate, right = blocks = np.arange(90).reshape(3, 30)

    def camps(rng):
        inside = (np.arange(90)[:, None] // 30 == np.arange(90) // 30) & (rng.random((90, 90)) < 0.4)
        sources, targets = (
            np.append(ends, ring)
            for ends, ring in zip(inside.nonzero(), ([0, 30, 60], [30, 60, 0]), strict=True)
        )
        graph = Graph.from_edges(sources, targets, directed=False, weights=1 + rng.random(len(sources)))
        opinions = np.repeat([-0.8, 0.05, 0.8], 30) + rng.normal(0, 0.03, 90)
        return Dataset(graph, opinions, (left, right), like_minded=(moderate,))

    def two(task, rng):
        return [Membership(nodes[::-1], nodes[::-1] / 100) for nodes in blocks[:2]]

    usual = {"top": "all", "store": tmp_path, "tracking": False, "in_process": True}
    row = ecdbench.run({"source": camps, "detector": two, **usual}).iloc[0]
    (stored,) = Store(tmp_path).records()
    assert (stored.instance.true_chambers, stored.instance.true_groups) == (2, 3)
    assert (stored.score.recall, stored.group_score.recall) == pytest.approx((1 / 2, 2 / 3))

    detection = ecdbench.detection_of(row)
    assert (detection.withheld, detection.network.graph.weighted) == (("weights",), True)
    first, second = sorted(detection.groups, key=lambda group: group.nodes[0])
    assert (first.chamber, first.misses, second.chamber) == (0, (), None)
    assert second.misses == detection.task.judge(moderate).misses != ()
    for found in (first, second, *detection.chambers):
        np.testing.assert_equal(found.probabilities, found.nodes / 100)

    # Where opinions only shade off, marking a group gradual excuses it and its core.
    loaded = rebuild(stored, Store(tmp_path))
    smooth = replace(loaded, dataset=replace(loaded.dataset, truth=(), like_minded=(), smooth=True))
    groups = tuple(replace(group, gradual=group.chamber == 0) for group in stored.groups)
    scores = truth_fields(
        replace(stored, groups=groups), smooth, [left], stored_nodes(groups, loaded.network.graph)
    )
    assert (scores["score"].false_alarms, scores["group_score"].false_alarms) == (0, 1)


def test_what_a_source_knows_holds_only_with_its_own_opinions(tmp_path):
    star = Graph.from_edges([0] * 5, range(1, 6), directed=False)
    opinions, observed = np.array([0, 1, 1, -1, 0.5, -0.5]), [False, *[True] * 5]
    dataset = Dataset(star, opinions, observed=observed, no_chambers=True)
    own, other = (assembled(dataset, {"opinions": each}, {}) for each in (opinions, -opinions))
    assert (own.network.observed.tolist(), own.truth.chambers) == (observed, ())
    assert (other.network.observed, other.truth) == (None, None)
    assert assembled(replace(dataset, no_chambers=False), {"opinions": opinions}, {}).truth is None

    shuffled, rewired = (
        under_null(own, record(null_model=null), Store(tmp_path), Clock()) for null in ("shuffled", "rewired")
    )
    assert shuffled.network.observed.tolist() == rewired.network.observed.tolist() == observed
    assert shuffled.truth.chambers == ()
    assert rewired.truth is None  # A star is the only graph with its degrees.


def test_measures_are_added_to_a_finished_sweep(tmp_path):
    bench = Bench(tmp_path)
    sweep = ("-m", "detector=guess", "detector.label=1,2", "runs=2")
    bench.run(*sweep, "in_process=true")
    before = bench.store.records()
    (tmp_path / "fragile.txt").write_text("segfault")
    done = bench.run(*sweep, "measures=[fragile,lean,count]")
    assert done.stderr.count("the measure fragile failed") == 1
    after = bench.store.records()
    assert [replace(each, measures={}) for each in after] == before
    assert (len(bench.calls("guess")), len(bench.calls("lean"))) == (4, 2)
    for each in after:
        assert each.measure_values == {"lean": each.instance.mean_opinion, "count": each.chamber.size}
        assert "signal 11" in each.measures["fragile"].error

    # The failed one is tried again, and a new run takes the network's from the cache.
    (tmp_path / "fragile.txt").write_text("none")
    bench.run(*sweep, "detector.label=1,2,3", "measures=[fragile,lean,count]", "in_process=true")
    records = bench.store.records()
    assert [set(each.measure_values) for each in records] == [{"fragile", "lean", "count"}] * 6
    assert (len(bench.calls("guess")), len(bench.calls("lean"))) == (6, 2)


def test_an_edited_measure_is_taken_again_and_a_moved_file_reruns_nothing(tmp_path):
    bench = Bench(tmp_path)
    (tmp_path / "ring.csv").write_text("from,to\n" + "".join(f"{n},{(n + 1) % 40}\n" for n in range(40)))
    (tmp_path / "site" / "seven.py").write_text(
        "import ecdbench\nclass Seven(ecdbench.Measure):\n    of = 'network'\n"
        "    def value(self, network, rng):\n        return 7\n"
    )
    with (tmp_path / "site" / "unruly.py").open("a") as plugin:
        plugin.write("@hookimpl(specname='register_measure')\ndef more(register):\n")
        plugin.write("    register('seven', 'seven:Seven')\n")
    sweep = ("source=file", "detector=guess", "measures=seven", "in_process=true")
    bench.run(*sweep, "source.path=ring.csv")
    (first,) = bench.store.records()
    assert (first.measure_values, first.instance.synthetic) == ({"seven": 7}, False)

    module = tmp_path / "site" / "seven.py"
    module.write_text(module.read_text().replace("7", "7.5"))
    (tmp_path / "ring.csv").rename(tmp_path / "moved.csv")
    bench.run(*sweep, "source.path=moved.csv")
    (second,) = bench.store.records()
    assert (second.attempt, second.settings["source.path"]) == (first.attempt, "moved.csv")
    assert rebuild(first, bench.store).network.graph.node_count == 40
    assert (second.measure_values, len(bench.calls("guess"))) == ({"seven": 7.5}, 1)


@pytest.mark.parametrize(
    ("kind", "package", "work"),
    [
        ("source", "ecdbench", Work.REVIEW),
        ("source", "mine", Work.RUN),
        ("detector", "ecdbench", Work.RUN),
        ("referee", "", Work.RUN),
        ("evidence", "", Work.REVIEW),
    ],
)
def test_only_an_upgraded_instance_can_keep_its_answer(kind, package, work):
    stored = record(code={"source": "old", "detector": "old"}).rekeyed()
    wanted = replace(stored, code=stored.code | {kind: "new"}, packages={kind: package}).rekeyed()
    assert work_for(None, wanted, stored) is work


def test_an_upgraded_source_that_gives_another_network_runs_again(tmp_path):
    bench = Bench(tmp_path)
    sweep = ("source=karate", "detector=guess", "in_process=true")
    bench.run(*sweep)
    (now,) = bench.store.records()
    earlier = replace(
        now, code=now.code | {"source": "old"}, instance=replace(now.instance, fingerprint="old")
    )
    bench.store.write(earlier.rekeyed())
    bench.run(*sweep)
    (again,) = bench.store.records()
    assert (again.key, again.instance) == (now.key, now.instance)
    assert again.attempt != now.attempt


def test_a_revised_test_against_chance_renews_the_evidence_without_a_rerun(tmp_path):
    bench = Bench(tmp_path)
    bench.run(*PLANTED, "top=2", "in_process=true")
    (now,) = bench.store.records()
    other = {
        "chamber": replace(now.chamber, evidence=1.0),
        "further": (replace(now.further[0], evidence=2.0),),
    }
    bench.store.write(replace(now, code=now.code | {"evidence": "revision 0"}, **other))
    assert "0 to do, 1 in the store (1 to check" in bench.run(*PLANTED, "top=2", "in_process=true").stderr
    assert bench.store.records() == [now]


def test_null_turns_a_key_off():
    assert Options(null_model=None, measures=None) == Options()


def test_a_new_label_reruns_nothing():
    stored = record(labels={"source": "climate"})
    assert work_for(None, replace(stored, labels={}), stored) is None
    assert work_for(None, replace(stored, labels={"detector": "fine"}), stored) is Work.AMEND


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ({"top": 0}, "top must be at least 1"),
        ({"top": "every"}, "top must be a whole number or all"),
        ({"null_model": "shuffle"}, "did you mean 'shuffled'"),
    ],
)
def test_a_bad_key_is_named(setting, message):
    with pytest.raises(InputError, match=message):
        Options(**setting)
