"""The edges that a table lists, and their details."""

import itertools
import re
from collections.abc import Hashable
from dataclasses import replace
from functools import partial

import numpy as np

from ecdbench.core.model.arrays import Mask
from ecdbench.core.text import counted, examples, listed, quoted
from ecdbench.io.readers.cells import as_text, is_fraction, is_no_value, is_number, is_whole
from ecdbench.io.readers.formats.listing import Listing
from ecdbench.io.readers.ids import rounding_fault, without_floats
from ecdbench.io.readers.notices import note, refusal, warn
from ecdbench.io.readers.options import ReadOptions
from ecdbench.io.readers.roles import vocabulary
from ecdbench.io.readers.roles.details import Details
from ecdbench.io.readers.roles.ends import end_columns
from ecdbench.io.readers.roles.headers import NodeTest, edge_layout
from ecdbench.io.readers.roles.times import with_time
from ecdbench.io.readers.roles.vocabulary import REFERENCE, named_ends, opinion_rank, says, series_of
from ecdbench.io.readers.tables.table import Column, Layout, Row, Table, cell_of

# The first lines of SNAP's and KONECT's files.
_DECLARED = re.compile(r"#\s*(un)?directed\b|%\s*(a?sym|bip)\b", re.IGNORECASE)
_PROMISED = re.compile(r"#\s*Nodes: \d+,? Edges: (\d{1,18})\b|% (\d{1,18}) \d+ \d+\s*$")
_ITEM = r"""[^{0}{1}\s'"\[\]](?:[^{0}]*[^{0}\s'"\]])?"""  # Between separators, less the @ of a mention.
_ITEMS = [re.compile(_ITEM.format(marks, at)).findall for at in ("", "@") for marks in (",;|", " ")]


def edge_columns(table: Table, options: ReadOptions, known: NodeTest | None) -> tuple[Listing, Details]:
    is_node = known or (lambda cell: False)
    layout = with_time(edge_layout(table, options, is_node), options, of_edges=True)
    if len(table.head) <= layout.start:
        raise layout.refusal("it has a header and no edges")
    ends = end_columns(layout, options, is_node)
    _check_ends(layout, ends, options)
    details = Details(layout, ends, options)
    by_number = all(is_whole(column or "") for column in (options.source_column, options.target_column))

    def may_differ(row: Row) -> bool:
        thirds = [*row[2:], *filter(None, layout.sample[2] if layout.width == 3 else [])][:20]
        is_weight = not layout.header and max(layout.width, len(row)) <= 3 and all(map(is_number, thirds))
        return by_number or is_weight or (len(ends) > 2 and len(row) < layout.width)

    roles = f"sources in {layout.title(ends[0])}, targets in {listed(list(map(layout.title, ends[1:])))}"
    layout = replace(layout, may_differ=may_differ, claims=lambda row: all(map(is_node, row[:2])))
    columns = layout.read([*ends, *details.to_read], roles)
    directed = _declared_direction(table, len(sources := columns[ends[0]]))
    is_listed = known or layout.distinct[ends[0]].__contains__
    targets, *more = [part for p in ends[1:] for part in _parts(layout, p, columns[p], is_listed)]
    has_header = not layout.header and options.header is None and _is_header(table, [sources, targets], known)
    rows = np.tile(np.arange(len(sources), dtype=np.int32), len(more) + 1) if more else None
    if rows is not None:
        sources, targets = sources.only(rows), Column.of(c for part in [targets, *more] for c in part.cells())
    pair, is_chosen = [sources, targets], bool(options.source_column or options.target_column)
    junk = _rows_without_edge(layout, ends, pair, bool(more), is_chosen, known)
    junk[:: len(columns[ends[0]])] |= has_header
    if junk.any():
        rows = np.flatnonzero(~junk).astype(np.int32) if rows is None else rows[~junk]
        pair = [column.only(~junk) for column in pair]
    details.columns = {p: columns[p] if rows is None else columns[p].only(rows) for p in details.to_read}
    details.place = lambda row: table.place(row if rows is None else int(rows[row]))
    listing = _listing(table, *(without_floats(table.name, pair) if table.from_file else pair))
    # Nominations have a direction, but a bare adjacency list may give each edge once.
    return replace(listing, directed=True if more and layout.header else directed), details


