"""The rows of an edge table that are no edges: a header, a line of counts, and those that lack an end."""

import numpy as np

from ecdbench.core.model.arrays import Mask
from ecdbench.core.text import counted, examples, quoted
from ecdbench.io.readers.cells import as_text, is_no_value, is_number, is_whole
from ecdbench.io.readers.notices import note, refusal, warn
from ecdbench.io.readers.options import ReadOptions
from ecdbench.io.readers.roles.headers import NodeTest
from ecdbench.io.readers.roles.vocabulary import NO_ONE, REFERENCE, named_ends, says
from ecdbench.io.readers.tables.table import Column, Layout, Table


def rows_without_edge(
    layout: Layout,
    ends: list[int],
    pair: list[Column],
    is_list: bool,
    known: NodeTest | None,
    options: ReadOptions,
    may_lack: bool,
) -> Mask:
    """Headers, and rows that lack an end. In a plain list of edges, a stray one of those is an error."""
    table, names, lacking = layout.table, [layout.names[p] for p in ends], []
    is_wide, codes = layout.header and layout.width > 3, NO_ONE if is_list else {"-1"}
    strays = _codes_apart(pair, options)
    chosen = options.source_column or options.target_column or strays or may_lack
    gaps = max(sum(map(is_no_value, layout.sample[p])) for p in ends)
    refers = is_list or any(says(name, REFERENCE) for name in names) or gaps > 5 + len(table.head) / 4
    for column, other in (pair, pair[::-1]):
        # R writes NA where a post answers no one, and a survey 0. It is a name if it is one anywhere else.
        values = column.values if refers or (known and is_wide and not named_ends(names)) else []
        marks = [value for value in values if is_no_value(text := as_text(value)) or text in codes]
        marks += [value for value in column.values if as_text(value) in strays] if strays else []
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


def _codes_apart(pair: list[Column], options: ReadOptions) -> set[str]:
    """The missing codes that are no ids. Among pupils 1 to 30, 9 is a pupil, whatever it is in answers."""
    if not (codes := {*(options.missing_codes or ())}):
        return codes
    texts = {as_text(value) for column in pair for value in column.values}
    numbers = [int(text) for text in texts - codes if is_whole(text) and text not in NO_ONE]
    span = range(min(numbers, default=0), max(numbers, default=-2) + 2)
    return {code for code in codes & texts if not (is_whole(code) and int(code) in span)}


def is_count_line(table: Table, pair: list[Column], is_node: NodeTest) -> bool:
    """Whether the first row gives the numbers of the nodes and of the edges that follow."""
    first, rows = [column.cell(0) for column in pair], len(pair[0]) - 1
    cells = list(filter(None, next((row for row in table.head[:3] if row[:2] == first), [])))
    if not (len(cells) in (2, 3) and all(map(is_whole, cells)) and rows > 3):
        return False
    nodes, edges = int(cells[0]), int(cells[-1 if cells[0] == cells[1] else 1])
    nodes, edges = (edges, nodes) if nodes == rows != edges else (nodes, edges)
    if edges not in (rows, 2 * rows, rows / 2):
        return False
    ids = {value for column in pair for value in column.only(slice(1, None)).values}
    if len(ids) > nodes or (len(ids) < nodes and any(is_whole(it) and int(it) > nodes for it in ids)):
        return False
    counts = f"the first row, {' '.join(cells)}, for"
    if cells[0] != cells[1] and all(cell in ids or is_node(cell) for cell in first):
        warn(table.name, f"took {counts} an edge; if it counts the nodes and the edges, add --header")
        return False
    note(table.name, f"took {counts} the numbers of nodes and edges; if it is an edge, add --no-header")
    return True


def refuse_metis(table: Table) -> None:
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


def is_header(table: Table, pair: list[Column], is_node: NodeTest | None) -> bool:
    """A first row of two unknown words is a header if neither has an opinion or another edge."""
    first = [column.cell(0) for column in pair]
    is_edge = len(pair[0]) < 2 or any(is_number(cell) or (is_node and is_node(cell)) for cell in first)
    if is_edge or any(column.holds(*first)[1:].any() for column in pair):
        return False
    tell, kind, flag = (note, "a header", "--no-header") if is_node else (warn, "an edge", "--header")
    tell(table.name, f"took the first row, {examples(first)}, for {kind}; if it is not, add {flag}")
    return is_node is not None
