from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.random import Generator

from ecdbench import Graph, Network, Nodes, Task, parameter
from ecdbench_plugins.algorithms.igraph_seeding import drawing_from
from ecdbench_plugins.algorithms.opinion_weights import WIDTH_HELP, opinion_weighted
from ecdbench_plugins.algorithms.whole_graph import WholeGraphDetector, communities_of

# The shares of the Markov time that are tried in turn.
SLOWDOWNS = (1.0, 0.9, 0.8, 0.7, 0.6, 0.5)


@dataclass(kw_only=True)
class Infomap(WholeGraphDetector):
    """Infomap's modules: those that describe a random walk most briefly.

    This is igraph's implementation of Rosvall and Bergstrom 2008. It is blind to opinions unless
    ``opinion_width`` is set. Where no modules describe the walk more briefly than one does, igraph 1.0
    answers with that one. The walk is then slowed until modules appear, and the referee judges those.

    >>> import ecdbench
    >>> edges = [(0, 1), (1, 2), (2, 0), (2, 3), (3, 4), (4, 5), (5, 3)]
    >>> ecdbench.detect(edges, [1, 1, 1, -1, -1, -1], method="infomap", min_size=3).chambers[0].size
    3
    """

    revision: ClassVar[int] = 2

    exhaustive: ClassVar[bool] = True
    understands = frozenset({"weights", "topics", "categories"})

    trials: int = parameter(1, "attempts, of which the best is kept", at_least=1)
    directed: bool = parameter(True, "whether the walk follows the direction of the edges")
    opinion_width: float | None = parameter(None, WIDTH_HELP, at_least=1e-3, at_most=1e3, added=True)
    markov_time: float = parameter(
        1.0,
        "chance that the walk moves at a step; lower gives smaller modules",
        at_least=0.01,
        at_most=1,
        added=True,
    )

    def propose(self, network: Network, task: Task, rng: Generator) -> list[Nodes]:
        graph = opinion_weighted(network, self.opinion_width)
        graph = graph if self.directed else graph.undirected(opposite="max")
        nodes, (sources, targets) = np.arange(graph.node_count, dtype=np.int32), graph.edges()
        undivided: list[Nodes] = []
        for slowdown in SLOWDOWNS:
            labels = _modules(graph, self.markov_time * slowdown, self.trials, rng)
            # Components are separate modules in any case, so ask whether the main one was divided.
            largest = labels == np.bincount(labels).argmax()
            if 2 * largest.sum() <= graph.linked.sum() or (largest[sources] != largest[targets]).any():
                break
            undivided = undivided or communities_of(labels, nodes)
        # A component beside others may be a group as it is, so both answers are proposed.
        modules = {members.tobytes(): members for members in communities_of(labels, nodes) + undivided}
        return list(modules.values())


def _modules(graph: Graph, markov_time: float, trials: int, rng: Generator) -> Nodes:
    """Each node's module. igraph has no Markov time, so self-loops hold the walk back."""
    walked = graph.to_igraph()
    if markov_time < 1:
        strengths = graph.to_scipy().sum(axis=1)
        nodes = np.flatnonzero(strengths)
        if not graph.weighted:
            walked.es["weight"] = 1.0
        loops = strengths[nodes] * (1 / markov_time - 1)
        walked.add_edges(np.column_stack([nodes, nodes]), {"weight": loops.tolist()})
    with drawing_from(rng):
        found = walked.community_infomap(
            edge_weights="weight" if walked.is_weighted() else None, trials=trials
        )
    return np.array(found.membership, dtype=np.int32)
