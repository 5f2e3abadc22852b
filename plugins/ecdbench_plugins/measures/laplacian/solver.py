"""Conjugate gradients, with a cheap preconditioner first and a strong one where that is too slow."""

from functools import cached_property
from typing import Any

import numpy as np

from ecdbench import Floats, Nodes, Skipped, kernel
from ecdbench_plugins.measures.laplacian.elimination import Factor, factor_of
from ecdbench_plugins.measures.undirected import weights_of

TOLERANCE = 1e-8
CHEAP_STEPS = 6  # For each unit of mean degree, since the strong factor costs more on a denser graph.
MOST_STEPS = 2000


class LaplacianSolver:
    """Solves (L + diag(ground)) x = b. On a component without ground, b must sum to 0.

    The cheap preconditioner eliminates trees and chains, and keeps only the diagonal of the rest. That is
    enough for a well-knit core. Meshes and loosely joined communities need every node eliminated, which would
    cost far more than it saves on such a core.
    """

    def __init__(self, adjacency: Any, ground: Floats) -> None:
        self._graph: tuple[Nodes, Nodes, Floats | None, Floats] = (
            np.asarray(adjacency.indptr, np.int32),
            np.asarray(adjacency.indices, np.int32),
            weights_of(adjacency),
            ground,
        )
        self._cheap = factor_of(*self._graph, complete=False)

    @cached_property
    def _strong(self) -> Factor:
        return factor_of(*self._graph, complete=True)

    def solve(self, b: Floats) -> Floats:
        x, residual = np.zeros(len(b)), b.copy()
        cheap_steps = CHEAP_STEPS * (1 + len(self._graph[1]) // len(b))
        if not (
            self._improve(x, residual, b, self._cheap, cheap_steps)
            or self._improve(x, residual, b, self._strong, MOST_STEPS)
        ):
            raise Skipped("the linear solver did not converge")
        return x

    def _improve(self, x: Floats, residual: Floats, b: Floats, factor: Factor, steps: int) -> bool:
        """Update ``x`` and its residual in place. Whether they became accurate within ``steps``."""
        direction, smoothed = np.empty(len(b)), np.empty(len(b))
        goal = TOLERANCE**2 * factor.solve(b, direction)
        error = factor.solve(residual, direction)
        for _ in range(steps):
            if error <= goal:
                break
            _step(*self._graph, direction, error, x, residual, smoothed)
            previous, error = error, factor.solve(residual, smoothed)
            direction *= error / previous
            direction += smoothed
        return error <= goal


@kernel
def _step(
    start: Nodes,
    neighbours: Nodes,
    weights: Floats | None,
    ground: Floats,
    direction: Floats,
    error: float,
    x: Floats,
    residual: Floats,
    image: Floats,
) -> None:
    """Move ``x`` to the least error along ``direction``. ``image`` is scratch space."""
    curvature = 0.0
    for node in range(len(x)):
        own = direction[node]
        total = ground[node] * own
        for edge in range(np.uint32(start[node]), np.uint32(start[node + 1])):
            gap = own - direction[np.uint32(neighbours[edge])]  # Differences keep their digits.
            total += gap if weights is None else gap * weights[edge]
        image[node] = total
        curvature += own * total
    length = error / curvature
    for node in range(len(x)):
        x[node] += length * direction[node]
        residual[node] -= length * image[node]
