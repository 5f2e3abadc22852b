"""A permutation test: would the method find as much in shuffled opinions?"""

import math
import statistics
from collections.abc import Iterable
from dataclasses import dataclass

from ecdbench.core.model.network import Network
from ecdbench.detection.randomness import generator
from ecdbench.detection.search import Outcome, Top, search
from ecdbench.detection.setup import Setup
from ecdbench.detection.shuffling import shuffled


@dataclass(frozen=True)
class Significance:
    """The best chamber's p-value, and each shuffle's best isolation (infinite where it had no chamber)."""

    p_value: float
    chance_isolations: tuple[float, ...]

    @property
    def shuffles(self) -> int:
        return len(self.chance_isolations)

    @property
    def shuffles_with_chamber(self) -> int:
        return sum(map(math.isfinite, self.chance_isolations))

    @property
    def chance_isolation(self) -> float | None:
        """The median over the shuffles that had a chamber."""
        found = list(filter(math.isfinite, self.chance_isolations))
        return statistics.median(found) if found else None


def significance_of(
    observed: Outcome, network: Network, setup: Setup, *, seed: int, top: Top, shuffles: Iterable[int]
) -> Significance:
    """Repeat the search that gave ``observed`` on each of the numbered shuffles of the opinions."""
    chance, as_good = [], 0
    for shuffle in shuffles:
        instance = shuffled(network, generator(seed, shuffle, "shuffle"), linked_only=True)
        outcome = search(instance, setup, generator(seed, shuffle, "method on shuffle"), top)
        chance.append(outcome.chambers[0].isolation if outcome.chambers else math.inf)
        as_good += _rank(outcome, top) <= _rank(observed, top)
    # The observation counts as one more shuffle, which makes the test valid at any number of them.
    return Significance((as_good + 1) / (len(chance) + 1), tuple(chance))


def _rank(outcome: Outcome, top: Top) -> tuple[float, int]:
    """The best chamber by the search's own order; lower is better."""
    if not outcome.chambers:
        return math.inf, 0
    best = outcome.chambers[0]
    return -(best.evidence or 0) if top == "all" else best.isolation, -best.size
