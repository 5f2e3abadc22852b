"""What the other columns of the edges are for, in a table and in a graph file alike."""

from collections.abc import Callable, Collection, Sequence
from functools import partial

import numpy as np

from ecdbench.core.model.arrays import Floats
from ecdbench.core.text import examples, quoted
from ecdbench.io.readers.cells import as_number, as_text, as_weight, is_date, is_no_value, is_number
from ecdbench.io.readers.notices import refusal
from ecdbench.io.readers.options import ReadOptions, conditions_of
from ecdbench.io.readers.roles.ballots import are_ballots, ballot_column
from ecdbench.io.readers.roles.vocabulary import NO_WEIGHT, POPULARITY, RELATION, WEIGHT, is_index, says
from ecdbench.io.readers.tables.table import Column, Layout

FEW_VALUES = 12
ROWS = "rows"  # As a column of weights, each row weighs 1.
_UNIX_TIMES = (3e8, 4e12)  # From 1979 in seconds to 2096 in milliseconds.


class Details:
    """Positions in ``layout`` by role. Whoever reads the edges fills ``columns``, with a cell for each."""

    def __init__(
        self, layout: Layout, ends: Sequence[int], options: ReadOptions, of_nodes: Collection[str] = ()
    ) -> None:
        """``of_nodes`` are the columns of ``--where`` that the opinions have, so that the edges need not."""
        self.layout, self.place = layout, layout.table.place
        self.columns: dict[int, Column] = {}
        self.are_respondents = len(ends) > 2  # Then the other columns describe a node, and not an edge.
        names, values = layout.names, layout.stated
        free = [p for p in layout.filled() if p not in ends and (p or not ends or not is_index(names[p]))]
        self.direction = [p for p in free if _are_directions(names[p].lower(), values[p])][:1]
        numeric = [p for p in free if _are_numbers(names[p], layout.sample[p])]
        numeric = sorted({*numeric} - {*self.direction}, key=lambda p: (says(names[p], POPULARITY), p))
        named = [p for p in numeric if says(names[p], WEIGHT) and not says(names[p], POPULARITY)]
        self.numeric = list(dict.fromkeys(named + numeric))
        self.named_weights = named if any(names) else numeric[:1]
        counts_rows = options.weighted and options.weight_column == ROWS and ROWS not in names
        self.weight = [] if counts_rows else layout.find(options.weight_column, "--weight-column")
        if options.two_mode:
            self.weight = self.weight or self._cells(ends, free)
        elif (options.min_weight is not None or options.weighted) and not (self.weight or counts_rows):
            self.weight = self._likely_weights(options)
        where = {
            name: it
            for name, it in conditions_of(options).items()
            if name not in of_nodes or layout.named(name)
        }
        self.conditions = {layout.find(name, "--where")[0]: wanted for name, wanted in where.items()}
        used = [*self.direction, *self.weight, *self.conditions, *layout.time]
        self.unused = [p for p in free if p not in used]
        # Rows are often sorted, so the first ones do not show all the values of a flag or a kind.
        self.to_read = [*used, *(p for p in self.unused if _are_few(names[p], values[p]))]

    def _cells(self, ends: Sequence[int], free: list[int]) -> list[int]:
        """In two-mode data, the column that says how a person voted on a thing, or whether they have it."""
        layout = self.layout

        def varies_within(p: int, end: int) -> bool:
            return len({*zip(layout.sample[p], layout.sample[end], strict=True)}) > len({*layout.sample[end]})

        flags = [
            p
            for p in free
            if are_ballots(layout.stated[p]) and all(varies_within(p, end) for end in ends[:2])
        ]
        return ballot_column(layout, free) or self.named_weights[:1] or (flags if len(flags) == 1 else [])

    def _likely_weights(self, options: ReadOptions) -> list[int]:
        """One column; or none, where rows are to be counted."""
        layout, named, numeric = self.layout, self.named_weights, self.numeric
        if options.weighted:
            numeric = [p for p in numeric if p in named or not says(layout.names[p], NO_WEIGHT)]
            named = [p for p in named if layout.names[p].lower() == "weight"] or named
            if options.min_weight is None and not any(layout.names) and _are_times(layout, numeric[:1]):
                return []
        likely = named or numeric
        if len(likely) == 1 or (not likely and options.min_weight is None):
            return likely
        flag, rows = (
            ("--weighted", f", or {ROWS} to count the rows")
            if options.min_weight is None
            else ("--min-weight", "")
        )
        choices = f"add --weight-column, from {examples(map(layout.key, likely), 8)}{rows}"
        raise layout.refusal(f"{flag} needs weights; {choices if likely else 'it has none'}")


def weights_of(column: Column, place: Callable[[int], str]) -> Floats:
    """NaN where a row has none."""
    numbers = column.numbers(partial(as_weight, marks=True))
    is_bad = np.isnan(numbers)
    is_bad[is_bad] = [
        not is_no_value(as_text(column.values[code])) for code in np.flatnonzero(is_bad).tolist()
    ]
    if is_bad.any():
        row = int(is_bad[column.codes].argmax())
        raise refusal(place(row), f"the weight {quoted(column.cell(row))} is not a number")
    return numbers[column.codes]


def _are_numbers(name: str, cells: list[str]) -> bool:
    """A few bad cells do not hide such a column."""
    stated = [as_weight(cell, True) is None for cell in cells if not is_no_value(cell)]
    bad, good = sum(stated), len(stated) - sum(stated)
    return good > 0 and (bad <= good if says(name, WEIGHT) else bad <= max(good / 20, good > 5))


def _are_times(layout: Layout, positions: list[int]) -> bool:
    numbers = [as_number(cell) or 0 for p in positions for cell in layout.stated[p]]
    return (
        bool(numbers)
        and _UNIX_TIMES[0] < min(numbers)
        and max(numbers) < min(_UNIX_TIMES[1], 5 * min(numbers))
    )


def _are_directions(name: str, values: set[str]) -> bool:
    words = {"directed", "undirected", "mutual", *(["true", "false", "1", "0"] if name == "directed" else [])}
    return bool(values) and {value.lower() for value in values} <= words


def _are_few(name: str, values: set[str]) -> bool:
    are_few = len(values) <= FEW_VALUES if values else says(name, RELATION)
    return are_few and not any(is_date(v) or (v[8:] and is_number(v)) for v in values)
