"""The steps of a census: starts, fitting, joining circles, and each member's probability."""

import logging
from functools import partial
from operator import attrgetter, call

import numpy as np
from numpy.random import Generator

from ecdbench import Membership, Nodes, Task, thread_map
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
    finders = partial(getattr, ties, "levels"), partial(_by_agreement, model, start_rng)
    blind, weighted = thread_map(call, finders)
    # The finest level is too costly to score on a large graph, and never the best there.
    levels = [each for found in (blind, weighted) for each in found[care == 1 and len(found) > 1 :]]
    starts = sorted(
        thread_map(lambda labels: Partition(model, labels + 1), levels), key=_objective, reverse=True
    )

    progress("census: fitting the blocks (step 2 of 3)")
    fits = thread_map(lambda job: _fitted(job[0], sweeps, job[1]), zip(starts, rng.spawn(care), strict=False))
    best = max(fits, key=_objective)
    unsplit = best
    for other in sorted(starts + fits, key=lambda each: len(each.blocks.size)):
        if care > 1 or len(other.blocks.size) > len(unsplit.blocks.size):
            best = split(best, other.labels)
    if best is not unsplit:
        best = _fitted(best, sweeps, rng)

    progress("census: weighing each member (step 3 of 3)")
    groups = settled(joined(best), sweeps, rng)
    labels, probabilities = memberships(groups, sweeps, rng)
    members = np.flatnonzero((labels > 0) & (probabilities > 0.5))
    members = members[np.argsort(labels[members], kind="stable")]
    sets = np.split(members, np.flatnonzero(np.diff(labels[members])) + 1)
    return [Membership(ties.nodes[each], probabilities[each]) for each in sets]


_objective = attrgetter("objective")


def _by_agreement(model: Model, rng: Generator) -> list[Nodes]:
    """Communities of the ties weighted by how alike their ends answer."""
    distances, shares = model.answers.distances, model.shares
    alike = np.exp(-distances / (shares @ distances @ shares)) + 1e-3
    return model.ties.communities(rng, model.answers.along(model.ties, alike, float(shares @ alike @ shares)))


def _fitted(start: Partition, sweeps: int, rng: Generator) -> Partition:
    return settled(merged(settled(start, sweeps, rng)), sweeps, rng)
