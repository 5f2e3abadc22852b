"""The small networks and problems that a component is tried on."""

from dataclasses import dataclass, field, replace
from functools import cache
from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ecdbench.core.model.graph import Graph
from ecdbench.core.model.network import Network
from ecdbench.core.model.problem import Problem
from ecdbench.core.model.spaces import Categories, Topics

CAMP_SIZE = 16


@dataclass(frozen=True)
class Case:
    """``taken`` nodes belong to an earlier chamber; ``metrics`` replaces the default ones, by kind."""

    name: str
    network: Network
    problem: Problem = field(default_factory=lambda: Problem(min_size=2))
    awkward: bool = True
    taken: tuple[int, ...] = ()
    metrics: dict[str, str] = field(default_factory=dict)


@cache
def network_cases() -> tuple[Case, ...]:
    """Two ordinary networks, then those on which code tends to break."""
    camps, directed_camps = _camps(directed=False), _camps(directed=True)
    nodes = np.arange(12)
    halves = np.where(nodes < 6, 1.0, -1.0)
    triangles = [(node, node // 3 * 3 + (node + 1) % 3) for node in nodes]
    return (
        Case("two camps", camps, Problem(), awkward=False),
        Case("two camps, directed, with text ids", directed_camps, Problem(), awkward=False),
        Case("a single node", _network([], [0.5])),
        Case("a single edge", _network([(0, 1)], [1, -1], directed=True)),
        Case("no edges", _network([], np.linspace(-1, 1, 12))),
        Case(
            "sinks and isolated nodes",
            _network(
                [(0, 1), (1, 0), (0, 2), (1, 2), (3, 2), (3, 4)],
                [0.9, 0.8, 1, -0.2, -0.9, 1, -1, 0],
                directed=True,
            ),
        ),
        Case("a one-way path", _network([(node, node + 1) for node in nodes[:-1]], halves, directed=True)),
        Case("a star", _network([(0, node) for node in nodes[1:]], np.linspace(1, -1, 12))),
        Case("a clique with tied opinions", _network([(u, v) for u in nodes for v in nodes], halves)),
        Case("separate triangles", _network(triangles, halves * 0.8)),
        Case("every opinion 0", _network(triangles, np.zeros(12), directed=True)),
        Case("every opinion 1", Network(camps.graph, np.ones(camps.graph.node_count))),
    )


@cache
def feature_cases() -> tuple[Case, ...]:
    """Networks with weights, topics or categories, for the components that say they understand those."""
    camps, rng = _camps(directed=True), np.random.default_rng(2)
    count, complete = (
        camps.graph.node_count,
        _network(list(combinations(range(12), 2)), np.linspace(-1, 1, 12)),
    )
    weighted = camps.with_graph(camps.graph.with_weights(rng.lognormal(0, 2, camps.graph.edge_count)))
    answers = np.column_stack([camps.opinions, rng.uniform(-1, 1, count), np.zeros(count)])
    gaps = (rng.random(answers.shape) < 0.3) | (np.arange(count) % 7 == 0)[:, None]
    names, camp = ["tax", "war", "trade"], np.arange(count) // CAMP_SIZE
    topics, parties = Topics(names, answers), Categories(["red", "blue", "green"], camp)
    return (
        Case("weights", weighted, Problem(), awkward=False),
        Case(
            "a complete graph with tiny weights",
            complete.with_graph(complete.graph.with_weights([1e-9] * 132)),
        ),
        Case("three topics", camps.with_opinions(topics), Problem(), awkward=False),
        Case(
            "topics with missing answers", camps.with_opinions(Topics(names, np.where(gaps, np.nan, answers)))
        ),
        Case("three categories", camps.with_opinions(parties), Problem(), awkward=False),
        Case("one category, unknown for some", camps.with_opinions(Categories(parties.names, -(camp % 2)))),
        Case("weights and topics", weighted.with_opinions(topics)),
        Case("weights and categories", weighted.with_opinions(parties)),
    )


@cache
def task_cases() -> tuple[Case, ...]:
    """For detectors and refiners, also the problems on which code tends to break."""
    camps = replace(network_cases()[1], awkward=True)
    return (
        *network_cases(),
        *feature_cases(),
        *(
            replace(case, name=f"{case.name}, a camp taken", taken=tuple(range(CAMP_SIZE)))
            for case in feature_cases()[-2:]
        ),
        replace(camps, name="chambers that need not be connected", problem=Problem(connected=False)),
        replace(camps, name="chambers of exactly 5 nodes", problem=Problem(min_size=5, max_size=5)),
        replace(camps, name="min_size above the number of nodes", problem=Problem(min_size=1000)),
        replace(camps, name="thresholds that no set meets", problem=Problem(max_spread=0, min_extremism=2)),
        replace(camps, name="a camp already taken", taken=tuple(range(CAMP_SIZE))),
        replace(camps, name="every node already taken", taken=tuple(range(3 * CAMP_SIZE))),
        replace(camps, name="other metrics", metrics={"homogeneity": "mad", "isolation": "conductance"}),
    )


def _camps(*, directed: bool) -> Network:
    """Two dense camps of opposite opinion, and as many undecided nodes between them."""
    rng = np.random.default_rng(int(directed))
    block = np.repeat([0, 1, 2], CAMP_SIZE)
    inside = (block[:, None] == block) & (block < 2)
    adjacency = rng.random(inside.shape) < np.where(inside, 0.35, 0.04)
    opinions = np.clip(rng.normal(np.array([0.7, -0.7, 0])[block], 0.2), -1, 1)
    ids = [f"user {node}" for node in range(len(block))] if directed else None
    graph = Graph.from_edges(*np.nonzero(adjacency), node_count=len(block), ids=ids, directed=directed)
    return Network(graph, opinions)


def _network(edges: list[Any], opinions: ArrayLike, *, directed: bool = False) -> Network:
    sources, targets = np.array(edges, dtype=np.int32).reshape(-1, 2).T
    graph = Graph.from_edges(sources, targets, node_count=np.size(opinions), directed=directed)
    return Network(graph, opinions)
