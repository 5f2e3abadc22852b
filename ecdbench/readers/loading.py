"""The way in: a graph and its opinions from paths or Python objects."""

import gzip
from collections.abc import Hashable, Iterable
from pathlib import Path
from typing import Any

import numpy as np

from ecdbench.errors import InputError
from ecdbench.model.arrays import Nodes
from ecdbench.model.graph import Graph
from ecdbench.model.network import Dataset, Network
from ecdbench.readers.options import ReadOptions


def _rows(path: Path) -> list[list[str]]:
    try:
        with (gzip.open if path.suffix == ".gz" else open)(path, "rt") as lines:
            rows = [line.replace(",", " ").split() for line in lines if line.strip() and line[0] not in "#%"]
    except OSError as fault:
        raise InputError(f"{path}: {fault.strerror}") from None
    return rows[1:] if not rows[0][0].isdigit() and rows[-1][0].isdigit() else rows


def read_dataset(graph: Any, opinions: Any = None, options: ReadOptions | None = None) -> Dataset:
    """The graph, with its opinions if there are any."""
    options = options or ReadOptions()
    path, directed = Path(graph), options.directed
    values: dict[str, Any] = {}
    if path.suffix == ".gml":
        import igraph

        parsed = igraph.Graph.Read_GML(str(path))
        names = [str(int(name)) for name in parsed.vs["id"]]
        rows = [[names[u], names[v]] for u, v in parsed.get_edgelist()]
        directed = parsed.is_directed() if directed is None else directed
        values = dict(zip(names, parsed.vs[options.opinion_column or "value"], strict=True))
    else:
        rows = _rows(path)
    if opinions is not None:
        values = {row[0]: row[1] for row in _rows(Path(opinions))}
    ids = sorted({name for row in rows for name in row[:2]} | set(values), key=lambda name: (len(name), name))
    node_of = {name: node for node, name in enumerate(ids)}
    pairs = [(node_of[row[0]], node_of[row[1]]) for row in rows]
    if directed is None:
        directed = bool(set(pairs) & {(v, u) for u, v in pairs if u != v})
    ends = np.array(pairs).T[:: -1 if options.reverse else 1]
    built = Graph.from_edges(ends[0], ends[1], ids=ids, directed=directed)
    if not values:
        return Dataset(built)
    labels = options.opinion_map if isinstance(options.opinion_map, dict) else {}
    numbers = np.array([float(labels.get(values[name], values[name])) for name in ids])
    return Dataset(built, 2 * numbers - 1 if set(numbers) == {0, 1} else numbers)


def read_network(graph: Any, opinions: Any = None, options: ReadOptions | None = None) -> Network:
    """The graph and its opinions, which must be there."""
    dataset = read_dataset(graph, opinions, options)
    if dataset.opinions is None:
        raise InputError("there are no opinions; give --opinions FILE")
    return Network(dataset.graph, dataset.opinions)


def nodes_named(graph: Graph, members: Iterable[Hashable]) -> Nodes:
    """The nodes with these ids."""
    return graph.nodes_of(map(str, members) if isinstance(graph.ids[0], str) else members)
