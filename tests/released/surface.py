"""Everything that a user's program may rely on, one fact to a line. Run as a module, it extends the list."""

import csv
import dataclasses
import inspect
import json
import re
import tempfile
from importlib.resources import files
from pathlib import Path

import yaml

import ecdbench
import ecdbench.testing
from ecdbench.cli.main import COMMANDS
from ecdbench.core.kinds import KINDS
from ecdbench.core.registry import hooks
from ecdbench.core.registry.plugins import installed
from tests.support.command import ecdbench as command

LIST = Path(__file__).with_name("surface.txt")
SUBCOMMANDS = ("data list", "data fetch", "plugin new", "plugin check")


def listed():
    return set(LIST.read_text().splitlines())


def current(folder):
    return {*python_names(), *components(), *flags(folder), *config_keys(folder), *output_keys(folder)}


def python_names():
    for module in (ecdbench, ecdbench.testing):
        for name in module.__all__:
            yield from described(f"{module.__name__}.{name}", getattr(module, name))
    for name in dir(hooks):
        if name.startswith("register_"):
            yield from arguments(f"hook {name}", getattr(hooks, name))


def described(name, value):
    yield name
    if inspect.isfunction(value) or inspect.ismethod(value):
        yield from arguments(name, value)
    elif inspect.isclass(value) and not issubclass(value, Exception):
        yield from described(f"{name}.__init__", value.__init__)
        fields = (
            [field.name for field in dataclasses.fields(value)] if dataclasses.is_dataclass(value) else []
        )
        for member in {*dir(value), *fields}:
            if not member.startswith("_"):
                yield from described(f"{name}.{member}", getattr(value, member, None))
        # A further abstract method would break every subclass, so they share a line.
        yield f"{name} must define {sorted(getattr(value, '__abstractmethods__', ()))}"


def arguments(name, function):
    parameters = inspect.signature(function).parameters.values()
    open_ended = (inspect.Parameter.VAR_POSITIONAL, inspect.Parameter.VAR_KEYWORD)
    needed = [each.name for each in parameters if each.default is each.empty and each.kind not in open_ended]
    yield f"{name} needs ({', '.join(needed)})"
    for position, each in enumerate(parameters):
        place = position if each.kind is each.POSITIONAL_OR_KEYWORD else each.kind.description
        yield f"{name}({each.name}{'' if each.default is each.empty else f'={each.default!r}'}) {place}"


def components():
    for kind in KINDS:
        for name in installed().names(kind):
            entry = installed().entry(kind, name)
            if entry.package != "ecdbench":
                continue
            yield f"{kind} {name}"
            for key, field in entry.parameters.items():
                default = "" if field.default is dataclasses.MISSING else f"={field.default!r}"
                yield f"{kind} {name}.{key}{default}"
                yield from (f"{kind} {name}.{key} takes {choice}" for choice in field.choices)


def flags(folder):
    for name in (*COMMANDS, *SUBCOMMANDS):
        asking = "--hydra-help" if name == "run" else "--help"
        text = command(*name.split(), asking, cwd=folder, env={"COLUMNS": "400"}).stdout
        yield f"command {name}"
        for options in re.findall(r"^ {0,2}(-\S+(?: \S+)*)", text, re.MULTILINE):
            declared = re.findall(r"(?<![\w-])--?[a-z][\w-]*", options.partition(" : ")[0])
            yield from (f"command {name} {flag}" for flag in declared)


def config_keys(folder):
    for key, value in yaml.safe_load(command("run", "--cfg", "job", cwd=folder).stdout).items():
        yield f"config {key}"
        if key == "problem":
            yield from (f"config problem.{name}={default!r}" for name, default in value.items())
    for preset in files("ecdbench.conf").joinpath("experiment").iterdir():
        yield f"preset {preset.name.removesuffix('.yaml')}"


def output_keys(folder):
    ring = [(node, (node + step) % 12) for node in range(12) for step in (1, 2)]
    edges = [*ring, *((u + 12, v + 12) for u, v in ring), (0, 12)]
    (folder / "edges.csv").write_text("source,target\n" + "".join(f"{u},{v}\n" for u, v in edges))
    (folder / "sides.csv").write_text("id,opinion\n" + "".join(f"{n},{n // 12 - 0.5}\n" for n in range(24)))
    detect = "detect", "edges.csv", "--opinions", "sides.csv", "--json", "--method", "jecho"
    every = "--all", "--groups", "groups.csv"
    for options in (("--significance", 1, "--members", "members.csv"), ("--min-size", 13), every):
        yield from keys("detect json ", json.loads(command(*detect, *options, cwd=folder).stdout))
    yield from further_json_keys(folder, edges)
    command("run", "source.nodes=300", "detector=jecho", "tracking=false", "store=store", cwd=folder)
    command("report", "store", "--csv", "report.csv", cwd=folder)
    for name in ("members", "groups", "report"):
        with (folder / f"{name}.csv").open() as table:
            yield from (f"{name} csv {column}" for column in next(csv.reader(table)))
    record = json.loads(next(folder.glob("store/records/*/*.json")).read_text())
    yield from keys("record json ", record | {"versions": {}, "notes": {}})


def further_json_keys(folder, edges):
    """Those that only topics, categories, probabilities or a series bring."""
    rows = "".join(f"{u},{v},{period}\n" for u, v in edges for period in (1, 2))
    (folder / "series.csv").write_text("source,target,period\n" + rows)
    rows = "".join(f"{n},{n // 12 - 0.5},{0.5 - n // 12},{'ab'[n // 12]}\n" for n in range(24))
    (folder / "views.csv").write_text("id,tax,war,party\n" + rows)
    views = "edges.csv", "--opinions", "views.csv", "--all", "--opinion-column"
    for arguments in (
        ("detect", *views, "tax,war"),
        ("detect", *views, "party", "--categories", "--method", "jecho"),
        ("track", "series.csv", "--opinions", "sides.csv", "--time-column", "period"),
    ):
        answer = json.loads(command(*arguments, "--json", cwd=folder).stdout)
        for each in (*answer.get("chambers", ()), *answer.get("groups", ())):
            each.get("categories", {}).clear()  # Its keys are the user's.
        yield from keys(f"{arguments[0]} json ", answer | {"notes": {}} if "notes" in answer else answer)


def keys(prefix, value):
    for item in value if isinstance(value, list) else [value]:
        for key, inner in item.items() if isinstance(item, dict) else ():
            yield prefix + key
            yield from keys(f"{prefix}{key}.", inner)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        LIST.write_text("\n".join(sorted(listed() | current(Path(scratch)))) + "\n")
