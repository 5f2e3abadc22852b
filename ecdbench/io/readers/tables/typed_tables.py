"""Tables whose cells have types: Parquet, Feather, xlsx, Arrow, pandas, and the attributes of a graph."""

import io
import re
import warnings
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from ecdbench.core.text import quoted
from ecdbench.io.readers import limits
from ecdbench.io.readers.cells import as_text, is_whole
from ecdbench.io.readers.content import Content
from ecdbench.io.readers.notices import library_faults, refusal
from ecdbench.io.readers.tables.table import SAMPLE_ROWS, Column, Layout, Row, Table, cell_of

_SHEET_ROWS = 2**20


class TypedTable(Table):
    """``first_cells`` holds the start of each column, and ``column_at`` reads a whole one."""

    row_numbers: Sequence[int] = range(1, limits.MAX_ROWS + 1)

    def __init__(self, name: str, names: Any, first_cells: Any, column_at: Any, form: str = "") -> None:
        self.name, self.form, self.from_file, self._column_at = name, form, bool(form), column_at
        # pandas stores an index that has no name under this one.
        self.names = names and [re.sub(r"^__index_level_\d+__$", "", as_text(title)) for title in names]
        self.head = [list(map(as_text, row)) for row in zip(*first_cells, strict=True)]

    def read(self, layout: Layout, positions: Sequence[int]) -> list[Column]:
        columns = [self._column_at(position) for position in positions]
        if layout.start:
            self.row_numbers = self.row_numbers[layout.start :]
            columns = [column.only(slice(layout.start, None)) for column in columns]
        return [column.mapped(as_text) for column in columns] if self.from_file else columns

    def place(self, row: int) -> str:
        return f"{self.name}, row {self.row_numbers[row]}"


