"""What the framework costs a run, MLflow included, and what repeating a finished sweep costs."""

import argparse
import resource
import tempfile
import time
from pathlib import Path

from ecdbench.store.store import Store
from tests.support.command import ecdbench

REPETITIONS = 10


def timed(*arguments, cwd):
    """The wall and the CPU seconds of a command, its worker included."""
    cpu, wall = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]), time.perf_counter()
    ecdbench(*arguments, cwd=cwd, timeout=None)
    return time.perf_counter() - wall, sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - cpu


def main(arguments=None):
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--combinations", type=int, default=50, help=f"each of {REPETITIONS} runs")
    combinations = parser.parse_args(arguments).combinations
    runs = combinations * REPETITIONS
    method = ("source=karate", "detector=jecho")
    sweep = ("run", "-m", *method, f"problem.min_size=range(1,{combinations + 1})", f"runs={REPETITIONS}")
    with tempfile.TemporaryDirectory() as folder:
        ecdbench("run", *method, "store=warm-up", "tracking=false", cwd=folder)  # fills Numba's cache
        first, again = timed(*sweep, cwd=folder), timed(*sweep, cwd=folder)
        began = time.perf_counter()
        records = Store(Path(folder, "ecdbench-results")).records()
        reading = time.perf_counter() - began
    assert len(records) == runs
    in_methods = sum(record.seconds for record in records)
    rows = {
        f"sweep of {runs} runs": (*first, ""),
        "overhead a run": ((first[0] - in_methods) / runs, (first[1] - in_methods) / runs, "0.15"),
        "the same sweep again": (*again, "20"),
    }
    print(f"{'seconds':24}{'wall':>8}{'CPU':>8}{'target':>8}")
    for label, (wall, cpu, target) in rows.items():
        print(f"{label:24}{wall:8.3f}{cpu:8.3f}{target:>8}")
    print(f"{'reading 1,000 records':24}{reading / runs * 1000:8.3f}")


if __name__ == "__main__":
    main()
