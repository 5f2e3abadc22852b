"""Making an MLflow experiment agree with a set of records, from whatever state it is in."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

from ecdbench.analysis.names import Naming
from ecdbench.store.record import Record
from ecdbench.store.store import Store
from ecdbench.tracking.experiment import Experiment, can_become, is_whole
from ecdbench.tracking.searching import Run, tag_is
from ecdbench.tracking.views import (
    ATTEMPT,
    COMBINATION,
    CONTENT,
    PARENT,
    ROLE,
    combination_view,
    content_of,
    repetition_view,
)


def reconcile(
    experiment: Experiment, store: Store, records: Sequence[Record], trials: set[str], *, thorough: bool
) -> int:
    """Returns how many repetitions it had to log.

    A combination's run is finished after its repetitions, so a whole one with the right content vouches
    for them. Only ``thorough`` looks at each, and so notices one that somebody deleted.
    """
    naming = Naming(records, trials)
    wanted: dict[str, list[Record]] = defaultdict(list)
    for record in records:
        wanted[record.combination].append(record)
    logged = _by_combination(_current(experiment, *([] if thorough else [f"tags.`{ROLE}` != 'repetition'"])))
    count = 0
    for combination in [*wanted, *(logged.keys() - wanted.keys())]:
        repetitions, runs = wanted[combination], logged[combination]
        contents = [content_of(repetitions, naming.combination(repetitions))] if repetitions else []
        contents += [content_of([record]) for record in repetitions if thorough]
        if _agree(runs, contents):
            continue
        if not thorough:
            runs = _current(experiment, tag_is(COMBINATION, combination))
        # Read again for the members, which would not all fit in memory at once.
        again = (
            replace(store.attempt(one.case, one.attempt) or one, measures=one.measures) for one in repetitions
        )
        count += _rewrite(experiment, list(again), naming, runs)
    return count


def _current(experiment: Experiment, *conditions: str) -> list[Run]:
    """The runs that meet the conditions, but for superseded ones, whose retirement is completed."""
    runs = experiment.runs(*conditions)
    for run in _with_role(runs, "superseded"):
        experiment.retire(run)
    return [run for run in runs if run.data.tags.get(ROLE) != "superseded"]


def _by_combination(runs: Iterable[Run]) -> dict[str, list[Run]]:
    groups = defaultdict(list)
    for run in runs:
        if COMBINATION in run.data.tags:
            groups[run.data.tags[COMBINATION]].append(run)
    return groups


def _agree(runs: Sequence[Run], contents: Sequence[str]) -> bool:
    parents = [run.info.run_id for run in _with_role(runs, "combination")]
    children = _with_role(runs, "repetition")
    return (
        sorted(run.data.tags.get(CONTENT, "") for run in runs) == sorted(contents)
        and len(parents) + len(children) == len(runs)
        and all(map(is_whole, runs))
        and all([child.data.tags.get(PARENT)] == parents for child in children)
    )


def _rewrite(experiment: Experiment, records: Sequence[Record], naming: Naming, runs: Sequence[Run]) -> int:
    """Bring one combination's ``runs`` in line with its ``records``, keeping those that can be kept."""
    parents = _with_role(runs, "combination")
    view = combination_view(records, naming) if records else None
    parent = next((run for run in parents if view and can_become(run, view)), None)
    for run in parents:
        experiment.reopen(run, view.name if view and run is parent else None)

    views = {record.attempt: repetition_view(record, naming) for record in records}
    children: dict[str, Run] = {}
    for run in sorted(_with_role(runs, "repetition"), key=is_whole, reverse=True):
        if (attempt := run.data.tags.get(ATTEMPT)) in views and can_become(run, views[attempt]):
            children.setdefault(attempt, run)
    kept = {run.info.run_id for run in (parent, *children.values()) if run}
    # Parents go last: while one is there and open, the next sync looks at its repetitions.
    for run in sorted(runs, key=lambda run: PARENT not in run.data.tags):
        if run.info.run_id not in kept:
            experiment.retire(run)
    if view is None:
        return 0

    parent = parent or experiment.begin(view)
    count = 0
    for attempt, shown in views.items():
        child = children.get(attempt)
        child_view = replace(shown, tags=shown.tags | {PARENT: parent.info.run_id})
        if child and is_whole(child) and child.data.tags.get(CONTENT) == shown.tags[CONTENT]:
            experiment.rename(child, shown.name)
            if child.data.tags.get(PARENT) != parent.info.run_id:
                experiment.client.set_tag(child.info.run_id, PARENT, parent.info.run_id, synchronous=True)
            continue
        if child:
            experiment.reopen(child, shown.name)
        experiment.complete(child or experiment.begin(child_view), child_view)
        count += 1
    experiment.complete(parent, view)
    return count


def _with_role(runs: Sequence[Run], role: str) -> list[Run]:
    return [run for run in runs if run.data.tags.get(ROLE) == role]
