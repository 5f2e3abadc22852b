"""Time and memory of the generators and the baselines on block models."""

import argparse
import multiprocessing
import resource
import time
from concurrent.futures import ProcessPoolExecutor

from ecdbench import Network
from ecdbench.detection.randomness import generator
from ecdbench.detection.recipe import Recipe
from ecdbench.detection.rehearsal import rehearse
from ecdbench.detection.search import search
from ecdbench.registry.plugins import installed

# Nodes and mean out-degree.
SIZES = {"10k": (10_000, 18), "100k": (100_000, 14), "300k": (300_000, 18.755), "pokec": (1_632_803, 18.755)}
OPINIONS = ("fj", "filtering", "extreme")
BASELINES = ("seda", "echogae", "qpeeling")


def instance(nodes, mean_degree, opinions):
    source = installed().entry("source", "sbm").build({"nodes": nodes, "mean_degree": mean_degree})
    dataset = source.load(generator(0, 0, "source"))
    model = installed().entry("opinions", opinions).build({})
    return Network(dataset.graph, model.generate(dataset, generator(0, 0, "opinions")))


def measure(size, step):
    """Wall and CPU seconds of the step, and the peak of its process in GB, with the instance."""
    instance(400, 5, "extreme")
    if step in BASELINES:
        network, recipe = instance(*SIZES[size], "fj"), Recipe.from_settings({"detector": step})
        rehearse(recipe, directed=True)
    wall, cpu = time.perf_counter(), time.process_time()
    if step in BASELINES:
        search(network, recipe, generator(0, 0, "method"))
    else:
        instance(*SIZES[size], step)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e9
    return time.perf_counter() - wall, time.process_time() - cpu, peak


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", nargs="+", choices=SIZES, default=["100k", "pokec"])
    parser.add_argument("--steps", nargs="+", choices=OPINIONS + BASELINES, default=OPINIONS + BASELINES)
    options = parser.parse_args()
    print(f"{'size':7}{'step':20}{'seconds':>9}{'CPU':>9}{'peak GB':>9}")
    # A process for each step, so that each has a peak of its own.
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), max_tasks_per_child=1) as pool:
        for size in options.sizes:
            for step in options.steps:
                wall, cpu, peak = pool.submit(measure, size, step).result()
                label = step if step in BASELINES else f"graph and {step}"
                print(f"{size:7}{label:20}{wall:9.2f}{cpu:9.2f}{peak:9.2f}", flush=True)


if __name__ == "__main__":
    main()
