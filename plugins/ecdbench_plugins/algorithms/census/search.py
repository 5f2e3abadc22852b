"""The steps of a census: starts, fitting, joining circles, and each member's probability."""

import logging
from functools import partial
from itertools import chain
from operator import attrgetter, call

import numpy as np
from numpy.random import Generator

from ecdbench import Membership, Task, thread_map
from ecdbench_plugins.algorithms.census.answers import Answers
from ecdbench_plugins.algorithms.census.joining import joined
from ecdbench_plugins.algorithms.census.model import Model, Partition
from ecdbench_plugins.algorithms.census.moves import merged, split
from ecdbench_plugins.algorithms.census.sampling import memberships, settled

log = logging.getLogger(__name__)

# A graph with this many ends of ties gets the fewest sweeps and starts. A smaller one gets more.
LARGE_GRAPH, MOST_CARE = 1e6, 8
FEWEST_SWEEPS = 2


def census(task: Task, effort: float, rng: Generator) -> list[Membership]:
    """Every group of blocks, with the nodes that more likely than not belong to it."""
    ties = task.ties
    answer_rng, start_rng, rng = rng.spawn(3)
    answers = Answers.of(task.network, ties.nodes, answer_rng)
    if len(answers.distances) < 2:
        return []
    model = Model(ties, answers)
    progress = partial(log.log, logging.INFO if len(ties.others) > 5 * LARGE_GRAPH else logging.DEBUG)
    care = max(round(effort * min(LARGE_GRAPH / len(ties.others), MOST_CARE)), round(effort), 1)
    sweeps = FEWEST_SWEEPS * care

    progress("census: finding communities (step 1 of 3)")
    finders = partial(_blind, model, care), partial(_by_agreement, model, start_rng)
    starts = sorted(chain(*thread_map(call, finders)), key=attrgetter("objective"), reverse=True)

    progress("census: fitting the blocks (step 2 of 3)")
    fits = thread_map(lambda job: _fitted(job[0], sweeps, job[1]), zip(starts, rng.spawn(care), strict=False))
    best = unsplit = _likeliest(fits)
    others = [each.labels for each in starts + fits] if care > 1 else ties.levels[1:]
    for labels in sorted(others, key=np.max):
        if care > 1 or labels.max() >= len(unsplit.blocks.size):
            best = split(best, labels)
    if best is not unsplit:
        best = _likeliest([unsplit, _fitted(best, sweeps, rng)])

    progress("census: weighing each member (step 3 of 3)")
    groups = joined(best)
    labels, probabilities = memberships(
        best if groups is best else settled(groups, sweeps, rng), care * sweeps // 2 + 1, rng
    )
    members = np.flatnonzero((labels > 0) & (probabilities > 0.5))
    members = members[np.argsort(labels[members], kind="stable")]
    sets = np.split(members, np.flatnonzero(np.diff(labels[members])) + 1)
    return [Membership(ties.nodes[each], probabilities[each]) for each in sets]


def _likeliest(fits: list[Partition]) -> Partition:
    return max(fits, key=attrgetter("full_objective")) if fits[1:] else fits[0]


def _blind(model: Model, care: int) -> list[Partition]:
    """The communities of the ties alone. On a large graph, only the level that describes them best."""
    levels, best = model.ties.levels, int(np.argmax(model.ties.savings))
    return [Partition(model, labels + 1) for labels in (levels if care > 1 else [levels[best]])]


def _by_agreement(model: Model, rng: Generator) -> list[Partition]:
    """The communities of the ties weighted by how alike their ends answer."""
    alike, shares = model.answers.likeness + 1e-3, model.shares
    strengths = model.answers.along(model.ties, alike, float(shares @ alike @ shares))
    strengths *= model.ties.strengths
    levels = model.ties.communities(rng, strengths)
    return [Partition(model, labels + 1) for labels in levels[1:] or levels]


def _fitted(start: Partition, sweeps: int, rng: Generator) -> Partition:
    apart = settled(start, sweeps, rng)
    together = merged(apart)
    return apart if together is apart else settled(together, sweeps, rng)
