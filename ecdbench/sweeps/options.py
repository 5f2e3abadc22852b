"""The settings of ``ecdbench run`` that belong to no component."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import psutil

from ecdbench.core.errors import InputError
from ecdbench.core.parameters import parameter, parameters_of
from ecdbench.store.store import DEFAULT_STORE

LEAST_LOAD_TIMEOUT = 120.0

_SIZE = re.compile(r"(\d+\.?\d*(?:e\+?\d+)?) *(%|[kmgt]i?b?|b?)")


@dataclass(frozen=True, kw_only=True)
class Options:
    """What to ask and record, how often, under which limits, and where the records go."""

    name: str = parameter("default", "the experiment's name in the store and in MLflow")
    seed: int = parameter(0, "seed of the instances and the methods", at_least=0)
    runs: int = parameter(1, "repetitions of each combination", at_least=1)
    top: int | Literal["all"] = parameter(1, "chambers to find; all is every one beyond chance", at_least=1)
    null_model: Literal["none", "shuffled", "rewired"] = parameter(
        "none", "leave no chamber in the instance: shuffle its opinions, or rewire its edges"
    )
    measures: tuple[str, ...] = parameter((), "figures to record beside each run, as a list of names, or all")
    rank_by: str | None = parameter(
        None, "what the sweep and its report rank by, such as f1 or size:max; null chooses by the runs"
    )
    store: Path = parameter(Path(DEFAULT_STORE), "folder of the records")
    timeout: float | None = parameter(3600.0, "seconds that a method may take in one run", above=0)
    load_timeout: float | None = parameter(
        None, "seconds for a graph, its opinions or a measure; null is timeout, but at least 120", above=0
    )
    memory_limit: str | None = parameter("80%", "resident memory of a run: 4GB, 500MiB, or % of the machine")
    threads: int | None = parameter(
        None, "threads of a run; null is the job's share of the cores", at_least=1
    )
    force: bool = parameter(False, "build and run again what the store already has")
    in_process: bool = parameter(False, "run without a worker and without limits, for a debugger")
    tracking: bool = parameter(True, "log to MLflow")

    def __post_init__(self) -> None:
        if self.top != "all" and not str(self.top).removesuffix(".0").isdecimal():
            raise InputError(f"top must be a whole number or all, not {self.top!r}")
        for name in ("null_model", "measures"):  # As elsewhere in Hydra, null turns them off.
            if getattr(self, name) is None:
                object.__setattr__(self, name, parameters_of(Options)[name].default)
        for name, field in parameters_of(Options).items():
            object.__setattr__(self, name, field.accept(getattr(self, name), name))
        if not self.name.strip() or len(self.name.encode()) > 80:
            raise InputError(f"name must have 1 to 80 characters, not {self.name!r}")
        bytes_in(self.memory_limit)

    @property
    def method_seconds(self) -> float | None:
        return None if self.in_process or self.timeout == float("inf") else self.timeout

    @property
    def load_seconds(self) -> float | None:
        return self.load_timeout or (self.timeout and max(self.timeout, LEAST_LOAD_TIMEOUT))

    @property
    def memory_bytes(self) -> int | None:
        return None if self.in_process else bytes_in(self.memory_limit)


def bytes_in(size: str | None) -> int | None:
    """A size such as ``4GB``, ``1.5GiB`` or ``50%`` of this machine's memory. A bare number is bytes.

    >>> bytes_in("4GB"), bytes_in("512 MiB"), bytes_in("2G"), bytes_in("none")
    (4000000000, 536870912, 2000000000, None)
    """
    if size is None or size.lower() in ("none", "null"):
        return None
    if match := _SIZE.fullmatch(size.strip().lower()):
        number, unit = float(match[1]), match[2]
        if unit == "%":
            number *= psutil.virtual_memory().total / 100
        elif unit not in ("", "b"):
            number *= (1024 if "i" in unit else 1000) ** ("kmgt".index(unit[0]) + 1)
        if 1e6 <= number < 1e18:  # Anything less is a number whose unit was left out.
            return int(number)
    raise InputError(f"memory_limit must be a size such as 4GB, 500MiB or 50%, or null, not {size!r}")
