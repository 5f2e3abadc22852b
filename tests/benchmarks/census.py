"""What ``census`` recovers of ``planted``, and its time and memory on large networks with known chambers."""

import argparse
import logging
import multiprocessing
import pickle
import resource
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

import ecdbench
from ecdbench import Dataset, Graph, Network, Topics
from ecdbench.detection.randomness import generator
from ecdbench_plugins.sources.planted import Planted
from tests.benchmarks.measuring import print_heading, print_row

DIALS = {"size": (15, 45, 90, 135), "isolation": (0.1, 0.25, 0.75, 1.0, 2.0), "gap": (0.35, 0.45, 0.85)}
# Nodes, edges, whether directed, the number of groups, and how many of them are chambers.
LARGE = {
    "a million nodes": (1_000_000, 8_000_000, False, 1_000, 20),
    "the same, with many chambers": (1_000_000, 8_000_000, False, 1_000, 500),
    "Pokec's size": (1_632_803, 30_622_564, True, 1_000, 20),
    "the same, in two camps": (1_632_803, 30_622_564, True, 2, 2),
}
MIXING = 0.3


def f1_of_each(truth, chambers, node_count):
    """Each true chamber's F1 with its best match."""
    number = np.zeros(node_count, dtype=int)
    for index, chamber in enumerate(chambers, start=1):
        number[chamber.nodes] = index
    sizes = np.array([np.inf, *(chamber.size for chamber in chambers)])
    return [
        (2 * np.bincount(number[nodes], minlength=len(sizes)) / (sizes + len(nodes))).max() for nodes in truth
    ]


def planted():
    print_heading("setting", "mean F1", "least F1")
    for dial, values in DIALS.items():
        for value in values:
            scores = []
            for repetition in range(10):
                dataset = Planted(**{"size": 45, dial: value}).load(generator(0, repetition, "source"))
                chambers = ecdbench.detect(dataset, top="all").chambers
                scores += f1_of_each(dataset.truth, chambers, dataset.graph.node_count)
            print_row(f"{dial}={value}", f"{np.mean(scores):.3f}", f"{min(scores):.3f}")


def generate(path, nodes, edges, directed, group_count, chamber_count):
    """Groups whose sizes span two orders of magnitude, with uniform opinions outside the chambers."""
    rng = np.random.default_rng(0)
    shares = 100 ** rng.random(group_count) if group_count > 2 else np.ones(2)
    sizes = rng.multinomial(nodes, shares / shares.sum())
    firsts, group = np.cumsum(sizes) - sizes, np.repeat(np.arange(group_count), sizes)
    sources = rng.integers(nodes, size=edges)
    within = firsts[group[sources]] + rng.integers(sizes[group[sources]])
    targets = np.where(rng.random(edges) < MIXING, rng.integers(nodes, size=edges), within)
    leanings = rng.normal(0.65 * (-1) ** group, 0.15).clip(-1, 1)
    number, opinions = rng.permutation(nodes), np.empty(nodes)
    opinions[number] = np.where(group < chamber_count, leanings, rng.uniform(-0.9, 0.9, nodes))
    graph = Graph.from_edges(number[sources], number[targets], node_count=nodes, directed=directed)
    truth = np.split(number, firsts[1:])[:chamber_count]
    path.write_bytes(pickle.dumps(Dataset(graph, opinions, tuple(truth))))


def detect(path):
    logging.basicConfig(level=logging.INFO, format="  %(message)s")
    with path.open("rb") as file:
        dataset = pickle.load(file)
    found = ecdbench.detect(dataset, top="all")
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e9
    f1 = np.mean(f1_of_each(dataset.truth, found.chambers, dataset.graph.node_count))
    return (
        len(dataset.truth),
        len(found.chambers),
        f"{f1:.3f}",
        f"{found.detect_seconds:.0f} s",
        f"{peak:.2f} GB",
    )


def large():
    print_heading("network", "chambers", "found", "F1", "time", "memory")
    with (
        tempfile.TemporaryDirectory() as folder,
        ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), max_tasks_per_child=1) as pool,
    ):
        for name, shape in LARGE.items():
            pool.submit(generate, Path(folder, "network"), *shape).result()
            print_row(name, *pool.submit(detect, Path(folder, "network")).result())


def features():
    """The first large network, plain and then with weights and four further opinions that are noise."""
    with tempfile.TemporaryDirectory() as folder:
        generate(path := Path(folder, "network"), *LARGE["a million nodes"])
        dataset, rng = pickle.loads(path.read_bytes()), np.random.default_rng(0)
    graph = dataset.graph
    topics = Topics(
        "abcde", np.column_stack([dataset.opinions, rng.normal(0, 0.15, (graph.node_count, 4)).clip(-1, 1)])
    )
    networks = {
        "plain": dataset.network(),
        "weights and five opinions": Network.from_space(
            graph.with_weights(rng.geometric(0.3, graph.edge_count)), topics
        ),
    }
    print_heading("a million nodes", "F1 of the groups", "time")
    for name, network in networks.items():
        found = ecdbench.detect(network, top="all")
        f1 = np.mean(f1_of_each(dataset.truth, found.groups, graph.node_count))
        print_row(name, f"{f1:.3f}", f"{found.detect_seconds:.1f} s")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    tables = {"planted": planted, "large": large, "features": features}
    parser.add_argument("--tables", nargs="+", choices=tables, default=tables)
    for table in parser.parse_args().tables:
        tables[table]()
