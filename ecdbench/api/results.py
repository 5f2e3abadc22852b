"""``results``: the runs of a store as a DataFrame, and the way back from its rows to the records."""

import os
from collections.abc import Container, Sequence
from typing import TYPE_CHECKING, Any

from ecdbench.analysis.names import Naming
from ecdbench.analysis.quantities import CATALOGUE, FALSE_ALARMS, values_of
from ecdbench.core.errors import InputError
from ecdbench.store.experiments import records_of, trials_in
from ecdbench.store.record import Record
from ecdbench.store.store import DEFAULT_STORE, Store

if TYPE_CHECKING:
    from pandas import DataFrame

# These keep their released order. Other quantities, measures, notes and parameters follow.
_FIRST = (
    *("instance", "method", "source", "detector", "seed", "repetition", "status"),
    *("isolation", "size", "seconds", "chambers", "evidence", "spread", "extremism", "mean_opinion"),
    *("components", "cut", "internal", "entering", "observed", "f1", "precision", "recall"),
    *("answer_f1", "answer_precision", "answer_recall", "missed", "extra", "unscored", "false_alarms"),
    *("load_seconds", "peak_memory_mib", "added_memory_mib", "singleton_baseline", "nodes", "edges"),
    *("valid", "beyond_chance", "own_opinions", "members", "all_members", "reason", "details"),
)
_QUANTITIES = [name for name in CATALOGUE if name not in ("valid", "beyond_chance", FALSE_ALARMS.name)]
_AS_STORED = ("seed", "repetition", "reason", "details", "experiment", "started")
_IDENTITY = ("store", "case", "attempt")
_LAST = ("trial", "experiment", "started", *_IDENTITY)
_COUNTS = (
    *("size", "chambers", "groups", "components", "cut", "internal", "entering", "observed"),
    *("missed", "extra", "unscored", "false_alarms", "singleton_baseline", "nodes", "edges"),
)


def results(store: str | os.PathLike[str] = DEFAULT_STORE, experiment: str | None = None) -> "DataFrame":
    """The stored runs, as a table.

    Args:
        store: The folder of results.
        experiment: The name of one experiment. By default the table holds the whole store.

    Returns:
        A pandas DataFrame with a row for each run, oldest first. Numbers such as ``isolation`` and ``size``
        are the first chamber's, and NaN where there is none. A column with a dot is a setting
        (``problem.min_size``), a measure (``measure.rwc``) or a method's note. ``trial`` is true for a run
        that only a tuning asked for.
    """
    opened = Store(store)
    names = opened.experiments() if experiment is None else [experiment]
    return table_of(records_of(opened, experiment), opened, trials_in(opened, names))


def table_of(records: Sequence[Record], store: Store, trials: Container[str] = ()) -> "DataFrame":
    import pandas

    naming = Naming(records)
    rows = [
        dict(zip(("instance", "method"), naming.labels(record), strict=True))
        | _row(record)
        | {"store": str(store.path), "trial": record.case in trials}
        for record in records
    ]
    others = sorted({key for row in rows for key in row} - {*_FIRST, *_QUANTITIES, *_LAST})
    others.sort(key=lambda key: not key.startswith("measure."))
    table = pandas.DataFrame(rows, columns=list(dict.fromkeys([*_FIRST, *_QUANTITIES, *others, *_LAST])))
    table = table.astype(
        {key: float for key in table if key in (*_QUANTITIES, *_COUNTS) or key.startswith("measure.")}
    )
    return table.astype({key: int for key in _COUNTS if table[key].notna().all()})


def record_of(row: Any, *, members: bool = True) -> tuple[Record, Store]:
    """The very run that a row shows, even if it has been run again since."""
    if hasattr(row, "columns"):
        if len(row) != 1:
            raise InputError(f"this table has {len(row):,} rows; pick one, as in runs.iloc[0]")
        row = row.iloc[0]
    values = row._asdict() if hasattr(row, "_asdict") else row
    try:
        path, case, attempt = (values[key] for key in _IDENTITY)
    except (KeyError, TypeError, IndexError):
        raise InputError(
            "expected a row of ecdbench.results() such as runs.iloc[0], with its store, case and attempt"
        ) from None
    store = Store(path)
    store.check()
    record = store.attempt(case, attempt, members=members)
    if record is None:
        raise InputError(f"the run {case} has been replaced in {store.path}; call ecdbench.results() again")
    return record, store


def _row(record: Record) -> dict[str, Any]:
    instance = record.instance
    return {
        **values_of(record),
        **{f"measure.{name}": record.measure_values.get(name) for name in record.measures},
        **{f"note.{name}": value for name, value in record.notes.items()},
        **{
            "isolation_metric" if key == "isolation" else key: value for key, value in record.settings.items()
        },
        **{key: getattr(instance, key, None) for key in ("nodes", "edges", "own_opinions")},
        **{key: getattr(record, key) for key in _AS_STORED},
        "status": str(record.status),
        "valid": record.chamber is not None,
        "beyond_chance": record.chamber and record.chamber.beyond_chance,
        "members": list(record.members),
        "all_members": [list(chamber.members) for chamber in record.chambers],
        "case": record.case,
        "attempt": record.attempt,
    }
