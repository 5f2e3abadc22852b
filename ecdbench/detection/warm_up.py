"""A dry run that keeps imports and compilation out of the timed one."""

import logging
from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ecdbench.core.model.graph import Graph
from ecdbench.core.model.network import Network
from ecdbench.core.model.problem import Problem
from ecdbench.core.model.spaces import Categories, Topics
from ecdbench.core.referee.candidates import judge_all
from ecdbench.detection.search import search
from ecdbench.detection.setup import Setup

CAMP_SIZE = 12


def warm_up(setup: Setup, *, directed: bool, features: Collection[str] = ()) -> None:
    """Run the method once on a tiny network with these ``features``. Its faults are left to the real run."""
    network = tiny_network(directed=directed, features=features)
    problem = Problem(max_spread=0.2, min_size=5, connected=setup.problem.connected)
    previous = logging.root.manager.disable
    logging.disable(logging.WARNING)
    try:
        with suppress(Exception):
            trial = replace(setup, problem=problem)
            # A method may reach these only on a larger network.
            task = trial.task(network)
            judge_all(task, [task.best_prefix(range(CAMP_SIZE))])
            task.test_chance(task.judge(range(CAMP_SIZE)))
            if trial.build().detector.needs_warm_up:
                search(network, trial, np.random.default_rng(0))
    finally:
        logging.disable(previous)


def tiny_network(*, directed: bool, features: Collection[str] = ()) -> Network:
    """Two camps of opposite opinion, each a ring with chords, joined by two edges."""
    ring = np.arange(CAMP_SIZE)
    sources = np.tile(ring, 3)
    targets = np.concatenate([(ring + step) % CAMP_SIZE for step in (1, 2, 3)])
    graph = Graph.from_edges(
        np.concatenate([sources, sources + CAMP_SIZE, [0, CAMP_SIZE + 5]]),
        np.concatenate([targets, targets + CAMP_SIZE, [CAMP_SIZE, 5]]),
        directed=directed,
    )
    leanings = np.linspace(0.7, 1.0, CAMP_SIZE)
    opinions = np.concatenate([leanings, -leanings])
    if "weights" in features:
        graph = graph.with_weights(1 + np.arange(graph.edge_count) % 3)
    if "topics" in features:
        return Network.from_space(graph, Topics("ab", np.column_stack([opinions, opinions / 2])))
    if "categories" in features:
        return Network.from_space(graph, Categories("abc", np.append(np.repeat([0, 1], CAMP_SIZE)[1:], 2)))
    return Network(graph, opinions)
