"""A graph as its input lists it: the nodes, the edges, and the attributes of both."""

from array import array
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from ecdbench.core.model.arrays import Floats, Mask, Nodes
from ecdbench.core.text import counted, examples, quoted
from ecdbench.io.readers import limits
from ecdbench.io.readers.notices import refusal, warn
from ecdbench.io.readers.tables.table import Column

Fields = dict[Any, Any]
Spell = dict[str, str]  # Any of GEXF's start, startopen, end and endopen.
SIDE = "bipartite"  # As in networkx, the attribute that is 0 for people and 1 for things.
Order = Literal["none", "listed", "kept"]


class History(tuple[str, ...]):
    """The values that an attribute has had, from the earliest, and the ``spells`` in which each held."""

    spells: Sequence[list[Spell]] = ()


@dataclass(frozen=True)
class Ends:
    """How a table's ends were found. The first three fields hold the source's entry, then the target's."""

    names: tuple[str, ...]
    keys: tuple[str, ...]
    """What an option calls them."""
    counts: tuple[int, ...]
    """How many values they hold."""
    are_given: bool
    are_settled: bool
    """Whether they are given, or their names say source and target or the like."""
    rivals: tuple[str, ...]
    """The other columns that could hold ids, the likeliest first."""
    has_likely_rival: bool


@dataclass
class Listing:
    """``sources`` and ``targets`` are positions in ``ids``. They may hold self-loops and repeats."""

    name: str
    ids: list[Hashable]
    sources: Nodes
    targets: Nodes
    directed: bool | None = None
    """What the input declares."""
    order: Order = "none"
    """An array of opinions follows ids that are listed or kept. Kept ones are not sorted either."""
    from_file: bool = True
    mutual: Mask | None = None
    """The edges that run both ways even in a directed graph."""
    attributes: dict[str, list[Any]] = field(default_factory=dict)
    edge_attributes: dict[str, Any] = field(default_factory=dict)
    other_ids: dict[str, list[Hashable]] = field(default_factory=dict)
    """Every way to name the nodes. The format's own is under ``id``."""
    weights: Floats | None = None
    """Those that the graph is to have."""
    unweighed: Sequence[int] = ()
    """The edges that lack the attribute ``weight``, where the format does not make that 1."""

    times: tuple[str, Column] | None = None
    """In a series, the name and the cells of the column that holds each edge's period."""
    spells: dict[tuple[str, Any], list[Spell]] | None = None
    """In a dynamic graph, the lives of each ``("node", id)`` and ``("edge", position)`` that has any."""

    aliases: dict[str, dict[str, str]] = field(default_factory=dict)
    """For an attribute of the edges, other names of its values."""
    is_matrix: bool = False
    two_mode: str = ""
    """Why it can only be one of people and things, if so."""

    things: Nodes | None = None
    """With ``--two-mode``, the thing of each row. Both ends are then its person, and its weight is a vote."""
    ends: Ends | None = None
    columns: Sequence[str] = ()
    """The names of all the columns that the edges had."""
    why_directed: str = "as it declares"

    def keep(self, edges: Mask) -> None:
        """Drop the other edges."""
        self.times = self.times and (self.times[0], self.times[1].only(edges))
        for name in ("sources", "targets", "mutual", "weights", "things"):
            if (values := getattr(self, name)) is not None:
                setattr(self, name, values[edges])

    def keep_nodes(self, nodes: Mask) -> None:
        """Drop the other nodes, and their edges."""
        self.keep(nodes[self.sources] & nodes[self.targets])
        self.renumber(np.cumsum(nodes, dtype=np.int32) - 1, np.flatnonzero(nodes).tolist())

    def renumber(self, number_of: Nodes, kept: list[int]) -> None:
        """Node ``u`` becomes ``number_of[u]``, and node ``v`` has the id and attributes of ``kept[v]``."""
        self.sources, self.targets = number_of[self.sources], number_of[self.targets]
        self.ids = [self.ids[node] for node in kept]
        for lists in (self.attributes, self.other_ids):
            lists.update({title: [cells[node] for node in kept] for title, cells in lists.items()})

    def names_in(self, attribute: str) -> list[Hashable]:
        """The values of ``attribute`` if they name every node differently, else none."""
        names = [str(name) for name in self.attributes[attribute] if name not in (None, "")]
        return list(names) if len(set(names)) == len(self.ids) else []


class ListingBuilder:
    """Collects nodes and edges in whatever order they come. Their fields may be filled in later."""

    def __init__(self, name: str, weighs_one: bool = False) -> None:
        """``weighs_one`` if the format gives an edge without a weight the weight 1."""
        self.name, self.weighs_one = name, weighs_one
        self.defaults: dict[str, Fields] = {"node": {}, "edge": {}}
        self._node_of: dict[Hashable, int] = {}
        self._nodes: dict[Hashable, Fields] = {}
        self._edges: list[Fields] = []
        self._ends = array("i")

    def add_node(self, name: Hashable, fields: Fields, line: int = 0) -> Fields:
        if name is None or name in self._nodes:
            cause = "a node has no id" if name is None else f"a second node has the id {quoted(name)}"
            raise self.refusal(line, cause)
        self._node_of.setdefault(name, len(self._node_of))
        return self._nodes.setdefault(name, fields)

    def add_edge(self, source: Hashable, target: Hashable, fields: Fields, line: int = 0) -> None:
        if source is None or target is None:
            raise self.refusal(line, "an edge lacks its source or its target")
        self._ends.extend([self._node_of.setdefault(end, len(self._node_of)) for end in (source, target)])
        self._edges.append(fields)

    def refusal(self, line: int, cause: str) -> Exception:
        return refusal(f"{self.name}, line {line}" if line else self.name, cause)

    def _by_column(self, rows: list[Fields], kind: str) -> dict[str, list[Any]]:
        titles = dict.fromkeys([*(title for row in rows for title in row), *self.defaults[kind]])
        limits.check_cells(self.name, len(titles) * len(rows), len(rows) + sum(map(len, rows)))
        defaults = {"weight": 1, **self.defaults[kind]}  # As in Pajek, GEXF and networkx.
        return {str(title): [row.get(title, defaults.get(title)) for row in rows] for title in titles}

    def finish(self, directed: bool | None, order: Order = "none", usual_ids: str = "id") -> Listing:
        """``usual_ids`` is the attribute in which the file's writer keeps the user's ids."""
        ids = list(self._node_of)
        if self._nodes and (added := [name for name in ids if name not in self._nodes]):
            warn(self.name, f"added {counted(len(added), 'node')} that only edges name: {examples(added)}")
        ends = np.array(self._ends, dtype=np.int32)
        listing = Listing(self.name, ids, ends[0::2], ends[1::2], directed, order)
        listing.attributes = self._by_column([self._nodes.get(name, {}) for name in ids], "node")
        listing.edge_attributes = self._by_column(self._edges, "edge")
        if (
            "weight" in listing.edge_attributes
            and "weight" not in self.defaults["edge"]
            and not self.weighs_one
        ):
            listing.unweighed = [edge for edge, fields in enumerate(self._edges) if "weight" not in fields]
        names = {t.lower(): listing.names_in(t) for t in listing.attributes if t.lower() in ("name", "label")}
        listing.other_ids = {"id": ids} | {title: own for title, own in names.items() if own}
        listing.ids = listing.other_ids.get(usual_ids, ids)
        return listing
