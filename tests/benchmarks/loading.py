"""How long a large edge list takes to load, and how quickly input past the limits is refused.

Each case runs in a process of its own. ``--edges 3000000`` makes a quick run.
"""

import argparse
import gzip
import json
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

EDGES_PER_NODE = 18.75  # Pokec's
MEMORY_CAP = 2**30


def write_edges(path, edge_count, ids):
    """Random edges in random order, which is the worst case for building the graph."""
    import pyarrow
    from pyarrow import compute, csv

    rng = np.random.default_rng(0)
    node_count = int(edge_count / EDGES_PER_NODE)
    names = pyarrow.array(np.arange(1, node_count + 1)).cast(pyarrow.string())
    if ids == "text":
        names = compute.binary_join_element_wise("user", names, "")
    style = csv.WriteOptions(include_header=False, delimiter="\t", quoting_style="none")
    with path.open("wb") as file:
        for done in range(0, edge_count, 10**6):
            ends = rng.integers(node_count, size=(2, min(10**6, edge_count - done)))
            csv.write_csv(
                pyarrow.table({"source": names.take(ends[0]), "target": names.take(ends[1])}), file, style
            )
    opinions = pyarrow.table({"id": names, "opinion": rng.uniform(-1, 1, node_count).round(6)})
    csv.write_csv(opinions, path.with_suffix(".csv"))


def write_oversized(folder):
    """Small files that ask for far more than the memory cap."""
    (folder / "bomb.csv.gz").write_bytes(gzip.compress(b"1,2\n" * 2**22) * 1000)
    (folder / "one-line.csv").write_bytes(b"1,2," * 2**24)
    (folder / "nodes.mtx").write_text(
        "%%MatrixMarket matrix coordinate pattern general\n2000000000 2000000000 1\n1 2\n"
    )
    (folder / "entries.mtx").write_text(
        "%%MatrixMarket matrix coordinate pattern general\n9 9 9000000000\n1 2\n"
    )
    (folder / "nodes.net").write_text("*Vertices 2000000000\n*Edges\n1 2\n")
    entities = "".join(f'<!ENTITY e{level + 1} "{f"&e{level};" * 10}">' for level in range(10))
    (folder / "entities.graphml").write_text(
        f'<?xml version="1.0"?><!DOCTYPE graphml [<!ENTITY e0 "ha">{entities}]><graphml>&e10;</graphml>'
    )
    with (folder / "huge.csv").open("wb") as file:
        file.truncate(5 * 2**30)  # A hole, which takes no disk.
    return sorted(folder.iterdir())


def load(graph, opinions=None, cap=None):
    """Runs in the child process."""
    if cap:
        resource.setrlimit(resource.RLIMIT_DATA, (cap, cap))
    start = time.perf_counter()
    from ecdbench import InputError, read_dataset

    try:
        outcome = repr(read_dataset(graph, opinions).graph)
    except InputError as fault:
        outcome = str(fault).removeprefix(graph).lstrip(":, ")
    # Unlike ru_maxrss, this does not start from the parent's peak.
    peak = next(
        line for line in Path("/proc/self/status").read_text().splitlines() if line.startswith("VmHWM")
    )
    print(
        json.dumps([time.perf_counter() - start, time.process_time(), int(peak.split()[1]) * 1024, outcome])
    )


def report(case, *arguments):
    code = f"from tests.benchmarks.loading import load; load{arguments!r}"
    done = subprocess.run([sys.executable, "-c", code], stdout=subprocess.PIPE, check=True)
    seconds, cpu_seconds, peak, outcome = json.loads(done.stdout)
    print(f"{case:42}{seconds:8.1f}{cpu_seconds:8.1f}{peak / 1e9:8.2f}  {outcome[:90]}", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--edges", type=int, default=30_000_000, help="a tenth of this is run too")
    parser.add_argument("--ids", nargs="+", choices=["numbers", "text"], default=["numbers", "text"])
    arguments = parser.parse_args()
    print(f"{'case':42}{'wall s':>8}{'CPU s':>8}{'peak GB':>8}  outcome")
    with tempfile.TemporaryDirectory() as folder:
        for path in write_oversized(Path(folder)):
            report(f"{path.name}, capped at {MEMORY_CAP / 2**30:g} GiB", str(path), None, MEMORY_CAP)
        path = Path(folder, "edges.tsv")
        for ids in arguments.ids:
            for edge_count in (arguments.edges // 10, arguments.edges):
                write_edges(path, edge_count, ids)
                report(f"{edge_count:,} edges, {ids}", str(path))
                report(f"{edge_count:,} edges, {ids}, opinions", str(path), str(path.with_suffix(".csv")))


if __name__ == "__main__":
    main()
