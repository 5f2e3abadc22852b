"""``ecdbench list``: what is installed."""

import logging
import re
from dataclasses import MISSING

from rich.console import Console
from rich.padding import Padding
from rich.table import Table
from rich.text import Text

from ecdbench.cli.parser import parser_for
from ecdbench.core.components import Measure
from ecdbench.core.errors import InputError
from ecdbench.core.kinds import KINDS
from ecdbench.core.parameters import Parameter
from ecdbench.core.registry.entry import Entry
from ecdbench.core.registry.plugins import installed
from ecdbench.core.text import as_typed
from ecdbench.sweeps.presets import presets_of

log = logging.getLogger(__name__)

CONFIG_GROUPS = ("experiment", "instance")


def main(arguments: list[str]) -> int:
    parser = parser_for("list")
    parser.add_argument(
        "kind",
        nargs="?",
        metavar="KIND",
        help=f"explain the parameters of one of {', '.join(KINDS)}; experiment or instance lists the presets",
    )
    chosen = parser.parse_args(arguments).kind
    console = Console(highlight=False, markup=False, emoji=False)
    if chosen in CONFIG_GROUPS:
        console.print(_presets(chosen))
        return 0
    for kind in [chosen] if chosen else KINDS:
        entries = _usable_entries(kind)
        console.print(kind, style="bold")
        for block in map(_explained, entries) if chosen else [_overview(entries)]:
            console.print(Padding(block, (0, 0, 1, 2), expand=False))
    if not chosen:
        console.print("`ecdbench list KIND` explains each parameter.")
        console.print("`ecdbench list experiment` and `ecdbench list instance` show the presets.")
    return 0


def _presets(group: str) -> Table:
    """Each config's opening comment, and what it sweeps."""
    table = _grid(2)
    for name, comment, config in presets_of(group):
        description = Text(comment)
        axes = config.get("hydra", {}).get("sweeper", {}).get("params", {})
        for key, values in axes.items():
            description.append(f"\n{key}: " + re.sub(r",\s*", ", ", str(values)), style="dim")
        table.add_row(Text(name, style="cyan"), description)
    return table


def _usable_entries(kind: str) -> list[Entry]:
    entries = []
    for name in installed().names(kind):
        try:
            entry = installed().entry(kind, name)
            entry.component  # noqa: B018 - imports it, to find out whether it is usable
        except InputError as fault:
            log.error("error: %s", fault)
        else:
            entries.append(entry)
    return entries


def _overview(entries: list[Entry]) -> Table:
    table = _grid(3)
    for entry in entries:
        description = Text(_subject(entry) + entry.help.partition("\n")[0].replace("``", "`"))
        if entry.parameters:
            description.append("\n" + " ".join(map(_assignment, entry.parameters.values())), style="dim")
        table.add_row(Text(entry.name, style="cyan"), Text(entry.package), description)
    return table


def _explained(entry: Entry) -> Table:
    block = Table.grid()
    block.add_row(Text.assemble((entry.name, "cyan"), f"  ({entry.package} {entry.version})"))
    paragraphs = (_subject(entry) + entry.help).partition(">>>")[0].strip().replace("``", "`").split("\n\n")
    block.add_row(Padding(Text("\n".join(" ".join(text.split()) for text in paragraphs)), (0, 0, 0, 2)))
    table = _grid(2)
    for kind in entry.slots.values():
        table.add_row(Text(f"{kind}=NAME", style="dim"), Text(f"see `ecdbench list {kind}`"))
    group = entry.name if entry.kind == "measure" else entry.kind  # Several measures are taken at once.
    for field in entry.parameters.values():
        choices = f" ({', '.join(map(str, field.choices))})" if field.choices else ""
        table.add_row(Text(f"{group}.{_assignment(field)}", style="dim"), Text(field.help + choices))
    if table.row_count:
        block.add_row(Padding(table, (0, 0, 0, 2)))
    return block


def _subject(entry: Entry) -> str:
    return f"Of a {entry.component.of}. " if issubclass(entry.component, Measure) else ""


def _grid(columns: int) -> Table:
    table = Table.grid(padding=(0, 2))
    for column in range(columns):
        table.add_column(no_wrap=column < columns - 1, overflow="fold")
    return table


def _assignment(field: Parameter) -> str:
    return f"{field.name}={'(required)' if field.default is MISSING else as_typed(field.default)}"
