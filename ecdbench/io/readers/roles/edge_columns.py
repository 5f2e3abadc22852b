"""The edges that a table lists, and their details."""

import itertools
import re
from collections.abc import Collection, Hashable
from dataclasses import replace

import numpy as np

from ecdbench.core.model.arrays import Mask, Nodes
from ecdbench.core.text import counted, examples, quoted
from ecdbench.io.readers.cells import as_text, is_fraction, is_no_value, is_number, is_whole, list_items
from ecdbench.io.readers.formats.listing import Ends, Listing
from ecdbench.io.readers.ids import rounding_fault, without_floats
from ecdbench.io.readers.notices import note, refusal, warn
from ecdbench.io.readers.options import ReadOptions
from ecdbench.io.readers.roles import vocabulary
from ecdbench.io.readers.roles.details import Details
from ecdbench.io.readers.roles.ends import end_columns, likely_ends
from ecdbench.io.readers.roles.headers import NodeTest, edge_layout
from ecdbench.io.readers.roles.lists import one_a_row, splitter_of
from ecdbench.io.readers.roles.record import record
from ecdbench.io.readers.roles.replies import joined_to_authors, reply_columns
from ecdbench.io.readers.roles.times import with_time
from ecdbench.io.readers.roles.vocabulary import (
    EDGE_DETAIL,
    POPULARITY,
    REFERENCE,
    is_index,
    named_ends,
    opinion_rank,
    says,
    series_of,
)
from ecdbench.io.readers.tables.table import Column, Layout, Row, Table

# The first lines of SNAP's and KONECT's files.
_DECLARED = re.compile(r"#\s*(un)?directed\b|%\s*(a?sym|bip)\b", re.IGNORECASE)
_PROMISED = re.compile(r"#\s*Nodes: \d+,? Edges: (\d{1,18})\b|% (\d{1,18}) \d+ \d+\s*$")


def edge_columns(
    table: Table, options: ReadOptions, known: NodeTest | None, of_nodes: Collection[str] = ()
) -> tuple[Listing, Details]:
    """``known`` tells the ids of the opinions, and ``of_nodes`` are their columns that ``--where`` names."""
    is_node = known or (lambda cell: False)
    layout = with_time(edge_layout(table, options, is_node), options, of_edges=True)
    record("edges", layout)
    if len(table.head) <= layout.start:
        raise layout.refusal("it has a header and no edges")
    _refuse_metis(table)
    reply = reply_columns(layout, options, is_node)
    ends, post = (reply[:2], reply[2]) if reply else (end_columns(layout, options, is_node), None)
    details = Details(layout, ends, options, of_nodes)
    also = [post] if post is not None else _sessions(layout, details, ends) if options.two_mode else []
    siblings = _check_ends(layout, ends, options, is_reply=post is not None)
    details.unused = [p for p in details.unused if p not in siblings + also]
    by_number = all(is_whole(column or "") for column in (options.source_column, options.target_column))

    def may_differ(row: Row) -> bool:
        thirds = [*row[2:], *filter(None, layout.sample[2] if layout.width == 3 else [])][:20]
        is_weight = not layout.header and max(layout.width, len(row)) <= 3 and all(map(is_number, thirds))
        return by_number or is_weight or (len(ends) > 2 and len(row) < layout.width)

    source, target = (
        ("people", "things") if options.two_mode else ("sources", "targets" if post is None else "parents")
    )
    uses = (
        dict.fromkeys(also, "sessions" if post is None else "posts")
        | dict.fromkeys(ends, target)
        | {ends[0]: source}
    )
    keys = {"source_column": layout.key(ends[0]), "target_column": list(map(layout.key, ends[1:]))}
    record("edges", layout, uses, **keys)
    layout = replace(layout, may_differ=may_differ, claims=lambda row: all(map(is_node, row[:2])))
    roles = f"{source} in {layout.title(ends[0])}, {target} in {layout.titles(ends[1:])}"
    columns = layout.read([*ends, *also, *details.to_read], roles)
    directed, two_mode = _declared(table, len(columns[ends[0]]))
    if post is None:
        rows, pair = _pairs(layout, ends, [columns[p] for p in ends], known, options)
    else:
        rows, pair = None, joined_to_authors(layout, *(columns[p] for p in (*ends, post)))
    if also and post is None:
        pair[1] = Column.of(
            " ".join(map(as_text, it))
            for it in zip(*(columns[p].cells() for p in (*also, ends[1])), strict=True)
        )
    is_list, is_chosen = rows is not None, bool(options.source_column or options.target_column or also)
    junk = _rows_without_edge(layout, ends, pair, is_list, is_chosen, known, options)
    may_skip = not layout.header and options.header is None
    if may_skip and (_is_count_line(table, pair, is_node) or _is_header(table, pair, known)):
        junk[0 if rows is None else rows == 0] = True
    elif not table.names and layout.start == bool(layout.header):  # The flag would move no other row.
        record("edges", layout, header=bool(layout.header))
    if junk.any():
        rows = np.flatnonzero(~junk).astype(np.int32) if rows is None else rows[~junk]
        pair = [column.only(~junk) for column in pair]
    details.columns = {p: columns[p] if rows is None else columns[p].only(rows) for p in details.to_read}
    details.place = lambda row: table.place(row if rows is None else int(rows[row]))
    listing = _listing(table, *(without_floats(table.name, pair) if table.from_file else pair))
    listing.directed, listing.two_mode, listing.ends = (
        directed,
        two_mode,
        _described(layout, ends, pair, is_node, options),
    )
    if is_list and layout.header:  # A bare adjacency list may give each edge once.
        listing.directed, listing.why_directed = (
            True,
            "as each row names its own targets; if not, add --undirected",
        )
    return listing, details


