import networkx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ecdbench import Graph, Skipped
from ecdbench_plugins.measures.laplacian import solver
from ecdbench_plugins.measures.laplacian.elimination import _sort_falling, factor_of
from ecdbench_plugins.measures.laplacian.solver import LaplacianSolver


def system(graph, grounded, rng, weighted=False):
    """The adjacency, the ground, the dense matrix, and a right-hand side that has a solution."""
    graph = Graph.from_networkx(graph)
    adjacency = (graph.with_weights(rng.lognormal(size=graph.edge_count)) if weighted else graph).to_scipy()
    ground = (rng.random(graph.node_count) < grounded) * 2.0
    matrix = np.diag(adjacency.sum(axis=1) + ground) - adjacency.toarray()
    return adjacency, ground, matrix, matrix @ rng.normal(size=graph.node_count)


@given(st.integers(1, 40), st.floats(0, 1), st.sampled_from([0, 0.1, 1]), st.booleans(), st.integers(0, 999))
def test_either_preconditioner_solves_the_system(nodes, density, grounded, strong, seed):
    graph = networkx.gnp_random_graph(nodes, density**3, seed=seed)
    adjacency, ground, matrix, b = system(graph, grounded, np.random.default_rng(seed), weighted=seed % 2)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(solver, "CHEAP_STEPS", 0 if strong else 100)
        patch.setattr(solver, "MOST_STEPS", 100 if strong else 0)
        np.testing.assert_allclose(matrix @ LaplacianSolver(adjacency, ground).solve(b), b, atol=1e-6)


@pytest.mark.parametrize("grounded", [0, 0.2])
@pytest.mark.parametrize(
    "graph", [networkx.random_labeled_tree(60, seed=0), networkx.cycle_graph(30), networkx.empty_graph(3)]
)
def test_the_factor_of_a_tree_or_a_ring_is_exact(graph, grounded):
    adjacency, ground, matrix, b = system(graph, grounded, np.random.default_rng(0), weighted=True)
    x = np.empty(len(b))
    product = factor_of(adjacency.indptr, adjacency.indices, adjacency.data, ground, complete=False).solve(
        b, x
    )
    np.testing.assert_allclose(matrix @ x, b, atol=1e-10)
    assert product == pytest.approx(b @ x)


def test_a_mesh_takes_few_steps_once_the_cheap_ones_fail(monkeypatch):
    adjacency = Graph.from_networkx(networkx.grid_2d_graph(8, 1000)).to_scipy()
    x = np.random.default_rng(0).normal(size=8000).cumsum()
    b = adjacency.sum(axis=1) * x - adjacency @ x
    monkeypatch.setattr(solver, "MOST_STEPS", 0)
    with pytest.raises(Skipped, match="did not converge"):
        LaplacianSolver(adjacency, np.zeros(8000)).solve(b)
    monkeypatch.setattr(solver, "MOST_STEPS", 60)
    assert np.ptp(LaplacianSolver(adjacency, np.zeros(8000)).solve(b) - x) < 1e-4


@given(st.lists(st.floats(0, 9), max_size=60))
def test_sorting_keeps_each_item_with_its_key(values):
    keys, items = np.array(values, float), np.arange(len(values), dtype=np.int32)
    _sort_falling(keys, items)
    assert keys.tolist() == sorted(values, reverse=True) == [values[item] for item in items]
    assert len(set(items)) == len(values)
