import shutil

import pytest

from ecdbench.store.store import Store
from ecdbench.tracking.connection import Destination
from ecdbench.tracking.sync import sync_to


@pytest.fixture(scope="session")
def empty_database(tmp_path_factory):
    """Building MLflow's tables takes over a second, so most tests start from a copy."""
    store = Store(tmp_path_factory.mktemp("empty"))
    store.create()
    sync_to(Destination(store), thorough=True)
    return store.path / "mlflow.db"


@pytest.fixture
def store(tmp_path, empty_database):
    store = Store(tmp_path / "results")
    store.create()
    shutil.copy(empty_database, store.path)
    return store
