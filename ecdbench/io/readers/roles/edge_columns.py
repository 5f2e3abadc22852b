"""The edges that a table lists, and their details."""

import itertools
import re
from collections.abc import Collection, Hashable
from dataclasses import replace

import numpy as np

from ecdbench.core.model.arrays import Nodes
from ecdbench.core.text import examples
from ecdbench.io.readers.cells import as_text, is_fraction, is_number, is_whole, list_items
from ecdbench.io.readers.formats.listing import Listing
from ecdbench.io.readers.ids import rounding_fault, without_floats
from ecdbench.io.readers.notices import refusal, warn
from ecdbench.io.readers.options import ReadOptions
from ecdbench.io.readers.roles import vocabulary
from ecdbench.io.readers.roles.details import Details
from ecdbench.io.readers.roles.ends import described, end_columns
from ecdbench.io.readers.roles.headers import NodeTest, edge_layout
from ecdbench.io.readers.roles.lists import one_a_row, splitter_of
from ecdbench.io.readers.roles.odd_rows import is_count_line, is_header, refuse_metis, rows_without_edge
from ecdbench.io.readers.roles.record import record
from ecdbench.io.readers.roles.replies import joined_to_authors, reply_columns
from ecdbench.io.readers.roles.times import with_time
from ecdbench.io.readers.roles.vocabulary import (
    REFERENCE,
    opinion_rank,
    says,
    series_of,
)
from ecdbench.io.readers.tables.table import Column, Layout, Row, Table

# The first lines of SNAP's and KONECT's files.
_DECLARED = re.compile(r"#\s*(un)?directed\b|%\s*(a?sym|bip)\b", re.IGNORECASE)
_PROMISED = re.compile(r"#\s*Nodes: \d+,? Edges: (\d{1,18})\b|% (\d{1,18}) \d+ \d+\s*$")
_EDGES, _POSTS = ("sources", "targets", ""), ("authors", "parents", "posts")


def edge_columns(
    table: Table, options: ReadOptions, known: NodeTest | None, of_nodes: Collection[str] = ()
) -> tuple[Listing, Details]:
    """``known`` tells the ids of the opinions, and ``of_nodes`` are their columns that ``--where`` names."""
    is_node = known or (lambda cell: False)
    layout = with_time(edge_layout(table, options, is_node), options, of_edges=True)
    record("edges", layout)
    if len(table.head) <= layout.start:
        raise layout.refusal("it has a header and no edges")
    refuse_metis(table)
    reply = reply_columns(layout, options, is_node)
    ends = reply[:2] or end_columns(layout, options, is_node)
    details = Details(layout, ends, options, of_nodes)
    keys = reply[2:] or (_sessions(layout, details, ends) if options.two_mode else [])
    taken = {*keys, *_check_ends(layout, ends, options, bool(reply))}
    details.unused = [p for p in details.unused if p not in taken]
    columns = _read(layout, ends, keys, details, is_node, options)
    directed, two_mode = _declared(table, len(columns[ends[0]]))
    if reply:
        rows, pair = None, joined_to_authors(layout, *(columns[p] for p in reply))
    else:
        rows, pair = _pairs(layout, ends, [columns[p] for p in ends], known, options)
    if keys and not reply and rows is None:
        parts = zip(*(columns[p].mapped(as_text).cells() for p in (*keys, ends[1])), strict=True)
        pair[1] = Column.of(map(" ".join, parts))
    is_list = rows is not None
    junk = rows_without_edge(layout, ends, pair, is_list, known, options, may_lack=bool(reply))
    may_skip = not layout.header and options.header is None
    if may_skip and (is_count_line(table, pair, is_node) or is_header(table, pair, known)):
        junk[0 if rows is None else rows == 0] = True
    elif not table.names and layout.start == bool(layout.header):  # The flag would move no other row.
        record("edges", layout, header=bool(layout.header))
    if junk.any():
        rows = np.flatnonzero(~junk).astype(np.int32) if rows is None else rows[~junk]
        pair = [column.only(~junk) for column in pair]
    details.columns = {p: columns[p] if rows is None else columns[p].only(rows) for p in details.to_read}
    details.place = lambda row: table.place(row if rows is None else int(rows[row]))
    listing = _listing(table, *(without_floats(table.name, pair) if table.from_file else pair))
    listing.directed, listing.two_mode = directed, two_mode
    listing.ends = described(layout, ends[:1] * 2 if reply else ends, pair, is_node, options)
    if is_list and layout.header:  # A bare adjacency list may give each edge once.
        listing.directed = True
        listing.why_directed = "as each row names its own targets; if not, add --undirected"
    return listing, details


def _read(
    layout: Layout,
    ends: list[int],
    keys: list[int],
    details: Details,
    is_node: NodeTest,
    options: ReadOptions,
) -> dict[int, Column]:
    """``keys`` are the columns of the posts' ids, or those that are part of a thing's."""
    by_number = all(is_whole(column or "") for column in (options.source_column, options.target_column))

    def may_differ(row: Row) -> bool:
        thirds = [*row[2:], *filter(None, layout.sample[2] if layout.width == 3 else [])][:20]
        is_weight = not layout.header and max(layout.width, len(row)) <= 3 and all(map(is_number, thirds))
        return by_number or is_weight or (len(ends) > 2 and len(row) < layout.width)

    source, target, key = ("people", "things", "things") if options.two_mode else _POSTS if keys else _EDGES
    uses = dict.fromkeys(keys, key) | dict.fromkeys(ends, target) | {ends[0]: source}
    record(
        "edges",
        layout,
        uses,
        source_column=layout.key(ends[0]),
        target_column=list(map(layout.key, ends[1:])),
    )
    roles = f"{source} in {layout.title(ends[0])}, {target} in {layout.titles(ends[1:])}"
    reader = replace(layout, may_differ=may_differ, claims=lambda row: all(map(is_node, row[:2])))
    return reader.read([*ends, *keys, *details.to_read], roles)


