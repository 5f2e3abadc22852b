"""How much of a set's edges, or of their weight, stays inside it, and where the rest goes."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from ecdbench.core.model.arrays import Nodes
from ecdbench.core.model.chamber import Chamber
from ecdbench.core.model.graph import Graph
from ecdbench.core.model.numbering import numbers_of
from ecdbench.core.text import number, percent


@dataclass(frozen=True)
class Flow:
    """Counts of edges, or sums of weights in a weighted graph. An undirected edge counts from both ends."""

    graph: Graph
    inside: float
    leaving: float
    entering: float
    total: float

    @property
    def kept(self) -> float:
        """The share of what starts at the members that also ends at one."""
        return self.inside / (self.inside + self.leaving) if self.inside else 0.0

    @property
    def kept_by_chance(self) -> float:
        """The share that would stay if everyone chose partners as the network does on average."""
        return (self.inside + self.entering) / self.total if self.total else 0.0

    @property
    def amounts(self) -> str:
        text = f"{number(self.leaving)} leaving, {number(self.inside)} inside"
        text += f", {number(self.entering)} entering" if self.graph.directed else " (counted both ways)"
        return f"{'weight' if self.graph.weighted else 'edges'}: {text}"

    @property
    def shares(self) -> str:
        what = "edge weight stays" if self.graph.weighted else "edges stay"
        return (
            f"{percent(self.kept)} of the members' {what} inside, "
            f"against {percent(self.kept_by_chance)} if they mixed at random"
        )

    @property
    def hearing(self) -> str:
        """Of the edges that isolation ignores. Empty if the graph has no direction."""
        if not self.graph.directed or not (heard := self.inside + self.entering):
            return ""
        what = "edge weight that reaches them comes" if self.graph.weighted else "edges that reach them come"
        return f"{percent(self.inside / heard)} of the {what} from inside"


def flows_of(graph: Graph, sets: Sequence[Chamber]) -> list[Flow]:
    """Those of each of the disjoint ``sets``."""
    if not graph.weighted:
        return [Flow(graph, each.internal, each.cut, each.entering or 0, graph.edge_count) for each in sets]
    flows = flows_between(graph, numbers_of(sets, graph.node_count), len(sets) + 1)
    inside = flows.diagonal()
    across = flows - sparse.diags_array(inside)
    figures = np.column_stack([inside, across.sum(axis=1), across.sum(axis=0)])[1:].tolist()
    total = float(flows.sum())
    return [Flow(graph, inside, leaving, entering, total) for inside, leaving, entering in figures]


def flows_between(graph: Graph, parts: Nodes, part_count: int) -> Any:
    """A sparse matrix of the edges, or their weight, from each part to each. ``parts`` has each node's."""
    nodes = np.arange(graph.node_count)
    membership = sparse.csr_array((np.ones(len(nodes)), (nodes, parts)), (len(nodes), part_count))
    return membership.T @ (graph.to_scipy() @ membership)
