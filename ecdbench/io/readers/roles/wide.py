"""Wide tables of two kinds of thing: people by outlets, bills by members, roll calls."""

from collections import Counter
from collections.abc import Set

import numpy as np
from scipy import sparse

from ecdbench.core.text import counted
from ecdbench.io.readers.cells import as_text, as_weight, is_code, is_no_value, is_number, is_whole
from ecdbench.io.readers.formats.listing import SIDE, Listing
from ecdbench.io.readers.ids import whole_spelling, without_floats
from ecdbench.io.readers.notices import note
from ecdbench.io.readers.options import ReadOptions, conditions_of
from ecdbench.io.readers.roles.ballots import are_ballots, ballots_of
from ecdbench.io.readers.roles.record import record
from ecdbench.io.readers.roles.vocabulary import (
    VOTE,
    is_index,
    is_thing,
    is_total,
    is_trait,
    named_ends,
    names_people,
    says,
    series_of,
)
from ecdbench.io.readers.tables.table import Column, Layout, Row, Table, cell_of

MANY_COLUMNS = 8  # More columns of small numbers than a list of edges is likely to have.


def body_of(layout: Layout) -> tuple[dict[int, Row], int]:
    """The stated cells of each column, and the count of rows. A first row may be a header of numbers."""
    top = int(not layout.header)
    body = {p: [cell for cell in layout.sample[p][top:] if not is_no_value(cell)] for p in layout.filled()}
    return body, len(layout.sample[0]) - top


def cell_columns(layout: Layout) -> list[int]:
    """The columns of a matrix, if the table is one of at least three beside its labels."""
    (body, rows), top = body_of(layout), layout.header or layout.table.head[layout.start]
    free = [p for p in body if not is_trait(cell_of(top, p))]
    cells, stems = (
        {p for p in free if _are_cells(body[p], rows)},
        {p: series_of(cell_of(top, p)) for p in free},
    )
    if len(cells) < 3:
        return []
    stem, count = Counter(stems[p] for p in cells).most_common(1)[0]
    if stem and 2 * count > len(cells):  # Beside v1, v2 and so on, other flags describe the row.
        cells = {p for p in free if stems[p] == stem}
    else:  # A thing that everyone has, or a bad cell, does not interrupt the matrix.
        span = range(min(cells), max(cells))
        cells |= {p for p in free if p in span and any(map(as_weight, body[p]))}
    repeating = [layout.names[p] for p in body if p not in cells and len({*body[p]}) < rows]
    has_labels = len(repeating) < len(body) - len(cells) or not repeating or len(cells) > MANY_COLUMNS
    is_long = any(map(is_thing, repeating)) and any(map(names_people, repeating))
    return sorted(cells) if has_labels and not is_long and not _are_lists(layout, sorted(cells)) else []


def _are_cells(stated: Row, rows: int) -> bool:
    """Whether these are votes, small numbers, or counts of which many are 0."""
    numbers = [as_weight(cell, True) for cell in stated]
    is_sparse = rows - len(stated) + numbers.count(0) >= rows / 10
    fit = (it is not None and (is_sparse or it in range(10) or is_code(it)) for it in {*numbers})
    return not len({*stated}) == rows > 3 and (all(fit) or are_ballots({*stated}))


def _are_lists(layout: Layout, columns: list[int]) -> bool:
    """The things that one row lists by number differ from each other, and the cells of a matrix do not."""
    cells = zip(*(layout.sample[p] for p in columns), strict=True)
    rows = [[cell for cell in row if cell != "0" and not is_no_value(cell)] for row in cells]
    repeats = sum(len({*row}) < len(row) for row in rows[1:])
    is_series = len({series_of(layout.names[p]) or p for p in columns}) == 1 or not layout.header
    return is_series and len({cell for row in rows[1:] for cell in row}) > 2 and repeats <= len(rows) / 10