def _sessions(layout: Layout, details: Details, ends: list[int]) -> list[int]:
    """Roll calls are numbered anew in each session, so its columns are part of a vote's id."""
    is_roll_call = details.weight and len(ends) == 2 and says(layout.names[ends[1]], vocabulary.VOTE)
    return [p for p in details.unused if is_roll_call and says(layout.names[p], vocabulary.SESSION)]


def _pairs(
    layout: Layout, ends: list[int], columns: list[Column], known: NodeTest | None, options: ReadOptions
) -> tuple[Nodes | None, list[Column]]:
    """A source and a target for each edge. Where a row may give several edges, the row of each too."""
    is_node, is_two_mode = known or layout.distinct[ends[0]].__contains__, bool(options.two_mode)
    if (
        is_two_mode
        and not ends[2:]
        and (split := splitter_of([*layout.distinct[ends[0]]], known or (lambda _: False), True))
    ):
        rows, people = one_a_row(columns[:1], [split])
        return rows, [people, columns[1].only(rows)]
    are_tuples = any(
        list_items(cell) for cell in layout.sample[ends[0]][:5] if "," in cell
    )  # As the nodes of a grid are.
    cells = [
        it.values if says(layout.names[p], REFERENCE) else [*layout.distinct[p]]
        for p, it in zip(ends, columns, strict=True)
    ]
    splitters = [None if are_tuples else splitter_of(own, is_node, is_two_mode) for own in cells[1:]]
    if not ends[2:] and not any(splitters):
        return None, columns
    rows, targets = one_a_row(columns[1:], splitters)
    if not layout.table.from_file and any(splitters):  # The items are text, and the sources may be numbers.
        own = {as_text(value): value for value in columns[0].values} | {"": None}
        are_numbers = all(isinstance(value, int) for value in columns[0].values)
        targets = targets.mapped(lambda it: own.get(it, int(it) if are_numbers and is_whole(str(it)) else it))
    return rows, [columns[0].only(rows), targets]


def _listing(table: Table, sources: Column, targets: Column) -> Listing:
    node_of: dict[Hashable, int] = dict(zip(sources.values, itertools.count()))
    source_nodes = sources.codes
    if len(node_of) < len(sources.values):  # Some values became equal when they were tidied.
        node_of = dict(zip(node_of, itertools.count()))
        source_nodes = np.array([node_of[value] for value in sources.values], dtype=np.int32)[sources.codes]
    nodes = np.fromiter(map(node_of.get, targets.values, itertools.repeat(-1)), dtype=np.int32)
    for code in np.flatnonzero(nodes < 0).tolist():
        nodes[code] = node_of.setdefault(targets.values[code], len(node_of))
    return Listing(table.name, list(node_of), source_nodes, nodes[targets.codes], from_file=table.from_file)


def _check_ends(layout: Layout, ends: list[int], options: ReadOptions, is_reply: bool) -> list[int]:
    """Returns the other columns that name nodes."""
    name, names, (sources, targets) = layout.table.name, layout.names, (layout.distinct[p] for p in ends[:2])
    # The two files are easily swapped, and ids beside opinions would pass for edges.
    has_fractions = all(map(is_number, targets)) and any(map(is_fraction, targets))
    are_opinions = (has_fractions and "." not in "".join(sources)) or opinion_rank(names[ends[1]]) > 1
    if are_opinions and options.target_column is None:
        cause = f"{layout.title(ends[1])} holds {examples(layout.sample[ends[1]])}, which look like opinions"
        raise refusal(name, f"{cause} or weights, not targets; give the edges first, or add --target-column")
    if not layout.table.from_file and (fault := rounding_fault(sources | targets)):
        warn(name, fault)
    if options.two_mode:
        return []
    if (
        is_reply or vocabulary.point_against_influence(names[ends[0]], names[ends[1]])
    ) and not options.reverse:
        who = "those who reply" if is_reply else "followers and retweeters"
        warn(name, f"edges from {who} point against influence; consider --reverse")
    if ends[2:] and not layout.header:
        warn(name, f"{layout.title(ends[2])} names nodes too, so a row is taken for a node and its targets")
    ids, series = {cell for cell in sources | targets if not is_number(cell)}, series_of(names[ends[1]])
    siblings = [
        p
        for p, cells in enumerate(layout.distinct)
        if 2 * len(cells & ids) > len(cells) or (series and series == series_of(names[p]))
        if not is_reply and all(layout.sample[p] != layout.sample[end] for end in ends)
    ]
    if siblings:
        verbs = "name nodes too, and are" if siblings[1:] else "names nodes too, and is"
        warn(name, f"{layout.titles(siblings)} {verbs} not used; --target-column takes several columns")
    return siblings


def _declared(table: Table, rows: int) -> tuple[bool | None, str]:
    """The direction that the comments give, and whether they say two-mode. They may promise a count too."""
    size, kind = (next(filter(None, map(it.match, table.comments)), None) for it in (_PROMISED, _DECLARED))
    if size and rows < (promised := int(size[1] or size[2])):
        shortfall = f"it has {rows:,} of the {promised:,} edges that its comments promise"
        if table.ends_mid_line:
            raise refusal(table.place(rows - 1), f"the file is truncated: {shortfall}")
        warn(table.name, f"the file may be truncated: {shortfall}")
    if kind and kind[2] == "bip":
        return None, "it declares a bipartite network, whose two sides use the same numbers"
    return kind and not (kind[1] or kind[2] == "sym"), ""
