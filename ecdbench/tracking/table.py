"""How MLflow's UI first shows an experiment. Left to itself, it shows no metric."""

import json

VIEW = "ecdbench"
VIEW_TAG = f"mlflow.sharedViewState.{VIEW}"
METRICS = ("isolation", "valid", "size", "seconds", "runs", "failed")

_STATE = {
    # The UI loads 100 runs at a time, which with repetitions would be a handful of combinations.
    "searchFilter": "tags.ecdbench.role != 'repetition'",
    "selectedColumns": [f"metrics.`{name}`" for name in METRICS],
}
EXPERIMENT_TAGS = {
    "mlflow.experimentKind": "custom_model_development",
    VIEW_TAG: json.dumps(_STATE),
}


def table_page(experiment_id: str) -> str:
    """What follows the server's address."""
    return f"#/experiments/{experiment_id}/runs?workflowType=machine_learning&viewStateShareKey={VIEW}"
