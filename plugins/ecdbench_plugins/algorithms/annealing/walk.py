"""Simulated annealing of one set, which may cross the problem's bounds at a price."""

from typing import Any, NamedTuple

import numpy as np

from ecdbench import Floats, Nodes, kernel
from ecdbench_plugins.algorithms.annealing.landscape import Links, Workspace
from ecdbench_plugins.algorithms.annealing.members import enlist, flip, release, survey
from ecdbench_plugins.algorithms.annealing.totals import (
    Rules,
    Totals,
    anchored,
    conductance,
    cost,
    empty,
    gaps,
    moved,
)

DRAW_COUNT = 2**13


class Schedule(NamedTuple):
    """One walk's settings. Heat and price are relative to the start's edges a member."""

    stages: int
    work: int
    heat: float
    price: float
    first_draw: int
    sweeps: int
    chill: float
    step: float
    width: float
    cold: float
    power: float


@kernel
def _ramp(excess: float, width: float) -> float:
    """max(0, 2·excess), with the corner rounded from −width to width."""
    bend = min(max(excess + width, 0.0), 2 * width)
    return bend * bend * (0.5 / width) + 2 * max(excess - width, 0.0)


@kernel
def _fine(
    totals: Totals, rules: Rules, prices: tuple[float, float, float], size: float, width: float
) -> float:
    extremism, spread, misfit = gaps(totals, rules)
    return (
        prices[0] * _ramp(size * extremism, width)
        + prices[1] * _ramp(size * spread, width)
        + prices[2] * max(misfit, 0.0)
    )


@kernel
def _adjusted(price: float, gap: float, step: float, usual: float) -> float:
    return min(price * step, 1e3 * usual) if gap > 0 else max(price / step, 0.03 * usual)


@kernel
def walk(
    links: Links,
    rules: Rules,
    space: Workspace,
    counters: Any,
    start: Nodes,
    loose: Nodes,
    schedule: Schedule,
    draws: Floats,
) -> tuple[int, float]:
    """Anneal from ``start``. Returns the size and cost of the best set seen, which is left in ``queue``."""
    cells, listed, touched = space.cells, space.listed, space.touched
    counters.era = 1
    totals = empty(0.0)
    for node in start:
        totals = moved(totals, rules, cells[node], 1.0, float(cells[node].links))
        flip(links, space, counters, node)
    if rules.connected:
        stale = counters.rank
        survey(links, space, counters, start[0])
        for node in start:
            if cells[node].rank <= stale:
                totals = moved(totals, rules, cells[node], -1.0, float(cells[node].links))
                flip(links, space, counters, node)
    totals = anchored(totals, rules, cells, touched, counters.touched)
    best = cost(totals, rules)
    counters.era += 1

    density = max(totals.internal / totals.size / links.weight, 1.0)
    usual = links.weight * density
    prices = (schedule.price * usual, schedule.price * usual, float(usual))
    draw, width = schedule.first_draw, schedule.width
    for stage in range(schedule.stages):
        progress = max(stage / max(schedule.stages - 1, 1), counters.work / schedule.work)
        if progress > 1 or best == 0:
            break
        temperature = schedule.heat * links.weight * density**schedule.power * schedule.chill**progress
        draw += 1
        first = int(draws[draw % DRAW_COUNT] * 1e9)
        stale = counters.rank
        for index in range(counters.touched):
            node = touched[(first + index) % counters.touched]
            if 0 < cells[node].rank <= stale:
                enlist(space, counters, node)
                survey(links, space, counters, node)
                if rules.connected:
                    break
        for index in range(min(len(loose), 64 + 2 * int(totals.size))):
            enlist(space, counters, loose[index if index & 1 else (first + index) % len(loose)])
        totals = anchored(totals, rules, cells, touched, counters.touched)

        for _ in range(schedule.sweeps):
            extremism, spread, misfit = gaps(totals, rules)
            prices = (
                _adjusted(prices[0], extremism, schedule.step, usual),
                _adjusted(prices[1], spread, schedule.step, usual),
                _adjusted(prices[2], misfit, schedule.step, usual),
            )
            fine = _fine(totals, rules, prices, totals.size, width)
            kept = 1.0 - conductance(totals)
            counters.work += 8 + 2 * counters.listed
            for index in range(counters.listed - 1, -1, -1):
                node = listed[index]
                cell = cells[node]
                sign = -1.0 if cell.rank else 1.0
                change = sign * (kept * cell.degree - cell.links) - fine
                if (cell.links == 0 and rules.connected) or totals.size + sign == 0:
                    change = np.inf
                after = totals
                if change < schedule.cold * temperature:
                    after = moved(totals, rules, cell, sign, float(cell.links))
                    change += _fine(after, rules, prices, totals.size, width)
                if change >= schedule.cold * temperature:
                    cell.listed = False
                    counters.listed -= 1
                    listed[index] = listed[counters.listed]
                    continue
                draw += 1
                if change > temperature * draws[draw % DRAW_COUNT]:
                    continue
                if cell.rank and rules.connected and not release(links, space, counters, node):
                    continue
                flip(links, space, counters, node)
                totals = after
                if rules.absolute and cost(totals, rules) < best:
                    totals = anchored(totals, rules, cells, touched, counters.touched)
                    counters.work += counters.touched
                if cost(totals, rules) < best:
                    best = cost(totals, rules)
                    counters.era += 1
                fine = _fine(totals, rules, prices, totals.size, width)
                kept = 1.0 - conductance(totals)

    size = 0
    for index in range(counters.touched):
        node = touched[index]
        cell = cells[node]
        if cell.was_member if cell.era == counters.era else cell.rank > 0:
            space.queue[size] = node
            size += 1
        if cell.rank:
            for edge in range(links.start[node], links.start[node + 1]):
                cells[links.nodes[edge]].links = 0
        cell.rank = cell.era = 0
    for index in range(counters.listed):
        cells[listed[index]].listed = False
    return size, best
