"""Bringing MLflow up to date with a store. It is safe to repeat, to kill, and to run twice at once."""

import os
import time
from collections.abc import Iterable
from pathlib import Path

from ecdbench.core.errors import unknown_name
from ecdbench.store.experiments import records_of, trials_in
from ecdbench.store.store import Store
from ecdbench.tracking.connection import Destination
from ecdbench.tracking.database import revision
from ecdbench.tracking.errors import TrackingError
from ecdbench.tracking.experiment import Experiment
from ecdbench.tracking.reconcile import reconcile
from ecdbench.tracking.searching import tag_is
from ecdbench.tracking.sync_state import exclusive_sync_state
from ecdbench.tracking.table import table_tags
from ecdbench.tracking.views import ROLE, View, content_of

__all__ = ["TrackingError", "attach_report", "sync", "sync_to"]


def sync(store: Store, experiment: str | None = None) -> int:
    """Update the MLflow that the environment names, for one experiment or all. See :func:`sync_to`."""
    return sync_to(Destination.from_environment(store), experiment)


def sync_to(destination: Destination, experiment: str | None = None, *, thorough: bool = False) -> int:
    """Log what is missing and retire what is outdated. Returns how many repetitions were logged.

    ``thorough`` checks every run, and so also brings back repetitions that were deleted in MLflow.
    """
    store, embedded = destination.store, destination.uri is None
    names = _chosen(store, experiment)
    count = 0
    with destination.explaining_faults(), exclusive_sync_state(destination) as sync_state:
        if embedded and (
            sync_state.revision is None or sync_state.revision != revision(destination.database)
        ):
            sync_state.synced.clear()
        client = destination.client() if thorough else None
        for name in names:
            records, trials = records_of(store, name, members=False), trials_in(store, [name])
            content = content_of(records, " ".join(sorted(trials)))
            if embedded and not thorough and sync_state.synced.get(name) == content:
                continue  # Nothing has changed on either side, so MLflow need not even be imported.
            client = client or destination.client()
            tracked = Experiment(client, destination, sync_state, name)
            tracked.set_tags(table_tags(records, tracked.tags))
            count += reconcile(tracked, store, records, trials, thorough=thorough)
            sync_state.synced[name] = content
        if embedded and client:
            sync_state.revision = revision(destination.database)
            sync_state.save()
    return count


def attach_report(store: Store, experiment: str | None, files: Iterable[str | os.PathLike[str]]) -> None:
    """Add files or folders to the run ``report`` of one experiment, or of each.

    A file takes the place of an earlier one of its name.
    """
    destination = Destination.from_environment(store)
    paths = [Path(file) for file in files]
    names = _chosen(store, experiment)
    now = round(time.time() * 1000)
    view = View(name="report", status="FINISHED", start=now, end=now, tags={ROLE: "report"})
    with destination.explaining_faults(), exclusive_sync_state(destination) as sync_state:
        client = destination.client()
        for name in names:
            tracked = Experiment(client, destination, sync_state, name)
            tracked.set_tags(table_tags([], tracked.tags))
            run, *spares = tracked.runs(tag_is(ROLE, "report")) or [tracked.begin(view)]
            for spare in spares:
                tracked.retire(spare)
            tracked.reopen(run)
            for path in paths:
                if path.is_dir():
                    tracked.artifacts(run).log_artifacts(str(path), path.resolve().name)
                else:
                    tracked.artifacts(run).log_artifact(str(path))
            client.set_terminated(run.info.run_id, end_time=run.info.start_time)


def _chosen(store: Store, experiment: str | None) -> list[str]:
    names = store.experiments()
    if experiment is not None and experiment not in names:
        raise unknown_name("experiment", experiment, names)
    return names if experiment is None else [experiment]
