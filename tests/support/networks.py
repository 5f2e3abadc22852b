"""Random networks for property tests."""

import numpy as np
from hypothesis import strategies as st

from ecdbench import Categories, Graph, Network, Problem, Task, Topics
from ecdbench_plugins.metrics.ratio import Ratio
from ecdbench_plugins.metrics.variance import Variance


@st.composite
def networks(draw, min_nodes=1, max_nodes=30, directed=None):
    """Sparse to dense graphs with sinks and isolated nodes, and opinions that may be tied or constant."""
    count = draw(st.integers(min_nodes, max_nodes))
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    adjacency = rng.random((count, count)) < draw(st.sampled_from([0.2, 0.05, 0.1, 0.4, 0.8]))
    adjacency[rng.random(count) < 0.1] = False
    isolated = rng.random(count) < 0.1
    adjacency[isolated] = adjacency[:, isolated] = False
    opinions = {
        "leaning": np.clip(rng.normal(0.4, 0.5, count), -1, 1),
        "uniform": rng.uniform(-1, 1, count),
        "tied": rng.choice([-1, -0.5, 0, 0.5, 1, 1], count),
        "constant": np.full(count, rng.choice([-1, 0, 0.5])),
    }
    is_directed = draw(st.sampled_from([True, False])) if directed is None else directed
    graph = Graph.from_edges(*np.nonzero(adjacency), node_count=count, directed=is_directed)
    return Network(graph, opinions[draw(st.sampled_from(list(opinions)))])


def task_for(network, homogeneity=None, isolation=None, available=None, **problem):
    return Task(network, Problem(**problem), homogeneity or Variance(), isolation or Ratio(), available)


def rich_network(kind="topics", seed=0, directed=True):
    """Three weighted groups of 20 with labels, on two topics or in three categories. A few are missing."""
    rng = np.random.default_rng(seed)
    group = np.repeat(np.arange(3), 20)
    ends = np.nonzero(rng.random((60, 60)) < np.where(group[:, None] == group, 0.4, 0.02))
    graph = Graph.from_edges(*ends, directed=directed, weights=rng.lognormal(size=len(ends[0])))
    values = np.array([[0.8, 0], [-0.6, 0.5], [-0.2, -0.7]])[group] + rng.normal(0, 0.05, (60, 2))
    values[[3, 25], 0] = values[25, 1] = np.nan
    codes = np.where(np.arange(60) == 25, -1, group)
    space = (
        Topics(["tax", "war"], values) if kind == "topics" else Categories(["red", "green", "blue"], codes)
    )
    return Network.from_space(graph, space, [f"user {node}" for node in range(60)])
