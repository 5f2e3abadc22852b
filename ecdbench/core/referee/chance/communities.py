"""Evidence against randomly placed opinions, for a set that lies in a community of the graph.

The communities are found without a look at any opinion. So under chance each holds a random sample of them,
and a set pays only for the choice among a few dozen communities.
"""

import math

import numpy as np

from ecdbench.core.model.arrays import Floats, Mask, Nodes
from ecdbench.core.model.ties import Ties
from ecdbench.core.referee.chance.bins import BIN_COUNT, UNOBSERVED, Counts, OpinionBins
from ecdbench.core.referee.chance.random_edges import overlap_surprise

# The share of the prior for the level that describes the graph best.
BEST_LEVEL = 0.75
# A community with fewer observed opinions is not tested. With at most the second number, its sum is too.
FEWEST, MOST_SUMMED = 3, 24


class Communities:
    """The levels of ``ties``, with each community's observed opinions and the cost of choosing it."""

    def __init__(self, ties: Ties, known: Mask) -> None:
        self.levels = ties.levels
        self.observed = [np.bincount(labels, known).astype(int) for labels in self.levels]
        shares = np.full(len(self.levels), (1 - BEST_LEVEL) / len(self.levels))
        shares[np.argmax(ties.savings)] += BEST_LEVEL
        self.costs = np.log([max(np.count_nonzero(each >= FEWEST), 1) for each in self.observed] / shares)
        self._sum_tails: dict[bytes, Floats] = {}

    def evidence(self, nodes: Nodes, bins: OpinionBins) -> float:
        """The best figure among the communities that hold most of ``nodes``, less the cost of choosing it."""
        best = -math.inf
        for labels, observed, cost in zip(self.levels, self.observed, self.costs, strict=True):
            own = labels.take(nodes)
            community = np.partition(own, len(own) // 2)[len(own) // 2]
            shared = nodes[own == community]
            if 2 * len(shared) > len(nodes) and observed[community] >= FEWEST:
                best = max(best, self.surprise(bins.counts_of(shared), int(observed[community]), bins) - cost)
        return best

    def surprise(self, members: Counts, drawn: int, bins: OpinionBins) -> float:
        """Of a random sample of ``drawn`` opinions holding the ``members``' ones, whatever its others are."""
        by_range = _range_surprise(members, drawn, bins)
        if drawn > MOST_SUMMED or np.count_nonzero(bins.counts[:UNOBSERVED]) <= 2:
            return by_range
        members, everyone = members[:UNOBSERVED], bins.counts[:UNOBSERVED]
        by_sum = max(self._sum_surprise(members[::side], drawn, everyone[::side]) for side in (1, -1))
        return max(by_range, by_sum - math.log(2)) - math.log(2)

    def _sum_surprise(self, members: Counts, drawn: int, everyone: Counts) -> float:
        """Of so high a sum of bin numbers. The community's other opinions count as the least of all."""
        if (key := everyone.tobytes()) not in self._sum_tails:
            self._sum_tails[key] = sum_tails(everyone)
        return -math.log(self._sum_tails[key][drawn, members @ np.arange(BIN_COUNT)])


def _range_surprise(members: Counts, drawn: int, bins: OpinionBins) -> float:
    """Of the range of bins in which the members are most in excess, less the choice of range."""
    from scipy.special import rel_entr

    chosen, offered = bins.within_ranges(members)[1:], bins.within_ranges(bins.counts)
    total, offered = int(offered[0]), offered[1:]
    if not len(offered):
        return -math.inf
    share, usual = chosen / drawn, offered / total
    best = np.where(share > usual, rel_entr(share, usual) + rel_entr(1 - share, 1 - usual), 0).argmax()
    return overlap_surprise(int(chosen[best]), drawn, int(offered[best]), total) - math.log(len(offered))


def sum_tails(everyone: Counts) -> Floats:
    """For k opinions drawn without replacement, the chance that their bin numbers sum to at least s."""
    sums = MOST_SUMMED * (BIN_COUNT - 1) + 1
    ways = np.zeros((MOST_SUMMED + 1, sums))
    ways[0, 0] = 1
    for number, count in enumerate(everyone.tolist()):
        before = ways.copy()
        for taken in range(1, min(count, MOST_SUMMED) + 1):
            ways[taken:, taken * number :] += (
                float(math.comb(count, taken)) * before[:-taken, : sums - taken * number]
            )
    tails: Floats = ways[:, ::-1].cumsum(axis=1)[:, ::-1]
    return tails / np.maximum(tails[:, :1], 1)
