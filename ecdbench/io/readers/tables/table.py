"""A table of any origin: its first rows to guess from, and whole columns once they are chosen."""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fnmatch import fnmatchcase
from functools import cached_property
from itertools import filterfalse
from typing import Any

import numpy as np

from ecdbench.core.errors import unknown_name
from ecdbench.core.model.arrays import Floats, Mask, Nodes
from ecdbench.core.text import counted, listed, quoted
from ecdbench.io.readers import limits
from ecdbench.io.readers.cells import as_number, as_text, is_no_value, is_whole
from ecdbench.io.readers.notices import note, refusal

Row = list[str]
RowCheck = Callable[[Row], bool]

SAMPLE_ROWS = 1000
_PLAIN_NUMBERS = re.compile(r"[0-9.eE+-]*")


@dataclass(frozen=True)
class Column:
    """Row i holds ``values[codes[i]]``, so Python does its work once a value and NumPy once a row.

    Several columns side by side share their values, and have a row of codes for each row.
    """

    values: list[Any]
    codes: Nodes

    @classmethod
    def of(cls, cells: Iterable[Any]) -> "Column":
        code_of: dict[Any, int] = {}
        codes = [code_of.setdefault(cell, len(code_of)) for cell in cells]
        return cls(list(code_of), np.array(codes, dtype=np.int32))

    @classmethod
    def side_by_side(cls, columns: Sequence["Column"]) -> "Column":
        starts = np.cumsum([0, *(len(column.values) for column in columns)], dtype=np.int32)
        codes = np.column_stack([column.codes for column in columns]) + starts[:-1]
        return cls([value for column in columns for value in column.values], codes)

    def __len__(self) -> int:
        return len(self.codes)

    def numbers(self, parse: Callable[[str], float | None] = as_number) -> Floats:
        """The number of each value, or NaN. NumPy parses the runs of values that are spelled plainly."""
        numbers = np.empty(len(self.values))
        for start in range(0, len(numbers), SAMPLE_ROWS):
            run = self.values[(part := slice(start, start + SAMPLE_ROWS))]
            kinds = set(map(type, run))
            if kinds == {float} or (kinds == {str} and _PLAIN_NUMBERS.fullmatch("".join(run))):
                with suppress(ValueError):
                    numbers[part] = run
                    continue
            numbers[part] = [parse(as_text(value)) for value in run]
        return numbers

    def cell(self, row: int) -> Any:
        return self.values[self.codes[row]]

    def cells(self) -> list[Any]:
        return [self.values[code] for code in self.codes.tolist()]

    def mapped(self, function: Callable[[Any], Any]) -> "Column":
        return Column(list(map(function, self.values)), self.codes)

    def holds(self, *wanted: Any) -> Mask:
        """Which rows hold one of these values."""
        if not any(value in self.values for value in wanted):
            return np.zeros(len(self), dtype=bool)
        return np.array([value in wanted for value in self.values])[self.codes]

    def only(self, rows: Mask | Nodes | slice) -> "Column":
        """These rows, without the values that only the others held."""
        codes = self.codes[rows]
        used = np.zeros(len(self.values), dtype=bool)
        used[codes] = True
        values = [self.values[code] for code in np.flatnonzero(used).tolist()]
        return Column(values, (np.cumsum(used, dtype=np.int32) - 1)[codes])


class Table(ABC):
    """``head`` is the first rows as tidy text. ``names`` is set where the format itself names columns."""

    name: str
    head: list[Row]
    names: Row | None = None
    last_names: Sequence[str] = ()
    """The names of the last columns, where rows give them: networkx writes ``{'weight': 2}``."""
    comments: Sequence[str] = ()
    commented_header: Sequence[str] = ()
    """The fields of the last comment above the rows."""
    telling: Sequence[Row] = ()
    """Once it is read, a few rows from anywhere in it that may hold its lowest numbers."""
    separator: str = ""
    form: str = ""
    """How the file was understood, for the notice."""
    from_file: bool = True
    """Cells from a file are tidy text; the cells of a Python object stay what they are."""
    ends_mid_line: bool = False
    aliases: Mapping[str, Mapping[str, str]] = {}
    """By the name of a column, other names of its values, such as the labels of a survey's codes."""

    @abstractmethod
    def read(self, layout: "Layout", positions: Sequence[int]) -> list[Column]:
        """These columns, in full. A table is read once."""

    @abstractmethod
    def place(self, row: int) -> str:
        """The file and line of a row of the columns that were read."""


