"""Opinions for nodes that have none, from their neighbours."""

import numpy as np

from ecdbench.core.model.arrays import Floats
from ecdbench.core.model.graph import Graph


def propagated(graph: Graph, opinions: Floats) -> Floats:
    """Fill NaNs in waves: each takes the mean of its neighbours, in either direction, that have a value."""
    adjacency = graph.unweighted().undirected().to_scipy()
    opinions = opinions.copy()
    wave = np.flatnonzero(np.isnan(opinions) & (adjacency @ ~np.isnan(opinions) > 0))
    while len(wave):
        rows = adjacency[wave]
        around = opinions[rows.indices]
        is_known = ~np.isnan(around)
        starts = rows.indptr[:-1]
        opinions[wave] = np.add.reduceat(np.nan_to_num(around), starts) / np.add.reduceat(is_known, starts)
        beyond = rows.indices[~is_known]
        wave = np.unique(beyond[np.isnan(opinions[beyond])])
    return opinions
