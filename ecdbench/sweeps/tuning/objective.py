"""The one number by which a trial is judged: the mean of a recorded quantity over its runs."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean

from ecdbench.analysis.cell import Known
from ecdbench.analysis.quantities import CAPPED, Quantity
from ecdbench.analysis.questions import question_of
from ecdbench.analysis.recorded import measures_of, named
from ecdbench.core.errors import InputError
from ecdbench.store.record import Record, Status


@dataclass(frozen=True)
class Objective:
    quantity: Quantity
    text: str

    @classmethod
    def of(cls, text: str, blank: Record) -> "Objective":
        """``text`` is whatever a report can rank by, and a run like ``blank`` will record."""
        quantity = named(text, measures_of([blank]), "objective")
        if quantity.name == CAPPED.name and blank.components["isolation"].name != "ratio":
            raise InputError(
                "objective=capped needs isolation=ratio; choose another, such as isolation or f1"
            )
        return cls(quantity, text)

    def __str__(self) -> str:
        return self.quantity.noun

    @property
    def maximised(self) -> bool:
        return self.quantity.best is max

    @property
    def worst(self) -> float:
        return -math.inf if self.maximised else math.inf

    def value(self, records: Sequence[Record]) -> float:
        """A run without the quantity counts as the worst possible, so that giving up never pays."""
        values = [self.quantity.of_run(record) for record in records if self._counts(record)]
        if not values:
            raise InputError(f"none of these instances can give {self.quantity.name}")
        return fmean(self.worst if value is None else value for value in values)

    def _counts(self, record: Record) -> bool:
        """No method can be blamed for a dataset that is not to be had, or for a truth that nobody knows."""
        if record.instance is None:
            return record.status is not Status.SKIPPED
        known = {None: Known.NOTHING, 0: Known.NO_CHAMBER}.get(record.instance.true_chambers, Known.CHAMBERS)
        return self.quantity.needs in (None, known) and question_of(record.settings).judges(
            self.quantity, known
        )
