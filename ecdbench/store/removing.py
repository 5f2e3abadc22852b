"""Taking runs out of an experiment. No record is deleted, and no other experiment loses one."""

from collections.abc import Collection
from dataclasses import replace

from ecdbench.core.errors import InputError
from ecdbench.store.experiments import changing_wishes
from ecdbench.store.store import Store


def other_holders(store: Store, experiment: str) -> dict[str, str]:
    """For each case that another experiment holds, one such experiment."""
    return {case: name for name in store.experiments() if name != experiment for case in store.cases(name)}


def remove(store: Store, experiment: str, cases: Collection[str]) -> None:
    """A record that no experiment holds any more moves to ``superseded/``. It is safe to kill and repeat."""
    if not store.writable:
        raise InputError(f"cannot remove anything from {store.path}, since it is read-only")
    holders = other_holders(store, experiment)
    with changing_wishes(store, experiment) as wishes:
        for case in cases:
            record = store.read(case)
            if record and case not in holders:
                store.set_aside(record)
                store.record_path(case).unlink()
            elif record and record.experiment == experiment:  # Its next write would bring it back here.
                store.write(replace(record, experiment=holders[case]))
            (store.experiment_folder(experiment) / case).unlink()
        wishes.trials = sorted(set(wishes.trials).difference(cases))


def forget_if_empty(store: Store, experiment: str) -> None:
    if not store.cases(experiment):
        folder = store.experiment_folder(experiment)
        for path in folder.glob(".*"):
            path.unlink()
        folder.rmdir()
