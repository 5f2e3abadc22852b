"""Which settings were chosen by tuning, and on which networks. That stays true whatever is removed."""

from collections.abc import Sequence

from ecdbench.store.experiments import read_json, write_json
from ecdbench.store.plain import digest
from ecdbench.store.record import Record
from ecdbench.store.store import Store

FOLDER = "tunings"
METHOD_KINDS = ("detector", "scorer", "expander", "refiner")


def tuning_key(run: Record) -> str:
    """Names a method's settings on one network, whichever seed or problem led there."""
    method = {key: value for key, value in run.content_settings.items() if key.startswith(METHOD_KINDS)}
    return digest([method, run.instance and run.instance.fingerprint])


def note_tuned(store: Store, best: Sequence[Record], lines: Sequence[str]) -> None:
    """``best`` are the runs of the best trial, whose overrides are ``lines``."""
    keys = sorted({tuning_key(run) for run in best if run.instance})
    write_json(store.path / FOLDER / f"{digest(keys)}.json", {"best": list(lines), "runs": keys})


def tuned_in(store: Store) -> set[str]:
    """The ``tuning_key`` of every run on which a tuning chose its best."""
    return {key for path in (store.path / FOLDER).glob("[!.]*.json") for key in read_json(path)["runs"]}
