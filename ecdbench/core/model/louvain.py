"""Communities at every scale, by Louvain's method (Blondel and others 2008) at falling resolutions."""

import math
from typing import Any

import numpy as np
from numpy.random import Generator

from ecdbench.core.compute import kernel
from ecdbench.core.model.arrays import Floats, Nodes
from ecdbench.core.prefetch import AHEAD, prefetch

# The steps are small at the end, where one too large would merge two camps before they have formed.
RESOLUTION_STEP, LAST_RESOLUTIONS = 3.0, (2.0, 1.0, 0.6, 0.25)
# Merging need only be rough, since single nodes move afterwards.
ROUGH_SWEEPS, SWEEPS, RUNS = 2, 8, 2048
# The moves of a smaller share of the nodes are left out of the graph among the communities.
FEW_MOVED = 0.01

Matrix = tuple[Nodes, Nodes, Any]  # Symmetric and in CSR form, with float32 entries.


def louvain_levels(matrix: Matrix, rng: Generator) -> list[Nodes]:
    """Distinct partitions from fine to coarse, each as a number for every node. Every node has an edge.

    Each starts from the one before. Its communities merge, and then single nodes move.
    """
    start, _, strengths = matrix
    volumes = np.add.reduceat(strengths, start[:-1], dtype=np.float64)
    # Modularity merges communities with fewer links than this, whatever the graph shows.
    steps = int(math.log(max(math.sqrt(start[-1]) / 24, 1), RESOLUTION_STEP))
    resolutions = [*LAST_RESOLUTIONS[0] * RESOLUTION_STEP ** np.arange(steps, 0, -1), *LAST_RESOLUTIONS]
    labels = _moved(matrix, volumes, _apart(volumes), RESOLUTION_STEP * resolutions[0], rng)
    levels, blocks = [labels], contracted(matrix, labels)
    for resolution in resolutions:
        sums = np.bincount(labels, volumes)
        merged = _apart(sums)
        while (step := _moved(blocks, sums, _apart(sums), resolution, rng)).max() + 1 < len(step):
            merged, sums, blocks = step[merged], np.bincount(step, sums), contracted(blocks, step)
        if merged.max() == 0:
            break
        if merged.max() < labels.max():
            coarser, grown = merged[labels], (np.bincount(merged) > 1)[merged]
            labels = _moved(matrix, volumes, coarser, resolution, rng, SWEEPS, grown[labels])
            levels.append(labels)
            if labels.max() < coarser.max() or np.mean(labels != coarser) >= FEW_MOVED:
                del blocks  # It can be nearly as large as the graph.
                blocks = contracted(matrix, labels)
    return levels


def _apart(volumes: Any) -> Nodes:
    return np.arange(len(volumes), dtype=np.int32)


def _moved(
    matrix: Matrix,
    volumes: Any,
    labels: Nodes,
    resolution: float,
    rng: Generator,
    sweeps: int = ROUGH_SWEEPS,
    waiting: Any = True,
) -> Nodes:
    """``labels`` after single nodes have moved, beginning with those that are ``waiting``."""
    # In runs of consecutive nodes, whose edges lie together in memory.
    labels, run = labels.copy(), len(labels) // RUNS + 1
    order = (run * rng.permutation(len(labels) // run + 1)[:, None] + np.arange(run)).astype(np.int32)
    order = order[order < len(labels)]
    totals: Any = np.bincount(labels, volumes, len(labels))
    scratch = (
        np.full(len(labels), waiting),
        np.zeros(len(labels), np.float32),
        np.empty(len(labels) + 1, np.int32),
    )
    _move(*matrix, volumes, labels, totals, resolution / volumes.sum(), order, sweeps, *scratch)
    return (np.cumsum(np.bincount(labels) > 0, dtype=np.int32) - 1)[labels]


def contracted(matrix: Matrix, labels: Nodes) -> Matrix:
    """The graph among the communities, without loops."""
    count = int(labels.max()) + 1
    room = min(len(matrix[1]), count**2) + 1
    start, others, strengths = np.zeros(count + 1, np.int32), np.empty(room, np.int32), np.empty(room, "f4")
    order = np.argsort(labels.astype(np.min_scalar_type(count)), kind="stable").astype(np.int32)
    _contract(*matrix, labels, order, start, others, strengths, np.zeros(count, np.float32))
    start = np.maximum.accumulate(start)  # A number that no node has gets an empty row.
    return start, others[: start[-1]], strengths[: start[-1]]


@kernel
def _move(
    start: Nodes,
    others: Nodes,
    strengths: Any,
    volumes: Floats,
    labels: Nodes,
    totals: Floats,
    price: float,
    order: Nodes,
    sweeps: int,
    waiting: Any,
    pull: Any,
    met: Nodes,
) -> None:
    """Move each node to the community that gains most, and look again at those it left behind."""
    for sweep in range(sweeps):
        for position, node in enumerate(order):
            if not waiting[node]:
                continue
            later = start[order[min(position + AHEAD, len(order) - 1)]]
            prefetch(others, later)
            prefetch(strengths, later)
            waiting[node], count, own = False, 0, labels[node]
            first, last = np.uint32(start[node]), np.uint32(start[node + 1])
            for edge in range(first, last):
                label = np.uint32(labels[np.uint32(others[edge])])
                met[np.uint32(count)] = label
                count += pull[label] == 0
                pull[label] += strengths[edge]
            totals[own] -= volumes[node]
            best, most = own, pull[own] - price * volumes[node] * totals[own] + 1e-9
            for place in range(count):
                label = np.uint32(met[place])
                gain = pull[label] - price * volumes[node] * totals[label]
                pull[label] = 0
                if gain > most:
                    best, most = met[place], gain
            totals[best] += volumes[node]
            labels[node] = best
            if best != own and sweep < sweeps - 1:
                for edge in range(first, last):
                    other = np.uint32(others[edge])
                    waiting[other] |= labels[other] != best


@kernel
def _contract(
    start: Nodes,
    others: Nodes,
    strengths: Any,
    labels: Nodes,
    order: Nodes,
    new_start: Nodes,
    new_others: Nodes,
    new_strengths: Any,
    pull: Any,
) -> None:
    """``order`` has the nodes by community. The loop over edges has no branch, since none is predictable."""
    first, count = 0, 0
    for position, node in enumerate(order):
        own, later = labels[node], start[order[min(position + AHEAD, len(order) - 1)]]
        prefetch(others, later)
        prefetch(strengths, later)
        pull[own] = 1  # As if met already, so that loops are left out.
        for edge in range(np.uint32(start[node]), np.uint32(start[node + 1])):
            label = np.uint32(labels[np.uint32(others[edge])])
            new_others[np.uint32(count)] = label
            count += pull[label] == 0
            pull[label] += strengths[edge]
        if position + 1 == len(order) or labels[order[position + 1]] != own:
            for place in range(np.uint32(first), np.uint32(count)):
                label = np.uint32(new_others[place])
                new_strengths[place], pull[label] = pull[label], 0
            new_start[own + 1], pull[own], first = count, 0, count