def read_wide(table: Table, options: ReadOptions, known: Set[str]) -> Listing | None:
    """From people to things, whichever of them are the rows. None if the table is long."""
    if not (layout := _layout(table, options)) or not (cells := _chosen_cells(layout, options, known)):
        return None
    others = sorted({*layout.filled()} - {*cells})
    label = layout.find(options.source_column, "--source-column") or _label(layout, others, known)
    tested = [p for name in conditions_of(options) for p in layout.named(name)]
    columns = layout.read([*cells, *label, *others[:1], *tested])
    if any(is_total(as_text(columns[p].cell(-1))) for p in {*label, *others[:1]}):
        note(table.name, "left out its last row, which holds totals")
        columns = {p: column.only(slice(-1)) for p, column in columns.items()}
    first = int(bool(known) and "0" not in known)  # Rows and columns without labels count as the opinions do.
    down = Column.of(str(row + first) for row in range(len(columns[cells[0]])))
    for p in label:
        down = without_floats(table.name, [columns[p]])[0] if table.from_file else columns[p]
    across = Column.of(whole_spelling(layout.names[p]) or str(at + first) for at, p in enumerate(cells))
    by_column = (
        _fit(across, known) > _fit(down, known) if known else any(is_thing(layout.names[p]) for p in label)
    )

    matrix = Column.side_by_side([columns[p] for p in cells])
    is_vote = any(says(layout.names[p], VOTE - {"bill"}) for p in (label if by_column else cells))
    ballots, are_votes = ballots_of(table.name, matrix, is_vote or _is_full(matrix), options)
    entries = sparse.coo_array(ballots)
    people, (own, things) = across if by_column else down, entries.coords[:: -1 if by_column else 1]
    count, width = len(people.values), ballots.shape[not by_column]
    ids = [*people.values, *(("thing", at) for at in range(width))]
    listing = Listing(
        table.name, ids, people.codes[own], (things + count).astype(np.int32), None, "listed", table.from_file
    )
    listing.weights, listing.attributes = (
        entries.data if are_votes else None,
        {SIDE: [0] * count + [1] * width},
    )
    listing.edge_attributes = {layout.names[p]: columns[p].only(entries.coords[0]).cells() for p in tested}

    rows, each = ("things", "person") if by_column else ("people", "thing")
    record("edges", layout, dict.fromkeys(cells, f"one {each}") | dict.fromkeys(label, rows))
    unused = [p for p in others if p not in (*label, *tested) and layout.names[p]]
    shape = f"{counted(len(down), 'row')} of {rows}, and a {each} in each of {layout.titles(cells)}"
    note(table.name, f"{shape}; not used: {layout.titles(unused)}" if unused else shape)
    return listing


def _layout(table: Table, options: ReadOptions) -> Layout | None:
    """The first full row is the header, unless it is like the rows below."""
    if table.names:
        return Layout(table, table.names, 0, len(table.names)) if table.head else None
    width = max(map(len, table.head))
    start = next((at for at, row in enumerate(table.head) if 2 * sum(map(bool, row)) > width), 0)
    top = table.head[start]
    if options.header is False or (
        len({*top[1:]}) < len(top) - 1 and are_ballots({*top[width // 2 :]} - {""})
    ):
        return Layout(table, None, start, width)
    # R leaves no place in the header for the rows' names.
    return (
        Layout(table, [""] * (width - len(top)) + top, start + 1, width) if table.head[start + 1 :] else None
    )


def _chosen_cells(layout: Layout, options: ReadOptions, known: Set[str]) -> list[int]:
    if named_ends(layout.names) or (options.target_column and not layout.header):
        return []
    cells = cell_columns(layout)
    if given := layout.find_all(options.target_column, "--target-column"):
        are_cells = {*given} <= {*cells} or all(are_ballots(layout.stated[p]) for p in given)
        return given if given[1:] and are_cells else []
    # Where people's numbers head the columns, a column with a name describes the thing.
    named = [p for p in cells if whole_spelling(layout.names[p]) in known]
    if 2 * len(named) > len(cells) and all(is_number(layout.names[p]) for p in named):
        return [p for p in cells if is_number(layout.names[p]) or named[0] < p < named[-1]]
    return cells


def _label(layout: Layout, free: list[int], known: Set[str]) -> list[int]:
    def likelihood(p: int) -> tuple[int, ...]:
        own = layout.distinct[p]
        return 2 * len(own) > len(layout.sample[p]), len(own & known), len(own), not is_index(layout.names[p])

    return sorted(free, key=likelihood, reverse=True)[:1]


def _is_full(matrix: Column) -> bool:
    """With a few codes and no empty cell, everyone would share everything, so the codes must be votes."""
    values = set(map(as_text, matrix.values))
    return len(values) < 10 and all(is_whole(value) and int(value) for value in values)


def _fit(labels: Column, known: Set[str]) -> float:
    shared = sum(as_text(label) in known for label in labels.values)
    return shared / (len(labels.values) + len(known) - shared)
