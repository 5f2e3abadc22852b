"""Which of a method's sets are groups, and the chamber in each. Every method is treated alike."""

from collections.abc import Iterable
from dataclasses import dataclass, fields

import numpy as np

from ecdbench.core.model.chamber import Chamber, LikeMindedGroup
from ecdbench.core.referee.chance.random_edges import edge_surprise
from ecdbench.core.referee.likeness import LEAST_LIKENESS, Likeness
from ecdbench.core.referee.task import Task
from ecdbench.core.referee.trimming import core_of, within_size

# What a group may miss. The other conditions hold for groups as for chambers.
THRESHOLDS = {"max_spread", "min_extremism"}


@dataclass(frozen=True)
class Accepted:
    """A set that passed as a group, with its core."""

    whole: Chamber
    core: Chamber | None
    gradual: bool


def accepted_among(task: Task, judged: Iterable[Chamber]) -> list[Accepted]:
    """Disjoint groups. Of sets that overlap, valid ones come first, and then the more surprising edges."""
    likeness = Likeness(task.network)
    sized = (within_size(task, each) for each in judged)
    eligible = [each for each in sized if {miss.condition for miss in each.misses} <= THRESHOLDS]
    taken, accepted = np.zeros(task.network.graph.node_count, dtype=bool), []
    for each in sorted(eligible, key=lambda each: (not each.valid, -edge_surprise(each.graph, each))):
        if taken[each.nodes].any() or not (each.valid or likeness.of(each.nodes) >= LEAST_LIKENESS):
            continue
        if (whole := task.test_chance(each)).beyond_chance:
            taken[whole.nodes] = True
            accepted.append(
                Accepted(whole, _tested_core(task, whole), likeness.is_gradual(whole.nodes, task.ties))
            )
    return accepted


def groups_and_chambers(accepted: list[Accepted]) -> tuple[list[LikeMindedGroup], list[Chamber]]:
    """Both levels, each by falling evidence."""
    chambers = sorted((each.core for each in accepted if each.core), key=lambda core: -(core.evidence or 0))
    position = {id(core): number for number, core in enumerate(chambers)}
    groups = [
        LikeMindedGroup(
            **{field.name: getattr(each.whole, field.name) for field in fields(Chamber)},
            chamber=position.get(id(each.core)),
            gradual=each.gradual,
        )
        for each in accepted
    ]
    return sorted(groups, key=lambda group: -(group.evidence or 0)), chambers


def _tested_core(task: Task, whole: Chamber) -> Chamber | None:
    core = core_of(task, whole)
    if core is not None and core is not whole:
        core = task.test_chance(core)
    return core if core is not None and core.beyond_chance else None
