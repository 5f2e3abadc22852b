"""Measures of a network, each beside its values on shuffles of the opinions."""

import math
import statistics
from collections.abc import Callable, Mapping, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, field
from typing import Any

from threadpoolctl import threadpool_limits

from ecdbench.core.components import Measure, withheld
from ecdbench.core.compute import thread_map
from ecdbench.core.errors import origin
from ecdbench.core.model.network import Network
from ecdbench.core.model.spaces import Topics
from ecdbench.core.registry.entry import Entry
from ecdbench.detection.measuring import Reading, reading_of
from ecdbench.detection.randomness import generator
from ecdbench.detection.shuffling import shuffled

LEVEL = 0.05
FEWEST_SHUFFLES = 19  # Fewer cannot reach that level.


@dataclass(frozen=True)
class Named:
    """A measure, with the name and the line of help under which it is shown."""

    name: str
    meaning: str
    measure: Measure

    @classmethod
    def of(cls, entry: Entry, settings: Mapping[str, Any] | None = None) -> "Named":
        return cls(entry.name, entry.help.partition("\n")[0].replace("``", ""), entry.build(settings or {}))


@dataclass(frozen=True, kw_only=True)
class Figure:
    """A measure's ``value``, or why it is ``undefined``, and what ``chance`` gives: the mean over shuffles.

    ``chance_values`` come from the shuffles on which the measure is defined. ``p_value`` is the chance of a
    value as far out, on the measure's ``stronger`` side or without one on either. It takes 19 shuffles.
    ``withheld`` names the features of the network that the measure does not understand.
    """

    name: str
    value: float | None
    chance: float | None = None
    p_value: float | None = None
    undefined: str | None = None
    withheld: tuple[str, ...] = field(default=(), repr=False)
    meaning: str = field(default="", repr=False)
    chance_values: tuple[float, ...] = field(default=(), repr=False)


def figures_of(
    network: Network,
    wanted: Sequence[Named],
    shuffles: Sequence[int],
    seed: int,
    advance: Callable[[int], None],
) -> list[Figure]:
    """Each measure sees its number of the same ``shuffles``. After each, ``advance`` hears the total."""
    # In turn, so that what the measures keep of the graph is there before the threads start.
    real = [_reading(each.measure, network, seed, None) for each in wanted]
    counts = [0 if own.value is None else count for count, own in zip(shuffles, real, strict=True)]

    def on_shuffle(number: int) -> list[float | None]:
        instance = shuffled(network, generator(seed, number, "shuffle"), linked_only=True)
        values = [
            _reading(each.measure, instance, seed, number).value if number < count else None
            for each, count in zip(wanted, counts, strict=True)
        ]
        advance(max(counts))
        return values

    # Shuffles have the threads already. Those of BLAS would spin beside them on every small matrix of topics.
    with threadpool_limits(1, "blas") if isinstance(network.space, Topics) else nullcontext():
        rows = thread_map(on_shuffle, range(max(counts)))
    return [
        _figure(each, network, own, tuple(value for row in rows if (value := row[column]) is not None))
        for column, (each, own) in enumerate(zip(wanted, real, strict=True))
    ]


def p_value(value: float, chance: Sequence[float], side: str | None) -> float:
    """The real value counts as one more shuffle, and one that differs by rounding alone as a tie.

    >>> p_value(3, [1, 2, 3 - 1e-12], "higher"), p_value(0, [1, 2, 3], "lower"), p_value(0, [1, 2, 3], None)
    (0.5, 0.25, 0.5)
    """
    if side is None:
        return min(1.0, 2 * min(p_value(value, chance, "higher"), p_value(value, chance, "lower")))
    as_far = sum(
        (other > value) == (side == "higher") or math.isclose(other, value, rel_tol=1e-7, abs_tol=1e-12)
        for other in chance
    )
    return (as_far + 1) / (len(chance) + 1)


def _reading(measure: Measure, network: Network, seed: int, shuffle: int | None) -> Reading:
    """A measure that fails costs no other its value."""
    rng = generator(seed, 0, "method") if shuffle is None else generator(seed, shuffle, "method on shuffle")
    try:
        return reading_of(measure, network, rng)
    except Exception as fault:
        return Reading(None, f"it failed with {type(fault).__name__}: {fault}{origin(fault)}")


def _figure(wanted: Named, network: Network, own: Reading, chance: tuple[float, ...]) -> Figure:
    is_tested = own.value is not None and len(chance) >= FEWEST_SHUFFLES
    return Figure(
        name=wanted.name,
        value=own.value,
        chance=statistics.fmean(chance) if chance else None,
        p_value=p_value(own.value or 0.0, chance, wanted.measure.stronger) if is_tested else None,
        undefined=own.undefined,
        withheld=withheld(wanted.measure, network),
        meaning=wanted.meaning,
        chance_values=chance,
    )