def _described(
    layout: Layout, ends: list[int], pair: list[Column], is_node: NodeTest, options: ReadOptions
) -> Ends:
    names, stated = layout.names, layout.stated
    are_given = bool(options.source_column and options.target_column)
    are_settled = (
        are_given or len(ends) > 2 or tuple(ends) in named_ends(names) + vocabulary.numbered_ends(names)
    )
    likely = [] if are_settled else likely_ends(layout, [set(filter(is_node, it)) for it in layout.distinct])
    rivals = [p for p in likely if p not in ends and len(stated[p]) > 2 and not says(names[p], EDGE_DETAIL)]
    rivals = [
        p for p in rivals if not (is_index(names[p]) or opinion_rank(names[p]) or says(names[p], POPULARITY))
    ]
    rivals.sort(key=lambda p: not vocabulary.names_people(names[p]))
    ids = stated[ends[0]] | stated[ends[1]]
    is_likely = any(len(stated[p] & ids) >= max(0.9 * len(stated[p]), 0.4 * len(ids)) for p in rivals)
    own = (
        tuple(names[p] for p in ends[:2]),
        tuple(map(layout.key, ends[:2])),
        tuple(len(it.values) for it in pair),
    )
    return Ends(*own, are_given, are_settled, tuple(map(layout.key, rivals[:8])), is_likely)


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
    nodes = np.array([node_of.setdefault(value, len(node_of)) for value in targets.values], dtype=np.int32)
    return Listing(table.name, list(node_of), source_nodes, nodes[targets.codes], from_file=table.from_file)


