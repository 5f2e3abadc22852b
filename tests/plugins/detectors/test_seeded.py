from dataclasses import dataclass, field

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ecdbench import ContractError, Expander, Graph, Network, Scorer
from ecdbench_plugins.detectors.jecho import Jecho
from ecdbench_plugins.detectors.jho_appr import JhoAppr
from ecdbench_plugins.detectors.seeded import Seeded
from ecdbench_plugins.expanders.attrippr import AttriPpr
from ecdbench_plugins.expanders.sse import Sse
from ecdbench_plugins.scorers.jho import Jho
from tests.support import plain_jecho
from tests.support.networks import networks, task_for

LENIENT = {"max_spread": 0.1, "min_extremism": 0.1, "min_size": 3}


def chambers(detector, task):
    return [
        set(prefix.nodes.tolist())
        for prefix in detector.detect(task, np.random.default_rng(0))
        if prefix.valid
    ]


def ring(count):
    graph = Graph.from_edges(np.arange(count), (np.arange(count) + 1) % count, directed=False)
    return Network(graph, np.ones(count))


@dataclass
class Spy(Expander):
    calls: list = field(default_factory=list)

    def expand(self, network, seed, scores, limit, rng):
        self.calls.append((seed, limit))
        return [seed]


@pytest.mark.parametrize("threads", ["1", "3"])
@given(
    network=networks(min_nodes=8, max_nodes=40),
    ratios=st.tuples(
        st.sampled_from([0.3, 0.01, 1]), st.sampled_from([0.5, 0.1, 1]), st.sampled_from([1, 0.7])
    ),
    closed=st.booleans(),
    counts=st.sampled_from(["printed", "exact"]),
)
def test_equals_algorithm_1(threads, network, ratios, closed, counts):
    task = task_for(network, **LENIENT)
    named = dict(zip(("seed_ratio", "extreme_ratio", "degree_ratio"), ratios, strict=True))
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("ECDBENCH_THREADS", threads)
        found = chambers(Seeded(scorer=Jho(closed), expander=Sse(counts), **named), task)
    assert found == plain_jecho.jecho(
        plain_jecho.PlainNetwork(network), task.problem, *ratios, closed, counts
    )


@given(networks(min_nodes=8))
def test_the_published_pairings_are_seeded_with_their_parts(network):
    task = task_for(network, **LENIENT)
    assert chambers(Jecho(), task) == chambers(Seeded(), task)
    assert chambers(JhoAppr(), task) == chambers(Seeded(expander=AttriPpr()), task)


@pytest.mark.parametrize(
    ("nodes", "settings", "seeds", "limit"),
    [
        (400, {}, 20, 201),
        (30_000, {}, 30, 1734),
        (400, {"seed_ratio": 0.001}, 1, 201),
        (100, {"seed_ratio": 0.29, "extreme_ratio": 1, "growth": 2}, 29, 21),
        (400, {"seed_ratio": 1, "growth": None}, 40, 400),
    ],
)
def test_how_many_seeds_grow_how_far(nodes, settings, seeds, limit):
    spy = Spy()
    Seeded(expander=spy, **settings).detect(task_for(ring(nodes)), np.random.default_rng(0))
    assert spy.calls == [(seed, limit) for seed in range(seeds)]


def test_a_random_expander_gives_one_result_on_any_number_of_threads(monkeypatch):
    @dataclass
    class Wander(Expander):
        thread_safe = True

        def expand(self, network, seed, scores, limit, rng):
            return (seed + np.arange(rng.integers(1, 8))) % network.graph.node_count

    task, results = task_for(ring(300), min_extremism=0, min_size=3), []
    for threads in "14":
        monkeypatch.setenv("ECDBENCH_THREADS", threads)
        results.append(chambers(Seeded(expander=Wander(), extreme_ratio=1), task))
    assert results[0] == results[1] != []


@pytest.mark.parametrize(
    ("scores", "cause"), [([1, 2], "one score for each"), ([np.nan] * 9, "is nan"), ("x", "'x'")]
)
def test_nonsense_scores_are_named(scores, cause):
    class Faulty(Scorer):
        def score(self, network, rng):
            return scores

    with pytest.raises(ContractError, match=cause):
        chambers(Seeded(scorer=Faulty()), task_for(ring(9)))


def test_an_order_must_start_with_its_seed():
    class Astray(Expander):
        def expand(self, network, seed, scores, limit, rng):
            return [seed + 1, seed]

    with pytest.raises(ContractError, match="must start with its seed"):
        chambers(Seeded(expander=Astray()), task_for(ring(9)))
