"""``ecdbench inspect``: how are my files read?"""

import logging
import shlex
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from ecdbench.cli.parser import parser_for
from ecdbench.cli.reading_flags import add_reading_flags, as_flags, parse_with_reading_flags, reading_options
from ecdbench.core.errors import InputError
from ecdbench.core.text import counted, listed, number, printable, shortened

if TYPE_CHECKING:
    from ecdbench.core.model.network import Dataset
    from ecdbench.io.readers.roles.record import Seen

_FIRST = 5
_MOST_COLUMNS = 12
_HEADINGS = {
    "edges": "Columns of the edges",
    "attributes": "Attributes of the edges",
    "opinions": "Columns of the nodes",
}


def main(arguments: list[str]) -> int:
    add_reading_flags(parser := parser_for("inspect"))
    flags = parse_with_reading_flags(parser, arguments)
    # Imported after parsing, so that help and a mistyped flag are answered at once.
    from ecdbench.io.readers.loading import read_dataset
    from ecdbench.io.readers.options import ReadOptions
    from ecdbench.io.readers.roles.record import watching

    given = reading_options(flags)
    with watching() as tables, _kept_notices() as notices:
        try:
            dataset = read_dataset(flags.edges, flags.opinions, ReadOptions(**given))
        except InputError:  # The columns help most where the reading stops.
            _print(
                *(_columns(holds, tables[holds]) for holds in _HEADINGS if holds in tables), _notices(notices)
            )
            raise
    _mark_names(dataset, tables)
    files = [str(flags.edges), *(["--opinions", str(flags.opinions)] if flags.opinions else [])]
    pinned = shlex.join([*files, *as_flags(_pinned(dataset, tables) | given)])
    _print(
        *(_columns(holds, tables[holds]) for holds in _HEADINGS if holds in tables),
        _notices(notices),
        _counts(dataset),
        _first_edges(dataset),
        _first_opinions(dataset),
        ["These flags pin this reading:", printable(pinned)],
    )
    return 0


def _print(*sections: list[str]) -> None:
    """Each is a heading and its lines."""
    for heading, *lines in filter(None, sections):
        print(heading, *(f"  {line}".rstrip() for line in lines), "", sep="\n", flush=True)


@contextmanager
def _kept_notices() -> Iterator[list[logging.LogRecord]]:
    """Here they are part of the answer, so they go to standard output."""
    logger, records = logging.getLogger("ecdbench.io.readers"), list[logging.LogRecord]()

    def keep(record: logging.LogRecord) -> bool:
        records.append(record)
        return False

    logger.addFilter(keep)
    try:
        yield records
    finally:
        logger.removeFilter(keep)


def _notices(records: list[logging.LogRecord]) -> list[str]:
    lines = [f"{'Warning: ' if it.levelno >= logging.WARNING else ''}{it.getMessage()}" for it in records]
    return ["Guessed and dropped:", *lines] if lines else []


def _mark_names(dataset: "Dataset", tables: dict[str, "Seen"]) -> None:
    """Whether a column of names gave the ids or the labels is known only at the end."""
    from ecdbench.io.readers.roles.vocabulary import is_label

    if seen := tables.get("opinions"):
        for role, names in (("ids", dataset.graph.ids), ("labels", dataset.labels or ())):
            for p, cells in enumerate(seen.layout.distinct):
                if is_label(seen.layout.names[p]) and cells and cells <= {*names}:
                    seen.roles.setdefault(p, role)


def _columns(holds: str, seen: "Seen") -> list[str]:
    layout = seen.layout
    # Of a wide table, the first few columns of each role are enough.
    by_role: dict[str, list[int]] = {}
    for p in range(layout.width):
        by_role.setdefault(
            seen.roles.get(p, "not used" if seen.roles or holds == "attributes" else "?"), []
        ).append(p)
    shown = sorted((p, role) for role, own in by_role.items() for p in own[:_MOST_COLUMNS])
    rows = [
        [str(p + 1), _short(layout.names[p]), role, ", ".join(map(_short, layout.sample[p][:3]))]
        for p, role in shown
    ]
    more = [
        f"and {len(own) - _MOST_COLUMNS:,} more: {role}"
        for role, own in by_role.items()
        if own[_MOST_COLUMNS:]
    ]
    heading = f"{_HEADINGS[holds]}, in {printable(layout.table.name)}:"
    return [heading, *_aligned([["", "name", "role", "first values"], *rows]), *more] if rows else []