def attribute_layout(name: str, attributes: Mapping[str, Any]) -> Layout:
    """From a list or an array of cells for each name. The sample is spread over them all."""
    columns = list(attributes.values())
    first_cells = [cells[:: -(len(cells) // SAMPLE_ROWS + 1)][::-1] for cells in columns]
    table = TypedTable(name, list(attributes), first_cells, lambda position: column_of(columns[position]))
    return Layout(table, table.names, 0, len(columns))


def column_of(cells: Any) -> Column:
    """Any cells, as text."""
    if isinstance(cells, np.ndarray) and cells.dtype.kind in "biuf":
        values, codes = np.unique(cells, return_inverse=True)
        return Column(list(map(as_text, values.tolist())), codes.astype(np.int32))
    return Column.of(map(as_text, cells))


def vectors_of(name: str, cells: Any) -> Column:
    """Any cells. If they are the rows of a matrix or lists of one length, those stand side by side."""
    cells = cells.tolist() if np.ma.isMA(cells) else cells
    if isinstance(cells, np.ndarray) and cells.ndim == 2 and cells.size and cells.dtype.kind == "f":
        return Column(cells.ravel().tolist(), np.arange(cells.size, dtype=np.int32).reshape(cells.shape))
    cells = cells if isinstance(cells, np.ndarray) else list(cells)
    if not any(issubclass(kind, list | tuple | np.ndarray) for kind in set(map(type, cells))):
        return column_of(cells)
    lengths = {
        np.shape(cell) for cell in cells if isinstance(cell, list | tuple | np.ndarray) or as_text(cell)
    }
    if len(lengths) > 1 or len(shape := lengths.pop()) > 1 or not shape[0]:
        raise refusal(name, "each node needs a flat list of as many opinions, with None where one is missing")
    rows = (cell if np.ndim(cell) else [None] * shape[0] for cell in cells)
    return Column.side_by_side(list(map(column_of, zip(*rows, strict=True))))


def parquet_table(content: Content) -> Table:
    from pyarrow import parquet

    with library_faults(content.name, "Parquet file"):
        file = parquet.ParquetFile(content.whole())
        limits.check_rows(content.name, file.metadata.num_rows)
        groups = map(file.metadata.row_group, range(file.num_row_groups))
        limits.check_bytes(content.name, sum(group.total_byte_size for group in groups))
        first = next(file.iter_batches(SAMPLE_ROWS), None) or file.schema_arrow.empty_table()
        return arrow_table(content.name, first, "Parquet", lambda at: file.read([first.schema.names[at]])[0])


def feather_table(content: Content) -> Table:
    import pyarrow.feather

    with library_faults(content.name, "Feather file"):
        if content.head.startswith(b"FEA1"):  # Version 1 is never compressed.
            return arrow_table(content.name, pyarrow.feather.read_table(content.whole()), "Feather")
        file = pyarrow.ipc.open_file(content.whole())
        batches, size, rows = [], 0, 0
        for batch in map(file.get_batch, range(file.num_record_batches)):
            batch.validate(full=True)
            batches.append(batch)
            limits.check_bytes(content.name, size := size + batch.nbytes)
            limits.check_rows(content.name, rows := rows + len(batch))
        return arrow_table(content.name, pyarrow.Table.from_batches(batches, file.schema), "Feather")


def survey_table(content: Content, program: str) -> Table:
    """Stata's or SPSS's file. Values that it marks as missing are so, and codes keep their labels."""
    import pyreadstat

    read: Any = pyreadstat.read_dta if program == "Stata" else pyreadstat.read_sav
    data = content.whole().getvalue()
    with library_faults(content.name, f"{program} file"), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        about = read(io.BytesIO(data), metadataonly=True, output_format="dict")[1]
        cells = (about.number_rows or 0) * about.number_columns
        if cells > len(data) * (limits.MAX_EXPANSION if data.startswith(b"$FL3") else 1):
            raise refusal(
                content.name, f"it declares {cells:,} cells in {len(data):,} bytes; it is truncated"
            )
        columns, about = read(io.BytesIO(data), output_format="dict")
    whole = list(columns.values())
    first = [column[:SAMPLE_ROWS] for column in whole]
    table = TypedTable(content.name, list(columns), first, lambda p: column_of(whole[p]), f"{program} file")
    labels = about.variable_value_labels.items()
    table.aliases = {
        name: {as_text(label): as_text(code) for code, label in own.items()} for name, own in labels
    }
    return table


def arrow_table(name: str, table: Any, form: str = "", array_at: Callable[[int], Any] | None = None) -> Table:
    """With ``array_at``, ``table`` need hold only the first rows."""
    from ecdbench.io.readers.tables.bulk import encoded

    def column_at(position: int) -> Column:
        with library_faults(name, f"{form or 'Arrow'} data"):
            cells = (array_at or table.column)(position)
            return column_of(cells.to_pylist()) if cells.type.num_fields else encoded(cells)

    first_cells = [column.to_pylist() for column in table.slice(0, SAMPLE_ROWS).columns]
    return TypedTable(name, table.schema.names, first_cells, column_at, form)


def pandas_table(name: str, frame: Any) -> Table:
    """The index comes first, as in the frame's CSV."""
    series = [frame.index.get_level_values(level).to_series() for level in range(frame.index.nlevels)]
    series += [frame.iloc[:, position] for position in range(frame.shape[1])]
    first = [pandas_column(cells.iloc[:SAMPLE_ROWS]).cells() for cells in series]
    return TypedTable(name, [*frame.index.names, *frame.columns], first, lambda p: pandas_column(series[p]))


def pandas_column(series: Any) -> Column:
    """Every kind of missing value becomes None."""
    try:
        codes, distinct = series.factorize()
    except TypeError:  # Its cells are lists.
        codes, distinct = series.map(str, na_action="ignore").factorize()
    values = distinct.tolist()
    if (codes < 0).any():  # A gap makes pandas turn whole numbers into floats.
        values = [*(int(v) if isinstance(v, float) and is_whole(as_text(v)) else v for v in values), None]
    return Column(values, np.where(codes < 0, len(values) - 1, codes).astype(np.int32))


def sheet_table(content: Content, preferred: str) -> Table:
    """The first sheet that holds a table, where those whose title matches ``preferred`` come first."""
    with library_faults(content.name, "workbook"), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # They concern styles and extensions, which are not read.
        title, rows = _chosen_sheet(content, preferred)
    comments = []
    while rows and re.match(r"[#%] ", rows[top := min(rows)][0]):
        comments.append(rows.pop(top)[0])
    if not rows:
        raise refusal(content.name, "the workbook is empty")
    width = max(map(len, list(rows.values())[:SAMPLE_ROWS]))
    cells = [[cell_of(row, position) for row in rows.values()] for position in range(width)]
    first_cells, form = [column[:SAMPLE_ROWS] for column in cells], f"sheet {quoted(title)}"
    table = TypedTable(content.name, None, first_cells, lambda position: Column.of(cells[position]), form)
    table.comments, table.row_numbers = comments, list(rows)
    return table


def _chosen_sheet(content: Content, preferred: str) -> tuple[str, dict[int, Row]]:
    import openpyxl

    workbook = openpyxl.load_workbook(content.whole(), read_only=True, data_only=True, keep_links=False)
    lists: list[tuple[str, dict[int, Row]]] = [("", {})]
    for sheet in sorted(workbook.worksheets, key=lambda sheet: not re.search(preferred, sheet.title.lower())):
        sheet.reset_dimensions()  # Some programs state them wrongly.
        rows = {}
        for number, cells in zip(range(1, _SHEET_ROWS + 1), sheet.values, strict=False):
            if filled := [position for position, cell in enumerate(cells) if as_text(cell)]:
                rows[number] = list(map(as_text, cells[: filled[-1] + 1]))
        if sum(len(row) > 1 for row in rows.values()) > 1:
            return sheet.title, rows
        lists.append((sheet.title, rows))
    return max(lists, key=lambda titled: len(titled[1]))
