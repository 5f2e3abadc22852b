"""Every number that is read off a record. Reports, MLflow, tuning and ``results`` all take them from here.

To add one, add a ``Quantity`` to ``CATALOGUE``. It is then logged, and can be ranked by and tuned for. To
show it in every report, name it in a ``Question``.
"""

import math
import sys
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from operator import attrgetter
from statistics import fmean
from typing import Any

from ecdbench.analysis.cell import Cell, Known, Repetition
from ecdbench.core.text import byte_size, decimal, duration, number, percent, tally
from ecdbench.store.migration import FIRST_SELECTION
from ecdbench.store.record import Figures, Record, Status


@dataclass(frozen=True, eq=False)
class Quantity:
    """A number of a run, and how runs are summed up and compared by it.

    A run without a value ranks last. It stays out of a cell's mean, unless ``unanswered`` gives it one.
    """

    name: str  # for rank_by and objective, in MLflow, and as a column
    noun: str  # in a sentence
    meaning: str  # of a cell's summary, for a caption
    value: Callable[[Record], float | None]
    text: Callable[[float], str] = number
    best: Callable[..., float] | None = None  # min or max
    short: str = ""  # above a column, where the noun is too long
    share: bool = False  # between 0 and 1, so that instances can be averaged
    partial: bool = False  # a few lucky runs, or giving up early, could make it look best
    of_chamber: bool = False  # so that only the valid runs give it
    rewards_finding: bool = True  # and so says nothing good of a method where there is nothing to find
    needs: Known | None = None
    recorded: Callable[[Record], bool] = lambda run: True  # An answer from before it existed is left out.
    unanswered: Callable[[Record], float | None] | None = None  # for a share, the worse end
    summary: Callable[[Cell], float | None] | None = None  # the mean, unless given

    @property
    def title(self) -> str:
        return self.noun[0].upper() + self.noun[1:]

    @property
    def header(self) -> str:
        return self.short or self.noun

    def applies(self, cell: Cell) -> bool:
        return self.needs in (None, cell.known)

    def of_run(self, run: Record) -> float | None:
        """What the run counts as, even if it failed."""
        if not run.status.finished and self.unanswered:
            return self.unanswered(run)
        value = self.value(run) if run.status.finished else None
        return float(self.best is min) if value is None and self.share else value

    def values(self, cell: Cell) -> dict[Repetition, float | None]:
        """Of the runs that can be compared. Failures alone do not stand for answers that lack the value."""
        if self.name not in cell.values:
            counted = cell.counted if self.applies(cell) else {}
            runs = {key: run for key, run in counted.items() if not run.status.finished or self.recorded(run)}
            if len(runs) < len(counted) and not any(
                run.status.finished and self.value(run) is not None for run in runs.values()
            ):
                runs = {}
            cell.values[self.name] = {key: self.of_run(run) for key, run in runs.items()}
        return cell.values[self.name]

    def of(self, cell: Cell) -> float | None:
        return self.summary(cell) if self.summary else mean(self.values(cell).values())

    def scores(self, cell: Cell) -> dict[Repetition, float]:
        """What is ranked: lower is better, and infinite is last."""
        sign = -1 if self.best is max else 1
        return {key: math.inf if value is None else sign * value for key, value in self.values(cell).items()}


def mean(values: Iterable[float | None]) -> float | None:
    """Of those that are there."""
    found = [value for value in values if value is not None]
    return fmean(found) if found else None


def finite(value: object) -> float | None:
    """
    >>> [finite(value) for value in (True, 2.5, "3", math.nan, 10**400)]
    [1.0, 2.5, None, None, None]
    """
    return float(value) if isinstance(value, int | float) and abs(value) <= sys.float_info.max else None


def plain_quantity(name: str, value: Callable[[Record], Any], **more: Any) -> Quantity:
    """One that says nothing of the answer's worth, and that some runs may lack."""
    meaning = f"The mean {name} over the runs that gave it."
    return Quantity(
        name, name, meaning, value, recorded=lambda run: value(run) is not None, rewards_finding=False, **more
    )


def _of_chamber(name: str, noun: str = "", **more: Any) -> Quantity:
    """One of the referee's measurements of a run's first chamber."""
    noun = noun or name.replace("_", " ")
    return Quantity(
        name,
        noun,
        f"The mean {noun} over the runs that found a valid chamber.",
        lambda run: getattr(run.chamber, name, None),
        partial=True,
        of_chamber=True,
        recorded=lambda run: run.chamber is None or getattr(run.chamber, name) is not None,
        **more,
    )


