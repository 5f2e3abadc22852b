"""The quantities that only the runs can tell of, their measures and notes, and the one that a user names."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from ecdbench.analysis.quantities import CATALOGUE, Quantity, finite, plain_quantity
from ecdbench.core.errors import InputError, unknown_name
from ecdbench.core.text import printable
from ecdbench.store.record import Measured, Record

DIRECTIONS = {"min": min, "max": max}
OTHER_NAMES = {"time": "seconds", "success_rate": "valid", "false_alarms": "false_alarm_rate"}


@dataclass(frozen=True)
class MeasureVersion:
    """``label`` tells it from other versions of the measure, where the runs hold several."""

    name: str
    code: str
    label: str
    of: str
    stronger: str | None

    def in_run(self, run: Record) -> Measured | None:
        measured = run.measures.get(self.name)
        return measured if measured and measured.code == self.code else None

    def value(self, run: Record) -> float | None:
        """The network's, or the first chamber's."""
        return run.measure_values.get(self.name) if self.in_run(run) else None

    @cached_property
    def quantity(self) -> Quantity:
        return Quantity(
            f"measure.{self.label}",
            self.label,
            f"The mean {self.label} of a run's first chamber, where it is defined.",
            self.value,
            best={"lower": min, "higher": max}.get(self.stronger or ""),
            partial=True,
            of_chamber=True,
            recorded=lambda run: run.chamber is None or bool((own := self.in_run(run)) and not own.error),
        )


def measures_of(records: Iterable[Record]) -> list[MeasureVersion]:
    versions: dict[str, dict[str, Measured]] = defaultdict(dict)
    for run in records:
        for name, measured in run.measures.items():
            versions[name][measured.code] = measured
    return [
        MeasureVersion(
            name, code, printable(name if len(own) == 1 else f"{name}@{code[:6]}"), one.of, one.stronger
        )
        for name, own in sorted(versions.items())
        for code, one in sorted(own.items())
    ]


def named(text: str, measures: Sequence[MeasureVersion], setting: str) -> Quantity:
    """The quantity ``NAME``, ``NAME:min`` or ``NAME:max``, which says what is better.

    ``setting`` is where the user wrote it, for the errors.
    """
    name, _, direction = text.rpartition(":") if ":" in text else (text, "", "")
    quantity = _found(name, measures, setting)
    best = DIRECTIONS.get(direction) if direction else quantity.best
    if best is None:
        raise InputError(f"say which is better: {setting}={name}:min or {setting}={name}:max")
    if best is not quantity.best and quantity.share:
        raise InputError(f"{setting}={text} would put the runs that failed first")
    return quantity if best is quantity.best else replace(quantity, best=best)


def _found(name: str, measures: Sequence[MeasureVersion], setting: str) -> Quantity:
    kind, _, own = name.partition(".")
    if kind == "note":
        return plain_quantity(printable(name), lambda run: finite(run.notes.get(own)))
    if name in CATALOGUE:
        return CATALOGUE[name]
    for measure in measures:
        if name in (measure.name, f"measure.{measure.name}"):
            if measure.of == "network":
                raise InputError(f"{setting} cannot be {name}: it measures the network, whichever method ran")
            if measure.label != measure.name:
                raise InputError(
                    f"{setting} cannot be {name}: it was edited between runs; repeat `ecdbench run` with "
                    f"measures={measure.name}, which runs no method again"
                )
            return measure.quantity
    if kind == "measure":
        raise InputError(f"{setting}={name} needs measures=[{own}]")
    if quantity := CATALOGUE.get(OTHER_NAMES.get(name.lower(), name.lower())):
        return quantity
    raise unknown_name(setting, name, [*CATALOGUE, *(f"measure.{one.name}" for one in measures), "note.NAME"])
