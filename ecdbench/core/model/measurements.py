"""What the referee measures of a set. A chamber, its record and its JSON all hold these."""

from dataclasses import dataclass, fields
from typing import Any


@dataclass(frozen=True, eq=False, kw_only=True)
class Measurements:
    """What the referee measures of a set. The last four are None in a record from before they were measured.

    Attributes:
        size: The number of members.
        isolation: The isolation metric, by default ``cut`` over ``internal``. It is infinite without an
            internal edge.
        spread: The homogeneity metric, by default the variance of the members' opinions.
        extremism: The distance from the members' mean opinion to everyone's.
        mean_opinion: The members' mean opinion.
        components: The number of connected pieces.
        cut: The number of edges that leave the set.
        internal: The number of edges within it. An undirected one counts twice.
        entering: The number of edges that come in.
        observed: The number of members whose opinion was given, and not filled in.
        evidence: How far it is beyond chance, in nats. It is None until the set is tested.
        beyond_chance: Whether the evidence passes the 5% level. It is None until the set is tested.
    """

    size: int
    isolation: float
    spread: float
    extremism: float
    mean_opinion: float
    components: int
    cut: int
    internal: int
    entering: int | None = None
    observed: int | None = None
    evidence: float | None = None
    beyond_chance: bool | None = None


def measurements_of(measured: Measurements) -> dict[str, Any]:
    """These fields alone, by name."""
    return {field.name: getattr(measured, field.name) for field in fields(Measurements)}
