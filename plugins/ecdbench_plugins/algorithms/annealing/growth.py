"""Greedy growth from seeds, which gives the annealer its starts."""

from typing import Any, NamedTuple

import numpy as np

from ecdbench import Floats, Nodes, kernel
from ecdbench_plugins.algorithms import heap
from ecdbench_plugins.algorithms.annealing.landscape import Links, Workspace
from ecdbench_plugins.algorithms.annealing.totals import (
    Rules,
    Totals,
    anchored,
    conductance,
    empty,
    moved,
    shortfall,
)


class Taste(NamedTuple):
    """How one growth chooses: its next node, by ``centre`` and ``pull``, and its prefix, by ``strictness``."""

    centre: float
    pull: float
    strictness: float


@kernel
def grow(
    links: Links, rules: Rules, space: Workspace, base: Nodes, taste: Taste, least: int, limit: int, work: int
) -> tuple[int, float, int]:
    """Extend ``base`` to ``limit`` nodes, or until ``work`` links are read, leaving the order in ``touched``.

    The next node has the greatest links/(2·degree + 1) − pull·(opinion − centre)². Returns the size,
    at least ``least`` if possible, of the prefix with the best score; that score; and the work done.
    """
    cells, order, seen, queue, keys = space.cells, space.touched, space.listed, space.queue, space.keys
    places = cells.parent
    totals = empty(taste.centre)
    size = queued = seen_count = spent = best_size = 0
    best_score = np.inf
    for node in base:
        cells[node].rank = 1
    while size < len(base) or (size < limit and queued > 0):
        if size < len(base):
            node = base[size]
        else:
            node = queue[0]
            if spent + links.start[node + 1] - links.start[node] > work:
                break
            queued -= 1
            if queued:
                heap.settle(keys, queue, places, queued, size * 0, keys[queued], queue[queued])
        cell = cells[node]
        cell.rank = 1
        order[size] = node
        size += 1
        totals = moved(totals, rules, cell, 1.0, float(cell.links))
        if rules.absolute and (size < 32 or size & (size - 1) == 0):
            totals = anchored(totals, rules, cells, order, size)
        score = _score(totals, rules, taste)
        if score <= best_score or size <= least:
            best_size, best_score = size, score
        for edge in range(links.start[node], links.start[node + 1]):
            other = links.nodes[edge]
            cell = cells[other]
            cell.links += links.weight
            if cell.rank:
                continue
            if not cell.listed:
                cell.listed, cell.parent = True, queued
                seen[seen_count] = other
                seen_count += 1
                queued += 1
            heap.rise(keys, queue, places, np.int64(cell.parent), _appeal(cell, taste), np.int32(other))
        spent += 8 + links.start[node + 1] - links.start[node]
    for index in range(seen_count + size):
        cell = cells[seen[index] if index < seen_count else order[index - seen_count]]
        cell.links, cell.rank, cell.listed = 0, 0, False
    return best_size, best_score, spent


@kernel
def grow_seeds(
    links: Links,
    rules: Rules,
    space: Workspace,
    seeds: Nodes,
    tastes: Floats,
    limit: int,
    work_each: int,
    work: int,
    covered: Any,
    members: Nodes,
    ends: Nodes,
    scores: Floats,
) -> int:
    """Grow each seed that no earlier prefix covers, until the work is done or ``members`` is full.

    Prefix i is ``members[ends[i]:ends[i + 1]]``. Returns their number.
    """
    count = 0
    for index in range(len(seeds)):
        if work <= 0 or ends[count] + limit > len(members):
            break
        if covered[seeds[index]]:
            continue
        taste = Taste(tastes[index, 0], tastes[index, 1], tastes[index, 2])
        least = max(rules.min_size, limit // 8)
        size, scores[count], spent = grow(
            links, rules, space, seeds[index : index + 1], taste, least, limit, work_each
        )
        work -= spent
        for position in range(size):
            members[ends[count] + position] = space.touched[position]
            covered[space.touched[position]] = True
        ends[count + 1] = ends[count] + size
        count += 1
    return count


@kernel
def peel(
    links: Links, rules: Rules, space: Workspace, base: Nodes, taste: Taste, least: int, most: int
) -> int:
    """Growth in reverse: take from ``base`` the node that growth would want least, down to ``least`` nodes.

    Leaves in ``touched`` an order whose prefixes are the sets passed. Returns the size, at most ``most``,
    of that with the best score.
    """
    cells, order, queue, keys = space.cells, space.touched, space.queue, space.keys
    places = cells.parent
    size, totals = len(base), empty(taste.centre)
    for node in base:
        cells[node].rank = 1
    for place, node in enumerate(base):
        cell = cells[node]
        for edge in range(links.start[node], links.start[node + 1]):
            cell.links += links.weight * cells[links.nodes[edge]].rank
        totals = moved(totals, rules, cell, 1.0, 0.5 * cell.links)
        heap.rise(keys, queue, places, place, -_appeal(cell, taste), node)
    best_size, best_score = size, np.inf
    while size > least:
        node = queue[0]
        size -= 1
        order[size] = node
        heap.settle(keys, queue, places, size, size * 0, keys[size], queue[size])
        totals = moved(totals, rules, cells[node], -1.0, float(cells[node].links))
        cells[node].rank = cells[node].links = 0
        for edge in range(links.start[node], links.start[node + 1]):
            cell = cells[links.nodes[edge]]
            if cell.rank:
                cell.links -= links.weight
                heap.rise(
                    keys,
                    queue,
                    places,
                    np.int64(cell.parent),
                    -_appeal(cell, taste),
                    np.int32(links.nodes[edge]),
                )
        if rules.absolute and (size < 32 or size % (size // 8) == 0):
            totals = anchored(totals, rules, cells, queue, size)
        score = _score(totals, rules, taste)
        if size <= most and score < best_score:
            best_size, best_score = size, score
    for index in range(size):
        order[index] = node = queue[size - 1 - index]
        cells[node].rank = cells[node].links = 0
    return best_size


@kernel
def _appeal(cell: Any, taste: Taste) -> float:
    return cell.links / (2 * cell.degree + 1) - taste.pull * (cell.opinion - taste.centre) ** 2


@kernel
def _score(totals: Totals, rules: Rules, taste: Taste) -> float:
    return conductance(totals) + taste.strictness * shortfall(totals, rules)
