"""Opinions as studies measure them: with errors, on a scale, and for a part of the people."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from ecdbench import Categories, Floats, Network, OpinionGenerator, Skipped, Topics, parameter


@dataclass(kw_only=True)
class Measured(OpinionGenerator):
    """An opinion model whose opinions can be measured imperfectly. At the defaults they are exact.

    Each defect has its own stream, so those who err at one rate err at every higher one, whatever the scale.
    """

    points: int | None = parameter(
        None, "points of the scale that opinions are rounded to; null is none", at_least=2, added=True
    )
    error: float = parameter(
        0.0,
        "share of the opinions that are reversed, or in a wrong category",
        at_least=0,
        at_most=1,
        added=True,
    )
    observed: float = parameter(
        1.0, "share of the nodes whose opinion is known", above=0, at_most=1, added=True
    )

    def as_measured(self, network: Network, rng: Generator) -> Network:
        error_rng, observation_rng = rng.spawn(2)
        if self.points or self.error:
            network = self._answered(network, error_rng)
        if self.observed < 1:
            known = np.ones(len(network.opinions), bool) if network.observed is None else network.observed
            order = observation_rng.permutation(np.flatnonzero(known))
            kept = order[: max(1, round(self.observed * len(order)))]
            network = network.with_observed(np.isin(np.arange(len(known)), kept))
        return network

    def _answered(self, network: Network, rng: Generator) -> Network:
        space = network.space
        if isinstance(space, Categories):
            if self.points:
                raise Skipped("categories have no scale, so opinions.points does not apply")
            count = len(space.names)
            errs = self._errs(space.codes.shape, rng) & space.known
            others = (space.codes + rng.integers(1, max(count, 2), len(errs))) % count
            return network.with_opinions(Categories(space.names, np.where(errs, others, space.codes)))
        if isinstance(space, Topics):
            given = True if space.observed is None else space.observed
            answers = np.where(given, self._answers(space.values, rng), np.nan)
            return network.with_opinions(Topics(space.names, answers))
        answered = network.with_opinions(self._answers(network.opinions, rng))
        return answered if network.observed is None else answered.with_observed(network.observed)

    def _answers(self, opinions: Floats, rng: Generator) -> Floats:
        answers = on_scale(opinions, self.points) if self.points else opinions
        return np.where(self._errs(opinions.shape, rng), 0.0 - answers, answers)

    def _errs(self, shape: tuple[int, ...], rng: Generator) -> NDArray[np.bool_]:
        count = math.prod(shape)
        return rng.permutation(count).reshape(shape) < round(self.error * count)


def on_scale(opinions: Floats, points: int) -> Floats:
    """[−1, 1] is cut into equal stretches, which stand for evenly spaced answers from −1 to 1.

    >>> on_scale(np.array([-0.7, -0.3, 0.1, 1.0]), points=5).tolist()
    [-1.0, -0.5, 0.0, 1.0]
    """
    stretch = np.clip(np.floor((opinions + 1) / 2 * points), 0, points - 1)
    return (2 * stretch - (points - 1)) / (points - 1)  # type: ignore[no-any-return]
