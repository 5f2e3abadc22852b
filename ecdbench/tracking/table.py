"""How MLflow's UI first shows an experiment. Left to itself, it shows no metric."""

import json
from collections.abc import Mapping, Sequence
from contextlib import suppress

from ecdbench.store.record import Record
from ecdbench.tracking.limits import TEXT_LENGTH, fit_keys

VIEW = "ecdbench"
VIEW_TAG = f"mlflow.sharedViewState.{VIEW}"
METRICS = ("isolation", "valid", "size", "seconds", "runs", "failed")
# The UI loads 100 runs at a time, which with repetitions would be a handful of combinations. A report and a
# superseded run are nothing to compare.
FILTER = "tags.ecdbench.role = 'combination'"


def table_tags(records: Sequence[Record], held: Mapping[str, str]) -> dict[str, str]:
    """The tags that set an experiment's table. Columns that it ``held`` may be another store's, and stay."""
    scores = [record.score for record in records if record.score]
    names = [
        *(["group_f1"] if any(one.group_score and one.group_score.f1 is not None for one in records) else []),
        *(["answer_f1"] if any(score.f1 is not None for score in scores) else []),
        *(["false_alarm_rate"] if any(score.false_alarms is not None for score in scores) else []),
        *METRICS,
        *fit_keys({f"measure.{name}": None for record in records for name in record.measures}),
    ]
    columns = [f"metrics.`{name}`" for name in names]
    with suppress(KeyError, TypeError, ValueError):
        columns = [*json.loads(held[VIEW_TAG])["selectedColumns"], *columns]
    columns = list(dict.fromkeys(columns))
    while len(state := json.dumps({"searchFilter": FILTER, "selectedColumns": columns})) > TEXT_LENGTH:
        columns.pop()
    return {VIEW_TAG: state}


def table_page(experiment_id: str) -> str:
    """What follows the server's address."""
    return f"#/experiments/{experiment_id}/runs?workflowType=machine_learning&viewStateShareKey={VIEW}"
