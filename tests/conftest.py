import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

# Seeded and quick. A first call compiles its kernel, so there is no deadline.
settings.register_profile(
    "ecdbench",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("ecdbench")

os.environ["MLFLOW_DISABLE_TELEMETRY"] = "true"
os.environ["MLFLOW_MODEL_CATALOG_URI"] = ""
os.environ["MLFLOW_DISABLE_AGENT_HINT"] = "1"
os.environ.pop("MLFLOW_TRACKING_URI", None)
# No test may download a dataset that the folder lacks.
os.environ["ECDBENCH_OFFLINE"] = "1"
if os.environ.get("ECDBENCH_DATA"):
    os.environ["ECDBENCH_DATA"] = str(Path(os.environ["ECDBENCH_DATA"]).resolve())


@pytest.fixture(scope="session")
def data_folder():
    """The folder of public datasets. A test that asks for it skips without one."""
    if not os.environ.get("ECDBENCH_DATA"):
        pytest.skip("ECDBENCH_DATA is not set")
    return Path(os.environ["ECDBENCH_DATA"])