def _counts(dataset: "Dataset") -> list[str]:
    graph, space = dataset.graph, dataset.space
    alone = int(((graph.out_degrees == 0) & (graph.in_degrees == 0)).sum())
    kind = f"{'directed' if graph.directed else 'undirected'} edge"
    lines = [
        f"{counted(graph.node_count, 'node')}, of which {alone:,} without an edge",
        counted(graph.edge_count // (1 if graph.directed else 2), kind),
    ]
    if graph.out_weights is not None and graph.edge_count:
        lines[1] += f", with weights from {graph.out_weights.min():g} to {graph.out_weights.max():g}"
    if dataset.opinions is None:
        return ["Network:", *lines, "no opinions"]
    known = graph.node_count if dataset.observed is None else int(dataset.observed.sum())
    if space is None:
        low, high, mean = (number(float(f(dataset.opinions))) for f in (min, max, lambda it: it.mean()))
        what = f"from {low} to {high}, with the mean {mean}"
    else:
        names = list(map(_short, space.names))
        if codes := getattr(space, "counts", None):
            names = [f"{name} ({count:,})" for name, count in zip(names, codes(slice(None)), strict=True)]
        what = f"{'in' if codes else 'on'} {len(names):,} {space.kind}: {listed(names, _MOST_COLUMNS)}"
    return ["Network:", *lines, f"opinions of {counted(known, 'node')}, {what}"]


def _first_edges(dataset: "Dataset") -> list[str]:
    graph = dataset.graph
    sources, targets = graph.edges()
    rows = [
        [_short(graph.ids[sources[edge]]), "->" if graph.directed else "--", _short(graph.ids[targets[edge]])]
        + ([] if graph.out_weights is None else [f"{graph.out_weights[edge]:g}"])
        for edge in (graph.directed | (sources < targets)).nonzero()[0][:_FIRST]
    ]
    return ["First edges:", *_aligned(rows)] if rows else []


def _first_opinions(dataset: "Dataset") -> list[str]:
    if dataset.opinions is None:
        return []
    rows, space = [], dataset.space
    for node in range(min(_FIRST, dataset.graph.node_count)):
        if (codes := getattr(space, "codes", None)) is not None and space is not None:
            cells = [_short(space.names[codes[node]]) if codes[node] >= 0 else ""]
        else:
            values = getattr(space, "values", dataset.opinions[:, None])[node]
            cells = [f"{value:z.3g}" for value in values[:_FIRST]] + (["..."] if len(values) > _FIRST else [])
        is_given = dataset.observed is None or dataset.observed[node]
        rows.append([_short(dataset.graph.ids[node]), *cells, "" if is_given else "(not given)"])
    return ["First opinions:", *_aligned(rows)]


def _pinned(dataset: "Dataset", tables: dict[str, "Seen"]) -> dict[str, Any]:
    options = {name: it for seen in tables.values() for name, it in seen.options.items() if it is not None}
    separators = {seen.layout.table.separator for seen in tables.values()} - {""}
    if len(separators) == 1 and (separator := separators.pop()) != "\n":
        options["separator"] = {"\t": "tab", " ": "space"}.get(separator, separator)
    return options | {"directed": dataset.graph.directed}


def _short(value: object) -> str:
    return shortened(printable(value), 24)


def _aligned(rows: list[list[str]]) -> list[str]:
    widths = [max(map(len, cells)) for cells in zip(*rows, strict=True)]
    return ["  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)) for row in rows]
