"""From what a caller holds by its own ids to node numbers. What could mean either is refused."""

import logging
import sys
from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from functools import cached_property
from numbers import Integral
from typing import Any

import numpy as np

from ecdbench.core.errors import InputError
from ecdbench.core.model.arrays import Nodes, read_only
from ecdbench.core.model.graph import Graph
from ecdbench.core.text import counted, examples

log = logging.getLogger(__name__)


class ById:
    """Reads values and sets of nodes against one graph: a ``Graph``, or one of networkx or igraph.

    Only a ``Graph`` has node numbers, so beside any other graph every name is an id.
    """

    def __init__(self, graph: Any) -> None:
        self._given, self._numbered = graph, isinstance(graph, Graph)
        self.graph = _as_graph(graph)
        self._reordered = False

    def values(self, what: str, given: Any) -> Any:
        """One value for each node, from an array, a mapping, a Series, or the name of a node attribute."""
        if isinstance(given, str) and not self._numbered:
            given = self._attribute(given)
        if not _is_keyed(given):
            if given is not None and not self._numbered and self._has_shuffled_numbers():
                raise InputError(
                    f"an array of {what} could follow the ids or the graph's order of nodes "
                    f"({examples(self.graph.ids)}); give a mapping from each id, or a Series"
                )
            return given
        keys, values = list(given.keys()), [value for _, value in given.items()]
        nodes, count = self._find(keys), self.graph.node_count
        if self._holds_row_numbers(what, given, nodes):
            return values
        times = np.bincount(nodes[nodes >= 0], minlength=count)
        if (times > 1).any():
            raise InputError(f"{what} has several values for the id {self.graph.ids[int(times.argmax())]!r}")
        if lacking := [self.graph.ids[node] for node in np.flatnonzero(times == 0).tolist()]:
            raise InputError(
                f"{what} has no value for {counted(len(lacking), 'node')} ({examples(lacking)}); its ids "
                f"look like {examples(keys)}. ecdbench.read_dataset can drop or fill in such nodes"
            )
        if len(keys) > count:
            log.warning("%s for %s that the graph lacks are left out", what, counted(len(keys) - count, "id"))
        rows = np.argsort(nodes)[len(keys) - count :]
        self._reordered |= isinstance(given, Mapping) or not np.array_equal(rows, np.arange(len(keys)))
        return [values[row] for row in rows.tolist()]

    def sets(self, given: Mapping[str, Any]) -> dict[str, tuple[Nodes, ...]]:
        """The sets of nodes under each name. All lists of whole numbers are read the same way."""
        members = {what: _as_sets(what, sets) for what, sets in given.items()}
        doubtful = [each for sets in members.values() for each in sets if self._may_be_numbers(each)]
        are_numbers = self._are_numbers(doubtful)
        return {
            what: tuple(
                read_only(each, np.int32)
                if are_numbers and self._may_be_numbers(each)
                else self._nodes(what, each)
                for each in sets
            )
            for what, sets in members.items()
        }

    def _holds_row_numbers(self, what: str, given: Any, nodes: Nodes) -> bool:
        """Whether the index of a Series only counts its rows, which are then in the order of the nodes."""
        if isinstance(given, Mapping) or len(nodes) != self.graph.node_count:
            return False
        index = given.index
        if not self._numbered or index.name is not None or index.dtype.kind not in "iu":
            return False
        is_default = np.array_equal(index, np.arange(len(nodes)))
        if is_default and (nodes >= 0).all() and not np.array_equal(nodes, index):
            raise InputError(
                f"the index of {what} is 0, 1, 2, …, which could be ids or node numbers, and the graph "
                f"has its ids in another order ({examples(self.graph.ids)}); for ids give series.to_dict(), "
                "and for node numbers series.to_numpy()"
            )
        has_whole_ids = any(str(name).isdecimal() for name in self.graph.ids)
        return is_default or not has_whole_ids

    def _may_be_numbers(self, members: Any) -> bool:
        if not self._numbered or isinstance(members, Set):
            return False
        if isinstance(members, np.ndarray) and members.dtype.kind != "O":
            return members.dtype.kind in "iuf"
        return all(isinstance(name, Integral | float) for name in members)

    def _are_numbers(self, sets: Sequence[Any]) -> bool:
        """Whole numbers beside a ``Graph`` are its node numbers, unless they can only be its ids."""
        if all(getattr(each, "dtype", None) == np.int32 for each in sets) and self._in_range(sets):
            return True  # As `Graph.nodes_of` gives them, and as a dataset holds them.
        if self.graph.ids == range(self.graph.node_count):
            return True
        found = [self._find(list(each)) for each in sets]
        if any((nodes < 0).any() for nodes in found):
            return True
        if not self._in_range(sets):
            return False
        if any(set(nodes.tolist()) != set(each) for nodes, each in zip(found, sets, strict=True)):
            hint = "give ids as sets, as in {3, 5}, and node numbers as arrays of numpy.int32"
            if self._reordered:
                raise InputError(f"the truth could hold ids or node numbers, which differ here; {hint}")
            log.warning("the truth is read as node numbers, like the opinions, and not as ids; %s", hint)
        return True

    def _in_range(self, sets: Sequence[Any]) -> bool:
        return all(0 <= np.min(each) <= np.max(each) < self.graph.node_count for each in sets if len(each))

    def _nodes(self, what: str, members: Iterable[Hashable]) -> Nodes:
        names = list(members)
        nodes = self._find(names)
        if absent := [names[position] for position in np.flatnonzero(nodes < 0)]:
            raise InputError(
                f"{what} names {examples(absent)}, which the graph lacks; its ids look like "
                f"{examples(self.graph.ids)}"
            )
        return read_only(np.unique(nodes), np.int32)

    def _find(self, names: Sequence[Hashable]) -> Nodes:
        """The node of each name, or −1. Failing an exact match, 7 and "7" name one node."""
        found = (self._node_of.get(name, self._node_of.get(str(name), -1)) for name in names)
        return np.fromiter(found, dtype=np.int32, count=len(names))

    @cached_property
    def _node_of(self) -> dict[Hashable, int]:
        ids = self.graph.ids
        return {key: node for keys in (map(str, ids), ids) for node, key in enumerate(keys)}

    def _has_shuffled_numbers(self) -> bool:
        ids: Any = self.graph.ids
        if not len(ids) or not all(isinstance(name, Integral) for name in ids):
            return False
        return min(ids) in (0, 1) and max(ids) - min(ids) + 1 == len(ids) and list(ids) != sorted(ids)

    def _attribute(self, name: str) -> dict[Hashable, Any]:
        if _is_instance(self._given, "igraph", "Graph"):
            values = self._given.vs[name] if name in self._given.vertex_attributes() else []
        else:
            values = [value for _, value in self._given.nodes(data=name)]
        known = {own: value for own, value in zip(self.graph.ids, values, strict=False) if value is not None}
        if not known:
            raise InputError(f"the nodes of the graph have no attribute {name!r}")
        return known


