"""How often anything is reported beyond chance in networks that hold no chamber.

``census`` is the default of ``--all``. ``anneal`` shows what an optimiser can wring from the same noise, and
``leiden`` offers the communities of the graph.
"""

import argparse
from collections import Counter
from itertools import chain, cycle, islice, product

import igraph
import numpy as np

import ecdbench
from ecdbench import Categories, Graph, Network, Topics
from ecdbench.core.model.null_models import rewired
from ecdbench.core.model.propagation import propagated
from ecdbench_plugins.algorithms.igraph_seeding import drawing_from
from ecdbench_plugins.sources.lfr import Lfr
from tests.benchmarks.measuring import print_heading, print_row

METHODS = ("census", "anneal", "leiden")


def random_graph(count, degree, rng, senders=1.0, directed=False):
    sources = rng.integers(int(senders * count), size=int(count * degree / (2 - directed)))
    return Graph.from_edges(
        sources, rng.integers(count, size=len(sources)), node_count=count, directed=directed
    )


def with_hubs(count, rng):
    with drawing_from(rng):
        return Graph.from_igraph(igraph.Graph.Barabasi(count, int(rng.integers(1, 5))))


def geometric(count, rng):
    with drawing_from(rng):
        return Graph.from_igraph(igraph.Graph.GRG(count, (4 / count) ** 0.5))


def communities(count, rng):
    return Lfr(nodes=count, mixing=rng.uniform(0.05, 0.4), max_community=count // 4).load(rng)


GRAPHS = {
    "dense": lambda count, rng: random_graph(count // 2, rng.uniform(30, 80), rng),
    "sparse": lambda count, rng: random_graph(count, rng.uniform(1.5, 5), rng),
    "directed, with sinks": lambda count, rng: random_graph(count, rng.uniform(2, 8), rng, 0.6, True),
    "hubs and trees": with_hubs,
    "geometric": geometric,
    "communities": lambda count, rng: communities(count, rng).graph,
}


def tenth_known(graph, rng):
    known = rng.random(graph.node_count) < 0.1
    filled = propagated(graph, np.where(known, rng.choice([-1.0, 1.0], graph.node_count), np.nan))
    return Network(graph, np.nan_to_num(filled), known)


def with_loners(graph, rng):
    """Coin flips, and as many people again without an edge, who all lean one way."""
    count = graph.node_count
    larger = Graph.from_edges(*graph.edges(), node_count=2 * count, directed=graph.directed)
    return Network(larger, np.append(rng.choice([-1, 1], count), np.full(count, -1)))


OPINIONS = {
    "uniform": lambda graph, rng: Network(graph, rng.uniform(-1, 1, graph.node_count)),
    "normal": lambda graph, rng: Network(graph, rng.normal(0, 0.4, graph.node_count).clip(-1, 1)),
    "two-valued": lambda graph, rng: Network(graph, rng.choice([-1, 1], graph.node_count)),
    "lopsided": lambda graph, rng: Network(graph, rng.choice([-1, 1], graph.node_count, p=[0.85, 0.15])),
    "five points": lambda graph, rng: Network(graph, rng.integers(-2, 3, graph.node_count) / 2),
    "a tenth known, the rest propagated": tenth_known,
    "people without edges": with_loners,
}


def plain_nulls(count, seed):
    """Random opinions on each kind of graph; then a fifth as many networks with random edges instead."""
    for index, (graph, opinions) in enumerate(islice(cycle(product(GRAPHS, OPINIONS)), count)):
        rng = np.random.default_rng([seed, index])
        yield "random opinions", OPINIONS[opinions](GRAPHS[graph](int(rng.integers(300, 3000)), rng), rng)
    for index in range(count, count + count // 5):
        rng = np.random.default_rng([seed, index])
        dataset = communities(int(rng.integers(600, 3000)), rng)
        yield "chambers, rewired", Network(rewired(dataset.graph, rng), dataset.opinions)


def categories(graph, rng):
    shares = rng.dirichlet(np.full(rng.integers(3, 30), 2))
    codes = rng.choice(len(shares), graph.node_count, p=shares)
    return Network.from_space(graph, Categories(map(str, range(len(shares))), codes))


def topics(graph, rng):
    """Correlated answers on five points, of which a fifth are missing."""
    count, width = graph.node_count, int(rng.choice([2, 5, 40]))
    values = rng.normal(0, 0.4, (count, 1)) * rng.normal(size=width) + rng.normal(0, 0.4, (count, width))
    answers = np.where(rng.random(values.shape) < 0.2, np.nan, np.rint(2 * values.clip(-1, 1)) / 2)
    return Network.from_space(graph, Topics(map(str, range(width)), answers))


def complete(rng, bloc_weight):
    """All pairs, in four blocs whose inner ties are heavier by ``bloc_weight``."""
    sources, targets = np.triu_indices(int(rng.integers(60, 250)), 1)
    weights = rng.random(len(sources)) + bloc_weight * (sources % 4 == targets % 4)
    return Graph.from_edges(sources, targets, directed=False, weights=weights)


def rich_nulls(count, seed):
    """A fifth each: weights, categories, topics, and complete graphs with random opinions or weights."""
    for index, name in enumerate(islice(cycle(GRAPHS), count // 5)):
        rng = np.random.default_rng([seed, 1, index])
        graph = GRAPHS[name](int(rng.integers(300, 3000)), rng)
        weighted = graph.with_weights(np.ceil(rng.pareto(1.2, graph.edge_count)))
        yield "weights, random opinions", OPINIONS["five points"](weighted, rng)
        yield "random categories", categories(weighted if index % 5 < 2 else graph, rng)
        yield "several random opinions", topics(weighted if index % 5 < 2 else graph, rng)
        opinions = (categories, topics, OPINIONS["two-valued"])[index % 3]
        yield "complete, with blocs and random opinions", opinions(complete(rng, 0.5), rng)
        graph = complete(rng, 0)
        yield "complete, with random weights", Network(graph, np.arange(graph.node_count) % 2 * 2 - 1)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--networks", type=int, default=300)
    parser.add_argument("--seed", type=int, default=0)
    flags, counts = parser.parse_args(), {}
    for kind, network in chain(*(nulls(flags.networks, flags.seed) for nulls in (plain_nulls, rich_nulls))):
        found = [ecdbench.detect(network).chambers]
        found += [ecdbench.detect(network, method=method, top="all").groups for method in METHODS]
        for row in (kind, "all"):
            counts.setdefault(row, Counter()).update(dict(enumerate([1, *map(bool, found)])))
    print_heading("kind", "networks", "a valid set", *(f"a group: `{method}`" for method in METHODS))
    for kind in sorted(counts, key=lambda kind: kind == "all"):
        print_row(kind, *(int(counts[kind][column]) for column in range(2 + len(METHODS))))


if __name__ == "__main__":
    main()
