"""Telling an adjacency matrix that was saved as a table from a list of edges, and reading it."""

import re
from collections import Counter
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from ecdbench.core.text import counted
from ecdbench.io.readers.cells import as_text, as_weight, is_fraction, is_no_value, is_number, is_whole
from ecdbench.io.readers.formats.listing import Listing
from ecdbench.io.readers.formats.matrices import matrix_listing, numbered
from ecdbench.io.readers.ids import find_nodes, whole_spelling
from ecdbench.io.readers.notices import note, refusal
from ecdbench.io.readers.options import ReadOptions
from ecdbench.io.readers.roles.details import weights_of
from ecdbench.io.readers.roles.record import record
from ecdbench.io.readers.roles.vocabulary import is_total, named_ends
from ecdbench.io.readers.tables.table import SAMPLE_ROWS, Column, Layout, Row, Table

_WIDER_THAN_EDGE_TABLES = 20
_UNLIKE = (
    "it looks like an adjacency matrix, but its rows are not its columns. Put the labels first, and remove "
    "totals and other columns; for people by things or a roll call, add --two-mode"
)


def read_adjacency(table: Table, options: ReadOptions) -> Listing | None:
    """The edges from each row to the columns where it is not zero; None if ``table`` is no such matrix."""
    titles = next((at for at, row in enumerate(table.head) if table.names or any(row[1:])), 0)
    rows = table.head[titles:] or [[""]]
    if not table.names and not any(row[-1] for row in rows):  # Each line ends in a separator.
        rows = [row[:-1] or [""] for row in rows]
    if not (top := table.names or rows[0])[0]:  # Half a matrix leaves out the rest of each row.
        rows = [row + [""] * (len(top) - len(row)) for row in rows]
    width = len(rows[-1])
    for has_header, has_labels in [(True, True), (False, False), (True, False), (False, True)]:
        start, count = int(has_header and not table.names), width - has_labels
        labels = top[-count:] if has_header else []
        if (has_header or not table.names) and _is_matrix(rows[start:], count, has_labels, labels):
            return _read(Layout(table, None, titles + start, width), count, labels)
    if _is_crosstab(top := [*[""] * (width - len(top)), *top], rows[not table.names :]):
        return _by_label(Layout(table, top, titles + (not table.names), width), options)
    # Labels come once at the top and once below. In a few short rows, numbers may do so by chance.
    seen = Counter(cell.lower() for row in rows[not table.names :] for cell in row)
    once = {c.lower() for c in top if seen[c.lower()] == 1 and (width > 8 or as_weight(c) is None)}
    found = (len(once.intersection(map(str.lower, cells))) for cells in zip(*rows[1:], strict=False))
    if width >= max(found, default=0) > max(2, width / 2, len(rows) / 2):
        raise refusal(table.name, _UNLIKE)
    return None


def _is_matrix(rows: list[Row], count: int, has_labels: bool, labels: Row) -> bool:
    is_cut_short = _WIDER_THAN_EDGE_TABLES < count > len(rows) > 0
    if count < 2 or not (len(rows) == min(count, SAMPLE_ROWS) or is_cut_short) or named_ends(labels):
        return False
    if any(len(row) != count + has_labels for row in rows) or len(set(labels)) < len(labels):
        return False
    cells, firsts = {cell for row in rows for cell in row[has_labels:]}, {_bare(row[0]) for row in rows}
    is_evident = bool(labels) or count > 4
    if any(as_weight(cell, is_evident) is None and not (is_evident and is_no_value(cell)) for cell in cells):
        return False
    if not has_labels and count > 4 and _are_labels(rows):
        return False
    if has_labels and (len(firsts) < len(rows) or not firsts <= set(map(_bare, labels or firsts))):
        return False
    if has_labels and (as_weight(rows[0][0]) is None or not labels):
        return bool(labels) or (count > 4 and as_weight(rows[0][0]) is None)
    # A small square of numbers may as well be a few edges with their weights.
    is_binary = all(as_weight(cell) in (0, 1, None) for cell in cells)
    has_loops = any(as_weight(row[has_labels + number]) for number, row in enumerate(rows))
    is_wide = count > (4 if has_labels else 8) and (has_labels or not labels or len(rows) == count)
    is_alike = any(is_fraction(row[0]) for row in rows) or (count > 3 and rows[0] == [row[0] for row in rows])
    return count > 2 and (is_binary or not has_loops or is_wide or is_alike)


