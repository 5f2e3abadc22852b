"""Random networks for property tests."""

import numpy as np
from hypothesis import strategies as st

from ecdbench import Graph, Network, Problem, Task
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
