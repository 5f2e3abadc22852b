"""A network as the two tables that an export and an outside program get."""

import csv
import io
import os
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np

from ecdbench.core.errors import InputError
from ecdbench.core.model.graph import Graph
from ecdbench.core.model.network import Network
from ecdbench.core.model.spaces import Categories, Topics
from ecdbench.io.writers.csv_files import as_text_cell, write_rows
from ecdbench.io.writers.destinations import text_output

_EDGES_AT_ONCE = 100_000


def write_tables(network: Network, folder: str | os.PathLike[str]) -> list[str]:
    """Write ``edges.csv`` and ``opinions.csv``, as ``ecdbench export`` does.

    Args:
        network: The network. Its weights, topics and categories become further columns.
        folder: An existing folder. Files of these names in it are replaced.

    Returns:
        Each node's id as the tables spell it: behind an apostrophe if a spreadsheet would run it.
    """
    ids = distinct_cells([str(name) for name in network.graph.ids])
    if len(set(ids)) < len(ids):
        raise InputError("cannot write the network: two ids are the same when written as text")
    _write_edges(Path(folder, "edges.csv"), network.graph, ids)
    columns = {"id": ids, **_opinion_columns(network)}
    write_rows(Path(folder, "opinions.csv"), [list(columns), *zip(*columns.values(), strict=True)])
    return ids


def distinct_cells(names: Sequence[str]) -> list[str]:
    """The names as a spreadsheet will not run them, and still all different.

    >>> distinct_cells(["@ann", "'@ann", "bo", ""])
    ["''@ann", "'@ann", 'bo', "'"]
    """
    taken, cells = set(names), []
    for name in names:
        cell = as_text_cell(name) or "'"  # An empty cell would be a missing value.
        while cell != name and cell in taken:
            cell = f"'{cell}"
        taken.add(cell)
        cells.append(cell)
    return cells


def _write_edges(path: Path, graph: Graph, ids: Sequence[str]) -> None:
    """Each id is quoted once, and not once an edge, since an outside program is timed with this."""
    fields = np.array(list(map(_as_field, ids)), dtype=object)
    sources, targets = graph.edges()
    with text_output(path) as stream:
        stream.write("source,target,weight\r\n" if graph.weighted else "source,target\r\n")
        for start in range(0, len(sources), _EDGES_AT_ONCE):
            batch = slice(start, start + _EDGES_AT_ONCE)
            columns: list[Iterable[str]] = [fields[sources[batch]], fields[targets[batch]]]
            if graph.out_weights is not None:
                columns.append(map(repr, graph.out_weights[batch].tolist()))
            stream.write("\r\n".join(map(",".join, zip(*columns, strict=True))) + "\r\n")


def _as_field(text: str) -> str:
    if text.isalnum():
        return text
    csv.writer(line := io.StringIO()).writerow([text])
    return line.getvalue().removesuffix("\r\n")


def _opinion_columns(network: Network) -> dict[str, Sequence[object]]:
    columns: dict[str, Sequence[object]] = {"opinion": network.opinions.tolist()}
    if network.observed is not None:
        columns["observed"] = network.observed.astype(int).tolist()
    if isinstance(space := network.space, Categories):
        cells = [*distinct_cells(space.names), ""]
        columns["category"] = [cells[code] for code in space.codes.tolist()]
    elif isinstance(space, Topics):
        columns |= zip((f"opinion:{name}" for name in space.names), space.values.T.tolist(), strict=True)
        if space.observed is not None:
            masks = space.observed.T.astype(int).tolist()
            columns |= zip((f"observed:{name}" for name in space.names), masks, strict=True)
    return columns
