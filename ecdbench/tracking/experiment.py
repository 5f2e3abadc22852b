"""One MLflow experiment, and the steps that write a run to it.

A run is RUNNING until the last step, and each step can be repeated. So a run that was cut off never
passes for whole, and is completed by doing its steps again.
"""

import getpass
import json
import logging
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

from ecdbench.store.plain import digest
from ecdbench.tracking.connection import Destination
from ecdbench.tracking.limits import NAME_LENGTH, fit_keys, fit_text
from ecdbench.tracking.table import EXPERIMENT_TAGS
from ecdbench.tracking.views import ROLE, STORE, Input, View

log = logging.getLogger(__name__)

Run = Any  # mlflow.entities.Run


class Experiment:
    """One store's runs in the MLflow experiment ``name``, which is created or restored as needed."""

    def __init__(self, client: Any, destination: Destination, store_id: str, name: str) -> None:
        self.client = client
        self.store_id = store_id
        # Outside the store's own database, other stores may log to an experiment of the same name.
        self.shared = destination.uri is not None
        self.id = _experiment_id(client, destination, fit_text(name, 500))

    def runs(self, *conditions: str) -> list[Run]:
        """The store's runs that meet MLflow filter conditions, oldest first."""
        ownership = tag_is(STORE, self.store_id) if self.shared else f"tags.`{STORE}` != ''"
        query = " AND ".join([ownership, *conditions])
        found: dict[str, Run] = {}
        token = None
        while True:
            page = self.client.search_runs([self.id], query, max_results=1000, page_token=token)
            found |= {run.info.run_id: run for run in page}
            if not (token := page.token):
                return list(reversed(found.values()))

    def begin(self, view: View) -> Run:
        tags = _fit(view.tags) | {
            STORE: self.store_id,
            "mlflow.source.name": "ecdbench",
            "mlflow.source.type": "LOCAL",
        }
        with suppress(KeyError, OSError):  # A container's user may have no name.
            tags["mlflow.user"] = getpass.getuser()
        return self.client.create_run(self.id, view.start, tags, fit_text(view.name, NAME_LENGTH))

    def reopen(self, run: Run, name: str | None = None) -> None:
        self.client.update_run(run.info.run_id, "RUNNING", name and fit_text(name, NAME_LENGTH))

    def complete(self, run: Run, view: View) -> None:
        """Log what ``run`` lacks of ``view``, and only then give it its final status."""
        from mlflow.entities import Metric, Param, RunTag

        run_id, held = run.info.run_id, run.data
        now = round(time.time() * 1000)
        metrics = fit_keys(view.metrics).items()
        self.client.log_batch(
            run_id,
            metrics=[Metric(key, value, now, 0) for key, value in metrics if held.metrics.get(key) != value],
            params=[Param(key, text) for key, text in _fit(view.params).items() if key not in held.params],
            tags=[RunTag(key, text) for key, text in _fit(view.tags).items() if held.tags.get(key) != text],
            synchronous=True,
        )
        if view.inputs:
            self.client.log_inputs(run_id, [_dataset_input(network) for network in view.inputs])
        if view.files:
            with tempfile.TemporaryDirectory(prefix="ecdbench-") as folder:
                for name, text in view.files.items():
                    Path(folder, name).write_bytes(text.encode(errors="backslashreplace"))
                self.artifacts(run).log_artifacts(folder)
        self.client.set_terminated(run_id, view.status, view.end)

    def artifacts(self, run: Run) -> Any:
        """The run's artifact repository. The client's own would cost a query, and miss a store's move."""
        from mlflow.store.artifact.artifact_repository_registry import get_artifact_repository

        return get_artifact_repository(run.info.artifact_uri, tracking_uri=self.client.tracking_uri)

    def retire(self, run: Run) -> None:
        """Move a run to MLflow's deleted ones. The tag gives it away should it ever be restored."""
        self.client.set_tag(run.info.run_id, ROLE, "superseded", synchronous=True)
        self.client.delete_run(run.info.run_id)


def tag_is(tag: str, word: str) -> str:
    """A filter condition. MLflow's grammar cannot escape quotes, so no user's text is ever put in one."""
    if not word.isalnum():
        raise ValueError(f"the tag {tag} has been changed to {word!r}")
    return f"tags.`{tag}` = '{word}'"


def is_whole(run: Run) -> bool:
    return bool(run.info.status != "RUNNING")


def can_become(run: Run, view: View) -> bool:
    """MLflow can add to a run and update its metrics, but it takes no metric or dataset away."""
    digests = {_digest(network) for network in view.inputs}
    return run.data.metrics.keys() <= fit_keys(view.metrics).keys() and all(
        logged.dataset.digest in digests for logged in run.inputs.dataset_inputs
    )


def _experiment_id(client: Any, destination: Destination, name: str) -> str:
    from mlflow.exceptions import MlflowException

    found = client.get_experiment_by_name(name)
    if found is None:
        folder = None if destination.is_server else (destination.artifacts / digest(name)[:12]).as_uri()
        try:
            return str(client.create_experiment(name, folder, EXPERIMENT_TAGS))
        except MlflowException:
            if (found := client.get_experiment_by_name(name)) is None:  # Else another store was quicker.
                raise
    if found.lifecycle_stage != "active":
        log.info("restoring the experiment %r, which was deleted in MLflow but is still in the store", name)
        client.restore_experiment(found.experiment_id)
    return str(found.experiment_id)


def _fit(texts: dict[str, str]) -> dict[str, str]:
    return {key: fit_text(text) for key, text in fit_keys(texts).items()}


def _digest(network: Input) -> str:
    return network.instance.fingerprint[:12]


def _dataset_input(network: Input) -> Any:
    from mlflow.entities import Dataset, DatasetInput

    instance = network.instance
    dataset = Dataset(
        name=fit_text(network.name, NAME_LENGTH),
        digest=_digest(network),
        source_type="code",
        source=json.dumps({"tags": {key: fit_text(text, 500) for key, text in network.settings.items()}}),
        profile=json.dumps({"nodes": instance.nodes, "edges": instance.edges, "directed": instance.directed}),
    )
    return DatasetInput(dataset)
