"""Wide tables of two kinds of thing: people by outlets, bills by members, roll calls."""

from collections import Counter
from collections.abc import Hashable, Mapping, Set

import numpy as np
from scipy import sparse

from ecdbench.core.text import counted
from ecdbench.io.readers.cells import as_text, as_weight, is_fraction, is_no_value, is_whole
from ecdbench.io.readers.formats.listing import SIDE, Listing
from ecdbench.io.readers.ids import without_floats
from ecdbench.io.readers.notices import note
from ecdbench.io.readers.options import ReadOptions
from ecdbench.io.readers.roles import vocabulary
from ecdbench.io.readers.roles.ballots import are_ballots, ballots_of
from ecdbench.io.readers.roles.record import record
from ecdbench.io.readers.roles.vocabulary import PERSON, TRAIT, VOTE, is_thing, says, series_of
from ecdbench.io.readers.tables.table import Column, Layout, Table


def cell_columns(layout: Layout) -> list[int]:
    """The columns of a matrix beside a column of labels, if there are three. A first row is not judged."""
    skipped, names = int(not layout.header), layout.header or layout.table.head[layout.start]
    body = {
        p: [cell for cell in layout.sample[p][skipped:] if not is_no_value(cell)] for p in layout.filled()
    }
    rows = len(layout.sample[0]) - skipped

    def is_cell(p: int) -> bool:
        name, values = "".join(names[p : p + 1]), set(body[p])
        if says(name, TRAIT) or vocabulary.opinion_rank(name) or (len(values) == rows > 3):
            return False
        numbers = [as_weight(cell, True) for cell in body[p]]
        is_sparse = rows - len(numbers) + numbers.count(0) >= rows / 10
        return are_ballots(values) or (None not in numbers and (is_sparse or {*numbers} <= {*range(10)}))

    cells = [p for p in body if is_cell(p)]
    stem, count = next(
        iter(Counter(series_of("".join(names[p : p + 1])) for p in cells).most_common(1)), (None, 0)
    )
    if stem and 2 * count > len(cells):  # Beside v1, v2 and so on, other flags describe the row.
        cells = [p for p in cells if series_of("".join(names[p : p + 1])) == stem]
    others = [p for p in body if p not in cells]
    has_labels = not others or any(len(set(body[p])) == rows for p in others)
    # The things that one row lists differ from each other, and the cells of a matrix do not.
    lines = [
        [c for c in row if not is_no_value(c)] for row in zip(*(layout.sample[p] for p in cells), strict=True)
    ]
    kinds = {cell for p in cells for cell in body[p]} - {"0"}
    repeat = len(kinds) <= 2 or sum(len({*it} - {"0"}) < len(it) - it.count("0") for it in lines) > rows / 10
    repeat |= len(cells) > 8 and sum(it.count("0") for it in lines) > rows
    is_long = (
        sum(
            len(set(body[p])) < rows and (is_thing(layout.names[p]) or says(layout.names[p], PERSON))
            for p in others
        )
        > 1
    )
    return cells if len(cells) > 2 and has_labels and repeat and not is_long else []


