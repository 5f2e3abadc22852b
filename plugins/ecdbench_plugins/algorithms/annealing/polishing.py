"""Local search that asks the referee about every move, for metrics that the kernels do not know."""

from collections.abc import Sequence

import numpy as np
from numpy.random import Generator

from ecdbench import Chamber, Nodes, Task
from ecdbench_plugins.algorithms.annealing.landscape import Landscape

POLISHED = 4
# A verdict costs about this much work, plus the members' edges.
VERDICT_WORK, WORK = 5_000, 1e7
LARGEST_ORDER = 1_000


def polished(
    task: Task, landscape: Landscape, sets: Sequence[Nodes], effort: float, rng: Generator
) -> list[Nodes]:
    """``sets`` ranked by the task's own metrics, the first few improved under them."""
    verdicts = sorted(map(task.judge, sets), key=_standing)
    leaders = list({verdict.nodes.tobytes(): verdict for verdict in verdicts}.values())[:POLISHED]
    work = effort * WORK / POLISHED
    better = [_descend(task, landscape, _trimmed(task, each), work, rng) for each in leaders]
    return [verdict.nodes for verdict in sorted(better + verdicts, key=_standing)]


def _standing(verdict: Chamber) -> tuple[float, float]:
    """Lower is better: first how far the set misses its bounds, then its isolation."""
    gaps = (abs(miss.value - miss.threshold) / (abs(miss.threshold) or 1) for miss in verdict.misses)
    return sum(gaps), verdict.isolation


def _trimmed(task: Task, verdict: Chamber) -> Chamber:
    """The best of the sets that remain as the members furthest from the mean opinion leave."""
    if verdict.size > LARGEST_ORDER:  # A metric without a form for prefixes takes quadratic time.
        return verdict
    distances = np.abs(task.network.opinions[verdict.nodes] - verdict.mean_opinion)
    prefix = task.best_prefix(verdict.nodes[np.argsort(distances, kind="stable")])
    return min(verdict, task.judge(prefix.nodes), key=_standing)


def _descend(task: Task, landscape: Landscape, best: Chamber, work: float, rng: Generator) -> Chamber:
    """Let single nodes join or leave while that is an improvement, and the work lasts."""
    verdicts_left = int(work / (VERDICT_WORK + best.internal + best.cut))
    previous = None
    while best is not previous and verdicts_left > 0:
        previous = best
        outside = landscape.beyond(best.nodes) if task.problem.connected else landscape.nodes
        for node in rng.permutation(np.union1d(best.nodes, outside))[:verdicts_left]:
            verdicts_left -= 1
            nodes = np.setxor1d(best.nodes, [node], assume_unique=True)
            if len(nodes):
                best = min(best, task.judge(nodes), key=_standing)
    return best