def _rows_without_edge(
    layout: Layout,
    ends: list[int],
    pair: list[Column],
    is_list: bool,
    chosen: bool,
    known: NodeTest | None,
    options: ReadOptions,
) -> Mask:
    """Headers, and rows that lack an end. In a plain list of edges, a stray one of those is an error."""
    table, names, lacking = layout.table, [layout.names[p] for p in ends], []
    is_wide, codes = layout.header and layout.width > 3, vocabulary.NO_ONE if is_list else {"-1"}
    codes = {*codes, *(options.missing_codes or ())}
    gaps = max(sum(map(is_no_value, layout.sample[p])) for p in ends)
    refers = is_list or any(says(name, REFERENCE) for name in names) or gaps > 5 + len(table.head) / 4
    for column, other in (pair, pair[::-1]):
        # R writes NA where a post answers no one, and a survey 0. It is a name if it is one anywhere else.
        values = column.values if refers or (known and is_wide and not named_ends(names)) else []
        marks = [value for value in values if is_no_value(text := as_text(value)) or text in codes]
        marks = [mark for mark in marks if mark not in other.values and not (known and known(as_text(mark)))]
        lacking.append(column.holds("" if table.from_file else None, *marks))
    broken = np.flatnonzero(lacking[0] != lacking[1])
    if 0 < len(broken) <= max(1, len(pair[0]) / 10) and not (refers or is_wide or chosen):
        absent, other = ("source", pair[1]) if lacking[0][row := int(broken[0])] else ("target", pair[0])
        hint = "; the file seems truncated" if row == len(other) - 1 and table.ends_mid_line else ""
        raise refusal(table.place(row), f"{quoted(other.cell(row))} has no {absent}{hint}")
    junk = lacking[0] | lacking[1]
    if layout.header and table.names is None:  # Joining files leaves their headers inside.
        junk |= pair[0].holds(names[0]) & pair[1].holds(*names[1:])
    if junk.any() and not is_list:
        note(table.name, f"skipped {counted(junk.sum(), 'row')} without an end or with the header again")
    return junk


def _is_count_line(table: Table, pair: list[Column], is_node: NodeTest) -> bool:
    """Whether the first row gives the numbers of the nodes and of the edges that follow."""
    top, rows = (
        next((row for row in table.head[:3] if row[:2] == [it.cell(0) for it in pair]), []),
        len(pair[0]) - 1,
    )
    cells = list(filter(None, top))
    if not (2 <= len(cells) == 2 + (cells[0] == cells[1]) and all(map(is_whole, cells)) and rows > 3):
        return False
    nodes, edges = (int(cells[0]), int(cells[-1]))[:: -1 if int(cells[0]) == rows != int(cells[-1]) else 1]
    if edges not in (rows, 2 * rows, rows / 2):
        return False
    ids = {value for column in pair for value in column.only(slice(1, None)).values}
    if len(ids) > nodes or (len(ids) < nodes and any(is_whole(it) and int(it) > nodes for it in ids)):
        return False
    counts = f"the first row, {' '.join(cells)}, for"
    if not cells[2:] and all(cell in ids or is_node(cell) for cell in cells):
        warn(table.name, f"took {counts} an edge; if it counts the nodes and the edges, add --header")
        return False
    note(table.name, f"took {counts} the numbers of nodes and edges; if it is an edge, add --no-header")
    return True


def _refuse_metis(table: Table) -> None:
    (nodes, edges, *more), rows = [*table.head[0], ""], table.head[1:]
    is_counted = len(more) < 3 and is_whole(nodes) and is_whole(edges) and 3 < len(rows) <= int(nodes)
    if (
        is_counted
        and sum(map(len, rows)) == 2 * int(edges)
        and len(set(map(len, rows))) > 1
        and max(map(len, rows)) > 2
    ):
        raise refusal(
            table.name, "it is a METIS file, whose rows do not name their nodes; save it as a list of edges"
        )


def _is_header(table: Table, pair: list[Column], is_node: NodeTest | None) -> bool:
    """A first row of two unknown words is a header if neither has an opinion or another edge."""
    first = [column.cell(0) for column in pair]
    is_edge = len(pair[0]) < 2 or any(is_number(cell) or (is_node and is_node(cell)) for cell in first)
    if is_edge or any(column.holds(*first)[1:].any() for column in pair):
        return False
    tell, kind, flag = (note, "a header", "--no-header") if is_node else (warn, "an edge", "--header")
    tell(table.name, f"took the first row, {examples(first)}, for {kind}; if it is not, add {flag}")
    return is_node is not None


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
