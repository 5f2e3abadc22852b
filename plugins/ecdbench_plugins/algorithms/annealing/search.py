"""Many walks in rounds: the best distinct sets of one round are the starts of the next."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, cycle, islice
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ecdbench import Floats, Nodes, thread_map
from ecdbench_plugins.algorithms.annealing.growth import Taste, grow, grow_seeds
from ecdbench_plugins.algorithms.annealing.landscape import Landscape
from ecdbench_plugins.algorithms.annealing.members import COUNTERS
from ecdbench_plugins.algorithms.annealing.totals import Rules
from ecdbench_plugins.algorithms.annealing.walk import DRAW_COUNT, Schedule, walk

P = dict(
    sweeps=6,
    chill=0.2,
    step=1.2,
    width=0.5,
    cold=6.0,
    power=0.5,
    heat=0.4,
    heat0=0.15,
    price=0.3,
    growth=0.1,
    first=0.3,
    stages0=3,
    rounds=6,
    elite=32,
    stages=8,
    regrow=0.3,
    unite=0.25,
    part=0.1,
    base=2.5e7,
    per=40,
    pull0=0.05,
    pull1=2.0,
    strict=0.4,
    overlap=0.7,
    sfac=1.3,
    efac=0.6,
    hs=2.0,
    ps=2.0,
    deg=0.25,
)
LANES = 8


class Found(NamedTuple):
    cost: float
    nodes: Nodes
    origin: str = ""


class Job(NamedTuple):
    start: Nodes
    schedule: Schedule
    origin: str


def search(landscape, rules, effort, rng, starts=None):
    if len(landscape.nodes) == 0:
        return []
    return Search(landscape, rules, effort, rng).run(starts)


class Search:
    def __init__(self, landscape: Landscape, rules: Rules, effort: float, rng: Generator) -> None:
        self.landscape, self.rules, self.rng = landscape, rules, rng
        count, entries = len(landscape.nodes), len(landscape.links.nodes)
        self.work = effort * min(count**4, 4e4 * count, P["base"] + P["per"] * entries)
        self.draws = rng.standard_exponential(DRAW_COUNT)
        self.loose = landscape.nodes[:0]
        if not rules.connected:
            nodes = landscape.nodes
            self.loose = nodes[
                np.argsort((landscape.degrees[nodes] + 0.1) / (np.abs(landscape.opinions[nodes]) + 0.1))
            ]

    def spread(self, middle, factor, size=None):
        return middle * factor ** self.rng.uniform(-1, 1, size)

    def tastes(self, sides):
        rules, rng, count = self.rules, self.rng, len(sides)
        opinions = self.landscape.opinions
        reach = np.where(sides > 0, opinions.max(), -opinions.min())
        near = np.minimum(rules.min_extremism + 0.5 * rules.opinion_unit, reach)
        centres = near + (reach - near) * rng.random(count)
        pulls = (
            P["pull0"]
            * (P["pull1"] / P["pull0"]) ** rng.random(count)
            / np.maximum(centres, rules.opinion_unit) ** 2
        )
        return np.column_stack([np.where(sides > 0, centres, -centres), pulls, np.full(count, P["strict"])])

    def grown(self):
        land, rules = self.landscape, self.rules
        count = len(land.nodes)
        limits = [min(max(3 * rules.min_size, 8), rules.max_size, count)]
        while (
            limits[-1] < min(count, rules.max_size)
            and limits[-1] * len(land.links.nodes) / count < P["growth"] * self.work / 8
        ):
            limits.append(min(4 * limits[-1], count, rules.max_size))
        lean = (land.opinions + 2 * land.surroundings)[land.nodes]
        jobs = []
        limits = limits[:1] * 2 + limits
        work = int(P["growth"] * self.work / len(limits))
        for limit in limits:
            promise = (
                np.abs(lean)
                * self.spread(1, 1.3, count)
                / (1 + land.link_counts[land.nodes]) ** (P["deg"] if limit == limits[0] else 0)
            )
            most = min(count, 16 + work // 50)
            top = np.argpartition(-promise, most - 1)[:most]
            top = top[np.argsort(-promise[top])]
            jobs.append((limit, land.nodes[top], self.tastes(lean[top])))

        def run(job):
            limit, seeds, tastes = job
            members = np.empty(work // 8 + 2 * limit, dtype=np.int32)
            ends, scores = np.zeros(len(seeds) + 1, dtype=np.int32), np.empty(len(seeds))
            each = int(limit * (8 + 4 * len(land.links.nodes) / count))
            with land.workspace() as space:
                made = grow_seeds(
                    land.links,
                    rules,
                    space,
                    seeds,
                    tastes,
                    limit,
                    each,
                    work,
                    np.zeros(len(land.opinions), dtype=bool),
                    members,
                    ends,
                    scores,
                )
            best = np.argsort(scores[:made], kind="stable")[: 16 + int(self.work // 1e5)]
            return [Found(scores[i], members[ends[i] : ends[i + 1]], f"g{limit}") for i in best.tolist()]

        by_limit = {}
        for limit, found in zip(limits, thread_map(run, jobs)):
            by_limit.setdefault(limit, []).extend(found)
        return by_limit

    def distinct(self, found):
        claimed = np.zeros(len(self.landscape.opinions), dtype=np.int64)
        for each in sorted(found, key=lambda each: each.cost):
            size_class = int(2 * math.log2(len(each.nodes)))
            if np.count_nonzero(claimed[each.nodes] & (2 << size_class)) <= P["overlap"] * len(each.nodes):
                claimed[each.nodes] |= 7 << size_class
                yield each

    def jobs(self, starts, stages, heat, work):
        left = work
        for start, origin in starts:
            each = 200 + 3 * int(self.landscape.link_counts[start].sum()) + 30 * len(start)
            count = int(max(2, min(stages, work / 2 / each)))
            a, b, c = self.rng.random(3).tolist()
            yield Job(
                start,
                Schedule(
                    count,
                    3 * (count + 1) * each,
                    heat * P["hs"] ** (2 * a - 1),
                    P["price"] * P["ps"] ** (2 * b - 1),
                    int(c * DRAW_COUNT),
                    int(P["sweeps"]),
                    P["chill"],
                    P["step"],
                    P["width"],
                    P["cold"],
                    P["power"],
                ),
                origin,
            )
            left -= (count + 1) * each + 3000
            if left <= 0:
                return

    def walks(self, jobs):
        land = self.landscape

        def lane(jobs):
            found = []
            with land.workspace() as space:
                for job, counters in zip(jobs, np.zeros(len(jobs), dtype=COUNTERS)):
                    size, cost = walk(
                        land.links,
                        self.rules,
                        space,
                        counters,
                        job.start,
                        self.loose,
                        job.schedule,
                        self.draws,
                    )
                    found.append(Found(cost, space.queue[:size].copy(), job.origin))
            return found

        if self.work < 2e6:
            return lane(jobs)
        return list(chain.from_iterable(thread_map(lane, [jobs[i::LANES] for i in range(LANES)])))

    def variations(self, elite, pool):
        land, rng = self.landscape, self.rng
        sides = [land.opinions[each.nodes].sum() > 0 for each in pool]
        for index in cycle(range(len(elite))):
            each = elite[index]
            nodes, kind = each.nodes, rng.random()
            if kind < P["regrow"] + P["part"]:
                taste = Taste(*self.tastes(np.array([sides[index] - 0.5]))[0].tolist())
                size = len(nodes)
                if kind < P["part"]:
                    base, least, limit, tag = (
                        nodes[rng.integers(size)][None],
                        max(self.rules.min_size, size // 4),
                        size,
                        "p",
                    )
                else:
                    least = size + 1 + int(size * self.spread(0.2, 3))
                    base, limit, tag = nodes, 2 * least, "r"
                with land.workspace() as space:
                    _, size, _, _ = grow(
                        land.links,
                        self.rules,
                        space,
                        base,
                        taste,
                        least,
                        limit,
                        8 * int(land.link_counts[nodes].sum() + 8 * limit),
                    )
                    nodes = space.touched[:size].copy()
                yield nodes, each.origin + tag
            elif kind < P["regrow"] + P["part"] + P["unite"]:
                others = [
                    other.nodes
                    for i, other in enumerate(pool)
                    if sides[i] == sides[index] and i != index and rng.random() < 0.7
                ]
                others = others[: int(self.spread(3, 3))]
                yield (
                    np.concatenate([nodes, np.setdiff1d(np.concatenate([nodes, *others]), nodes)]),
                    each.origin + "u",
                )
            else:
                yield nodes, each.origin + "a"

    def run(self, starts):
        groups = [[Found(i, s) for i, s in enumerate(starts)]] if starts else list(self.grown().values())
        jobs = []
        for i, group in enumerate(groups):
            share = (1 + 2 * (i == 0)) / (len(groups) + 2)
            jobs += self.jobs(
                ((f.nodes, f.origin) for f in self.distinct(group)),
                P["stages0"],
                P["heat0"],
                P["first"] * self.work * share,
            )
        found = self.walks(jobs)
        for r in range(int(P["rounds"])):
            pool = list(islice(self.distinct(found), int(P["elite"])))
            if pool[0].cost == 0:
                break
            elite = pool[: max(1, int(P["elite"] * P["efac"] ** r))]
            work = (1 - P["first"]) * self.work / P["rounds"]
            found = pool + self.walks(
                list(self.jobs(self.variations(elite, pool), P["stages"] * P["sfac"] ** r, P["heat"], work))
            )
        return list(islice(self.distinct(found), 16))
