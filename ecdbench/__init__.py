"""ecdbench: a benchmark for echo chamber detection, and a detector for your own networks.

The names in ``__all__`` are the public API, with ``ecdbench.testing``. All else may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ecdbench.api import detect, evaluate
    from ecdbench.catalogue.loading import dataset_files, load_dataset
    from ecdbench.compute import kernel, thread_count, thread_map
    from ecdbench.detection.result import Detection
    from ecdbench.errors import ContractError, InputError, Skipped
    from ecdbench.interfaces import (
        Candidate,
        Detector,
        Expander,
        Homogeneity,
        Isolation,
        OpinionGenerator,
        Refiner,
        Scorer,
        Source,
    )
    from ecdbench.judging.prefixes import Prefix
    from ecdbench.judging.task import Task
    from ecdbench.model.arrays import Floats, Nodes
    from ecdbench.model.chamber import Chamber
    from ecdbench.model.graph import Graph
    from ecdbench.model.group import Group
    from ecdbench.model.network import Dataset, Network
    from ecdbench.model.problem import Problem
    from ecdbench.parameters import parameter
    from ecdbench.readers.loading import read_dataset, read_network
    from ecdbench.readers.options import ReadOptions
    from ecdbench.registry.hooks import Register, hookimpl

__all__ = [
    "Candidate",
    "Chamber",
    "ContractError",
    "Dataset",
    "Detection",
    "Detector",
    "Expander",
    "Floats",
    "Graph",
    "Group",
    "Homogeneity",
    "InputError",
    "Isolation",
    "Network",
    "Nodes",
    "OpinionGenerator",
    "Prefix",
    "Problem",
    "ReadOptions",
    "Refiner",
    "Register",
    "Scorer",
    "Skipped",
    "Source",
    "Task",
    "dataset_files",
    "detect",
    "evaluate",
    "hookimpl",
    "kernel",
    "load_dataset",
    "parameter",
    "read_dataset",
    "read_network",
    "thread_count",
    "thread_map",
]

# Each name is imported on first use, so that `ecdbench --help` loads neither NumPy nor Numba.
_NAMES_BY_MODULE = {
    "api": "detect evaluate",
    "catalogue.loading": "dataset_files load_dataset",
    "compute": "kernel thread_count thread_map",
    "detection.result": "Detection",
    "errors": "ContractError InputError Skipped",
    "interfaces": "Candidate Detector Expander Homogeneity Isolation OpinionGenerator Refiner Scorer Source",
    "judging.prefixes": "Prefix",
    "judging.task": "Task",
    "model.arrays": "Floats Nodes",
    "model.chamber": "Chamber",
    "model.graph": "Graph",
    "model.group": "Group",
    "model.network": "Dataset Network",
    "model.problem": "Problem",
    "parameters": "parameter",
    "readers.loading": "read_dataset read_network",
    "readers.options": "ReadOptions",
    "registry.hooks": "Register hookimpl",
}

if not TYPE_CHECKING:  # Hidden from type checkers, so that they still catch a mistyped name.

    def __getattr__(name: str) -> Any:
        for module, names in _NAMES_BY_MODULE.items():
            if name in names.split():
                globals()[name] = getattr(import_module(f"ecdbench.{module}"), name)
                return globals()[name]
        raise AttributeError(f"module 'ecdbench' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
