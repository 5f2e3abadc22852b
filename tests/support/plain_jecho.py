"""The paper's definitions, equation 1 and Algorithms 1 and 2, on Python sets and with no shortcuts."""

import math
from fractions import Fraction
from statistics import fmean

import networkx as nx
import numpy as np


class PlainNetwork:
    def __init__(self, network):
        graph = network.graph
        self.nodes = range(graph.node_count)
        self.out = [set(graph.out_neighbours(node).tolist()) for node in self.nodes]
        self.opinion = network.opinions.tolist()
        self.mean = fmean(self.opinion)

    def cut(self, members):
        return sum(len(self.out[node] - members) for node in members)

    def internal(self, members):
        return sum(len(self.out[node] & members) for node in members)

    def ratio(self, members):
        internal = self.internal(members)
        return self.cut(members) / internal if internal else math.inf

    def conductance(self, members):
        cut, internal = self.cut(members), self.internal(members)
        return cut / (cut + internal) if internal else math.inf

    def mean_of(self, members):
        return fmean(self.opinion[node] for node in members)

    def variance(self, members):
        mean = self.mean_of(members)
        return fmean((self.opinion[node] - mean) ** 2 for node in members)

    def mad(self, members):
        mean = self.mean_of(members)
        return fmean(abs(self.opinion[node] - mean) for node in members)

    def extremism(self, members):
        return abs(self.mean_of(members) - self.mean)

    def pieces(self, members):
        inside = nx.Graph((u, v) for u in members for v in self.out[u] & members)
        inside.add_nodes_from(members)
        return list(nx.connected_components(inside))

    def meets(self, problem, members):
        """All the conditions but connectivity and having an internal edge."""
        return (
            problem.min_size <= len(members) <= (problem.max_size or math.inf)
            and self.variance(members) <= problem.max_spread + 1e-10
            and self.extremism(members) >= problem.min_extremism - 1e-10
        )

    def jaccard(self, u, v, closed=False):
        first, second = (self.out[node] | {node} if closed else self.out[node] for node in (u, v))
        return len(first & second) / len(first | second)

    def jho(self, node, closed=False):
        agreement = weight = 0.0
        for other in sorted(self.out[node]):
            gap, jaccard = self.opinion[node] - self.opinion[other], self.jaccard(node, other, closed)
            agreement += jaccard * (1 - gap * gap / 4)
            weight += jaccard
        return agreement / weight if weight else 0.0


def sse_order(plain, seed, scores, limit, counts="printed", max_queue=None):
    """Algorithm 2, as the order in which nodes join."""
    order, chamber, queue, known, inside = [], set(), {seed}, {seed}, {seed: 0}

    def rank(node):
        outside = len(plain.out[node]) - inside[node]
        weight = scores[node] * abs(plain.opinion[node])
        return (-(inside[node] / outside * weight if outside else inside[node]), node)

    while queue and len(order) < limit:
        joining = min(queue, key=rank)
        queue.remove(joining)
        chamber.add(joining)
        order.append(joining)
        new = {v for v in plain.out[joining] if plain.opinion[v] * plain.opinion[seed] > 0} - known
        known |= new
        for node in queue:
            if counts == "exact":
                inside[node] = len(plain.out[node] & chamber)
            elif not plain.out[node].isdisjoint(new):
                inside[node] += 1
        inside.update({node: len(plain.out[node] & chamber) for node in new})
        queue |= new
        if max_queue:
            queue = set(sorted(queue, key=rank)[:max_queue])
    return order


def best_prefix(plain, problem, order):
    """The chamber that Algorithms 2 and 3 keep; empty without a valid one."""
    best, lowest = set(), math.inf
    for size in range(1, len(order) + 1):
        members = set(order[:size])
        if (
            plain.meets(problem, members)
            and (isolation := plain.ratio(members)) <= lowest
            and isolation < math.inf
        ):
            best, lowest = members, isolation
    return best


def jecho(plain, problem, seed_ratio, extreme_ratio=0.1, degree_ratio=1, closed=False, counts="printed"):
    """Algorithm 1: the chamber of each seed that has one."""

    def share(ratio):
        return max(1, math.floor(Fraction(str(ratio)) * len(plain.nodes)))

    pool = set(sorted(plain.nodes, key=lambda node: -abs(plain.opinion[node]))[: share(extreme_ratio)])
    pool &= set(sorted(plain.nodes, key=lambda node: -len(plain.out[node]))[: share(degree_ratio)])
    scores = [plain.jho(node, closed) for node in plain.nodes]
    limit = math.ceil(10 * math.sqrt(len(plain.nodes)) + 1)
    chambers = []
    for _ in range(share(seed_ratio)):
        if not pool:
            break
        seed = min(pool, key=lambda node: (-scores[node], node))
        chamber = best_prefix(plain, problem, sse_order(plain, seed, scores, limit, counts))
        pool -= chamber | {seed}
        chambers += [chamber] if chamber else []
    return chambers


def attributed_pagerank(plain, restart_at, a=0.15, b=0.1):
    """The fixed point for the restart vector ``restart_at``, by a dense solve."""
    opinions = np.array(plain.opinion)
    z = (opinions - opinions.mean()) / opinions.std() if opinions.std() > 1e-12 else 0 * opinions
    products = np.outer(z, z)
    typical = (np.exp(-np.add.outer(z**2, z**2)) * (1 + 2 * products + 2 * products**2)).sum(axis=1)
    walk = np.zeros((len(z), len(z)))
    for node, targets in enumerate(plain.out):
        walk[:, node] = np.isin(plain.nodes, list(targets)) / len(targets) if targets else restart_at
    constant = a * restart_at + (1 - a) * b * typical / typical.sum()
    return np.linalg.solve(np.eye(len(z)) - (1 - a) * (1 - b) * walk, constant)
