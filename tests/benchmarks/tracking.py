"""What MLflow adds to a sweep: ``python -m tests.benchmarks.tracking [COMBINATIONS [RUNS]]``."""

import os
import sys
import tempfile
import time

from ecdbench.store.store import Store
from ecdbench.tracking.connection import Destination
from ecdbench.tracking.sync import sync_to
from tests.support.tracking import record, write


def main(combinations=50, repetitions=10):
    total = combinations * repetitions
    print(
        f"{total} runs on {os.cpu_count()} cores\n{'sync':40}{'wall s':>8}{'CPU s':>8}{'wall ms a run':>15}"
    )
    with tempfile.TemporaryDirectory() as folder:
        store = Store(folder)

        def timed(label, **options):
            wall, cpu = time.perf_counter(), time.process_time()
            sync_to(Destination(store), **options)
            wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
            print(f"{label:40}{wall:8.2f}{cpu:8.2f}{1000 * wall / total:15.1f}")

        for number in range(combinations):
            write(store, *(record(repetition=each, params={"number": number}) for each in range(repetitions)))
        timed("all, with import and new database")
        timed("nothing new")
        write(store, record(repetition=repetitions, params={"number": 0}))
        timed("one new run")
        timed("checking every run (ecdbench sync)", thorough=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
