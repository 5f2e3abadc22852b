"""A component gets the network as it understands it, and the referee judges on the whole."""

from dataclasses import dataclass
from pathlib import Path

import pytest

from ecdbench import Detector, Group, InputError, detect, measure
from ecdbench.detection.measuring import reading_of
from ecdbench_plugins.measures.density import Density
from tests.support.networks import rich_network, task_for

NETWORK = rich_network()


@pytest.mark.parametrize(
    ("declared", "seen", "withheld"),
    [
        (set(), (), ("weights", "topics")),
        ({"weights", "categories"}, ("weights",), ("topics",)),
        ({"weights", "topics"}, ("weights", "topics"), ()),
    ],
)
def test_a_detector_sees_what_it_declares_and_is_judged_on_all(declared, seen, withheld):
    @dataclass
    class Spy(Detector):
        understands = declared

        def detect(self, task, rng):
            task.note("features", str(task.network.features))
            return [range(40, 60)]

    found = detect(NETWORK, method=Spy)
    assert (found.notes["features"], found.withheld) == (str(seen), withheld)
    whole, plain = (task_for(each).judge(range(40, 60)) for each in (NETWORK, NETWORK.plain()))
    assert found.chambers[0].isolation == whole.isolation != plain.isolation
    assert found.chambers[0].extremism == whole.extremism != plain.extremism


def test_a_refiner_gets_its_own_view_with_candidates_in_that_view_s_figures():
    def everything(task, rng):
        return [range(20)]

    def blind(task, candidates, rng):
        task.note("consistent", candidates[0].isolation == task.judge(range(20)).isolation)
        task.note("features", len(task.network.features))
        return ()

    everything.understands = {"weights", "topics"}
    assert detect(NETWORK, method=everything).withheld == ()
    found = detect(NETWORK, method=everything, settings={"refiner": blind})
    assert (found.notes, found.withheld) == ({"consistent": True, "features": 0}, ("weights", "topics"))


def test_a_measure_sees_what_it_declares():
    def features(network, rng):
        return len(network.features)

    class Spy(Density):
        def value(self, group, rng):
            return len(group.network.features)

    result = measure(NETWORK, measures=[features], shuffles=0)
    assert (result.measures["features"].value, result.measures["features"].withheld) == (0, NETWORK.features)
    assert "features saw the edges without their weights" in " ".join(str(result).split())
    assert reading_of(Spy(), Group(NETWORK, [0, 1]), None).value == 0


def test_a_metric_that_counts_edges_is_refused_on_weights_alone():
    settings = {"isolation": lambda group: group.cut, "homogeneity": lambda group: group.opinions.var()}
    with pytest.raises(InputError, match="would score a weighted network wrongly"):
        detect(NETWORK, method="leiden", settings=settings)
    assert len(detect(NETWORK.without(["weights"]), method="leiden", top=3, settings=settings).chambers) == 3


def test_a_mistyped_declaration_is_refused():
    with pytest.raises(TypeError, match="understands must be a set out of"):
        type("Mistyped", (Detector,), {"understands": {"weighted"}})


@pytest.mark.parametrize("kind", ["topics", "categories"])
def test_the_example_plugin_runs_as_a_blind_baseline(kind, monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[2] / "plugins" / "example" / "src")
    from ecdbench_example.louvain import Louvain

    found = detect(rich_network(kind), method=Louvain, top=3)
    assert found.withheld == ("weights", kind)
    assert sorted(chamber.members for chamber in found.chambers) == [
        list(range(first, first + 20)) for first in (0, 20, 40)
    ]
