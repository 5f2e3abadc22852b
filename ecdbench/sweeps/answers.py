"""What a record keeps of an instance, and of the answer on it."""

from collections.abc import Collection, Sequence
from dataclasses import asdict, replace
from typing import Any

import numpy as np

from ecdbench.core.errors import InputError
from ecdbench.core.model.arrays import Nodes
from ecdbench.core.model.chamber import Chamber
from ecdbench.core.model.group import Group
from ecdbench.core.model.measurements import measurements_of
from ecdbench.core.model.problem import Problem
from ecdbench.core.referee.baselines import singleton_baseline
from ecdbench.core.referee.recovery import Score, Truth, recovery, score_of
from ecdbench.core.text import counted
from ecdbench.detection.search import Outcome, Top
from ecdbench.detection.series.stacked import Stack
from ecdbench.store.plain import plain_notes
from ecdbench.store.record import Figures, Found, FoundGroup, Instance, Match, Record, Status
from ecdbench.sweeps.instances.building import Loaded, observed_count
from ecdbench.sweeps.instances.rebuilding import stored_nodes
from ecdbench.sweeps.job import Job


def described(loaded: Loaded, job: Job) -> Instance:
    network, problem = loaded.network, Problem(**job.problem)
    return Instance(
        fingerprint=loaded.fingerprint,
        contents=loaded.contents,
        nodes=network.graph.node_count,
        edges=network.graph.edge_count,
        directed=network.graph.directed,
        singleton_baseline=singleton_baseline(network, problem),
        positive_singleton_baseline=singleton_baseline(network, problem, positive=True),
        own_opinions=loaded.own_opinions,
        synthetic=loaded.synthetic,
        generator=_generator(loaded, job),
        description=job.entry("source").help.partition("\n")[0],
        observed=observed_count(network),
        mean_opinion=network.mean_opinion,
        true_chambers=None if loaded.truth is None else len(loaded.truth.chambers),
        true_groups=None if loaded.group_truth is None else len(loaded.group_truth.chambers),
        smooth=loaded.truth_holds and loaded.dataset.smooth,
    )


def _generator(loaded: Loaded, job: Job) -> str:
    if loaded.own_opinions:
        return "the source" if getattr(job.entry("source").component, "made_up", False) else ""
    return getattr(job.entry("opinions").component, "stands_for", "")


def answer_fields(outcome: Outcome, top: Top) -> dict[str, Any]:
    groups = tuple(
        FoundGroup(**_kept(group), chamber=group.chamber, gradual=group.gradual, thresholds=group.misses)
        for group in outcome.groups
    )
    answer: dict[str, Any] = {"notes": plain_notes(outcome.notes), "withheld": outcome.withheld}
    answer |= {"status": Status.NONE_FOUND, "groups": groups}
    if outcome.chambers:
        return answer | _chamber_fields([Found(**_kept(chamber)) for chamber in outcome.chambers])
    reason = "the method proposed no set" + (" beyond chance" if top == "all" else "")
    if miss := outcome.nearest_miss:
        nearest = Figures(**measurements_of(miss), misses=tuple(map(str, miss.misses)))
        answer["nearest_miss"], reason = nearest, f"the nearest set misses: {'; '.join(nearest.misses)}"
    return answer | {
        "reason": f"it found {counted(len(groups), 'group')}, but no chamber" if groups else reason
    }


def truth_fields(
    record: Record, loaded: Loaded, chambers: list[Nodes], groups: list[Nodes]
) -> dict[str, Any]:
    """``match`` asks only whether the source's groups were found, so it holds under any opinions."""
    if loaded.dataset.appearances is not None:
        truth, stack = loaded.group_truth, Stack(loaded.network, loaded.dataset.appearances)
        events = stack.event_score(groups, truth.chambers) if truth and truth.chambers else None
        return {"timeline_score": _score(groups, truth, ()), "event_score": events}
    # Where opinions only shade off, a set that is marked gradual has said so.
    marked = enumerate(record.groups if loaded.dataset.smooth else ())
    excused = {position: group.chamber for position, group in marked if group.gradual}
    first, known = chambers[0] if chambers else np.empty(0, dtype=np.int32), loaded.dataset.truth
    return {
        "match": Match(**asdict(recovery(first, known))) if known else None,
        "score": _score(chambers, loaded.truth, excused.values()),
        "group_score": _score(groups, loaded.group_truth if record.top == "all" else None, excused),
    }


def _score(sets: Sequence[Nodes], truth: Truth | None, excused: Collection[int | None]) -> Score | None:
    if truth is None:
        return None
    counting = [nodes for position, nodes in enumerate(sets) if position not in excused]
    score = score_of(counting, truth)
    return replace(score, unscored=score.unscored + len(sets) - len(counting))


def reviewed(stored: Record, wanted: Record, loaded: Loaded, job: Job) -> Record:
    """``stored`` under the code of ``wanted``, with the figures that this gives for the same answer."""
    renewed = ("key", "code", "former_code", "packages", "instance")
    record = replace(
        stored, **{name: getattr(wanted, name) for name in renewed}, reads=stored.reads | wanted.reads
    )
    if not stored.status.finished:
        return record
    chambers, groups = (stored_nodes(each, loaded.network.graph) for each in (stored.chambers, stored.groups))
    sets = list(zip(stored.chambers, chambers, strict=True))
    if any(Group(loaded.network, nodes).internal != found.internal for found, nodes in sets):
        raise InputError("the ids now stand for other nodes")
    if stored.code["evidence"] != wanted.code["evidence"] or any(each.evidence is None for each, _ in sets):
        task = job.setup().task(loaded.network)
        retested = [
            replace(found, **measurements_of(task.test_chance(task.judge(nodes)))) for found, nodes in sets
        ]
        # The members of a nearest miss are not kept, so it cannot be tested again.
        miss = stored.nearest_miss and replace(stored.nearest_miss, evidence=None, beyond_chance=None)
        record = replace(record, nearest_miss=miss, **(_chamber_fields(retested) if sets else {}))
    return replace(record, **truth_fields(record, loaded, chambers, groups))


def _kept(judged: Chamber) -> dict[str, Any]:
    probabilities = () if judged.probabilities is None else judged.probabilities.tolist()
    members = {"members": tuple(map(str, judged.members)), "probabilities": probabilities}
    return measurements_of(judged) | members | {"misses": tuple(map(str, judged.misses))}


def _chamber_fields(found: Sequence[Found]) -> dict[str, Any]:
    first = {"members": found[0].members, "probabilities": found[0].probabilities, "status": Status.FOUND}
    return first | {"chamber": Figures(**measurements_of(found[0])), "further": tuple(found[1:])}
