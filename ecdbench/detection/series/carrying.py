"""Carrying groups from one period to the next, where that period's own edges and opinions bear them out.

Every group starts as a set that the detector found. Passes run forwards and backwards through the series.
Each offers a period the groups of the periods behind it, and keeps the version that explains it better.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from ecdbench.core.model.arrays import Floats, Mask, Nodes
from ecdbench.core.model.series import Series
from ecdbench.core.referee.timelines import OUTSIDE, UNSEEN, Matcher, matched, overlaps
from ecdbench.detection.series.blocks import Hint, Period

# The odds against a group's coming or going between two periods are 20 to 1.
SWITCH = math.log(20)
# A group is present if it has this much of its last strength, and absent if it has none.
KEPT = 0.8
# The first two passes spread what was found. Only the others charge for what no neighbour confirms.
PASSES, FREE_PASSES = 4, 2
POOLED_CONFIDENCE = 0.9


@dataclass(frozen=True)
class Offer(Hint):
    """A hint, and the ``support`` that the period gives to each of its groups."""

    support: Floats


class Carrier:
    """The labels of every period, and the probability of each node's label."""

    def __init__(self, series: Series, found: list[Nodes]) -> None:
        """It starts from the groups that were ``found`` in each period alone."""
        self._series, self._periods = series, [Period(network) for network in series.networks]
        self._found, self.labels = found, list(found)
        self.probabilities = [np.ones(len(labels), dtype=np.float32) for labels in found]
        self._offers = [[_no_offer(labels)] * 2 for labels in found]

    def offer(self, centre: int, window: range, labels: Nodes) -> None:
        """Offer the groups of a pooled network, over the nodes of its ``centre``, to each period in it."""
        padded, count = np.append(labels, UNSEEN).astype(np.int32), max(labels.max(), 0) + 1
        moved = {position: padded[self._series.nodes_in(centre, position)] for position in window}
        strength = np.max([self._periods[at].strengths(own, count) for at, own in moved.items()], axis=0)
        for position, own in moved.items():
            offer = self._tested(
                position, own, np.full(len(own), POOLED_CONFIDENCE, dtype=np.float32), strength
            )
            self._weigh(position, offer, offer.support > SWITCH, _no_offer(own), charged=False)

    def carry(self, advance: Callable[[], None]) -> None:
        for number in range(PASSES):
            self._pass(number % 2, number >= FREE_PASSES, advance)
        self._drop_unsupported()

    def _pass(self, backwards: int, charged: bool, advance: Callable[[], None]) -> None:
        series = self._series
        matcher, strength = Matcher(series.person_count), np.zeros((2, 1))
        confidence = np.zeros(series.person_count, dtype=np.float32)
        for position in range(len(series))[:: -1 if backwards else 1]:
            period, people, offers = self._periods[position], series.people[position], self._offers[position]
            offer = self._tested(position, matcher.timeline_of[people], confidence[people], strength)
            accepted = offer.support > np.where(matcher.is_active(), -SWITCH, 2 * SWITCH)
            offers[backwards] = offer
            filtered = self._weigh(position, offer, accepted, offers[1 - backwards], charged)
            labels = self.labels[position]
            timelines = matcher.advance(people, labels)
            # Members of a dissolved group are remembered as surely as they last were.
            updated = period.linked & ((labels != OUTSIDE) | (matcher.timeline_of[people] == OUTSIDE))
            confidence[people[updated]] = filtered[updated]
            # A period with few edges says little of a group's strength.
            strength = np.pad(strength, ((0, 0), (0, matcher.timeline_count + 1 - strength.shape[1])))
            before, now = strength[:, timelines], period.strengths(labels, len(timelines))
            told = (period.gains(labels, len(timelines), now) > 2 * SWITCH) | (before == 0)
            # Only a find lowers it, or a group could fade into any set that lasting ties hold together.
            is_found = np.isin(
                np.arange(len(timelines)), [new for _, new, *_ in overlaps(self._found[position], labels)]
            )
            strength[:, timelines] = np.where(told & (is_found | (now > before)), now, before)
            advance()

    def _tested(self, position: int, labels: Nodes, confidence: np.ndarray, strength: Floats) -> Offer:
        """The groups are tested as they come, since members chosen by these edges would always pass."""
        period = self._periods[position]
        labels = np.where(period.linked, labels, UNSEEN)
        gains = period.gains(labels, strength.shape[1], KEPT * strength)
        return Offer(labels, confidence, gains.min(axis=0))

    def _weigh(self, position: int, behind: Offer, accepted: Mask, ahead: Offer, charged: bool) -> Floats:
        """Take over the ``accepted`` groups that beat the period's own. Gives the next hint's confidence."""
        period, own = self._periods[position], self.labels[position]
        offered = _compact(np.where(np.append(accepted, False)[behind.labels], behind.labels, period.blank()))
        if not _same_groups(own, offered):
            own, offered = (period.reassigned(labels, behind, ahead)[0] for labels in (own, offered))
            scores = [
                period.edge_gain(labels, labels.max(initial=0) + 1)
                - (_cost(labels, behind, ahead) if charged else 0)
                for labels in (own, offered)
            ]
            own = _better_of(own, offered, *scores)
        own, probabilities, filtered = period.reassigned(own, behind, ahead)
        self.labels[position], self.probabilities[position] = _compact(own), probabilities.astype(np.float32)
        return filtered

    def _drop_unsupported(self) -> None:
        """Keep a timeline in the periods of its likeliest history, in which each coming or going costs."""
        series = self._series
        timelines = matched(series.people, self.labels, series.person_count)[0]
        count = max(int(labels.max(initial=0)) for labels in timelines) + 1
        support = np.full((len(series), count), -np.inf)
        for row, labels, offers, found in zip(support, timelines, self._offers, self._found, strict=True):
            row[labels[labels > 0]] = np.nan
            for offer in offers:
                for old, new, *_ in overlaps(offer.labels, labels):
                    row[new] = np.fmax(row[new], offer.support[old])
            row[np.isnan(row)] = 0
            row[[new for _, new, *_ in overlaps(found, labels)]] = 3 * SWITCH
        for position, (labels, kept) in enumerate(zip(timelines, likeliest_presence(support), strict=True)):
            self.labels[position] = np.where((labels > 0) & ~kept[labels], OUTSIDE, labels)


