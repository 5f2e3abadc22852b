"""What an experiment asked of its runs. Experiments share records, so a record cannot say that."""

import json
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field, fields, replace
from pathlib import Path
from typing import Any

from ecdbench.core.errors import InputError
from ecdbench.io.atomic import atomic_path
from ecdbench.store.record import NewerFormat, Record, now
from ecdbench.store.store import Store

FORMAT = 1
FILE = ".experiment.json"  # Beside the cases, whose names never start with a dot.


@dataclass
class Wishes:
    """``measures`` is None for an experiment of an earlier release, which shows all that its runs have."""

    measures: list[str] | None = None
    trials: list[str] = field(default_factory=list)  # the cases that only a tuning asked for
    rank_by: str | None = None
    last_run: str = ""

    def seen(self, record: Record) -> Record:
        """``record`` without the measures that only other experiments asked for."""
        if self.measures is None or record.measures.keys() <= set(self.measures):
            return record
        own = {name: measured for name, measured in record.measures.items() if name in self.measures}
        return replace(record, measures=own)


def wishes_of(store: Store, experiment: str) -> Wishes:
    path = store.experiment_folder(experiment) / FILE
    document = read_json(path) if path.exists() else {}
    return Wishes(**{one.name: document[one.name] for one in fields(Wishes) if one.name in document})


@contextmanager
def changing_wishes(store: Store, experiment: str) -> Iterator[Wishes]:
    """Another sweep of the experiment waits."""
    from filelock import FileLock

    folder = store.experiment_folder(experiment)
    folder.mkdir(parents=True, exist_ok=True)
    with FileLock(folder / ".lock"):
        wishes = wishes_of(store, experiment)
        yield wishes
        write_json(folder / FILE, asdict(wishes))


def measures_in(store: Store, experiment: str) -> list[str]:
    if (asked := wishes_of(store, experiment).measures) is not None:
        return asked
    return sorted({name for record in store.records(experiment, members=False) for name in record.measures})


def ask(store: Store, blanks: Sequence[Record], *, rank_by: str | None, trial: bool) -> Wishes:
    """Make the runs of one sweep, or of a tuning's ``trial``, a part of their one experiment."""
    experiment, cases = blanks[0].experiment, {record.case for record in blanks}
    with changing_wishes(store, experiment) as wishes:
        trials = set(wishes.trials)
        wishes.trials = sorted(trials | (cases - set(store.cases(experiment))) if trial else trials - cases)
        wishes.measures = sorted({*measures_in(store, experiment), *blanks[0].measures})
        wishes.rank_by, wishes.last_run = rank_by or wishes.rank_by, now()
    for case in cases:  # Only now, so that a kill in between cannot leave a trial unmarked.
        store.enrol(experiment, case)
    return wishes


def take_wishes(
    source: Store, into: Store, experiment: str, cases: Mapping[str, str], ranked: set[str]
) -> None:
    """After a merge. ``cases`` gives their names in ``into``, which held those ``ranked`` as no trials."""
    theirs = wishes_of(source, experiment)
    trials = {cases.get(case, case) for case in theirs.trials}
    had_runs = bool(ranked or wishes_of(into, experiment).trials)
    ranked = ranked | ({cases.get(case, case) for case in source.cases(experiment)} - trials)
    with changing_wishes(into, experiment) as wishes:
        wishes.trials = sorted({*wishes.trials, *trials} - ranked)
        held = measures_in(into, experiment) if had_runs else []
        wishes.measures = sorted({*held, *measures_in(source, experiment)})
        wishes.rank_by = wishes.rank_by or theirs.rank_by
        wishes.last_run = max(wishes.last_run, theirs.last_run)


def records_of(store: Store, experiment: str | None, *, members: bool = True) -> list[Record]:
    """Those of the whole store, or as one experiment sees them."""
    records = store.records(experiment, members=members)
    return records if experiment is None else list(map(wishes_of(store, experiment).seen, records))


def trials_in(store: Store, experiments: Collection[str]) -> set[str]:
    """The cases that these experiments hold only as a tuning's trials."""
    trials = {name: set(wishes_of(store, name).trials) for name in experiments}
    found = set().union(*trials.values())
    return found.difference(*(set(store.cases(name)) - own for name, own in trials.items() if found))


def latest_experiment(store: Store) -> str | None:
    def last_run(name: str) -> str:
        noted = wishes_of(store, name).last_run
        return noted or max((record.started for record in store.records(name, members=False)), default="")

    return max(store.experiments(), key=last_run, default=None)


def read_json(path: Path) -> dict[str, Any]:
    try:
        document: dict[str, Any] = json.loads(path.read_bytes())
        is_newer = document["format"] > FORMAT
    except (OSError, ValueError, KeyError, TypeError) as fault:
        raise InputError(f"cannot read {path} ({fault}); mend it, or move it aside") from None
    if is_newer:
        raise NewerFormat(f"{path} is from a later release; upgrade ecdbench")
    return document


def write_json(path: Path, document: dict[str, Any]) -> None:
    try:
        path.parent.mkdir(exist_ok=True)
        with atomic_path(path) as draft:
            draft.write_text(json.dumps({"format": FORMAT, **document}, indent=2) + "\n", encoding="utf-8")
    except OSError as fault:
        raise InputError(f"cannot write {path}: {fault.strerror}") from None
