"""The runs of one method on one instance."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import cached_property

from ecdbench.store.record import Figures, Record, Status

Repetition = tuple[int, int]  # the seed, and the repetition under it


class Known(Enum):
    """What an instance is known to hold."""

    CHAMBERS = auto()
    NO_CHAMBER = auto()
    NOTHING = auto()


@dataclass(frozen=True)
class Cell:
    """``records`` are all the runs, and ``counted`` those in which the method had a network to work on.

    ``values`` keeps what each ``Quantity`` has read.
    """

    records: Sequence[Record]
    counted: dict[Repetition, Record]
    known: Known
    values: dict[str, dict[Repetition, float | None]] = field(default_factory=dict, repr=False, compare=False)

    @cached_property
    def chambers(self) -> list[Figures]:
        """The first chamber of each run that found one."""
        return [run.chamber for run in self.counted.values() if run.chamber]

    @cached_property
    def failures(self) -> dict[Status, int]:
        """How many runs ended in each way other than with an answer."""
        counts = Counter(run.status for run in self.records)
        return {status: counts[status] for status in Status if counts[status] and not status.finished}

    @property
    def unanswered(self) -> int:
        return sum(not run.status.finished for run in self.counted.values())


def known_of(records: Sequence[Record]) -> Known:
    """For runs on one instance.

    A first chamber is matched with the source's under any opinions, but a whole answer only under its own.
    """
    counts = {run.instance.true_chambers for run in records if run.instance} - {None}
    if counts == {0}:
        return Known.NO_CHAMBER
    return Known.CHAMBERS if counts or any(run.match and run.top == 1 for run in records) else Known.NOTHING
