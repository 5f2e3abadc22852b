"""The Friedkin–Johnsen equilibrium."""

import numpy as np

from ecdbench import Floats, Graph, Nodes, kernel

TOLERANCE = 1e-10


def equilibrium(graph: Graph, innate: Floats) -> Floats:
    """The x of (I + L)x = ``innate``, with L the Laplacian of A + Aᵀ.

    Conjugate gradients with a diagonal preconditioner. SciPy's takes its dot products from BLAS, whose
    rounding changes with the number of threads.
    """
    diagonal = 1.0 + graph.out_degrees + graph.in_degrees
    solution, residual = np.zeros(len(innate)), innate.copy()
    direction = residual / diagonal
    error = _dot(residual, direction)
    goal = TOLERANCE**2 * error
    while error > goal:
        image = diagonal * direction
        _subtract_neighbours(graph.out_start, graph.out_nodes, direction, image)
        _subtract_neighbours(graph.in_start, graph.in_nodes, direction, image)
        step = error / _dot(direction, image)
        solution += step * direction
        residual -= step * image
        scaled = residual / diagonal
        error, previous_error = _dot(residual, scaled), error
        direction = scaled + error / previous_error * direction
    return solution


def _dot(left: Floats, right: Floats) -> float:
    return float((left * right).sum())


@kernel
def _subtract_neighbours(start: Nodes, neighbours: Nodes, values: Floats, image: Floats) -> None:
    for node in range(len(values)):
        total = 0.0
        for edge in range(np.uint32(start[node]), np.uint32(start[node + 1])):
            total += values[np.uint32(neighbours[edge])]
        image[node] -= total
