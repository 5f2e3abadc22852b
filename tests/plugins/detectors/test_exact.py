import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings

import ecdbench
from ecdbench import Graph, Isolation, Network, Skipped
from ecdbench_plugins.detectors.exact import MAX_NODES, Exact
from ecdbench_plugins.detectors.exact import proof as proof_module
from ecdbench_plugins.detectors.exact.proof import Proof
from ecdbench_plugins.detectors.exact.solver import Undecided
from ecdbench_plugins.metrics.variance import Variance
from tests.support.brute_force import best_isolation, contested_tasks, least_isolation, tasks
from tests.support.networks import task_for


def detect(task, **parameters):
    return Exact(**parameters).detect(task, np.random.default_rng(0))


def path(opinions):
    count = len(opinions)
    return Network(Graph.from_edges(range(count - 1), range(1, count), directed=False), opinions)


@settings(max_examples=150)
@given(tasks() | contested_tasks())
def test_without_a_first_guess_the_proof_reaches_the_optimum_of_brute_force(task):
    proof = Proof(task, deadline=math.inf)
    assert proof.complete()
    assert best_isolation(task, [proof.best] if proof.best else []) == least_isolation(task)
    assert proof.lower_bound() == least_isolation(task)


@settings(max_examples=30)
@given(tasks())
def test_the_notes_say_what_is_proven(task):
    optimum = least_isolation(task)
    assert best_isolation(task, detect(task)) == optimum
    feasible = {"proven_optimal": True, "proven_infeasible": False, "lower_bound": optimum}
    infeasible = {"proven_optimal": False, "proven_infeasible": True}
    assert task.notes == (feasible if optimum < math.inf else infeasible)


@given(contested_tasks())
def test_the_bound_of_an_unfinished_proof_holds(task):
    def give_up(*arguments):
        raise Undecided

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(proof_module, "best_set", give_up)
        proof = Proof(task, deadline=math.inf)
        proof.complete()
    assert 0 <= proof.lower_bound() <= least_isolation(task)


def test_large_pieces_that_are_better_together_are_not_one_chamber():
    # The first four nodes are isolated but too moderate; the pair near the end is the reverse.
    network = path([0.5, 0.5, 0.5, 0.5, -1, 0, -1, 0, -1, 1, 0.9, -1])
    together = task_for(network, min_size=2, min_extremism=0.6, connected=False)
    apart = replace(together, problem=replace(together.problem, connected=True))
    for task in (together, apart):
        proof = Proof(task, deadline=math.inf)
        assert proof.complete()
        assert proof.best.isolation == least_isolation(task)
    assert least_isolation(together) < least_isolation(apart)


@pytest.mark.parametrize(("margin", "feasible"), [(-1e-8, False), (0, True)])
def test_the_referee_decides_within_the_solvers_tolerance(margin, feasible):
    task = task_for(path([1, 0.5, -1, 0.5, -1]), min_size=2, max_spread=0.0625 + margin)
    proof = Proof(task, deadline=math.inf)
    assert proof.complete()
    assert (proof.best is not None) == feasible


def test_out_of_time_it_answers_without_a_proof():
    task = task_for(path(np.repeat([1, -1], 12)))
    assert best_isolation(task, detect(task, time_limit=1e-9)) == 1 / 22
    assert task.notes == {"proven_optimal": False, "proven_infeasible": False, "lower_bound": 0}


class Cut(Isolation):
    def value(self, group):
        return group.cut


class OwnVariance(Variance):
    pass


@pytest.mark.parametrize(
    ("size", "metrics", "reason"),
    [
        (MAX_NODES + 1, {}, "too large for exact: it has 1,001 nodes"),
        (5, {"isolation": Cut()}, "cannot model the isolation metric Cut"),
        (5, {"homogeneity": OwnVariance()}, "cannot model the homogeneity metric OwnVariance"),
    ],
)
def test_it_declines_with_the_reason(size, metrics, reason):
    with pytest.raises(Skipped, match=reason):
        detect(task_for(path(np.zeros(size)), **metrics))


def test_it_proves_the_optimum_of_polbooks(data_folder):
    books = ecdbench.load_dataset("polbooks")
    task = task_for(Network(books.graph, books.opinions))
    assert round(best_isolation(task, detect(task)), 6) == 0.057214
    assert task.notes["proven_optimal"]