def likeliest_presence(support: Floats) -> Mask:
    """Viterbi's path for each column: present in a row earns its ``support``, and a change costs ``SWITCH``.

    >>> likeliest_presence(np.array([[9, -2, 9, -9, -2, 2]]).T).ravel().astype(int).tolist()
    [1, 1, 1, 0, 0, 0]
    """
    lead = support.astype(np.float64)  # of the best path that ends present over the best that ends absent
    for row in range(1, len(lead)):
        lead[row] += np.clip(lead[row - 1], -SWITCH, SWITCH)
    present = lead > 0
    for row in range(len(lead) - 2, -1, -1):
        present[row] = np.where(np.abs(lead[row]) > SWITCH, present[row], present[row + 1])
    return present


def _no_offer(labels: Nodes) -> Offer:
    return Offer(
        np.full(len(labels), UNSEEN, dtype=np.int32), np.zeros(len(labels), dtype=np.float32), np.zeros(1)
    )


def _compact(labels: Nodes) -> Nodes:
    """Numbered from 1 without gaps. One node is no group."""
    used = np.bincount(labels[labels > 0], minlength=1) > 1
    return np.append(np.cumsum(used) * used, UNSEEN).astype(np.int32)[labels]


def _same_groups(own: Nodes, offered: Nodes) -> bool:
    """Whether the offer holds nothing new: its groups are the period's, give or take some members."""
    pairs = list(overlaps(own, offered))
    return len(pairs) == offered.max(initial=0) and all(one and other for *_, one, other in pairs)


def _cost(labels: Nodes, *hints: Hint) -> Floats:
    """The nats that it takes to name each group's members to someone who knows the ``hints``."""
    context = np.zeros(len(labels), dtype=np.int64)
    for hint in hints:
        context = context * (int(hint.labels.max()) + 2) + hint.labels + 1
    _, context, alike = np.unique(context[labels != UNSEEN], return_inverse=True, return_counts=True)
    count = int(labels.max(initial=0)) + 1
    cells, members = np.unique(context * count + labels[labels != UNSEEN], return_counts=True)
    nats = members * np.log(alike[cells // count] / members)
    return np.bincount(cells % count, nats, minlength=count).astype(np.float64)


def _better_of(own: Nodes, offered: Nodes, own_scores: Floats, offered_scores: Floats) -> Nodes:
    """Groups that overlap form a region. In each, the labelling with the higher sum of scores wins."""
    shift = len(own_scores)
    pairs = np.array([(one, shift + other) for one, other, *_ in overlaps(own, offered)], dtype=int).reshape(
        -1, 2
    )
    size = shift + len(offered_scores)
    links = sparse.coo_array((np.ones(len(pairs)), tuple(pairs.T)), shape=(size, size))
    region = connected_components(links, directed=False)[1]
    taken = (np.bincount(region, np.append(-own_scores, offered_scores)) > 0)[region]
    # A group with no rival stays whatever it costs: whether it is present is decided apart.
    alone = np.bincount(region)[region] == 1
    wins = alone | (taken == (np.arange(size) >= shift))
    labels = np.where((offered > 0) & wins[shift + offered], shift + offered, np.minimum(own, OUTSIDE))
    return _compact(np.where((own > 0) & wins[own], own, labels))
