"""What one period's own edges and opinions say about a labelling of its nodes.

A member of a group sends a share of its links inside, and draws its opinions from the group's histogram.
Anyone else links at random and draws from everyone's. Scores are log-likelihood ratios against that, in nats.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import xlogy

from ecdbench.core.compute import kernel
from ecdbench.core.model.arrays import Floats, Nodes, read_only
from ecdbench.core.model.graph import Graph
from ecdbench.core.model.network import Network
from ecdbench.core.model.spaces import Categories, Topics
from ecdbench.core.model.ties import Ties
from ecdbench.core.referee.timelines import OUTSIDE, UNSEEN

BINS, MOST_CATEGORIES, MOST_AXES = 8, 64, 8
# Everyone's histogram counts as this many members of each group.
PRIOR_MEMBERS = 3.0
# Two groups have at least this much fewer links between them than one community would.
LEAST_SEPARATION = 0.3
# No hint makes up for so many nats.
HOPELESS = 30.0


@dataclass(frozen=True)
class Hint:
    """What the periods on one side say: the label that each node had there, and how surely."""

    labels: Nodes
    confidence: np.ndarray


class Period:
    """A network as the model reads it: links in either direction, and opinions in bins."""

    def __init__(self, network: Network) -> None:
        graph = network.graph
        self.linked = graph.linked
        self.links = _links(graph)
        self.bins, self._distances = _binned(network)
        self._width = self._distances.shape[1] + 1  # The last bin holds what was not observed.
        counts = self._histograms(self.linked.astype(np.int32), 2)[1] + 1e-9
        self._shares = counts / counts.sum(axis=1, keepdims=True)

    def blank(self) -> Nodes:
        return np.where(self.linked, OUTSIDE, UNSEEN).astype(np.int32)

    def cohesion(self, labels: Nodes, count: int) -> tuple[Floats, Floats, Floats]:
        """For each label its links, the share that stay inside, and the share that would by chance."""
        inside, volume = _count_links(*self.links, labels, count)
        return (
            volume,
            inside / np.maximum(volume, 1e-9),
            np.clip(volume / (volume.sum() or 1), 1e-9, 1 - 1e-9),
        )

    def strengths(self, labels: Nodes, count: int) -> Floats:
        """Two rows, from 0 for chance to 1: how far each label keeps to itself, and is like-minded."""
        _, share, chance = self.cohesion(labels, count)
        return np.maximum([(share - chance) / (1 - chance), self._likeness(labels, count)[0]], 0)

    def gains(self, labels: Nodes, count: int, least: Floats) -> Floats:
        """Two rows: how much better than none the ``least`` strengths or more explain each label.

        Half of a community keeps to itself somewhat, so a label that has weakened must also be apart from the
        one that it links to most.
        """
        likeness, variance = self._likeness(labels, count)
        volume, share, chance = self.cohesion(labels, count)
        of_edges, fitted = _fit(volume, share, chance, least[0]), np.maximum(likeness, least[1])
        weakened = (share < chance + least[0] * (1 - chance)) & (volume > 0) & (np.arange(count) != OUTSIDE)
        if (weak := np.flatnonzero(weakened)).size:
            of_edges[weak] = np.minimum(of_edges[weak], self._separation(labels, weak, share * volume))
        return np.array([of_edges, fitted * (likeness - fitted / 2) / variance])

    def edge_gain(self, labels: Nodes, count: int) -> Floats:
        """How much better than chance each label explains the edges."""
        return _fit(*self.cohesion(labels, count), 0.0)

    def reassigned(self, labels: Nodes, behind: Hint, ahead: Hint) -> tuple[Nodes, Floats, Floats]:
        """Each node's likeliest label, and its probability with and without the hint from ``ahead``."""
        count = int(labels.max(initial=0)) + 1
        volume, share, chance = self.cohesion(labels, count)
        share = np.maximum((share * volume + chance) / (volume + 2), chance)
        leaving = np.log((1 - share) / (1 - chance))
        staying = np.log(share / chance) - leaving
        counts = self._histograms(labels, count) + PRIOR_MEMBERS * self._shares
        opinions = np.zeros((count, len(self._shares), self._width))
        opinions[..., :-1] = np.log(counts / counts.sum(axis=2, keepdims=True) / self._shares)
        leaving[OUTSIDE] = staying[OUTSIDE] = opinions[OUTSIDE] = 0
        sizes = np.bincount(labels[self.linked], minlength=count) + (np.arange(count) == OUTSIDE)
        prior = sizes / sizes.sum()
        labels = labels.copy()
        hints = _transitions((behind, ahead), labels, prior)
        return labels, *_reassign(*self.links, labels, self.bins, prior, staying, leaving, opinions, *hints)

    def _separation(self, labels: Nodes, chosen: Any, inside: Floats) -> Floats:
        """For each ``chosen`` label and its nearest other, the gain of two groups over one."""
        (start, others, weights), nodes = self.links, np.flatnonzero(np.isin(labels, chosen))
        counts, between = start[nodes + 1] - start[nodes], np.zeros((len(chosen), len(inside)))
        edges = np.repeat(start[nodes + 1] - np.cumsum(counts), counts) + np.arange(counts.sum())
        rows = np.repeat(np.searchsorted(chosen, labels[nodes]), counts)
        np.add.at(between, (rows, labels[others[edges]].clip(0)), weights[edges] if len(weights) else 1)
        between[:, OUTSIDE] = between[np.arange(len(chosen)), chosen] = 0
        across, nearest = between.max(axis=1), between.argmax(axis=1)
        ends = inside[chosen] + inside[nearest] + 2 * across + 1e-9
        own = (inside[chosen] + across) / ends
        unmixed = (1 - 2 * own * (1 - own)).clip(max=1 - 1e-9)
        return np.where(across > 0, _fit(ends, 1 - 2 * across / ends, unmixed, LEAST_SEPARATION), np.inf)

    def _likeness(self, labels: Nodes, count: int) -> tuple[Floats, Floats]:
        """1 less the members' disagreement over that with outsiders, on the best axis; and its variance."""
        counts = self._histograms(labels, count)
        sizes = counts.sum(axis=2)
        own, others = (
            (part + self._shares) / (part.sum(axis=2, keepdims=True) + 1)
            for part in (counts, counts.sum(axis=0) - counts)
        )
        to_own, to_others = (np.einsum("lab,abc->lac", part, self._distances) for part in (own, others))
        across = np.maximum((own * to_others).sum(axis=2), 1e-9)
        ratio = (own * to_own).sum(axis=2) / across
        influence = (2 * to_own - ratio[..., None] * to_others) / across[..., None] - ratio[..., None]
        # One imagined member of great influence keeps a handful who agree from looking certain.
        variance = ((own * influence**2).sum(axis=2) * sizes + 4) / np.maximum(sizes, 1e-3) ** 2
        best = np.arange(count), np.where(across > 1e-6, ratio, np.inf).argmin(axis=1)
        return 1 - ratio[best], variance[best]

    def _histograms(self, labels: Nodes, count: int) -> Floats:
        """The observed opinions by label, axis and bin."""
        seen = labels != UNSEEN
        cells = labels[seen, None] * self._width + self.bins[seen] % self._width
        counts = np.stack([np.bincount(column, minlength=count * self._width) for column in cells.T])
        return counts.reshape(-1, count, self._width).swapaxes(0, 1)[..., :-1].astype(np.float64)