def _against_truth(section: str, field: str, name: str, noun: str, meaning: str, **more: Any) -> Quantity:
    """A field of the record's ``section``, which compares an answer with the truth."""
    return Quantity(
        name,
        noun,
        meaning,
        lambda run: getattr(getattr(run, section), field, None),
        needs=Known.CHAMBERS,
        recorded=lambda run: getattr(run, section) is not None,
        **more,
    )


def _accuracy(section: str, prefix: str, of: str, matched: str) -> list[Quantity]:
    """F1, precision and recall."""
    meanings = {
        "F1": f"The F1 says how well {matched}, from 0 to 1.",
        "precision": f"The precision of {of} is the share of the reported members that are true ones.",
        "recall": f"The recall of {of} is the share of the true members that were found.",
    }
    return [
        _against_truth(
            section,
            word.lower(),
            prefix + word.lower(),
            f"{word} of {of}",
            meaning,
            short=f"{prefix.replace('answer', 'chamber').replace('_', ' ')}{word}",
            text="{:.2f}".format,
            best=max,
            share=True,
        )
        for word, meaning in meanings.items()
    ]


def _mistakes(name: str, what: str) -> Quantity:
    meaning = f"The mean number of {what}."
    return _against_truth("score", name, name, f"{name} chambers", meaning, short=name, text=tally, best=min)


def _answer(run: Record) -> tuple[Figures, ...]:
    return (run.chamber, *run.further) if run.chamber else ()


def _evidence(run: Record) -> float | None:
    tested = run.chamber.evidence is not None if run.chamber else run.top != 1
    return sum(chamber.evidence or 0 for chamber in _answer(run)) if tested else None


def _has_groups(run: Record) -> bool:
    """Every chamber is the core of a group, unless the run is from before there were groups."""
    is_earlier = run.code.get("referee") == FIRST_SELECTION
    return run.top == "all" and not is_earlier and (bool(run.groups) or run.chamber is None)


def _false_alarms(run: Record) -> int | None:
    """A group without a chamber is a false alarm too, and one with a chamber counts once."""
    scores = filter(None, (run.score, run.group_score, run.timeline_score))
    return max((score.false_alarms for score in scores if score.false_alarms is not None), default=None)


def _false_alarm(run: Record) -> float:
    is_scored = run.score or run.group_score or run.timeline_score
    return float(bool(_false_alarms(run)) if is_scored else run.chamber is not None)


def _capped(run: Record) -> float | None:
    """The cap is an out-degree, so it is comparable with the ``ratio`` metric alone."""
    cap = run.instance.positive_singleton_baseline if run.instance else None
    if cap is None or run.settings.get("isolation") != "ratio":
        return None
    return min(run.chamber.isolation, cap) if run.chamber else cap


def _capped_mean(cell: Cell) -> float | None:
    values = [_capped(run) for run in cell.counted.values()]
    declined = all(run.status is Status.SKIPPED for run in cell.counted.values())
    return None if declined or None in values else mean(values)


def _mebibytes(size: int | None) -> float | None:
    return size and size / 2**20


