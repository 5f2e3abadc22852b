"""How alike a set's opinions are, and whether they change at its border. Only observed ones count.

With topics or categories, an opinion is a position along the set's own direction.
"""

import math
from functools import cached_property
from typing import Any

import numpy as np

from ecdbench.core.model.arrays import Floats, Mask, Nodes
from ecdbench.core.model.group import among
from ecdbench.core.model.links import positions_of
from ecdbench.core.model.network import Network
from ecdbench.core.model.ties import Ties

# Two members of a like-minded set disagree at least this much less than a member and an outsider.
LEAST_LIKENESS = 0.1
# So many nodes stand for everyone, and so many members' links for all of a set's.
SAMPLE, LINKED_SAMPLE = 4096, 256
STEPS = 64
# Beyond this many of the members' standard deviations, a valley parts them from the nodes next to them.
WIDEST_STEP = 4


class Likeness:
    """Compares sets of one network with the other nodes that have edges."""

    def __init__(self, network: Network) -> None:
        self.network, self.counted = network, network.graph.linked
        if network.observed is not None:
            self.counted = self.counted & network.observed

    def of(self, nodes: Nodes) -> float:
        """1 less the members' disagreement with each other over that with outsiders.

        A disagreement is the distance between two opinions, up to everyone's standard deviation. So a few
        dissenters cost the same however far off they lie. That alone would pass a set of both extremes, so
        the figure is at most 0 where the members lie further from each other than from outsiders.
        """
        members, sample = self._positions(nodes, nodes[self.counted[nodes]], self._sample)
        outsiders = sample[~self._among(self._sample, nodes)]
        if len(members) < 2 or not len(outsiders) or not np.ptp(sample):
            return 0.0
        low, span = sample.min(), np.ptp(sample)
        inside, outside = (
            np.bincount(np.rint((each - low) / span * STEPS).clip(0, STEPS).astype(int), minlength=STEPS + 1)
            for each in (members, outsiders)
        )
        steps = np.arange(STEPS + 1) * span / STEPS / sample.std()
        distances = np.abs(steps - steps[:, None])
        capped, whole = (_likeness(inside, outside, each) for each in (np.minimum(distances, 1), distances))
        return capped if whole > 0 else whole

    def is_gradual(self, nodes: Nodes, ties: Ties) -> bool:
        """Whether like linking to like would give this set without any group: either of two signs says so."""
        known = nodes[self.counted[nodes]]
        places = np.searchsorted(ties.nodes, _some(known, LINKED_SAMPLE)).astype(np.int32)
        edges = positions_of(ties.start, places)
        near = np.repeat(ties.nodes[places], ties.start[places + 1] - ties.start[places])
        far, strengths = ties.nodes.take(ties.others[edges]), ties.strengths[edges]
        # A weak tie is drawn less often.
        drawn = self.counted.take(far) & (
            np.random.default_rng(0).random(len(far)) < strengths / strengths.max(initial=0)
        )
        near, far = near[drawn], far[drawn]
        if not len(far):
            return False
        own, other, members, sample = self._positions(nodes, near, far, known, self._sample)
        outside = other[~self._among(far, nodes)]
        if len(outside) < 2:
            return False
        no_gap = abs(outside.mean() - members.mean()) < WIDEST_STEP * members.std()
        slopes = no_gap and _slope_goes_on(own - sample.mean(), other - sample.mean())
        return bool(slopes or _step_is_small(members, outside, sample[~self._among(self._sample, nodes)]))

    def _among(self, wanted: Nodes, nodes: Nodes) -> Mask:
        return among(wanted, nodes, len(self.counted))

    @cached_property
    def _sample(self) -> Nodes:
        return _some(np.flatnonzero(self.counted).astype(np.int32), SAMPLE)

    def _positions(self, nodes: Nodes, *wanted: Nodes) -> list[Floats]:
        space = self.network.space
        if space is None:
            return [self.network.opinions.take(each) for each in wanted]
        direction = space.mean(nodes[self.counted[nodes]]) - space.mean(self._sample)
        return [space.project(each, direction) for each in wanted]


def _likeness(inside: Any, outside: Any, distances: Floats) -> float:
    """From the counts of members and of outsiders at each step, and the distances between the steps."""
    within, across = (
        inside @ distances @ inside / (inside.sum() - 1),
        inside @ distances @ outside / outside.sum(),
    )
    return float(1 - within / across) if across else 0.0


def _slope_goes_on(own: Floats, other: Floats) -> bool:
    """Members who lean further have neighbours who do, at over a third of the rate that sets them all apart.

    In a true group, a member's neighbours do not depend on where in it the member stands. The arguments are
    the two ends of the members' links, measured from everyone's mean.
    """
    offsets = own - own.mean()
    squares = offsets @ offsets
    if squares <= 1e-9 * (own @ own):
        return False
    error = other.std() / math.sqrt(squares)
    return bool(offsets @ other / squares - 2 * error > abs(own @ other) / (own @ own) / 3)


def _step_is_small(members: Floats, neighbours: Floats, outsiders: Floats) -> bool:
    """The nodes just outside differ from the members less than half as much as all outsiders do."""
    if not len(outsiders):
        return False
    near, far = ((each - members.mean()) ** 2 - members.var() for each in (neighbours, outsiders))
    return bool(near.mean() + 2 * near.std() / math.sqrt(len(near)) < far.mean() / 4)


def _some(nodes: Nodes, most: int) -> Nodes:
    if len(nodes) <= most:
        return nodes
    return nodes[np.sort(np.random.default_rng(0).choice(len(nodes), most, replace=False))]
