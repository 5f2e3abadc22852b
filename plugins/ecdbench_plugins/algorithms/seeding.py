"""Algorithm 1 of the JECHO paper, for any scorer and expander."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.random import Generator

from ecdbench import (
    Detector,
    Expander,
    Floats,
    Nodes,
    Prefix,
    Scorer,
    Task,
    parameter,
    thread_count,
    thread_map,
)
from ecdbench_plugins.algorithms.seed_queue import SeedQueue

DEFAULT_SEED_RATIO = 0.001
LEAST_DEFAULT_SEEDS = 20


@dataclass(kw_only=True)
class SeedingDetector(Detector):
    """The parameters and the loop that the seeded detectors share."""

    seed_ratio: float | None = parameter(
        None, "share of the nodes to expand; null is 0.001, but at least 20 seeds", above=0, at_most=1
    )
    extreme_ratio: float = parameter(
        0.1, "share of the nodes, by |opinion|, that may be seeds", above=0, at_most=1
    )
    degree_ratio: float = parameter(
        1.0, "share of the nodes, by out-degree, that may be seeds", above=0, at_most=1
    )
    growth: float | None = parameter(10.0, "a seed grows to ⌈growth·√n + 1⌉ nodes; null is no limit", above=0)

    def grow_seeds(self, task: Task, scorer: Scorer, expander: Expander, rng: Generator) -> list[Prefix]:
        """Each seed's chamber, and the nearest miss among the seeds that found none."""
        node_count = task.network.graph.node_count
        scores = task.scores(scorer, rng)
        grow = task.grower(expander, scores, max(self._limit(node_count), task.problem.min_size))
        # A stream for each seed, so that the order in which threads reach them cannot matter.
        entropy = int(rng.integers(2**63))
        queue = SeedQueue(self._pool(task, scores), self._seed_count(node_count), node_count)
        thread_map(
            lambda _: queue.work(lambda seed: grow(seed, np.random.default_rng([entropy, seed]))),
            range(thread_count() if expander.thread_safe else 1),
        )
        return queue.chambers + ([queue.nearest_miss] if queue.nearest_miss else [])

    def _limit(self, node_count: int) -> int:
        return (
            node_count
            if self.growth is None
            else math.ceil(min(self.growth * math.sqrt(node_count) + 1, node_count))
        )

    def _seed_count(self, node_count: int) -> int:
        if self.seed_ratio is None:
            return max(LEAST_DEFAULT_SEEDS, _share(DEFAULT_SEED_RATIO, node_count))
        return _share(self.seed_ratio, node_count)

    def _pool(self, task: Task, scores: Floats) -> Nodes:
        """The possible seeds, best score first."""
        network = task.network
        available = np.ones(len(scores), dtype=bool) if task.available is None else task.available
        eligible = available & _top(np.where(available, np.abs(network.opinions), -1), self.extreme_ratio)
        if self.degree_ratio < 1:
            eligible &= _top(network.graph.out_degrees, self.degree_ratio)
        pool = np.flatnonzero(eligible).astype(np.int32)
        return pool[np.argsort(-scores[pool], kind="stable")]


def _share(ratio: float, count: int) -> int:
    return max(1, math.floor(ratio * count + 1e-9))  # 0.29 · 100 is 28.999… in binary.


def _top(values: Any, ratio: float) -> Any:
    """Marks this share of the greatest values, breaking ties by node order."""
    count = _share(ratio, len(values))
    threshold = np.partition(values, -count)[-count]
    chosen = values > threshold
    chosen[np.flatnonzero(values == threshold)[: count - chosen.sum()]] = True
    return chosen
