"""``ecdbench track``: what pooling adds, its false alarms, and its time and memory on long series.

Name ``recovery``, ``nulls`` or ``scale`` to run one part. ``--periods 5 10`` makes the last quicker.
"""

import argparse
import multiprocessing
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path
from statistics import fmean

import numpy as np
import pyarrow
from pyarrow import csv

from ecdbench.core.model.null_models import rewired
from ecdbench.core.referee.recovery import Truth, score_of
from ecdbench.detection.series.following import follow
from ecdbench.detection.series.stacked import Stack
from ecdbench.detection.setup import Setup
from ecdbench_plugins.sources.scripted import Scripted
from tests.benchmarks.measuring import print_heading, print_row
from tests.support.command import PROGRAM

CENSUS = Setup.from_settings({"detector": "census"})
HISTORIES = {
    "degree 10": {},
    "degree 4": {"mean_degree": 4},
    "degree 2": {"mean_degree": 2},
    "mixing 0.55": {"mixing": 0.55},
    "degree 6, 80% of ties last": {"mean_degree": 6, "lasting": 0.8},
    "40% turnover": {"turnover": 0.4},
}
NULLS = {
    "mixed communities": {"like_minded": False},
    "the same, with lasting ties and no turnover": {"like_minded": False, "lasting": 0.9, "turnover": 0},
    "the same, thin, two-valued and drifting": {"like_minded": False, "mean_degree": 3, "turnover": 0.4},
    "like minds, random edges": {"mixing": 1},
    "groups, each period rewired": {},
}


def recovery(seeds=range(100, 103)):
    print_heading("series", "timelines, alone", "timelines", "events, alone", "events")
    for name, parameters in HISTORIES.items():
        scores = []
        for seed in seeds:
            rng = np.random.default_rng(seed)
            dataset = Scripted(nodes=1200, periods=8, **parameters).load(rng)
            stack = Stack(dataset.network(), dataset.appearances)
            answers = [
                [group.nodes for group in stack.search(CENSUS, rng, window).groups] for window in (1, None)
            ]
            scores.append(
                [score_of(answer, Truth(dataset.truth)).f1 for answer in answers]
                + [stack.event_score(answer, dataset.truth).f1 for answer in answers]
            )
        print_row(name, *(f"{fmean(column):.2f}" for column in zip(*scores, strict=True)))


def nulls(count=20):
    print_heading("null series", "series", "with a timeline")
    for kind, (name, parameters) in enumerate(NULLS.items()):
        alarms = 0
        for seed in range(count):
            rng = np.random.default_rng([kind, seed])
            dataset = Scripted(
                nodes=int(rng.integers(200, 600)), periods=8, events=0, steady=3, **parameters
            ).load(rng)
            network = dataset.network()
            if "drifting" in name:  # Those who enter later lean further right, for good.
                lean = dataset.appearances[:, 1] / dataset.appearances[:, 1].max() - 0.5
                network = network.with_opinions(np.where(network.opinions + lean > 0, 1, -1))
            series = Stack(network, dataset.appearances).series
            if "rewired" in name:
                series = replace(
                    series, networks=[it.with_graph(rewired(it.graph, rng)) for it in series.networks]
                )
            alarms += bool(follow(series, CENSUS, rng).evidence)
        print_row(name, count, alarms)


def write_series(folder, periods):
    dataset = Scripted(nodes=100_000, periods=periods, events=50, steady=130).load(np.random.default_rng(0))
    (period, person), (sources, targets) = dataset.appearances.T, dataset.graph.edges()
    sources, targets = sources[sources < targets], targets[sources < targets]
    edges = {"source": person[sources], "target": person[targets], "period": period[sources] + 1}
    csv.write_csv(pyarrow.table(edges), folder / "edges.csv")
    opinions = {"id": person, "opinion": dataset.opinions.round(3), "period": period + 1}
    csv.write_csv(pyarrow.table(opinions), folder / "opinions.csv")


def scale(lengths):
    print_heading("periods of 100,000 nodes", "wall", "CPU", "peak memory", "found")
    for periods in lengths:
        with tempfile.TemporaryDirectory() as folder:
            # Apart, since a child's peak memory counts what it inherits.
            writer = multiprocessing.get_context("spawn").Process(
                target=write_series, args=(Path(folder), periods)
            )
            writer.start()
            writer.join()
            command = [PROGRAM, "track", "edges.csv", "--opinions", "opinions.csv", "--groups", "groups.csv"]
            start = time.perf_counter()
            with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as process:
                lines = process.stdout.read().splitlines()
                _, status, usage = os.wait4(process.pid, 0)
            if status:
                sys.exit(f"ecdbench track failed on {periods} periods")
            seconds = (time.perf_counter() - start, usage.ru_utime + usage.ru_stime)
            print_row(
                periods,
                *(f"{each:.0f} s" for each in seconds),
                f"{usage.ru_maxrss * 1024 / 1e9:.2f} GB",
                lines[1],
            )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=["recovery", "nulls", "scale"])
    parser.add_argument("--periods", type=int, nargs="+", default=[10, 50])
    options = parser.parse_args()
    for part in options.parts:
        {"recovery": recovery, "nulls": nulls, "scale": lambda: scale(options.periods)}[part]()
        print()
