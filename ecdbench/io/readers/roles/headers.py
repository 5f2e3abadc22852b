"""Where a table's data starts, and which row names its columns."""

from collections import Counter
from collections.abc import Callable, Sequence

from ecdbench.core.text import counted, quoted
from ecdbench.io.readers.cells import as_weight, is_date, is_no_value, is_number, is_whole, list_items
from ecdbench.io.readers.notices import note
from ecdbench.io.readers.options import ReadOptions, conditions_of
from ecdbench.io.readers.roles import vocabulary
from ecdbench.io.readers.tables.separators import SPACES
from ecdbench.io.readers.tables.table import Layout, Row, RowCheck, Table, cell_of, split_names

_MOST_TITLES = 30

NodeTest = Callable[[str], bool]
"""Whether the other table knows a cell as the id of a node."""


def edge_layout(table: Table, options: ReadOptions, is_node: NodeTest) -> Layout:
    """A first row of text that nothing here tells from an edge is left to be one."""
    rows, width = table.head, _width(table.head, is_node)
    body = Layout(table, None, len(rows) // 2, width)
    numeric = [p for p, cells in enumerate(body.stated) if cells and all(map(_is_measure, cells))]
    seen = Counter(cell for row in rows for cell in set(row))
    given = [options.source_column, options.target_column, options.weight_column]
    given.append(getattr(options, "time_column", None))
    given += conditions_of(options)
    has_kinds = len(rows) > 5 and (len(rows[1]) < width or any(0 < len(it) < 4 for it in body.distinct[2:]))
    is_data_below = any(is_node(c) or (has_kinds and c and seen[c] > 1) for row in rows[1:2] for c in row)

    def recurs(row: Row) -> bool:
        return any(cell and seen[cell] > rows.count(row) for cell in row[:2])

    def is_header(row: Row) -> bool:
        if _holds(row, *given):
            return True
        if vocabulary.named_ends(row):  # Further down, `from,to` may be an edge between two words.
            return not recurs(row) or not any(map(is_data, rows[: rows.index(row)]))
        if all(map(is_node, row[:2])):
            return False
        if row is rows[0] and _counts_from_zero(row):
            return _starts_with_pandas_header(table) or not ({0, 1} & set(numeric) or recurs(row))
        is_apart = all(cell and seen[cell] == 1 and not (is_number(cell) or is_node(cell)) for cell in row)
        if row is rows[0] and is_apart and len(row) >= max(width, 3) and is_data_below:
            return True
        if row is rows[0] and is_apart and row[1:] and _heads_other_things(row, body):
            return True
        return _are_headings(row) and not recurs(row) and not any(map(_are_headings, rows[1:][-3:]))

    def is_data(row: Row) -> bool:
        cells = [cell for position in numeric if not is_no_value(cell := cell_of(row, position))]
        is_text_over_numbers = bool(cells) and not any(map(_is_measure, cells))
        is_text_over_numbers |= 0 in numeric and not row[0] and not cells  # Above row numbers.
        is_sentence = table.separator == SPACES and len(row) != width and not is_number(row[0])
        is_known = recurs(row) or all(map(is_node, row[:2]))
        return _is_full(row) and (is_known or not (is_text_over_numbers or is_sentence))

    if options.header is False:
        return _layout(table, width, lambda row: False, _is_full, header=False)
    return _layout(table, width, is_header, is_data, options.header)


def opinion_layout(table: Table, options: ReadOptions, is_node: NodeTest) -> Layout:
    """A row is data when it names a node of the graph, or holds a number or a label that comes again."""
    seen = Counter(pair for row in table.head for pair in enumerate(row))
    width = _width(table.head, is_node)
    has_words = width == 1 and not is_number(table.head[-1][0])

    def is_header(row: Row) -> bool:
        says_id, says_opinion = any(map(vocabulary.is_id, row)), any(map(vocabulary.opinion_rank, row))
        if _holds(row, options.id_column, options.opinion_column) or (says_id and says_opinion):
            return True
        is_sole = all(seen[pair] == 1 for pair in enumerate(row) if pair[1]) and not any(map(is_node, row))
        is_named = (says_id or says_opinion) and (_is_full(row) or width == 1) and is_sole
        return row is table.head[0] and (is_named or _starts_with_pandas_header(table))

    def is_data(row: Row) -> bool:
        if table.separator == SPACES and len(row) > width and not (is_node(row[0]) or is_number(row[0])):
            return False  # A sentence, or the *Vertices of a Pajek partition.
        if has_words or any(is_node(cell) or is_number(cell) for cell in row):
            return True
        recurs = any(cell and seen[p, cell] > table.head.count(row) for p, cell in enumerate(row))
        return is_no_value(row[0]) if width == 1 else recurs

    return _layout(table, width, is_header, is_data, None)


def _layout(table: Table, width: int, is_header: RowCheck, is_data: RowCheck, header: bool | None) -> Layout:
    surveys = (_qualtrics(table, top) for top in range(1 if table.names else min(5, len(table.head))))
    if header is not False and (survey := next(filter(None, surveys), None)):
        return survey
    if table.names is not None:
        return Layout(table, table.names, 0, len(table.names))
    rows, is_spaced = table.head[:_MOST_TITLES], table.separator == SPACES
    start = next((at for at, row in enumerate(rows) if is_data(row)), 0)
    above = enumerate(rows[: start + 3])  # A header is not far into the data.
    found = next((at for at, row in above if is_header(row) and not (is_spaced and len(row) > width)), None)
    if found is None and start and header is not False:
        last = rows[start - 1]
        is_title = bool(last[0]) and sum(map(bool, last)) < min(2, width)
        fits = len(last) == width if is_spaced else len(last) >= width and not is_title
        found = start - 1 if fits or _has_row_names(table, start - 1) else None
    if found is None and header:
        found = start
    if skipped := start if found is None else found:
        note(table.name, f"skipped {counted(skipped, 'row')} at the top, from {quoted(rows[0][0])}")
    if found is not None:
        names = ["", *rows[found]] if _has_row_names(table, found) else rows[found]
        return Layout(table, names, found + 1, len(names))
    names = list(table.commented_header)
    return Layout(table, names if len(names) == width and is_header(names) else None, start, width)


def _heads_other_things(row: Row, body: Layout) -> bool:
    """Whether these words stand above printed lists, or name people and things as the cells below do not."""
    are_lists = [
        2 * sum(list_items(cell) is not None for cell in cells) > len(cells) for cells in body.sample
    ]
    if any(is_list and list_items(cell) is None for cell, is_list in zip(row, are_lists, strict=False)):
        return True
    return vocabulary.are_two_kinds(*row[:2]) and not vocabulary.are_two_kinds(
        *[*body.table.head[-1], ""][:2]
    )


def _qualtrics(table: Table, top: int) -> Layout | None:
    """Below the names of its columns, Qualtrics puts each question's wording, and then its id for import."""
    names, *rows = [table.names, *table.head[:2]] if table.names else table.head[top : top + 3]
    own = {"responseid", "startdate", "recordeddate"}

    def is_wording(row: Row) -> bool:
        pairs = zip(names, (cell.replace(" ", "").lower() for cell in row), strict=False)
        return any(cell in own and name.lower() in (cell, "v1") for name, cell in pairs)

    marked = [
        at + 1
        for at, row in enumerate(rows)
        if is_wording(row) or any(c.startswith('{"ImportId"') for c in row)
    ]
    if not marked or 2 * sum(map(bool, names)) <= len(rows[0]) or (rows[1:] and is_wording(rows[1])):
        return None
    note(table.name, f"skipped {counted(marked[-1], 'further header row')} of a Qualtrics export")
    return Layout(table, names, top + marked[-1] + (not table.names), len(names))


def _width(rows: list[Row], is_node: NodeTest) -> int:
    """That of most rows. But an adjacency list has a row of any length for each node, and only nodes."""
    firsts, widths = {row[0] for row in rows}, Counter(map(len, reversed(rows))) or {0: 0}
    are_nodes = [c in firsts or is_node(c) for row in rows if len(widths) > 1 for c in row[1:] if c]
    is_list = len(firsts) == len(rows) > 3 < max(widths) and sum(are_nodes) > 0.9 * len(are_nodes)
    return max(widths) if is_list else max(widths, key=widths.__getitem__)


def _has_row_names(table: Table, header: int) -> bool:
    """R's write.table puts a name or a number before each row, and nothing for it in the header."""
    names, rows = table.head[header], table.head[header + 1 :]
    if not rows or any(len(row) != len(names) + 1 or not row[-1] for row in rows):
        return False
    if table.separator == "," and len(names) == 2 and all(row[1].lstrip("-") in ("0", "1") for row in rows):
        return False  # Decimal commas.
    if table.separator != SPACES and " " in "".join(names):
        return False  # A title with a comma in it.
    firsts = [row[0] for row in rows]
    return len(set(firsts)) == len(rows) and (len(names) == 1 or all(map(is_whole, firsts)))


def _is_measure(cell: str) -> bool:
    return as_weight(cell) is not None or bool(is_date(cell))


def _is_full(row: Row) -> bool:
    return sum(map(bool, row)) > 1


def _holds(row: Row, *columns: str | Sequence[str] | None) -> bool:
    """Whether ``row`` has a column that the user gave by name."""
    names = [name for given in columns for name in split_names(given, row if given != "*" else [])]
    wanted = {name.casefold() for name in names if name and not is_whole(name)}
    return any(cell.casefold() in wanted for cell in row)


def _starts_with_pandas_header(table: Table) -> bool:
    """pandas numbers the columns that have no names, and leaves the place above its index empty."""
    top = table.head[0]
    return _counts_from_zero(top) and (not top[0] or (_has_row_names(table, 0) and table.head[1][0] == "0"))


def _counts_from_zero(row: Row) -> bool:
    cells = row if row[0] else row[1:]
    return bool(cells) and cells == [str(number) for number in range(len(cells))]


def _are_headings(row: Row) -> bool:
    """All of them, or in a wider table three."""
    known = [vocabulary.is_heading(cell) for cell in row if cell]
    return _is_full(row) and (all(known) or (sum(known) >= 3 and not any(map(is_number, row))))
