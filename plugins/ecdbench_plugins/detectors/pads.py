import heapq
import math
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from ecdbench import Floats, Network, Nodes, Task, kernel, parameter
from ecdbench_plugins.algorithms.bins import binned
from ecdbench_plugins.algorithms.whole_graph import WholeGraphDetector

BINS = 5
# A move on offer, as (gain, promise, node). An addition's are negated, since a heap gives its least first.
Offer = tuple[float, float, int]


@dataclass(kw_only=True)
class Pads(WholeGraphDetector):
    """A dense core of like opinion on each side, by greedy additions and removals.

    On the undirected graph it maximises Σ (o_u + o_v)/2 over the edges inside S, divided by |S|, less θ times
    the entropy of the members over five bins of opinion. For the negative side the opinions are negated.
    Zhu and others, "On Echo Chamber Cores and Their Detection", 2025.

    A node's promise is the sum of 1 − |o_u − o_v|/2 over its edges, and its gain is the weight of its edges
    into S. S starts as the side's node of most promise. Each bin offers to add its neighbour of S with the
    greatest (gain, promise, node number), and to remove its member with the least. The best move is made if
    it beats the best value so far, and otherwise the best addition, as a miss. The last set with the best
    value is proposed. Entropy is in bits, and a boundary belongs to the lower bin, before negation. It draws
    no random numbers.

    >>> import ecdbench
    >>> edges = [(0, 1), (1, 2), (2, 0), (2, 3), (3, 4)]
    >>> ecdbench.detect(edges, [1, 1, 0.9, -1, -1], method="pads", min_size=3).chambers[0].members
    [0, 1, 2]
    """

    entropy_weight: float = parameter(0.5, "θ, the price of a bit of entropy", at_least=0, at_most=1e9)
    misses: int = parameter(100, "additions in a row without a better set that end the search", at_least=1)

    def propose(self, network: Network, task: Task, rng: Generator) -> list[Nodes]:
        graph, opinions = network.graph.undirected(), network.opinions
        adjacency = (graph.out_start, graph.out_nodes)
        promises, bins = _promises(*adjacency, opinions), binned(opinions, BINS)
        cores = []
        for leanings in (+opinions, -opinions):
            if leanings.max() > 0:
                seed = int(np.argmax(np.where(leanings > 0, promises, -1)))
                moved = _search(*adjacency, leanings, promises, bins, seed, self.entropy_weight, self.misses)
                cores.append(np.flatnonzero(np.bincount(moved) % 2).astype(np.int32))
        return cores


@kernel
def _promises(start: Nodes, neighbours: Nodes, opinions: Floats) -> Floats:
    promises = np.zeros(len(opinions))
    for node in range(len(opinions)):
        total = 0.0
        for edge in range(np.uint32(start[node]), np.uint32(start[node + 1])):
            total += 1 - abs(opinions[node] - opinions[np.uint32(neighbours[edge])]) / 2
        promises[node] = total
    return promises


@kernel
def _search(
    start: Nodes,
    neighbours: Nodes,
    leanings: Floats,
    promises: Floats,
    bins: Nodes,
    seed: int,
    entropy_weight: float,
    most_misses: int,
) -> Nodes:
    """The nodes that joined or left, in order, up to the last set of the best value."""
    gains, inner_degrees = np.zeros(len(bins)), np.zeros(len(bins), dtype=np.int32)
    inside, counts = np.zeros(len(bins), dtype=np.bool_), np.zeros(BINS, dtype=np.int32)
    # A heap of additions for each bin, then one of removals. Outdated offers go when they reach the top.
    heaps = [[(0.0, 0.0, 0) for _ in range(0)] for _ in range(2 * BINS)]
    moved, best_length, best_value, misses, weight = [seed], 1, 0.0, 0, 0.0
    while True:
        node = moved[-1]
        step = -1 if inside[node] else 1
        inside[node] = step > 0
        counts[bins[node]] += step
        weight += step * gains[node]
        _offer(heaps, node, inside[node], gains[node], promises[node], bins[node])
        for other in neighbours[start[node] : start[node + 1]]:
            inner_degrees[other] += step
            gains[other] += step * (leanings[node] + leanings[other]) / 2
            _offer(heaps, other, inside[other], gains[other], promises[other], bins[other])

        move, move_value, addition, addition_value = -1, -np.inf, -1, -np.inf
        for index in range(2 * BINS if counts.sum() > 1 else BINS):
            heap, leaves = heaps[index], index >= BINS
            step = -1 if leaves else 1
            while heap:
                other = abs(heap[0][2])
                is_on_offer = inside[other] == leaves and (leaves or inner_degrees[other] > 0)
                if is_on_offer and heap[0][0] == -step * gains[other]:
                    counts[bins[other]] += step
                    value = (weight + step * gains[other]) / counts.sum() - entropy_weight * _entropy(counts)
                    counts[bins[other]] -= step
                    if value > move_value:
                        move, move_value = other, value
                    if not leaves and value > addition_value:
                        addition, addition_value = other, value
                    break
                heapq.heappop(heap)

        if move_value > best_value:
            moved.append(move)
            best_length, best_value, misses = len(moved), move_value, 0
        elif addition >= 0:
            moved.append(addition)
            misses += 1
            if addition_value == best_value:
                best_length = len(moved)
            if misses == most_misses:
                break
        else:
            break
    return np.array(moved[:best_length], dtype=np.int32)


@kernel
def _offer(heaps: list[list[Offer]], node: int, inside: bool, gain: float, promise: float, bin: int) -> None:
    sign = 1 if inside else -1
    heapq.heappush(heaps[bin + BINS * inside], (sign * gain, sign * promise, sign * node))


@kernel
def _entropy(counts: Nodes) -> float:
    size, entropy = counts.sum(), 0.0
    for count in counts:
        if count:
            entropy -= count / size * math.log2(count / size)
    return entropy
