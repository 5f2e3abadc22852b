"""Datasets and opinions as ``.npz`` files, which hold no pickle."""

import hashlib
import json
import zipfile
from dataclasses import fields
from pathlib import Path
from typing import Any

import numpy as np

from ecdbench.core.model.arrays import Floats
from ecdbench.core.model.graph import Graph
from ecdbench.core.model.network import Dataset, Network
from ecdbench.io.atomic import atomic_path

FORMAT = 2

ARRAYS = ("opinions", "observed")
NODE_SETS = tuple(field.name for field in fields(Dataset) if field.default == ())


def write_dataset(path: Path, dataset: Dataset, *, synthetic: bool = False) -> None:
    graph = dataset.graph
    arrays: dict[str, Any] = {"out_start": graph.out_start, "out_nodes": graph.out_nodes}
    if graph.directed:
        arrays |= {"in_start": graph.in_start, "in_nodes": graph.in_nodes}
    arrays |= {name: getattr(dataset, name) for name in ARRAYS if getattr(dataset, name) is not None}
    for name in NODE_SETS:
        arrays |= {f"{name}_{number}": nodes for number, nodes in enumerate(getattr(dataset, name))}
    numbered = isinstance(graph.ids, range) and graph.ids == range(graph.node_count)
    about = {
        "directed": bool(graph.directed),
        "ids": None if numbered else [name if type(name) is int else str(name) for name in graph.ids],
        "labels": None if dataset.labels is None else list(map(str, dataset.labels)),
        "sets": {name: len(getattr(dataset, name)) for name in NODE_SETS},
        "block_count": None if dataset.block_count is None else int(dataset.block_count),
        "no_chambers": bool(dataset.no_chambers),
    }
    _write(path, {"synthetic": synthetic}, arrays | {"about": _as_array(about)})


def read_dataset(path: Path) -> Dataset | None:
    """New arrays on every call, so that no run can leave a trace for the next."""
    if (content := _read(path)) is None:
        return None
    _, arrays = content
    about = json.loads(arrays["about"].tobytes())
    out_start, out_nodes = arrays["out_start"], arrays["out_nodes"]
    in_start, in_nodes = arrays.get("in_start", out_start), arrays.get("in_nodes", out_nodes)
    ids = range(len(out_start) - 1) if about["ids"] is None else tuple(about["ids"])
    graph = Graph(out_start, out_nodes, in_start, in_nodes, ids, about["directed"])
    known: dict[str, Any] = {name: arrays.get(name) for name in ARRAYS}
    for name, count in about["sets"].items():
        known[name] = tuple(arrays[f"{name}_{number}"] for number in range(count))
    return Dataset(graph, **known, **{name: about[name] for name in ("labels", "block_count", "no_chambers")})


def fingerprint(network: Network) -> str:
    """A digest of the edges and the opinions."""
    content = hashlib.sha256()
    for array in (network.graph.out_start, network.graph.out_nodes, network.opinions):
        content.update(np.ascontiguousarray(array, dtype=array.dtype.newbyteorder("<")).data)
    return content.hexdigest()[:32]


def write_opinions(path: Path, network: Network, dataset_path: Path) -> None:
    """Write the opinions made for a dataset's file, with the fingerprint of graph and opinions."""
    header = {"fingerprint": fingerprint(network), "dataset": checksums(dataset_path)}
    _write(path, header, {"opinions": network.opinions})


def read_opinions(path: Path, dataset_path: Path) -> tuple[Floats, str] | None:
    """The opinions and the fingerprint, unless the dataset has been built again and came out different."""
    if (content := _read(path)) is None:
        return None
    header, arrays = content
    return (
        (arrays["opinions"], header["fingerprint"])
        if header.get("dataset") == checksums(dataset_path)
        else None
    )


def checksums(path: Path) -> list[int]:
    try:
        with zipfile.ZipFile(path) as archive:
            return [member.CRC for member in archive.infolist()]
    except (OSError, zipfile.BadZipFile):
        return []


def read_header(path: Path) -> dict[str, Any]:
    """Empty for a file that cannot be read."""
    content = _read(path, only="header")
    return content[0] if content else {}


def _as_array(document: dict[str, Any]) -> Any:
    return np.frombuffer(json.dumps(document).encode(), dtype=np.uint8)


def _write(path: Path, header: dict[str, Any], arrays: dict[str, Any]) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with atomic_path(path) as draft, draft.open("wb") as file:
        np.savez(file, header=_as_array({"format": FORMAT, **header}), **arrays)


def _read(path: Path, only: str | None = None) -> tuple[dict[str, Any], dict[str, Any]] | None:
    """None when the file is missing, damaged or of another format: it is then built again."""
    try:
        with path.open("rb") as file, np.load(file, allow_pickle=False) as archive:
            arrays = {only: archive[only]} if only else dict(archive)
        header = json.loads(arrays.pop("header").tobytes())
        return (header, arrays) if header["format"] == FORMAT else None
    except (OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile):
        return None