@dataclass(frozen=True)
class Layout:
    """Where a table's data starts, what its columns are called, and which odd lines are rows of it."""

    table: Table
    header: Row | None
    start: int
    width: int
    may_differ: RowCheck = lambda row: False
    """Whether a row of another width is allowed."""
    claims: RowCheck = lambda row: False
    """Whether a line that starts like a comment, but has the shape of a row, is one."""
    time: Sequence[int] = ()
    """The column of periods, in a series. It is not among those that are ``filled``."""

    @cached_property
    def names(self) -> Row:
        return self.header or [*[""] * self.width, *self.table.last_names][-self.width :]

    @cached_property
    def sample(self) -> list[Row]:
        """The first cells of each column."""
        rows = self.table.head[self.start :]
        limits.check_cells(self.table.name, len(rows) * self.width, sum(map(len, rows)))
        return [[cell_of(row, position) for row in rows] for position in range(self.width)]

    @cached_property
    def distinct(self) -> list[set[str]]:
        return [set(cells) - {""} for cells in self.sample]

    @cached_property
    def stated(self) -> list[set[str]]:
        """Without the spellings of a missing value."""
        return [set(filterfalse(is_no_value, cells)) for cells in self.distinct]

    def filled(self) -> list[int]:
        return [p for p in range(self.width) if (self.distinct[p] or self.names[p]) and p not in self.time]

    def key(self, position: int) -> str:
        """What an option calls the column."""
        return name if (name := self.names[position]) and self.names.count(name) == 1 else str(position + 1)

    def title(self, position: int) -> str:
        return f"column {quoted(self.names[position]) if self.names[position] else position + 1}"

    def titles(self, positions: Sequence[int]) -> str:
        names = [self.title(p).removeprefix("column ") for p in positions]
        return f"column{'s' if names[1:] else ''} {listed(names)}"

    def named(self, name: str) -> list[int]:
        """The columns with this name, in any case unless one has it exactly."""
        found = [p for p, own in enumerate(self.names) if own.casefold() == name.strip().casefold()]
        return [p for p in found if self.names[p] == name.strip()] or found

    def find(self, wanted: str | None, option: str) -> list[int]:
        """The column that the user gave for ``option``, if any, by name in any case or by number."""
        if wanted is None:
            return []
        if len(found := self.named(wanted)) > 1:
            raise self.refusal(f"several columns are called {wanted!r}; give {option} a number")
        if found:
            return found
        if is_whole(wanted) and 1 <= int(wanted) <= self.width:
            return [int(wanted) - 1]
        if (any(self.names) and not is_whole(wanted)) or not self.width:
            raise self.refusal(str(unknown_name("column", wanted, filter(None, self.names))))
        raise self.refusal(f"there is no column {wanted!r}; give {option} a number from 1 to {self.width}")

    def find_all(self, wanted: str | Sequence[str] | None, option: str) -> list[int]:
        """The columns that the user listed for ``option``."""
        names = split_names(wanted, self.names)
        return list(dict.fromkeys(p for name in names for p in self.find(name, option)))

    def read(self, positions: Iterable[int], roles: str = "") -> dict[int, Column]:
        wanted = list(dict.fromkeys(positions))
        columns = self.table.read(self, wanted)
        if roles:
            facts = [counted(len(columns[0]), "row"), self.table.form, "" if self.header else "no header"]
            note(self.table.name, ", ".join(filter(None, [*facts, roles])))
        return dict(zip(wanted, columns, strict=True))

    def refusal(self, cause: str) -> Exception:
        return refusal(self.table.name, cause)


def split_names(wanted: str | Sequence[str] | None, names: Sequence[str]) -> list[str]:
    """The items of a list. Those of ``names`` keep their commas, and a pattern stands for all that it fits.

    >>> split_names("tax, local,q*,war", ["q1", "q2", "tax", "tax, local"])
    ['tax, local', 'q1', 'q2', 'war']
    """
    known, found = {name.casefold() for name in names}, []
    pieces = wanted.split(",") if isinstance(wanted, str) else list(wanted or ())
    most = 1 + max((name.count(",") for name in names if isinstance(wanted, str)), default=0)
    while pieces:
        runs = {count: ",".join(pieces[:count]).strip() for count in range(1, most + 1)}
        count = max((count for count, run in runs.items() if run.casefold() in known), default=1)
        item = runs[count]
        fitting = [] if item.casefold() in known else [it for it in names if it and fnmatchcase(it, item)]
        found += fitting or [item]
        del pieces[:count]
    return found


def cell_of(row: Row, position: int) -> str:
    return row[position] if position < len(row) else ""
