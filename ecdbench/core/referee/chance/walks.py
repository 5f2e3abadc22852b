"""Evidence against randomly placed opinions, for a set that only the opinions reveal.

A walk uncovers one node after another, always the one best linked to the like-minded nodes so far, and bets
that it is like-minded too. The walk never looks ahead, and the set under test does not steer it. So under
chance the bets are fair, and the capital reaches c with probability at most 1/c (Ville's inequality).
"""

import math
from typing import Any

import numpy as np

from ecdbench.core.compute import kernel
from ecdbench.core.model.arrays import Floats, Nodes
from ecdbench.core.model.links import positions_of
from ecdbench.core.model.ties import Ties
from ecdbench.core.referee.chance.bins import BIN_COUNT, UNOBSERVED, OpinionBins

WIDTHS = (1.3, 2.8)  # of a band, in bins
MOST_STAKE, LINKS_FOR_HALF = 0.95, 1.2
MOST_STARTS, LEAST_WORK = 64, 200_000
# A walk ends once it has lost this many nats, and a quarter of its best.
PATIENCE = 10.0
# More than this is not worth another walk.
AMPLE = 20.0

UNSEEN, UNCOVERED = 0, -1  # Any other state is a place in the heap.
WALKED = np.dtype([("links", "f8"), ("degree", "f8"), ("state", "i4"), ("member", "?")], align=True)
QUEUED = np.dtype([("key", "f8"), ("node", "i8")])


class Walks:
    """The walks of one graph. They share their arrays, so a thread needs its own."""

    def __init__(self, ties: Ties) -> None:
        self.ties, count = ties, len(ties.nodes)
        self._walked = np.zeros(count, dtype=WALKED)
        self._walked["degree"] = ties.volumes
        self._heap, self._seen = np.empty(count + 1, dtype=QUEUED), np.empty(count, dtype=np.int32)
        self._usual_degree = float(ties.volumes.mean())

    def evidence(self, nodes: Nodes, bins: OpinionBins, to_beat: float = -math.inf) -> float:
        """ln of the best capital that a walk from a member wins on them, less the cost of choosing it.

        The walks are spared where ``to_beat`` is ample, and half of what they could win.
        """
        members, everyone = bins.counts_of(nodes)[:UNOBSERVED], bins.counts[:UNOBSERVED]
        offsets = np.arange(BIN_COUNT) - np.flatnonzero(everyone)[:, None]
        bands = np.concatenate([np.exp(-0.5 * (offsets / width) ** 2) for width in WIDTHS])
        ratios = bands / (bands @ everyone / everyone.sum())[:, None]
        winnings = np.log(1 - MOST_STAKE + MOST_STAKE * ratios) @ members
        if to_beat > max(AMPLE, winnings.max() / 2):
            return -math.inf
        ties, band, choice = self.ties, bands[winnings.argmax()], math.log(len(bands) * len(self._seen))
        self._walked["member"][nodes] = True
        edges, degrees = positions_of(ties.start, nodes), ties.start[nodes + 1] - ties.start[nodes]
        pulls = ties.strengths[edges] * self._walked["member"][ties.others[edges]]
        inside = np.add.reduceat(pulls, degrees.cumsum() - degrees, dtype=np.float64)
        best, work_left = -math.inf, LEAST_WORK + 2 * len(edges)
        for start in nodes[
            np.argsort(-(inside**2) / (ties.volumes[nodes] + 1), kind="stable")[:MOST_STARTS]
        ].tolist():
            capital, work = self.walk(start, len(nodes), bins, band)
            best, work_left = max(best, capital - choice), work_left - work
            if best > AMPLE or work_left < 0:
                break
        self._walked["member"][nodes] = False
        return best

    def walk(self, start: int, size: int, bins: OpinionBins, band: Floats) -> tuple[float, int]:
        ties, covered = self.ties, bins.counts[:UNOBSERVED].copy()
        arrays = bins.of_node, covered, band, self._walked, self._heap, self._seen
        return _walk(ties.start, ties.others, ties.strengths, self._usual_degree, start, size, *arrays)


@kernel
def _walk(
    first: Nodes,
    others: Nodes,
    strengths: Any,
    usual_degree: float,
    start: int,
    size: int,
    bin_of: Any,
    covered: Any,
    band: Floats,
    walked: Any,
    heap: Any,
    seen: Nodes,
) -> tuple[float, int]:
    """ln of the best capital once half of the ``size`` members are uncovered, and the links read.

    ``covered`` counts the opinions in each bin that are still to be uncovered. Wins count on members only.
    """
    node, stake = start, MOST_STAKE
    seen[0] = start
    seen_count, queued, members, work = 1, 0, 0, 0
    capital, peak, best = 0.0, 0.0, -np.inf
    for _ in range(3 * size + 30):
        walked[node].state = UNCOVERED
        factor = 1.0
        if bin_of[node] != UNOBSERVED:
            expected = 0.0
            for each in range(BIN_COUNT):
                expected += covered[each] * band[each]
            factor = 1 - stake + stake * band[bin_of[node]] * covered.sum() / expected
            covered[bin_of[node]] -= 1
        members += walked[node].member
        capital += np.log(factor if walked[node].member else min(factor, 1.0))
        peak = max(peak, capital)
        if 2 * members >= size:
            best = max(best, capital)
        if members == size or capital < 0.75 * peak - PATIENCE:
            break
        belonging = 1 - (1 - stake) / factor  # The stake, updated by Bayes's rule.
        work += first[node + 1] - first[node]
        for edge in range(first[node], first[node + 1]):
            other = others[edge]
            place = walked[other].state
            if place == UNCOVERED:
                continue
            if place == UNSEEN:
                seen[seen_count] = other
                seen_count += 1
                place = queued = queued + 1
            walked[other].links += belonging * strengths[edge]
            _rise(heap, walked, place, walked[other].links / (walked[other].degree + usual_degree), other)
        if queued == 0:
            break
        node = heap[1].node
        _drop_first(heap, walked, queued)
        queued -= 1
        links = walked[node].links
        stake = MOST_STAKE * max(
            links**2 / (links**2 + LINKS_FOR_HALF**2), min(links / walked[node].degree, 1.0)
        )
    for other in seen[:seen_count]:
        walked[other].links, walked[other].state = 0.0, UNSEEN
    return best, work


@kernel
def _precedes(key: float, node: int, other: Any) -> Any:
    return key > other.key or (key == other.key and node < other.node)


@kernel
def _rise(heap: Any, walked: Any, place: int, key: float, node: int) -> None:
    """Put ``node`` at ``place`` or above it, in a binary heap that starts at 1."""
    while place > 1 and _precedes(key, node, heap[place // 2]):
        heap[place] = heap[place // 2]
        walked[heap[place].node].state = place
        place //= 2
    heap[place].key, heap[place].node, walked[node].state = key, node, place


@kernel
def _drop_first(heap: Any, walked: Any, count: int) -> None:
    place = 1
    while 2 * place < count:
        child = 2 * place
        child += child + 1 < count and _precedes(heap[child + 1].key, heap[child + 1].node, heap[child])
        heap[place] = heap[child]
        walked[heap[place].node].state = place
        place = child
    if count > 1:
        _rise(heap, walked, place, heap[count].key, heap[count].node)
