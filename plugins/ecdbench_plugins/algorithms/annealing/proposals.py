from ecdbench_plugins.algorithms.annealing.landscape import Landscape, rules_for
from ecdbench_plugins.algorithms.annealing.search import search
from ecdbench_plugins.metrics.mad import MeanAbsoluteDeviation


def propose(task, effort, rng, starts=None):
    rules = rules_for(task, task.problem.max_spread, absolute=type(task.homogeneity) is MeanAbsoluteDeviation)
    starts = starts and [start.copy() for start in starts]
    return [found.nodes for found in search(Landscape(task), rules, effort, rng, starts)]
