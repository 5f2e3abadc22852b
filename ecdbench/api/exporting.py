"""A run's network, truth and answer as plain files. docs/python.md describes them."""

import json
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

from ecdbench.core.errors import InputError
from ecdbench.core.model.measurements import measurements_of
from ecdbench.core.model.network import Network
from ecdbench.io.writers.csv_files import as_text_cell, write_rows
from ecdbench.io.writers.destinations import text_output
from ecdbench.store.plain import plain
from ecdbench.store.record import Record
from ecdbench.store.store import Store
from ecdbench.sweeps.instances.building import Loaded
from ecdbench.sweeps.instances.rebuilding import rebuild

FORMAT = 1
_EDGES_AT_ONCE = 100_000


def check_folder(folder: Path) -> None:
    """Nothing is overwritten, and no file of another run is left to be taken for this one's."""
    try:
        if folder.exists() and any(folder.iterdir()):
            raise InputError(f"{folder} is not empty; name a new folder")
    except OSError as fault:
        raise InputError(f"cannot write into {folder}: {fault.strerror}") from None


def export_run(record: Record, store: Store, folder: Path) -> list[str]:
    """Write the files into ``folder``, and return their names. ``run.json`` is the last to appear."""
    loaded = rebuild(record, store)
    ids = [str(name) for name in loaded.network.graph.ids]
    cells = _cells(ids)
    tables = {"edges.csv": _edges(loaded.network, cells), "opinions.csv": _opinions(loaded.network, cells)}
    if (truth := loaded.truth) is not None:
        tables["truth.csv"] = _sets("chamber", ([cells[node] for node in nodes] for nodes in truth.chambers))
        if truth.unscored:
            groups = ([cells[node] for node in nodes] for nodes in truth.unscored)
            tables["unscored.csv"] = _sets("group", groups)
    cell_of = dict(zip(ids, cells, strict=True))
    if record.status.finished:
        answer = ([cell_of[member] for member in chamber.members] for chamber in record.chambers)
        tables["members.csv"] = _sets("chamber", answer)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as fault:
        raise InputError(f"cannot make the folder {folder}: {fault.strerror}") from None
    for name, rows in tables.items():
        write_rows(folder / name, rows)
    description = _description(record, loaded) | {
        "escaped_ids": {cell: name for name, cell in cell_of.items() if cell != name}
    }
    with text_output(folder / "run.json") as stream:
        stream.write(json.dumps(plain(description), indent=2) + "\n")
    return [*tables, "run.json"]


def _cells(ids: Sequence[str]) -> list[str]:
    """The ids as a spreadsheet will not run them, and still all different."""
    taken, cells = set(ids), []
    for name in ids:
        cell = as_text_cell(name)
        while cell != name and cell in taken:
            cell = f"'{cell}"
        taken.add(cell)
        cells.append(cell)
    return cells


def _edges(network: Network, cells: Sequence[str]) -> Iterator[Sequence[object]]:
    yield "source", "target"
    sources, targets = network.graph.edges()
    for start in range(0, len(sources), _EDGES_AT_ONCE):
        ends = (
            map(cells.__getitem__, end[start : start + _EDGES_AT_ONCE].tolist()) for end in (sources, targets)
        )
        yield from zip(*ends, strict=True)


def _opinions(network: Network, cells: Sequence[str]) -> Iterator[Sequence[object]]:
    columns: dict[str, Sequence[object]] = {"id": cells, "opinion": network.opinions.tolist()}
    if network.observed is not None:
        columns["observed"] = network.observed.astype(int).tolist()
    yield list(columns)
    yield from zip(*columns.values(), strict=True)


def _sets(what: str, sets: Iterable[Iterable[str]]) -> Iterator[Sequence[object]]:
    yield "id", what
    for number, members in enumerate(sets, start=1):
        yield from ((member, number) for member in members)


def _description(record: Record, loaded: Loaded) -> dict[str, Any]:
    graph = loaded.network.graph
    return {
        "format": FORMAT,
        "nodes": graph.node_count,
        "edges": graph.edge_count,
        "directed": bool(graph.directed),
        "own_opinions": record.instance and record.instance.own_opinions,
        "true_chambers": None if loaded.truth is None else len(loaded.truth.chambers),
        "problem": record.problem,
        "settings": record.settings,
        "seed": record.seed,
        "repetition": record.repetition,
        "case": record.case,
        "status": str(record.status),
        "chambers": [measurements_of(chamber) for chamber in record.chambers],
    }
