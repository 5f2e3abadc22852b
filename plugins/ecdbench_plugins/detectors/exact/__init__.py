import time
from dataclasses import dataclass

from numpy.random import Generator

from ecdbench import Candidate, Detector, Skipped, Task, parameter
from ecdbench_plugins.algorithms.annealing.proposals import propose
from ecdbench_plugins.metrics.conductance import Conductance
from ecdbench_plugins.metrics.mad import MeanAbsoluteDeviation
from ecdbench_plugins.metrics.ratio import Ratio
from ecdbench_plugins.metrics.variance import Variance

MAX_NODES, MAX_EDGES = 1_000, 40_000


@dataclass
class Exact(Detector):
    """The most isolated chamber of a small graph, with proof, by integer programming.

    From the answer of ``anneal``, it asks for a strictly better set until there is none (Dinkelbach's
    iteration). Its notes are ``proven_optimal``, ``proven_infeasible`` and ``lower_bound``.

    >>> import ecdbench
    >>> edges = [(0, 1), (1, 2), (2, 0), (2, 3), (3, 4), (4, 5)]
    >>> found = ecdbench.detect(edges, [1, 1, 0.9, -1, 0, -1], method="exact", min_size=3)
    >>> found.chambers[0].members, found.notes["proven_optimal"]
    ([0, 1, 2], True)
    """

    time_limit: float = parameter(60.0, "seconds after which it answers without a proof", above=0)

    def detect(self, task: Task, rng: Generator) -> list[Candidate]:
        _check_within_reach(task)
        from ecdbench_plugins.detectors.exact.proof import Proof  # SciPy's solvers load slowly.

        proof = Proof(task, deadline=time.monotonic() + self.time_limit)
        guesses = propose(task, 1.0, rng)
        for guess in guesses:
            proof.consider(guess)
        finished = proof.complete()
        task.note("proven_optimal", finished and proof.best is not None)
        task.note("proven_infeasible", finished and proof.best is None)
        if proof.best is not None or not finished:
            task.note("lower_bound", proof.lower_bound())
        return [*guesses] if proof.best is None else [proof.best, *guesses]


def _check_within_reach(task: Task) -> None:
    for metric, known in (
        (task.homogeneity, (Variance, MeanAbsoluteDeviation)),
        (task.isolation, (Ratio, Conductance)),
    ):
        if type(metric) not in known:  # A subclass may measure anything.
            raise Skipped(
                f"exact cannot model the {metric.kind} metric {type(metric).__name__}; "
                "it knows variance, mad, ratio and conductance"
            )
    graph = task.network.graph
    if graph.node_count > MAX_NODES or graph.edge_count > MAX_EDGES:
        raise Skipped(
            f"the graph is too large for exact: it has {graph.node_count:,} nodes and {graph.edge_count:,} "
            f"directed edges, and the limits are {MAX_NODES:,} and {MAX_EDGES:,}; use anneal"
        )
