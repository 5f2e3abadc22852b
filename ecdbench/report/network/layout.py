"""Where the nodes of a picture go."""

import random

import igraph
import numpy as np
from numpy.typing import NDArray

from ecdbench.core.model.arrays import Floats

MARGIN = 18
LANDMARKS = 40


def force_layout(count: int, edges: NDArray[np.intp], pulls: Floats) -> Floats:
    """Fruchterman and Reingold's forces. A hub's edges pull less, or a dense set would shrink to a dot."""
    ends, first = np.unique(np.sort(edges, axis=1), axis=0, return_index=True)
    graph = igraph.Graph(n=count, edges=ends.tolist())
    weights = pulls[first] / np.array(graph.degree())[ends].min(axis=1)
    igraph.set_random_number_generator(random.Random(0))
    try:
        layout = graph.layout_fruchterman_reingold(
            weights=weights.tolist() or None, niter=200, grid=False, seed=_start(graph).tolist()
        )
    finally:
        igraph.set_random_number_generator(random)
    return np.array(layout.coords, dtype=np.float64)


def _start(graph: igraph.Graph) -> Floats:
    """Places by the distances to a few nodes. From random places, the forces leave a wide graph folded."""
    rng, count = np.random.default_rng(0), graph.vcount()
    hops = np.array(graph.distances(rng.permutation(count)[:LANDMARKS].tolist()), dtype=np.float64).T
    hops = np.minimum(hops, hops[np.isfinite(hops)].max() + 1)
    hops -= hops.mean(axis=1, keepdims=True)
    hops -= hops.mean(axis=0)
    places = rng.normal(scale=0.1, size=(count, 2))
    if hops.any():
        axes = hops @ np.linalg.svd(hops, full_matrices=False).Vh[:2].T
        places += axes / axes.std()
    return places * np.sqrt(count) / 2  # type: ignore[no-any-return]


def fitted(places: Floats, width: int, height: int) -> Floats:
    """Turned so that the long side lies flat, with strays drawn in, and scaled to the frame."""
    places = places - places.mean(axis=0)
    distances = np.linalg.norm(places, axis=1, keepdims=True)
    if not distances.any():
        return np.full(places.shape, [width / 2, height / 2])
    reach = 2 * np.quantile(distances[distances > 0], 0.75)
    places *= np.tanh(distances / reach) / np.maximum(distances, 1e-9)
    places = places @ np.linalg.eigh(places.T @ places).eigenvectors[:, ::-1]
    low, high = places.min(axis=0), places.max(axis=0)
    frame = np.array([width, height])
    scales = (frame - 2 * MARGIN) / np.maximum(high - low, 1e-9)
    scaled: Floats = (places - (low + high) / 2) * np.minimum(scales, 1.5 * scales.min()) + frame / 2
    return scaled