def _listing(table: Table, sources: Column, targets: Column) -> Listing:
    node_of: dict[Hashable, int] = dict(zip(sources.values, itertools.count()))
    source_nodes = sources.codes
    if len(node_of) < len(sources.values):  # Some values became equal when they were tidied.
        node_of = dict(zip(node_of, itertools.count()))
        source_nodes = np.array([node_of[value] for value in sources.values], dtype=np.int32)[sources.codes]
    nodes = np.array([node_of.setdefault(value, len(node_of)) for value in targets.values], dtype=np.int32)
    return Listing(table.name, list(node_of), source_nodes, nodes[targets.codes], from_file=table.from_file)


def _parts(layout: Layout, position: int, column: Column, is_node: NodeTest) -> list[Column]:
    """A column for each item, where cells such as ``bo;cy`` list several nodes."""
    cells = column.values if says(layout.names[position], REFERENCE) else layout.distinct[position]
    texts = [text for text in map(as_text, cells) if not (text.isalnum() or is_node(text))]
    for items_of in _ITEMS:
        if any(len(items) > 1 and all(map(is_node, items)) for items in map(items_of, texts)):
            lists = column.mapped(as_text).mapped(items_of)
            return [lists.mapped(partial(cell_of, position=at)) for at in range(max(map(len, lists.values)))]
    return [column]


def _rows_without_edge(
    layout: Layout, ends: list[int], pair: list[Column], is_list: bool, chosen: bool, known: NodeTest | None
) -> Mask:
    """Headers, and rows that lack an end. In a plain list of edges, a stray one of those is an error."""
    table, names, lacking = layout.table, [layout.names[p] for p in ends], []
    is_wide, codes = layout.header and layout.width > 3, vocabulary.NO_ONE if is_list else {"-1"}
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


def _is_header(table: Table, pair: list[Column], is_node: NodeTest | None) -> bool:
    """A first row of two unknown words is a header if neither has an opinion or another edge."""
    first = [column.cell(0) for column in pair]
    is_edge = len(pair[0]) < 2 or any(is_number(cell) or (is_node and is_node(cell)) for cell in first)
    if is_edge or any(column.holds(*first)[1:].any() for column in pair):
        return False
    tell, kind, flag = (note, "a header", "--no-header") if is_node else (warn, "an edge", "--header")
    tell(table.name, f"took the first row, {examples(first)}, for {kind}; if it is not, add {flag}")
    return is_node is not None


def _check_ends(layout: Layout, ends: list[int], options: ReadOptions) -> None:
    name, names, (sources, targets) = layout.table.name, layout.names, (layout.distinct[p] for p in ends[:2])
    # The two files are easily swapped, and ids beside opinions would pass for edges.
    has_fractions = all(map(is_number, targets)) and any(map(is_fraction, targets))
    are_opinions = (has_fractions and "." not in "".join(sources)) or opinion_rank(names[ends[1]]) > 1
    if are_opinions and options.target_column is None:
        cause = f"{layout.title(ends[1])} holds {examples(layout.sample[ends[1]])}, which look like opinions"
        raise refusal(name, f"{cause} or weights, not targets; give the edges first, or add --target-column")
    if not layout.table.from_file and (fault := rounding_fault(sources | targets)):
        warn(name, fault)
    if vocabulary.point_against_influence(names[ends[0]], names[ends[1]]) and not options.reverse:
        warn(name, "edges from followers and retweeters point against influence; consider --reverse")
    if ends[2:] and not layout.header:
        warn(name, f"{layout.title(ends[2])} names nodes too, so a row is taken for a node and its targets")
    ids, series = {cell for cell in sources | targets if not is_number(cell)}, series_of(names[ends[1]])
    for p, cells in enumerate(layout.distinct):
        has_nodes = 2 * len(cells & ids) > len(cells) or (series and series == series_of(names[p]))
        if has_nodes and all(layout.sample[p] != layout.sample[end] for end in ends):
            warn(name, f"{layout.title(p)} names nodes too, and is not used; --target-column A,B takes both")


def _declared_direction(table: Table, rows: int) -> bool | None:
    """What the comments say. They may promise a number of edges too."""
    size, kind = (next(filter(None, map(it.match, table.comments)), None) for it in (_PROMISED, _DECLARED))
    if size and rows < (promised := int(size[1] or size[2])):
        shortfall = f"it has {rows:,} of the {promised:,} edges that its comments promise"
        if table.ends_mid_line:
            raise refusal(table.place(rows - 1), f"the file is truncated: {shortfall}")
        warn(table.name, f"the file may be truncated: {shortfall}")
    if kind and kind[2] == "bip":
        cause = "it declares a bipartite network, whose two sides use the same numbers"
        raise refusal(table.name, f"{cause}; give each side its own ids and remove the line '% bip'")
    return kind and not (kind[1] or kind[2] == "sym")
