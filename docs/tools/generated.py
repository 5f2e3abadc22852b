"""A Sphinx extension that writes what the code already knows.

A line ``<!-- generated NAME -->`` in a page becomes the Markdown of that section in ``SECTIONS``.
"""

import argparse
import inspect
import re
from collections.abc import Iterable, Iterator
from dataclasses import MISSING, is_dataclass
from importlib import import_module
from pathlib import Path
from typing import Any
from unittest import mock

import yaml
from sphinx.application import Sphinx
from sphinx.pycode import ModuleAnalyzer

import ecdbench
from ecdbench.cli.main import COMMANDS
from ecdbench.core.kinds import KINDS
from ecdbench.core.parameters import Parameter, parameters_of
from ecdbench.core.registry.entry import Entry
from ecdbench.core.registry.plugins import installed
from ecdbench.core.text import as_typed
from ecdbench.io.catalogue.entries import catalogue
from ecdbench.sweeps.options import Options
from ecdbench.sweeps.presets import presets_of

ROOT = Path(__file__).parents[2]
PLACE = re.compile(r"^<!-- generated (.+) -->$", re.MULTILINE)


def prose(text: str) -> str:
    """Help text or a docstring as Markdown: its code stays code, and nothing else is markup."""
    pieces = text.replace("``", "`").split("`")
    pieces[::2] = [re.sub(r"([\\*_<\[])", r"\\\1", piece) for piece in pieces[::2]]
    return "`".join(pieces)


def table(headers: list[str], rows: Iterable[Iterable[str]]) -> str:
    lines = [" | ".join(" ".join(cell.split()).replace("|", r"\|") for cell in row) for row in rows]
    if not lines:
        return ""
    return "\n".join(f"| {line} |" for line in [" | ".join(headers), " | ".join("-" * len(headers)), *lines])


class _Built(Exception):
    """Carries a command's parser out of the command, before it parses anything."""


def _parser_of(command: str) -> argparse.ArgumentParser:
    def stop(parser: argparse.ArgumentParser, *_: Any) -> None:
        raise _Built(parser)

    with mock.patch.object(argparse.ArgumentParser, "_parse_known_args", stop):
        try:
            import_module(f"ecdbench.cli.{command}").main([])
        except _Built as built:
            return built.args[0]
    raise RuntimeError(f"ecdbench {command} has no argument parser")


def _flags(parser: argparse.ArgumentParser, shown: dict[tuple[Any, ...], str]) -> Iterator[str]:
    """Its tables of flags. A table that an earlier command has too is only named."""
    yield prose(parser.description or "")
    formatter = parser._get_formatter()
    for group in parser._action_groups:
        rows = tuple(
            (f"`{formatter._format_action_invocation(action)}`", prose(formatter._expand_help(action)))
            for action in group._group_actions
            if action.help not in (None, argparse.SUPPRESS) and action.dest != "help"
        )
        title = "argument" if group is parser._positionals else group.title or ""
        if len(rows) > 3 and (first := shown.setdefault(rows, parser.prog)) != parser.prog:
            yield f'It takes the flags under "{title}" of [`{first}`](#{first.replace(" ", "-")}).'
        else:
            yield table([title, "meaning"], rows)
    yield prose(parser.epilog or "")
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for summary, child in zip(action._choices_actions, action.choices.values(), strict=True):
                child.description = f"{summary.help[0].upper()}{summary.help[1:]}."
                yield f"### {child.prog}"
                yield from _flags(child, shown)


def _run_settings() -> Iterator[str]:
    """Hydra parses this command, so its help is a template and its defaults are a config."""
    config = yaml.safe_load((ROOT / "conf" / "config.yaml").read_text("utf-8"))
    yield f"```text\n{config['hydra']['help']['template'].partition('== Groups ==')[0].strip()}\n```"
    groups = [choice.popitem() for choice in config["defaults"] if isinstance(choice, dict)]
    rows = [
        (f"`{group}`", f"`{default}`", f"one of [these components](components.md#{group})")
        for group, default in groups
        if group in KINDS
    ]
    rows += [_parameter_row("problem.", field) for field in parameters_of(ecdbench.Problem).values()]
    rows += [_parameter_row("", field) for field in parameters_of(Options).values()]
    rows += [
        ("`experiment`, `instance`", "`null`", "a [preset](presets.md), or one of its named instances"),
        ("`objective`", f"`{config['objective']}`", "the quantity to [tune](sweeps.md#tuning) for"),
    ]
    yield table(["key", "default", "meaning"], rows)


def commands() -> Iterator[str]:
    shown: dict[tuple[Any, ...], str] = {}
    for command in COMMANDS:
        yield f"## ecdbench {command}"
        yield from _run_settings() if command == "run" else _flags(_parser_of(command), shown)


def _meaning(field: Parameter) -> str:
    choices = f" ({', '.join(f'`{choice}`' for choice in field.choices)})" if field.choices else ""
    return prose(field.help) + choices


def _parameter_row(prefix: str, field: Parameter) -> tuple[str, str, str]:
    value = round(field.default, 4) if isinstance(field.default, float) else field.default
    return (
        f"`{prefix}{field.name}`",
        "required" if value is MISSING else f"`{as_typed(value)}`",
        _meaning(field),
    )


def _component(entry: Entry) -> Iterator[str]:
    yield f"### {entry.name}"
    yield prose(entry.help.partition(">>>")[0])
    if understood := sorted(entry.component.understands):
        yield f"It understands {', '.join(understood)}."
    group = entry.name if entry.kind == "measure" else entry.kind
    rows = (_parameter_row(f"{group}.", field) for field in entry.parameters.values())
    yield table(["parameter", "default", "meaning"], rows)


