"""Detector, refiner and referee in a row, timed."""

import time
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.random import Generator

from ecdbench.core.errors import Skipped
from ecdbench.core.model.arrays import read_only
from ecdbench.core.model.chamber import Chamber, LikeMindedGroup
from ecdbench.core.model.network import Network
from ecdbench.core.referee.candidates import judge_all, ranked
from ecdbench.core.referee.groups import Accepted, accepted_among, groups_and_chambers
from ecdbench.core.referee.task import Note, Task
from ecdbench.detection.setup import Method, Setup

Top = int | Literal["all"]


# With ``top="all"``, a method is given up after this many rounds in a row that bring nothing beyond chance.
BARREN_ROUNDS = 3


@dataclass(frozen=True)
class Outcome:
    """Disjoint valid chambers, best first; or, without any valid set, the one that came nearest."""

    chambers: tuple[Chamber, ...]
    nearest_miss: Chamber | None
    notes: dict[str, Note]
    seconds: float
    groups: tuple[LikeMindedGroup, ...] = ()
    withheld: tuple[str, ...] = ()  # what of the network the method did not see


def search(network: Network, setup: Setup, rng: Generator, top: Top = 1) -> Outcome:
    """Find the ``top`` most isolated chambers, or all groups beyond chance and their cores.

    For further chambers the method runs again on the nodes left. The test against chance is timed only
    where it decides the answer.
    """
    method, task = setup.build(), setup.task(network)
    start = time.perf_counter()
    judged = _propose_and_judge(task, method, rng)
    groups: list[LikeMindedGroup] = []
    if top == "all":
        groups, chambers = groups_and_chambers(_all_beyond_chance(task, method, rng, judged))
        seconds = time.perf_counter() - start
    else:
        judged = _with_cores(task, judged)
        isolated = _most_isolated(task, method, rng, judged, top)
        seconds = time.perf_counter() - start
        chambers = [task.test_chance(chamber) for chamber in isolated]
    tried = [each for each in judged if each.probabilities is None]  # The others never aimed at a chamber.
    nearest_miss = task.test_chance(tried[0]) if tried and not (chambers or tried[0].valid) else None
    return Outcome(tuple(chambers), nearest_miss, task.notes, seconds, tuple(groups), setup.withheld(network))


def _with_cores(task: Task, judged: list[Chamber]) -> list[Chamber]:
    """A set with probabilities is proposed as a group, so it stands for its chamber, if it has one."""
    groups = [each for each in judged if each.probabilities is not None]
    cores = [each.core for each in accepted_among(task, groups) if each.core] if groups else []
    return ranked(cores + [each for each in judged if each.probabilities is None])


def _most_isolated(
    task: Task, method: Method, rng: Generator, judged: list[Chamber], top: int
) -> list[Chamber]:
    chambers: list[Chamber] = []
    while judged and judged[0].valid:
        chambers.append(judged[0])
        if len(chambers) == top:
            break
        task = _without(task, judged[:1])
        judged = ranked(judge_all(task, judged[1:]) + _further(task, method, rng))
    return ranked(chambers)


def _all_beyond_chance(task: Task, method: Method, rng: Generator, judged: list[Chamber]) -> list[Accepted]:
    accepted: list[Accepted] = []
    barren, rest = 0, task
    while judged:
        taken = accepted_among(task, judged)
        accepted += taken
        barren = 0 if taken else barren + 1
        if barren == BARREN_ROUNDS or method.detector.exhaustive or not (taken or judged[0].valid):
            break
        # Left in place, a best set that is mere chance would be found again and again.
        rest = _without(rest, [each.whole for each in taken] or judged[:1])
        judged = _further(rest, method, rng)
    return accepted


def _further(task: Task, method: Method, rng: Generator) -> list[Chamber]:
    try:
        return [] if method.detector.exhaustive else _propose_and_judge(task, method, rng)
    except Skipped:
        return []  # What it proposed earlier still counts.


def _propose_and_judge(task: Task, method: Method, rng: Generator) -> list[Chamber]:
    # Two streams, so that a refiner starts from what the detector finds without it.
    detector_rng, refiner_rng = rng.spawn(2)
    judged = judge_all(task, method.detector.detect(task.seen_by(method.detector), detector_rng))
    seen = task.seen_by(method.refiner)
    starts = judged if seen is task else judge_all(seen, judged)  # In the figures that the refiner can check.
    return ranked(judged + judge_all(task, method.refiner.refine(seen, tuple(starts), refiner_rng)))


def _without(task: Task, taken: list[Chamber]) -> Task:
    available = np.ones(task.network.graph.node_count, dtype=bool)
    for chamber in taken:
        available[chamber.nodes] = False
    if task.available is not None:
        available &= task.available
    return replace(task, available=read_only(available, bool), notes={})
