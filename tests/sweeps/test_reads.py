"""A user's component is due again when a file that it read, or a program that it ran, has changed."""

import runpy
import sys
from contextlib import closing
from dataclasses import replace

import pyarrow
import pyarrow.parquet

from ecdbench.detection.setup import DEFAULTS
from ecdbench.store.store import Store
from ecdbench.sweeps.inline.naming import by_name
from ecdbench.sweeps.job import NAME_KEY, Job
from ecdbench.sweeps.updating import update_case
from ecdbench.sweeps.workers.executor import executor

HELPERS = """
from pathlib import Path
ON_IMPORT = int(Path(__file__).with_name("on_import.txt").read_text())
def imported(task, rng):
    yield range(ON_IMPORT)
"""

SCRIPT = """
import functools, importlib, os, subprocess, sys
from pathlib import Path
import numpy as np
import pyarrow.parquet
import ecdbench
from helpers import imported

FOLDER = Path("tables").absolute()
KEPT = {}

def ring(rng):
    nodes = np.arange(40)
    graph = ecdbench.Graph.from_edges(nodes, (nodes + 1) % 40, directed=False)
    known = np.arange(int(Path("truth.txt").read_text()))
    return ecdbench.Dataset(graph, np.where(nodes < 20, 0.9, -0.9), (known,))

def literal(task, rng):
    yield range(int(open("literal.txt").read()))

def by_setting(task, rng, name="a"):
    yield range(int(np.loadtxt(f"{name}.num")))

def compiled(task, rng):
    yield range(pyarrow.parquet.read_table(FOLDER / "size.parquet")["size"][0].as_py())

@functools.cache
def table(name):
    return pyarrow.parquet.read_table(f"tables/{name}.parquet")

def put_together(task, rng, name="other"):
    yield range(table(name)["size"][0].as_py())

def cached(task, rng):
    if not KEPT:
        KEPT["size"] = int(Path("cached").with_suffix(".txt").read_text())
    yield range(KEPT["size"])

def optional(task, rng):
    try:
        yield range(int(Path("optional.txt").read_text()))
    except FileNotFoundError:
        yield range(12)

def listing(task, rng):
    yield range(11 + len(os.listdir("many")))

def by_name(task, rng):
    yield range(importlib.import_module("late").SIZE)

def interpreter(task, rng):
    subprocess.run([sys.executable, "-S", "program.py", "answer.txt"], check=True)
    yield range(int(open("answer.txt").read()))

def shell(task, rng):
    yield range(int(subprocess.check_output("./program.sh | cat", shell=True)))

def writer(task, rng, log="log.txt"):
    with open(log, "a") as file:
        file.write("called")
    yield range(12)

def weight(group, rng):
    return float(open("weight.txt").read())

METHODS = [literal, by_setting, compiled, cached, optional, listing, imported, by_name]
METHODS += [interpreter, shell, writer, put_together]
"""


def test_just_the_runs_that_depend_on_a_changed_file_are_made_again(tmp_path, monkeypatch, request):
    def write(size, *names):
        texts = {
            "late.py": f"SIZE = {size}",
            "beside.py": f"SIZE = {size}",
            "program.sh": f"#!/bin/sh\necho {size}",
            f"many/{size}": "",
        }
        for name in names:
            (tmp_path / name).parent.mkdir(exist_ok=True)
            if name.endswith(".parquet"):
                pyarrow.parquet.write_table(pyarrow.table({"size": [size]}), tmp_path / name)
            else:
                (tmp_path / name).write_text(texts.get(name, str(size)))

    def run(*methods):
        """As a sweep does, less Hydra's seconds."""
        script = runpy.run_path("script.py", run_name="__main__")
        objects = {"source": script["ring"], "detector": script["METHODS"], "measures": script["weight"]}
        with by_name(objects) as named, closing(executor()):
            chosen = [{NAME_KEY: name} for name in methods or named["detector"]]
            for detector in (*chosen, {NAME_KEY: "by_setting", "name": "b"}):
                config = {kind: {NAME_KEY: name} for kind, name in (DEFAULTS | {"source": "ring"}).items()}
                config |= {"detector": detector, "problem": {}, "runs": 2, "measures": ["weight"]}
                job = Job.from_config(config, tmp_path)
                for record in job.blank_records():
                    update_case(job, record)
        return {record.case: record for record in job.store.records()}

    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1")
    request.addfinalizer(lambda: sys.modules.pop("helpers"))
    (tmp_path / "script.py").write_text(SCRIPT)
    (tmp_path / "helpers.py").write_text(HELPERS)
    (tmp_path / "program.py").write_text("import sys, beside\nopen(sys.argv[1], 'w').write(str(beside.SIZE))")
    used = ("literal.txt", "a.num", "tables/size.parquet", "cached.txt", "on_import.txt", "late.py")
    used += ("beside.py", "program.sh", "weight.txt", "tables/other.parquet")
    write(12, *used, "b.num", "many/12", "truth.txt")
    (tmp_path / "program.sh").chmod(0o755)
    first = run()
    assert {record.chamber.size for record in first.values()} == {12}

    write(13, *used, "optional.txt", "many/13")
    second = run()
    assert len(second) == 26
    for case, record in second.items():
        untouched = record.settings["detector"] == "writer" or record.settings.get("detector.name") == "b"
        assert (record.attempt == first[case].attempt) == untouched, record.settings
        assert (record.chamber.size, record.measure_values) == (12 if untouched else 13, {"weight": 13})
    assert run() == second

    # An earlier release noted no files. Its run stands if the method names none that is newer.
    store, names = Store("ecdbench-results"), ("literal", "compiled")
    earlier = [each for each in second.values() if each.settings["detector"] in names]
    for each in earlier:
        store.write(
            replace(each, reads={}, code={key: each.code[key] for key in each.code.keys() - {"scoring"}})
        )
    write(12, "literal.txt")
    second = run(*names)
    for each in earlier:
        kept = each.settings["detector"] == "compiled"
        assert (second[each.case] == each, second[each.case].chamber.size) == (kept, 13 if kept else 12)

    write(6, "truth.txt")
    rescored = [record for case, record in run("writer").items() if record.attempt != second[case].attempt]
    assert [record.score.precision for record in rescored] == [0.5] * 4