def components() -> Iterator[str]:
    for kind, interface in KINDS.items():
        entries = [installed().entry(kind, name) for name in installed().names(kind)]
        yield f"## {kind}"
        yield prose(inspect.getdoc(interface).partition("\n\n")[0])
        for entry in entries:
            if entry.package == "ecdbench":
                yield from _component(entry)


def datasets() -> Iterator[str]:
    rows = [
        (
            f"`{entry.name}`",
            f"{entry.nodes:,}",
            f"{entry.edges:,}{' directed' if entry.directed else ''}",
            "yes" if entry.has_opinions else "no",
            prose(entry.credit),
            prose(entry.licence),
        )
        for entry in catalogue().values()
    ]
    yield table(["source", "nodes", "edges", "opinions", "credit", "licence"], rows)


def _assignments(config: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    for key, value in config.items():
        if isinstance(value, dict):
            yield from _assignments(value, f"{prefix}{key}.")
        elif key not in ("defaults", "name", "_label_") and "${" not in str(value):
            yield prefix + key, as_typed(value)


def presets() -> Iterator[str]:
    for name, comment, config in presets_of("experiment"):
        axes = config.pop("hydra")["sweeper"]["params"]
        yield f"## {name}"
        yield prose(comment)
        if bases := [
            f"`conf{base}.yaml`" for base in config.get("defaults", []) if str(base).startswith("/")
        ]:
            yield f"It builds on {' and '.join(bases)}."
        values = {key: re.findall(r"\{.*?\}|[^,\s]+", str(axis)) for key, axis in axes.items()}
        values |= {key: [value] for key, value in _assignments(config)}
        yield table(
            ["key", "values"], ((f"`{key}`", ", ".join(f"`{v}`" for v in values[key])) for key in values)
        )
    rows = []
    for name, comment, config in presets_of("instance"):
        chosen = [
            item for base in config.get("defaults", []) if isinstance(base, dict) for item in base.items()
        ]
        settings = [(key.rpartition("/")[2], value) for key, value in chosen] + list(_assignments(config))
        rows.append((f"`{name}`", prose(comment), " ".join(f"`{key}={value}`" for key, value in settings)))
    yield "## Named instances"
    yield table(["instance", "what it is", "settings"], rows)


def _api_entry(module: str, name: str) -> str:
    value = getattr(import_module(module), name)
    if inspect.isfunction(value):
        return f".. autofunction:: {module}.{name}"
    if not inspect.isclass(value):
        return f".. py:data:: {module}.{name}\n\n   {_comment_on(name)}"
    if issubclass(value, Exception):
        return f".. autoexception:: {module}.{name}"
    return (
        f".. autoclass:: {module}.{name}\n   :members:\n   :inherited-members: tuple\n   :show-inheritance:"
    )


def _comment_on(name: str) -> str:
    """A type alias or a decorator object cannot hold a docstring, so one stands below its assignment."""
    module = _modules()[name]
    return " ".join(ModuleAnalyzer.for_module(module).find_attr_docs()["", name])


def _modules() -> dict[str, str]:
    listed = re.findall(
        r"^from (\S+) import (\w+)", (ROOT / "ecdbench" / "__init__.pyi").read_text(), re.MULTILINE
    )
    return {name: f"ecdbench{module}" for module, name in listed}


API_TOPICS = {
    "Analysing and comparing": ("ecdbench.api", "ecdbench.detection"),
    "Reading and writing": ("ecdbench.io",),
    "Networks and sets": ("ecdbench.core.model",),
    "Errors": ("ecdbench.core.errors",),
    "Writing components": ("ecdbench",),
}


def api() -> Iterator[str]:
    entries: dict[str, list[str]] = {topic: [] for topic in API_TOPICS}
    for name, module in sorted(_modules().items(), key=lambda item: (item[0][0].isupper(), item[0])):
        topic = next(topic for topic, packages in API_TOPICS.items() if module.startswith(packages))
        entries[topic].append(_api_entry("ecdbench", name))
    entries["Testing components"] = [
        _api_entry("ecdbench.testing", name) for name in import_module("ecdbench.testing").__all__
    ]
    for topic, directives in entries.items():
        yield f"## {topic}"
        yield "```{eval-rst}\n" + "\n\n".join(directives) + "\n```"


def readme() -> Iterator[str]:
    yield (ROOT / "README.md").read_text("utf-8").replace("](docs/", "](")


SECTIONS = {section.__name__: section for section in (api, commands, components, datasets, presets, readme)}


def _fill(app: Sphinx, page: str, source: list[str]) -> None:
    source[0], filled = PLACE.subn(lambda found: "\n\n".join(filter(None, SECTIONS[found[1]]())), source[0])
    source[0] = source[0].replace("](../../README.md", "](../index.md")  # The README is the home page.
    if filled:
        app.env.note_reread()


def _add_parameters(app: Sphinx, what: str, name: str, value: Any, options: Any, lines: list[str]) -> None:
    """A field that ``parameter`` made has its help there, and not in the docstring."""
    if what == "class" and is_dataclass(value):
        for field in value.__dataclass_fields__.values():
            if "help" in field.metadata:
                meaning = field.metadata["help"].replace("*", r"\*")
                lines.append(f":param {field.name}: {meaning}")


def setup(app: Sphinx) -> None:
    app.connect("source-read", _fill)
    app.connect("autodoc-process-docstring", _add_parameters, priority=900)