def _as_graph(graph: Any) -> Graph:
    if isinstance(graph, Graph):
        return graph
    if _is_instance(graph, "networkx", "Graph"):
        return Graph.from_networkx(graph)
    if _is_instance(graph, "igraph", "Graph"):
        if "_nx_name" in graph.vertex_attributes():  # Where igraph keeps the ids of a networkx graph.
            graph = graph.copy()
            graph.vs["name"] = graph.vs["_nx_name"]
        return Graph.from_igraph(graph)
    raise InputError(
        f"the graph must be an ecdbench.Graph or one of networkx or igraph, not a {type(graph).__name__}; "
        "ecdbench.read_dataset reads files, tables and matrices"
    )


def _as_sets(what: str, given: Any) -> list[Any]:
    """From a collection of sets, a mapping from labels to sets, or a label for each id."""
    if _is_keyed(given):
        pairs = list(given.items())
        if not all(_is_collection(value) for _, value in pairs):
            members = defaultdict(set)
            for name, label in pairs:
                if str(label).lower() not in ("none", "nan", "<na>", "", "-1", "-1.0"):
                    members[label].add(name)
            return list(members.values())
        given = [value for _, value in pairs]
    sets = list(given)
    if not all(map(_is_collection, sets)):
        raise InputError(f"{what} must be a list of sets of nodes, or a mapping from each id to its label")
    sets = [each if isinstance(each, Set | np.ndarray) else list(each) for each in sets]
    if any(isinstance(next(iter(each), None), bool | np.bool_) for each in sets):
        raise InputError(f"{what} must list the members of each set, and not mark them with True and False")
    return sets


def _is_collection(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes)


def _is_keyed(value: Any) -> bool:
    return isinstance(value, Mapping) or _is_instance(value, "pandas", "Series")


def _is_instance(value: Any, module: str, name: str) -> bool:
    """A library is never imported to test for its types."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))