def _fit(volume: Floats, share: Floats, chance: Floats, least: Any) -> Floats:
    """The gain over chance at the best strength from ``least`` up. An inner link has two ends."""
    fitted = np.maximum(share, chance + least * (1 - chance))
    gain = xlogy(share, fitted / chance) + xlogy(1 - share, (1 - fitted) / (1 - chance))
    return volume / 2 * gain  # type: ignore[no-any-return]


def _links(graph: Graph) -> tuple[Nodes, Nodes, Any]:
    """The referee's undirected ties, by the graph's node numbers. Their weights are empty if all are 1."""
    if not (graph.directed or graph.weighted):
        return graph.out_start, graph.out_nodes, read_only([], np.float32)
    ties = Ties.of(graph)
    start = ties.start[np.searchsorted(ties.nodes, np.arange(graph.node_count + 1))]
    weights = ties.strengths if graph.weighted else []
    return (
        read_only(start, np.int32),
        read_only(ties.nodes[ties.others], np.int32),
        read_only(weights, np.float32),
    )


def _binned(network: Network) -> tuple[Any, Floats]:
    """A bin for each node and axis, or −1 where no opinion was observed; and the disagreement of two bins.

    That is their distance in standard deviations, up to 1, so a dissenter costs the same however far off.
    """
    space, known = (
        network.space,
        network.graph.linked & (True if network.observed is None else network.observed),
    )
    if isinstance(space, Categories):
        ranks = np.minimum(np.argsort(np.argsort(-space.counts(slice(None)), kind="stable")), MOST_CATEGORIES)
        return np.where(known, ranks[space.codes], -1).astype(np.int8)[:, None], 1 - np.eye(ranks.max() + 1)[
            None
        ]
    values = space.values if isinstance(space, Topics) else network.opinions[:, None]
    given = np.repeat(known[:, None], min(values.shape[1], MOST_AXES), axis=1)
    if values.shape[1] > MOST_AXES:
        values = values - values.mean(axis=0)
        values = values @ np.linalg.eigh(values.T @ values)[1][:, -MOST_AXES:]
    elif isinstance(space, Topics) and space.observed is not None:
        given &= space.observed
    bins, centres = np.full(values.shape, -1, dtype=np.int8), np.zeros((values.shape[1], BINS))
    for axis in np.flatnonzero(given.any(axis=0)):
        column = values[given[:, axis], axis]
        borders = np.unique(column)[:-1]
        if len(borders) >= BINS:
            borders = np.quantile(column, np.arange(1, BINS) / BINS)
        bins[given[:, axis], axis] = own = np.searchsorted(borders, column)
        means = np.bincount(own, column, BINS) / np.maximum(np.bincount(own, minlength=BINS), 1)
        centres[axis] = means / (column.std() or 1)
    return bins, np.minimum(np.abs(centres[:, :, None] - centres[:, None, :]), 1)