def read_wide(table: Table, options: ReadOptions, known: Set[str]) -> Listing | None:
    """From people to things, whichever of them are the rows. None if the table is long."""
    layout = _layout(table, options)
    given = layout.find_all(options.target_column, "--target-column") if layout and layout.header else []
    if layout is None or (options.target_column and len(given) < 2) or vocabulary.named_ends(layout.names):
        return None
    cells = cell_columns(layout)
    if given and ({*given} <= {*cells} or all(are_ballots(layout.stated[p]) for p in given)):
        cells = given
    elif given or not cells:
        return None
    named = [p for p in cells if layout.names[p] in known]
    if not given and 2 * len(named) > len(cells):  # The people's columns follow those that describe a thing.
        cells = cells[cells.index(named[0]) :] if not is_whole(layout.names[cells[0]]) else cells
    others = [p for p in layout.filled() if p not in cells]
    label = (
        layout.find(options.source_column, "--source-column")
        or sorted(
            others,
            key=lambda p: (
                2 * len(layout.distinct[p]) <= len(layout.sample[p]),
                -len(layout.distinct[p] & known),
                vocabulary.is_index(layout.names[p]),
                -len(layout.distinct[p]),
            ),
        )[:1]
    )
    where = options.where if isinstance(options.where, Mapping) else {}
    tested = [p for p in others if layout.names[p].casefold() in map(str.casefold, where)]
    columns = layout.read([*cells, *label, *tested])
    height, first = len(columns[cells[0]]), int(bool(known) and "0" not in known)
    down: list[Hashable] = [str(row + first) for row in range(height)]
    if label:
        down = (
            without_floats(table.name, [columns[label[0]]])[0] if table.from_file else columns[label[0]]
        ).cells()
    across = [layout.names[p] or str(at + first) for at, p in enumerate(cells)]
    by_column = _fit(across, known) > _fit(down, known) or (
        not known and any(is_thing(layout.names[p]) for p in label)
    )
    is_vote = any(says(layout.names[p], VOTE - {"bill"}) for p in (label if by_column else cells))
    matrix = Column.side_by_side([columns[p] for p in cells])
    values = set(map(as_text, matrix.values))
    # If no cell is empty, everyone would share everything.
    is_vote |= len(values) < 10 and not any(
        is_no_value(it) or as_weight(it, True) == 0 or is_fraction(it) for it in values
    )
    ballots, are_votes = ballots_of(table.name, matrix, is_vote, options)
    entries = sparse.coo_array(ballots)
    (people, things), names = entries.coords[:: -1 if by_column else 1], across if by_column else down
    person = Column.of(names)
    ids = [*person.values, *(("thing", at) for at in range(ballots.shape[not by_column]))]
    listing = Listing(table.name, ids, person.codes[people], (things + len(person.values)).astype(np.int32))
    listing.order, listing.from_file, listing.weights = (
        "listed",
        table.from_file,
        entries.data if are_votes else None,
    )
    listing.attributes = {SIDE: [int(at >= len(person.values)) for at in range(len(ids))]}
    listing.edge_attributes = {layout.names[p]: columns[p].only(entries.coords[0]).cells() for p in tested}
    roles = ("things", "person") if by_column else ("people", "thing")
    record("edges", layout, dict.fromkeys(cells, f"one {roles[1]}") | dict.fromkeys(label, f"the {roles[0]}"))
    unused = [p for p in others if p not in (*label, *tested) and layout.names[p]]
    shape = f"{counted(height, 'row')} of {roles[0]}, and a {roles[1]} in each of {layout.titles(cells)}"
    note(table.name, f"{shape}{f'; not used: {layout.titles(unused)}' if unused else ''}")
    return listing


def _layout(table: Table, options: ReadOptions) -> Layout | None:
    """The first full row is the header, unless it is like the rows below."""
    if table.names:
        return Layout(table, table.names, 0, len(table.names))
    width = max(map(len, table.head))
    start = next((at for at, row in enumerate(table.head) if 2 * sum(map(bool, row)) > width), 0)
    top, rows = table.head[start], table.head[start + 1 :]
    if not rows:
        return None
    is_data = are_ballots({*top[width // 2 :]} - {""}) and len(set(top)) < len(top) - top.count("") + (
        "" in top
    )
    if options.header is False or (is_data and not options.header):
        return Layout(table, None, start, width)
    # R leaves no place in the header for the rows' names.
    return Layout(table, [*[""] * (width - len(top)), *top], start + 1, width)


def _fit(names: list[Hashable] | list[str], known: Set[str]) -> float:
    texts = set(map(as_text, names))
    shared = sum(text in known for text in texts)
    return shared / (len(texts) + len(known) - shared)