def _are_labels(rows: list[Row]) -> bool:
    """Whether the first column holds a whole number for each row, beside cells that have few values."""
    firsts = {row[0] for row in rows if is_whole(row[0])}
    return len(firsts) == len(rows) > 2 * len({cell for row in rows for cell in row[1:]})


def _is_crosstab(top: Row, rows: list[Row]) -> bool:
    """Whether rows and columns have many labels in common, with numbers between them, of which many are 0."""
    down, across = {whole_spelling(row[0]) for row in rows}, {*map(whole_spelling, top[1:])} - {""}
    if (
        not (len(down) == len(rows) > 3 and len(across) == len(top) - 1 > 3)
        or is_number(top[0])
        or named_ends(top)
    ):
        return False
    if 2 * len(down & across) < min(len(down), len(across)) or any(len(row) != len(top) for row in rows):
        return False
    counts = Counter(cell for row in rows for cell in row[1:])
    numbers = {cell: 0 if is_no_value(cell) else as_weight(cell) for cell in counts}
    return (
        None not in numbers.values()
        and 3 * sum(counts[c] for c in counts if not numbers[c]) >= counts.total()
    )


def _by_label(layout: Layout, options: ReadOptions) -> Listing:
    """A table of senders by receivers lacks the row of one who sent nothing."""
    table, (labels, *columns) = layout.table, layout.read(range(layout.width)).values()
    down, across = ([whole_spelling(as_text(it)) for it in own] for own in (labels.cells(), layout.names[1:]))
    nodes, entries = Column.of(down + across), _matrix(table, columns).tocoo()
    sources, targets = nodes.codes[entries.row], nodes.codes[len(down) + entries.col]
    only_down, only_across = (
        [it for it in own if it not in other] for own, other in [(down, {*across}), (across, {*down})]
    )
    # Columns that describe the rows, and things with their own numbers, leave labels on one side only.
    are_numbers = all(map(is_whole, nodes.values))
    is_sure = bool(only_down and only_across) or not (are_numbers or only_across)
    is_sure &= not (sources == targets).any() and (
        not are_numbers or 1.5 * min(len(down), len(across)) > max(len(down), len(across))
    )
    has_totals = any(is_total(it) for it in only_down + only_across)
    if has_totals or not (is_sure or options.two_mode is False):
        raise layout.refusal(
            _UNLIKE if has_totals else f"{_UNLIKE} (--no-two-mode matches them by label as they are)"
        )
    lacking = f"{counted(len(only_down), 'node')} have no column and {len(only_across):,} no row"
    note(table.name, f"read as an adjacency matrix by its labels, with edges from rows to columns; {lacking}")
    record("edges", layout, dict.fromkeys(range(layout.width), "one target") | {0: "sources"})
    own = {} if table.from_file else dict(zip(down, labels.cells(), strict=True))
    kind = int if not table.from_file and are_numbers and isinstance(labels.cell(0), int) else str
    square = sparse.coo_array((entries.data, (sources, targets)), shape=(len(nodes.values),) * 2)
    return replace(
        matrix_listing(table.name, square, [own.get(it) or kind(it) for it in nodes.values], table.from_file),
        order="none",
    )


def _matrix(table: Table, columns: list[Column]) -> Any:
    weights = (np.nan_to_num(weights_of(column, table.place))[:, None] for column in columns)
    return sparse.hstack(list(map(sparse.csc_array, weights)), format="csc")


def _bare(label: str) -> str:
    """A label without what R changes to make a column name of it."""
    return re.sub(r"^[XV](?=\d)|\W", "", label) or label


def _read(layout: Layout, count: int, labels: Row) -> Listing:
    table, columns = layout.table, list(layout.read(range(layout.width)).values())
    ids = columns[0].cells() if layout.width > count else labels
    own, heading = [_bare(as_text(name)) for name in ids], list(map(_bare, labels))
    if len(columns[0]) != count or (labels and set(own) != set(heading)):
        raise layout.refusal(_UNLIKE)
    matrix = _matrix(table, columns[-count:])
    if labels and own != heading:
        matrix = matrix[:, find_nodes(heading, own)]
    if labels and is_total(as_text(ids[-1])) and np.allclose(matrix.sum(axis=0), 2 * matrix[[-1]].toarray()):
        matrix, ids, count = matrix[:-1, :-1], ids[:-1], count - 1
        note(table.name, "left out its last row and column, which are totals")
    note(table.name, f"read as an adjacency matrix of {count} nodes, with edges from rows to columns")
    return matrix_listing(table.name, matrix, ids, table.from_file) if ids else numbered(table.name, matrix)
