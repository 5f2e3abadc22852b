"""Taking one measure of a chamber or a network: a finite number, or the reason why there is none."""

import math
import numbers
from dataclasses import dataclass

from numpy.random import Generator

from ecdbench.core.components import Measure, seen_by
from ecdbench.core.errors import ContractError, Skipped
from ecdbench.core.model.group import Group
from ecdbench.core.model.network import Network


@dataclass(frozen=True)
class Reading:
    """``value`` is None where the measure is undefined, and ``undefined`` then says why."""

    value: float | None
    undefined: str | None = None


def reading_of(measure: Measure, subject: Group | Network, rng: Generator) -> Reading:
    """The checked value. An answer that is no number is a ``ContractError``."""
    if isinstance(subject, Network):
        subject = seen_by(measure, subject)
    elif (seen := seen_by(measure, subject.network)) is not subject.network:
        subject = Group(seen, subject.nodes)
    try:
        value = measure.value(subject, rng)
    except Skipped as reason:
        return Reading(None, str(reason) or "the measure gave no reason")
    if not isinstance(value, numbers.Real):
        raise ContractError(f"expected a number from {type(measure).__name__}.value, got {value!r:.60}")
    return Reading(float(value)) if math.isfinite(value) else Reading(None, f"it comes to {value}")
