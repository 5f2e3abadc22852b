"""``census`` and two rivals on five kinds of network that were invented after its design."""

from itertools import combinations

import numpy as np

import ecdbench
from ecdbench import Graph, Network
from ecdbench.core.referee.recovery import recovery
from tests.benchmarks.measuring import print_heading, print_row

METHODS = {
    "census": {},
    "leiden": {"detector.opinion_width": 1.4},
    "infomap": {"detector.opinion_width": 0.7, "detector.directed": False},
}
# Eight communities, of which the first four are like-minded.
MEANS, SIZE = np.array([0.7, -0.7, 0.5, -0.5]), 250


def leanings(community, rng):
    alike = rng.normal(MEANS[community % 4], 0.2).clip(-1, 1)
    return np.where(community < 4, alike, rng.uniform(-1, 1, len(community)))


def on_scale(opinions, points):
    return np.rint((opinions + 1) / 2 * (points - 1)) / (points - 1) * 2 - 1


def with_truth(sources, targets, community, opinions, observed=None, directed=False):
    graph = Graph.from_edges(sources, targets, node_count=len(community), directed=directed)
    truth = [np.flatnonzero((community == each) & graph.linked) for each in range(4)]
    return Network(graph, opinions if observed is None else opinions * observed, observed), truth


def threads(rng):
    """Cliques of 3 to 12 who met in a thread, a seventh of them strangers; a fifth answer at random."""
    community, pairs = np.arange(8 * SIZE) // SIZE, []
    for home in rng.integers(8, size=900):
        size = min(2 + rng.geometric(0.3), 12)
        homes = np.where(rng.random(size) < 1 / 7, rng.integers(8, size=size), home)
        pairs += combinations(homes * SIZE + rng.integers(SIZE, size=size), 2)
    opinions = np.where(rng.random(8 * SIZE) < 0.2, rng.uniform(-1, 1, 8 * SIZE), leanings(community, rng))
    return with_truth(*np.transpose(pairs), community, on_scale(opinions, 7))


def cores(rng):
    """A tenth of each community is its core, and all ties end in cores; mostly the core is observed."""
    community, in_core = np.arange(8 * SIZE) // SIZE, np.arange(8 * SIZE) % SIZE < SIZE // 10
    sources = np.repeat(np.arange(8 * SIZE), np.where(in_core, 10, 3))
    homes = np.where(rng.random(len(sources)) < 0.2, rng.integers(8, size=len(sources)), community[sources])
    targets = homes * SIZE + rng.integers(SIZE // 10, size=len(sources))
    observed = rng.random(8 * SIZE) < np.where(in_core, 0.9, 0.1)
    return with_truth(sources, targets, community, leanings(community, rng), observed)


def villages(rng):
    """Each knows the eight nearest on a map of overlapping villages, and answers on three points."""
    from scipy.spatial import KDTree

    community = np.arange(8 * SIZE) // SIZE
    centres = rng.permutation([(x, y) for x in range(4) for y in range(2)])
    places = rng.normal(centres[community], 0.22)
    nearest = KDTree(places).query(places, 9)[1][:, 1:]
    sources = np.repeat(np.arange(8 * SIZE), 8)
    return with_truth(sources, nearest.ravel(), community, on_scale(leanings(community, rng), 3))


def broadcasters(rng):
    """Twenty neutral outlets, which reach everyone, send half of all the directed edges."""
    community = np.append(np.arange(8 * SIZE) // SIZE, np.full(20, 8))
    targets = np.repeat(np.arange(8 * SIZE), 10)
    homes = np.where(rng.random(len(targets)) < 0.15, rng.integers(8, size=len(targets)), community[targets])
    peers, outlets = homes * SIZE + rng.integers(SIZE, size=len(targets)), rng.integers(20, size=len(targets))
    sources = np.where(rng.random(len(targets)) < 0.5, 8 * SIZE + outlets, peers)
    return with_truth(sources, targets, community, leanings(community, rng) * (community < 8), directed=True)


def uneven(rng):
    """Sizes from 25 to 2,500, the small ones dense; opinions pile up at the ends of the scale."""
    sizes = np.array([2500, 25, 60, 400, 1500, 600, 100, 40])
    community, firsts = np.repeat(np.arange(8), sizes), np.cumsum(sizes) - sizes
    sources = np.repeat(np.arange(len(community)), np.where(sizes[community] < 200, 8, 3))
    within = firsts[community[sources]] + rng.integers(sizes[community[sources]])
    targets = np.where(
        rng.random(len(sources)) < 0.2, rng.integers(len(community), size=len(sources)), within
    )
    return with_truth(sources, targets, community, (1.6 * leanings(community, rng)).clip(-1, 1))


def f1(truth, groups):
    """The harmonic mean of the true groups' mean best F1 and the reported groups'."""
    if not groups:
        return 0.0
    found = [each.nodes for each in groups]
    recall = np.mean([recovery(nodes, found).f1 for nodes in truth])
    precision = np.mean([recovery(nodes, truth).f1 for nodes in found])
    return 2 * recall * precision / (recall + precision) if recall else 0.0


def main():
    print_heading("kind", *(f"`{method}`" for method in METHODS))
    for kind in (threads, cores, villages, broadcasters, uneven):
        made = [kind(np.random.default_rng(seed)) for seed in range(5)]
        scores = [
            np.mean(
                [
                    f1(truth, ecdbench.detect(network, method=method, top="all", settings=settings).groups)
                    for network, truth in made
                ]
            )
            for method, settings in METHODS.items()
        ]
        print_row(kind.__doc__, *(f"{score:.2f}" for score in scores))


if __name__ == "__main__":
    main()
