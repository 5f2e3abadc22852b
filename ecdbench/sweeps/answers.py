"""What a record keeps of an instance, and of the answer on it."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from ecdbench.core.model.arrays import Nodes
from ecdbench.core.model.graph import Graph
from ecdbench.core.model.measurements import measurements_of
from ecdbench.core.model.problem import Problem
from ecdbench.core.referee.baselines import singleton_baseline
from ecdbench.core.referee.recovery import recovery, score_of
from ecdbench.detection.search import Outcome, Top
from ecdbench.store.plain import plain_notes
from ecdbench.store.record import Figures, Found, Instance, Match, Record, Status
from ecdbench.sweeps.instances.building import Loaded
from ecdbench.sweeps.job import Job


def described(loaded: Loaded, job: Job) -> Instance:
    network, problem = loaded.network, Problem(**job.problem)
    return Instance(
        fingerprint=loaded.fingerprint,
        nodes=network.graph.node_count,
        edges=network.graph.edge_count,
        directed=network.graph.directed,
        singleton_baseline=singleton_baseline(network, problem),
        positive_singleton_baseline=singleton_baseline(network, problem, positive=True),
        own_opinions=loaded.own_opinions,
        synthetic=loaded.synthetic,
        description=job.entry("source").help.partition("\n")[0],
        observed=network.graph.node_count if network.observed is None else int(network.observed.sum()),
        mean_opinion=network.mean_opinion,
        true_chambers=None if loaded.truth is None else len(loaded.truth.chambers),
    )


def answer_fields(outcome: Outcome, top: Top) -> dict[str, Any]:
    answer: dict[str, Any] = {"notes": plain_notes(outcome.notes), "status": Status.NONE_FOUND}
    found = [
        Found(**measurements_of(chamber), members=tuple(map(str, chamber.members)))
        for chamber in outcome.chambers
    ]
    if found:
        first = {"chamber": Figures(**measurements_of(found[0])), "members": found[0].members}
        return answer | first | {"status": Status.FOUND, "further": tuple(found[1:])}
    if miss := outcome.nearest_miss:
        nearest = Figures(**measurements_of(miss), misses=tuple(map(str, miss.misses)))
        reason = f"the nearest set misses: {'; '.join(nearest.misses)}"
        return answer | {"nearest_miss": nearest, "reason": reason}
    return answer | {"reason": "the method proposed no set" + (" beyond chance" if top == "all" else "")}


def truth_fields(answer: Sequence[Nodes], loaded: Loaded) -> dict[str, Any]:
    """``match`` asks only whether the source's groups were found, so it holds under any opinions."""
    first = answer[0] if answer else np.empty(0, dtype=np.int32)
    known = loaded.dataset.truth
    return {
        "match": Match(**asdict(recovery(first, known))) if known else None,
        "score": None if loaded.truth is None else score_of(answer, loaded.truth),
    }


def stored_answer(record: Record, graph: Graph) -> list[Nodes]:
    """The nodes of each chamber of ``record``, which names them by their ids as text."""
    node_of = {str(name): node for node, name in enumerate(graph.ids)} if record.chamber else {}
    return [np.array([node_of[name] for name in each.members], dtype=np.int32) for each in record.chambers]
