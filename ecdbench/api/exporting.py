"""A run's network, truth and answer as plain files. `source=file` reads them back."""

import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from ecdbench.core.errors import InputError
from ecdbench.core.model.measurements import measurements_of
from ecdbench.core.model.spaces import Categories, Space
from ecdbench.io.writers.csv_files import write_rows
from ecdbench.io.writers.destinations import text_output
from ecdbench.io.writers.tables import distinct_cells, write_tables
from ecdbench.store.plain import plain
from ecdbench.store.record import Record
from ecdbench.store.store import Store
from ecdbench.sweeps.instances.building import Loaded
from ecdbench.sweeps.instances.rebuilding import rebuild

# Format 2 has the columns of weights, topics or categories, which a reader of format 1 would overlook.
PLAIN_FORMAT, FORMAT = 1, 2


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
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as fault:
        raise InputError(f"cannot make the folder {folder}: {fault.strerror}") from None
    cells = write_tables(loaded.network, folder)
    cell_of = dict(zip(map(str, loaded.network.graph.ids), cells, strict=True))
    tables: dict[str, tuple[str, list[Iterable[str]]]] = {}
    if (truth := loaded.truth) is not None:
        known = {
            "truth": truth.chambers,
            "unscored": truth.unscored,
            "like_minded": loaded.dataset.like_minded,
        }
        for name, sets in known.items():
            if sets or name == "truth":
                members: list[Iterable[str]] = [map(cells.__getitem__, nodes) for nodes in sets]
                tables[f"{name}.csv"] = "chamber" if name == "truth" else "group", members
    if record.status.finished:
        tables["members.csv"] = "chamber", [map(cell_of.__getitem__, it.members) for it in record.chambers]
    if record.groups:
        tables["groups.csv"] = "group", [map(cell_of.__getitem__, it.members) for it in record.groups]
    for name, (title, members) in tables.items():
        rows = ((cell, number) for number, each in enumerate(members, start=1) for cell in each)
        write_rows(folder / name, [("id", title), *rows])
    description = _description(record, loaded) | {
        "escaped_ids": {cell: name for name, cell in cell_of.items() if cell != name}
    }
    with text_output(folder / "run.json") as stream:
        stream.write(json.dumps(plain(description), indent=2) + "\n")
    return ["edges.csv", "opinions.csv", *tables, "run.json"]


def _description(record: Record, loaded: Loaded) -> dict[str, Any]:
    graph = loaded.network.graph
    return {
        "format": FORMAT if loaded.network.features else PLAIN_FORMAT,
        "nodes": graph.node_count,
        "edges": graph.edge_count,
        "directed": bool(graph.directed),
        "weighted": graph.weighted,
        **_names_in(loaded.network.space),
        "own_opinions": record.instance and record.instance.own_opinions,
        "true_chambers": None if loaded.truth is None else len(loaded.truth.chambers),
        "smooth": loaded.truth is not None and loaded.dataset.smooth,
        "problem": record.problem,
        "settings": record.settings,
        "seed": record.seed,
        "repetition": record.repetition,
        "case": record.case,
        "status": str(record.status),
        "chambers": [measurements_of(chamber) for chamber in record.chambers],
        "groups": [
            measurements_of(group)
            | {"chamber": group.chamber, "gradual": group.gradual, "misses": group.misses}
            for group in record.groups
        ],
    }


def _names_in(space: Space | None) -> dict[str, Any]:
    if isinstance(space, Categories):
        return {"categories": dict(zip(distinct_cells(space.names), space.names, strict=True))}
    return {} if space is None else {"topics": space.names}
