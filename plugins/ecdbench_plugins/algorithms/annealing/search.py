"""Walks in rounds: the sets that one round finds are varied to give the next its starts.

Work is counted, never timed, and is dealt to a fixed number of lanes with a random stream each. So
neither the machine's load nor the number of threads changes a result.
"""

from collections.abc import Callable, Iterable, Sequence
from itertools import chain, islice
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.random import Generator

from ecdbench import Nodes, thread_map
from ecdbench_plugins.algorithms.annealing.landscape import Landscape
from ecdbench_plugins.algorithms.annealing.members import STATE
from ecdbench_plugins.algorithms.annealing.moves import DRAW_COUNT
from ecdbench_plugins.algorithms.annealing.pool import Found, distinct
from ecdbench_plugins.algorithms.annealing.starts import grown_starts, size_limits
from ecdbench_plugins.algorithms.annealing.totals import Rules
from ecdbench_plugins.algorithms.annealing.variations import Variations, around
from ecdbench_plugins.algorithms.annealing.walk import Schedule, walk

Item = TypeVar("Item")

# A unit of work is about one link read. OVERHEAD is what Python adds to each walk.
BASE_WORK, WORK_A_LINK, OVERHEAD = 1.6e7, 30, 6_000
LEAST_WORK, MOST_WORK_A_NODE, LEAST_THREADED_WORK = 3e5, 5e4, 5e6
GROWTH_SHARE, SCREENING_SHARE, ROUND_SHARE = 0.08, 0.2, 0.1
LANES, POOL_SIZE = 4, 200
SCREENING_STAGES, FIRST_STAGES, LAST_STAGES = 3.0, 2.5, 6.0
SCREENING_HEAT, HEAT, PRICE = 0.3, 0.6, 0.12


class Harvest(NamedTuple):
    found: list[Found]
    work: int


class Search:
    """One search of a landscape, under one set of rules."""

    def __init__(self, landscape: Landscape, rules: Rules, effort: float, rng: Generator) -> None:
        self.landscape, self.rules, self.rng = landscape, rules, rng
        count = len(landscape.nodes)
        usual = BASE_WORK + WORK_A_LINK * len(landscape.links.nodes)
        # Tiny graphs have few sets to try, and are searched before every timed run.
        self.budget = effort * max(min(usual, MOST_WORK_A_NODE * count, count**4), LEAST_WORK)
        self.spent = 0
        self.draws = rng.standard_exponential(DRAW_COUNT)
        self.loose = landscape.nodes[:0] if rules.connected else landscape.cheapest_first()

    def run(self, starts: Sequence[Nodes] | None = None) -> list[Found]:
        """Distinct sets, best first, from ``starts`` (the most promising first) or else from seeds."""
        pool = self._pooled(self._screen_seeds() if starts is None else self._screen(starts))
        while self.spent < self.budget and pool[0].cost > 0:
            pool = self._pooled(pool + self._round(pool))
        return pool

    def _screen_seeds(self) -> list[Found]:
        growth = GROWTH_SHARE * self.budget
        limits = size_limits(self.landscape, self.rules, growth / 4)
        self.spent += int(growth)

        def lane(limit: int, rng: Generator) -> Harvest:
            starts = grown_starts(self.landscape, self.rules, limit, 1 + int(growth / len(limits)), rng)
            return self._short_walks([each.nodes for each in starts], len(limits), rng)

        return _all_found(self._in_lanes(lane, limits))

    def _screen(self, starts: Sequence[Nodes]) -> list[Found]:
        shares = [starts[lane::LANES] for lane in range(min(LANES, len(starts)))]
        return _all_found(
            self._in_lanes(lambda share, rng: self._short_walks(share, len(shares), rng), shares)
        )

    def _short_walks(self, starts: Iterable[Nodes], lanes: int, rng: Generator) -> Harvest:
        return self._walks(
            starts, SCREENING_SHARE * self.budget / lanes, SCREENING_STAGES, SCREENING_HEAT, rng
        )

    def _round(self, pool: list[Found]) -> list[Found]:
        progress = self.spent / self.budget
        work = ROUND_SHARE * self.budget / LANES
        stages = FIRST_STAGES * (LAST_STAGES / FIRST_STAGES) ** progress
        variations = Variations(self.landscape, self.rules, pool)
        parents = list(islice(variations.parents(progress), LANES * (1 + int(work / OVERHEAD / 2))))
        shares = [parents[lane::LANES] for lane in range(LANES)]

        def lane(places: list[int], rng: Generator) -> Harvest:
            return self._walks((variations.varied(place, rng) for place in places), work, stages, HEAT, rng)

        harvests = self._in_lanes(lane, shares)
        for places, harvest in zip(shares, harvests, strict=True):
            for place in places[: len(harvest.found)]:
                pool[place].tries += 1
        return _all_found(harvests)

    def _walks(
        self, starts: Iterable[Nodes], work: float, stages: float, heat: float, rng: Generator
    ) -> Harvest:
        """Anneal one start after another until ``work`` is spent, with settings around those given."""
        landscape, found, spent = self.landscape, [], 0
        for start in starts:
            count = max(2, round(around(stages, 2, rng)))
            # A hot set may swell; it then cools by the work done instead of by the stage.
            allowed = min(count * (2_000 + 10 * int(landscape.link_counts[start].sum())), 1 + int(2 * work))
            schedule = Schedule(count, allowed, around(heat, 2, rng), around(PRICE, 3, rng))
            state = np.zeros(1, dtype=STATE)[0]
            state["draw"] = int(rng.random() * DRAW_COUNT)
            with landscape.workspace() as space:
                size = walk(
                    landscape.links, self.rules, space, state, start, self.loose, schedule, self.draws
                )
                found.append(Found(float(state["best"]), space.queue[:size].copy()))
            spent += OVERHEAD + int(state["work"])
            if spent >= work:
                break
        return Harvest(found, spent)

    def _in_lanes(self, lane: Callable[[Item, Generator], Harvest], items: Sequence[Item]) -> list[Harvest]:
        jobs = list(zip(items, self.rng.spawn(len(items)), strict=True))
        if self.budget < LEAST_THREADED_WORK:
            harvests = [lane(*job) for job in jobs]
        else:
            harvests = thread_map(lambda job: lane(*job), jobs)
        self.spent += sum(harvest.work for harvest in harvests)
        return harvests

    def _pooled(self, found: list[Found]) -> list[Found]:
        return distinct(found, len(self.landscape.opinions))[:POOL_SIZE]


def _all_found(harvests: Iterable[Harvest]) -> list[Found]:
    return list(chain.from_iterable(harvest.found for harvest in harvests))