ISOLATION = _of_chamber("isolation", text=decimal, best=min)
SIZE = _of_chamber("size", text="{:,.0f}".format)
F1, PRECISION, RECALL = _accuracy(
    "match", "", "the first chamber", "a run's first chamber matches the nearest true one"
)
ANSWER_F1, ANSWER_PRECISION, ANSWER_RECALL = _accuracy(
    "score", "answer_", "the chambers", "the reported chambers match the true ones"
)
GROUP_F1, GROUP_PRECISION, GROUP_RECALL = _accuracy(
    "group_score",
    "group_",
    "the groups",
    "the reported groups, whose cores are the chambers, match the true ones",
)
TIMELINE_F1, TIMELINE_PRECISION, TIMELINE_RECALL = _accuracy(
    "timeline_score",
    "timeline_",
    "the timelines",
    "the reported timelines match the true ones, in who belongs to them in each period",
)
EVENT_F1 = _accuracy(
    "event_score",
    "event_",
    "the events",
    "the reported events match the true ones in kind, period and people",
)[0]
MISSED = _mistakes("missed", "true chambers that no reported one matches")
EXTRA = _mistakes("extra", "reported chambers that match no true one")
FALSE_ALARMS = Quantity(
    "false_alarm_rate",
    "false alarms",
    "A false alarm is a run that reports a chamber or a group where there is none, or that fails there.",
    _false_alarm,
    text=percent,
    best=min,
    share=True,
    rewards_finding=False,
    needs=Known.NO_CHAMBER,
)
EVIDENCE = Quantity(
    "answer_evidence",
    "evidence",
    "Evidence says how far beyond chance a run's chambers are, all added up.",
    _evidence,
    best=max,
    recorded=lambda run: run.chamber is None or run.chamber.evidence is not None,
)
CHAMBERS = Quantity(
    "chambers", "chambers", "The mean number of chambers in a run.", lambda run: len(_answer(run)), text=tally
)
GROUPS = Quantity(
    "groups",
    "groups",
    "The mean number of like-minded groups in a run, with or without a chamber.",
    lambda run: len(run.groups) if _has_groups(run) else None,
    text=tally,
    recorded=_has_groups,
)
COVERAGE = Quantity(
    "coverage",
    "coverage",
    "Coverage is the share of the nodes that lie in a chamber.",
    lambda run: sum(one.size for one in _answer(run)) / run.instance.nodes if run.instance else None,
    text=percent,
)
SUCCESS = Quantity(
    "valid",
    "success rate",
    "A run is valid if it found a chamber that meets the thresholds.",
    lambda run: float(run.chamber is not None),
    text=percent,
    best=max,
    short="valid",
    share=True,
)
CAPPED = Quantity(
    "capped",
    "capped isolation",
    "Capped is the JECHO paper's mean isolation: a run that does worse than the best single node, or finds "
    "nothing, counts as that node.",
    _capped,
    text=decimal,
    best=min,
    short="capped",
    recorded=lambda run: _capped(run) is not None,
    unanswered=_capped,
    summary=_capped_mean,
)
TIME = Quantity(
    "seconds",
    "time",
    "The mean time of the runs that gave an answer, without loading and compiling.",
    attrgetter("seconds"),
    text=duration,
    best=min,
    partial=True,
    rewards_finding=False,
)
MEMORY: Quantity = Quantity(
    "memory",
    "memory",
    "The most memory that a run needed beyond the loaded network, among those that gave an answer.",
    attrgetter("added_memory"),
    text=byte_size,
    best=min,
    rewards_finding=False,
    recorded=lambda run: run.added_memory is not None,
    summary=lambda cell: max((v for v in MEMORY.values(cell).values() if v is not None), default=None),
)
# What a run cost, and what its network is like, are known of a failed run too.
OF_ANY_RUN = (
    SUCCESS,
    TIME,
    plain_quantity("load_seconds", attrgetter("load_seconds")),
    plain_quantity("peak_memory_mib", lambda run: _mebibytes(run.peak_memory)),
    plain_quantity("added_memory_mib", lambda run: _mebibytes(run.added_memory), best=min),
    plain_quantity("singleton_baseline", lambda run: run.instance and run.instance.singleton_baseline),
)
CATALOGUE = {
    quantity.name: quantity
    for quantity in (
        *(ISOLATION, SIZE, CAPPED, CHAMBERS, GROUPS, COVERAGE, EVIDENCE, MEMORY),
        _of_chamber("evidence", "first chamber's evidence", best=max),
        _of_chamber("spread", best=min),
        _of_chamber("extremism", best=max),
        *map(_of_chamber, ("mean_opinion", "components", "cut", "internal", "entering", "observed")),
        _of_chamber("beyond_chance"),
        *(F1, PRECISION, RECALL, ANSWER_F1, ANSWER_PRECISION, ANSWER_RECALL, MISSED, EXTRA, FALSE_ALARMS),
        *(GROUP_F1, GROUP_PRECISION, GROUP_RECALL),
        *(TIMELINE_F1, TIMELINE_PRECISION, TIMELINE_RECALL, EVENT_F1),
        plain_quantity("unscored", lambda run: run.score and run.score.unscored),
        *OF_ANY_RUN,
    )
}


def values_of(run: Record) -> dict[str, float]:
    """Every finite number of a run, under its name in MLflow and in ``results``."""
    values = {each.name: each.value(run) for each in OF_ANY_RUN}
    if run.status.finished:
        values |= {name: quantity.value(run) for name, quantity in CATALOGUE.items()}
        # One run has a count of false alarms, where a cell has their rate.
        values |= {FALSE_ALARMS.name: None, "false_alarms": _false_alarms(run)}
    own = {f"note.{name}": value for name, value in run.notes.items()}
    own |= {f"measure.{name}": value for name, value in run.measure_values.items()}
    return {name: found for name, value in (values | own).items() if (found := finite(value)) is not None}
