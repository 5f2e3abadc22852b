"""An outside program as a method."""

import json
import shlex
import sys
import time
from pathlib import Path

import psutil
import pytest
from numpy.random import default_rng

import ecdbench
from ecdbench import ContractError, InputError, Skipped
from ecdbench.store.store import Store
from ecdbench_plugins.detectors.command import Command
from ecdbench_plugins.sources.counts import Counts
from tests.support import command

NAMES = ["@ann", "a,b", "$(touch hacked)", "7", "007", *"abcdefghijklmnopqrs"]
EDGES = [(NAMES[a], NAMES[b]) for a in range(24) for b in range(a) if a // 12 == b // 12]
OPINIONS = {name: 1 - 2 * (node // 12) for node, name in enumerate(NAMES)}

# It reports the nodes that lean as the first one does, and logs its call.
PROGRAM = """
import csv, json, os, subprocess, sys, time
mode, edges, opinions, out, *rest = sys.argv[1:]
rows = list(csv.DictReader(open(opinions)))
call = {"rest": rest, "nodes": len(rows), "columns": open(edges).readline().strip(), "out": out}
if mode in ("leave", "hang", "grow"):
    code = "import time; held = b'x' * (%d * 900 << 20); time.sleep(100)" % (mode == "grow")
    call["child"] = subprocess.Popen([sys.executable, "-S", "-c", code]).pid
print(json.dumps(call), file=open("calls", "a"), flush=True)
print("chatter")
if mode in ("hang", "grow"):
    time.sleep(100)
if mode == "fail":
    sys.exit("noise\\n" * 5000 + "the matrix is singular")
if mode != "silent":
    with open(out, "w") as file:
        side = [row["id"] for row in rows if row["opinion"] == rows[0]["opinion"]]
        ids = {"stranger": ["nobody"], "nothing": []}.get(mode, side)
        csv.writer(file).writerows([["id", "chamber"]] * bool(ids) + [[name, 0] for name in ids])
"""


@pytest.fixture(autouse=True)
def program(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("my method.py").write_text(PROGRAM)
    odd = tmp_path / "odd; $(touch hacked) 'folder"
    odd.mkdir()
    monkeypatch.setattr("tempfile.tempdir", str(odd))


def run(mode, rest=""):
    return f"{shlex.quote(sys.executable)} -S 'my method.py' {mode} {{edges}} {{opinions}} {{out}} {rest}"


def calls():
    return [json.loads(line) for line in Path("calls").read_text().splitlines()]


def detect(mode, rest="", **options):
    return ecdbench.detect(EDGES, OPINIONS, method=Command(run=run(mode, rest)), **options)


def is_gone(call):
    def lives():
        try:
            return psutil.Process(call["child"]).status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    for _ in range(200):
        if not lives() and not Path(call["out"]).parent.exists():
            return True
        time.sleep(0.05)
    return False


def test_it_is_run_once_without_a_shell_and_leaves_nothing():
    found = detect("leave", "{seed} --size={min_size} {directed} {other} *", top=2)
    assert [set(chamber.members) for chamber in found.chambers] == [set(NAMES[:12])]
    (call,) = calls()
    assert call["rest"][1:] == ["--size=10", "false", "{other}", "*"]
    assert is_gone(call)
    assert not list(Path().rglob("hacked"))
    assert 0 < found.notes["program_seconds"] < found.detect_seconds
    for seed in (0, 1):
        detect("nothing", "{seed}", seed=seed)
    first, same, other = (int(call["rest"][0]) for call in calls())
    assert first == same != other


def test_it_can_run_again_on_the_nodes_left():
    found = ecdbench.detect(EDGES, OPINIONS, method=Command(run=run("side"), again=True), top=2)
    assert sorted(sorted(chamber.members) for chamber in found.chambers) == [sorted(NAMES[:12]), NAMES[12:]]
    assert [call["nodes"] for call in calls()] == [24, 12]


def test_it_gets_weights_only_if_it_reads_them():
    network = Counts(nodes=50).load(default_rng(0)).network()
    for reads in ((), ("weights",)):
        found = ecdbench.detect(network, method=Command(run=run("nothing"), reads=reads), weighted=True)
        assert found.withheld == (() if reads else ("weights",))
    assert [call["columns"] for call in calls()] == ["source,target", "source,target,weight"]


@pytest.mark.parametrize(
    ("line", "kind", "cause"),
    [
        (run("fail"), InputError, r"(?s)exited with status 1: ….{600}(?<=the matrix is singular)"),
        (run("silent"), ContractError, "wrote nothing to {out}"),
        (run("stranger"), ContractError, r"^{out}: the network lacks 1 id \('nobody'\)"),
        ("'my method.py' {out}", InputError, "cannot start my method.py: .*; write ./my method.py"),
        ("prog {edges}", InputError, "add {out}"),
        ("prog '{out}", InputError, "no closing quotation"),
        (None, (Skipped, InputError), "needs a program"),
    ],
)
def test_a_fault_names_its_cause(line, kind, cause):
    with pytest.raises(kind, match=cause):
        ecdbench.detect(EDGES, OPINIONS, method=Command(run=line))


def test_a_sweep_holds_it_and_its_children_to_the_limits_and_notices_an_edit():
    def sweep(mode, **limits):
        settings = {"source": "toy_cluster", "detector": "command", "detector.run": run(mode)}
        return ecdbench.run({**settings, "tracking": False, **limits}).iloc[0]

    first = sweep("side")
    assert (first.status, sweep("side").attempt) == ("none_found", first.attempt)
    Path("my method.py").write_text(PROGRAM + "# edited")
    assert sweep("side").attempt != first.attempt
    assert sweep("grow", memory_limit="700MB").status == "out_of_memory"
    assert sweep("hang", timeout=2).status == "timeout"
    assert "./my method.py" in Store("ecdbench-results").records()[-1].reads["detector"]
    assert [is_gone(call) for call in calls() if "child" in call] == [True, True]


def test_a_log_among_its_arguments_is_no_input():
    Path("method.sh").write_text('#!/bin/sh\necho called >> "$1"\ntouch "$2"')
    Path("method.sh").chmod(0o755)
    Path("calls.log").touch()
    settings = {"source": "toy_cluster", "detector": "command", "detector.run": "./method.sh calls.log {out}"}
    for _ in range(2):
        ecdbench.run(settings | {"tracking": False, "in_process": True})
    assert Path("calls.log").read_text() == "called\n"


def test_the_command_line_takes_it_unquoted_and_shows_its_standard_error(tmp_path):
    settings = ["source=toy_cluster", "detector=command", f"detector.run={run('fail')}", "in_process=true"]
    done = command.ecdbench("run", *settings, "tracking=false", cwd=tmp_path, status=1)
    assert "the matrix is singular" in done.stdout + done.stderr
    assert Store("ecdbench-results").records()[0].details.count("noise") > 900