def _transitions(hints: Sequence[Hint], labels: Nodes, prior: Floats) -> tuple[Any, ...]:
    """A sparse table with a row for each hinted label: by how much it multiplies the odds of each label here.

    The shares are counted from this period, so a whole group moves at no cost, and a single person does not.
    Row 0 is empty, and stands for no hint.
    """
    starts = np.cumsum([1, *(max(hint.labels.max(), 0) + 1 for hint in hints)], dtype=np.int32)
    rows = np.array(
        [
            (hint.labels + start) * (hint.labels != UNSEEN)
            for hint, start in zip(hints, starts[:-1], strict=True)
        ]
    )
    cells = (rows.astype(np.int64) * len(prior) + labels)[(rows > 0) & (labels != UNSEEN)]
    cells, moves = np.unique(cells, return_counts=True)
    sources, targets = np.divmod(cells, len(prior))
    totals, likeliest = np.bincount(sources, moves, starts[-1]) + 1, np.zeros(starts[-1], dtype=np.int32)
    order = np.lexsort((-targets, moves))
    likeliest[sources[order]] = targets[order]  # The last one that is assigned stays.
    row_start = np.searchsorted(sources, np.arange(starts[-1] + 1)).astype(np.int32)
    confidence, ratios = (
        np.array([hint.confidence for hint in hints]),
        moves / totals[sources] / prior[targets],
    )
    return rows, confidence, row_start, targets.astype(np.int32), ratios, 1 / totals, likeliest


@kernel
def _count_links(
    start: Nodes,
    others: Nodes,
    weights: Any,
    labels: Nodes,
    count: int,
) -> tuple[Floats, Floats]:
    """The ends of links inside each label, and all its ends. Links of unseen nodes do not count."""
    inside, volume = np.zeros(count), np.zeros(count)
    for node in range(len(labels)):
        own, within, total = labels[node], 0.0, 0.0
        if own == UNSEEN:
            continue
        for edge in range(np.uint32(start[node]), np.uint32(start[node + 1])):
            other, weight = labels[np.uint32(others[edge])], weights[edge] if len(weights) else 1.0
            total += weight * (other != UNSEEN)
            within += weight * (other == own)
        inside[own] += within
        volume[own] += total
    return inside, volume


@kernel
def _reassign(
    start: Nodes,
    others: Nodes,
    weights: Any,
    labels: Nodes,
    bins: Any,
    prior: Floats,
    staying: Floats,
    leaving: Floats,
    opinions: Any,
    rows: Nodes,
    confidence: Any,
    row_start: Nodes,
    targets: Nodes,
    ratios: Floats,
    floors: Floats,
    likeliest: Nodes,
) -> tuple[Floats, Floats]:
    """One pass over the nodes, in place. A node may take its neighbours' labels, or one that a hint gives."""
    probability, filtered = np.zeros(len(labels)), np.zeros(len(labels))
    links, listed_by = np.zeros(len(prior)), np.full(len(prior), -1)
    choices, scores = np.empty(len(prior), dtype=np.int32), np.empty(len(prior))
    for node in range(len(labels)):
        if labels[node] == UNSEEN:
            continue
        count, degree = 0, 0.0
        for label in (np.int32(OUTSIDE), labels[node], likeliest[rows[0, node]], likeliest[rows[1, node]]):
            if listed_by[label] != node:
                listed_by[label], links[label], choices[count] = node, 0.0, label
                count += 1
        for edge in range(np.uint32(start[node]), np.uint32(start[node + 1])):
            label, weight = labels[np.uint32(others[edge])], weights[edge] if len(weights) else 1.0
            if listed_by[label] != node:
                listed_by[label], links[label], choices[count] = node, 0.0, label
                count += 1
            links[label] += weight
            degree += weight
        top = -np.inf
        for place in range(count):
            label = choices[place]
            scores[place] = links[label] * staying[label] + degree * leaving[label]
            for axis in range(bins.shape[1]):
                scores[place] += opinions[label, axis, bins[node, axis]]
            top = max(top, scores[place])
        total = total_filtered = 1e-300
        for place in range(count):
            label = choices[place]
            if scores[place] < top - HOPELESS:
                continue
            alone = weight = np.exp(scores[place] - top) * prior[label]
            for side in range(2):
                row, sure = rows[side, node], confidence[side, node]
                low, high = row_start[row], row_start[row + 1]
                while low < high:
                    middle = (low + high) // 2
                    low, high = (middle + 1, high) if targets[middle] < label else (low, middle)
                ratio = floors[row] + (
                    ratios[low] if low < row_start[row + 1] and targets[low] == label else 0.0
                )
                alone, weight = weight, weight * (1 - sure + sure * ratio)
            total, total_filtered = total + weight, total_filtered + alone
            if weight > probability[node]:
                labels[node], probability[node], filtered[node] = label, weight, alone
        probability[node] /= total
        filtered[node] /= total_filtered
    return probability, filtered
