from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from ecdbench import Dataset, Graph, parameter
from ecdbench_plugins.sources.camps import (
    Filled,
    group_count,
    leanings,
    opinion_sd,
    outermost_mean,
    size_ratio,
)


@dataclass(kw_only=True)
class Votes(Filled):
    """A parliament as a complete graph, in which a weight is the share of votes on which two members agree.

    Each party takes a random side on each bill. Opinions are drawn apart from the votes, around the party's
    mean. The truth is the parties.

    >>> Votes(nodes=100).load(np.random.default_rng(0)).graph.edge_count
    9900
    """

    nodes: int = parameter(200, "number of members", at_least=20, at_most=10_000)
    groups: int = group_count(4)
    imbalance: float = size_ratio(3.0)
    bills: int = parameter(100, "number of votes", at_least=1, at_most=1e5)
    discipline: float = parameter(0.8, "chance that a member votes with the party", at_least=0.5, at_most=1)
    gap: float = outermost_mean()
    sd: float = opinion_sd()

    def load(self, rng: Generator) -> Dataset:
        group_of = self.membership(rng)
        lines = rng.choice([-1.0, 1.0], (self.groups, self.bills))[group_of]
        votes = np.where(rng.random(lines.shape) < self.discipline, lines, -lines)
        sources, targets = np.triu_indices(self.nodes, 1)
        agreement = (1 + (votes @ votes.T)[sources, targets] / self.bills) / 2
        graph = Graph.from_edges(sources, targets, node_count=self.nodes, directed=False, weights=agreement)
        return Dataset(graph, leanings(group_of, self.gap, self.sd, rng), self.truth(graph, group_of))
