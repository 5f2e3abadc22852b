"""Datasets and networks as ``.npz`` files, which hold no pickle."""

import json
import zipfile
from pathlib import Path
from typing import Any

import numpy as np

from ecdbench.io.atomic import atomic_path
from ecdbench.sweeps.instances.contents import put_together, taken_apart

FORMAT = 3

_DAMAGE = (OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile)


def write(path: Path, value: Any, **header: Any) -> None:
    arrays: list[Any] = []
    texts = {"header": {"format": FORMAT, **header}, "about": taken_apart(value, arrays)}
    members: dict[str, Any] = {
        name: np.frombuffer(json.dumps(texts[name]).encode(), np.uint8) for name in texts
    }
    path.parent.mkdir(parents=True, exist_ok=True)
    with atomic_path(path) as draft, draft.open("wb") as file:
        np.savez(file, **members, **{str(number): array for number, array in enumerate(arrays)})


def read(path: Path) -> Any:
    """New arrays on every call, so that no run can leave a trace for the next. None for a damaged file."""
    try:
        with path.open("rb") as file, np.load(file, allow_pickle=False) as archive:
            arrays = dict(archive)
        about = json.loads(arrays.pop("about").tobytes()) if "about" in arrays else None
        found = json.loads(arrays.pop("header").tobytes())["format"]
        if found not in (2, FORMAT):
            return None
        return put_together(about if found == FORMAT else _from_format_2(about, arrays), arrays)
    except _DAMAGE:
        return None


def read_header(path: Path) -> dict[str, Any]:
    """Empty for a file that cannot be read."""
    try:
        with path.open("rb") as file, np.load(file, allow_pickle=False) as archive:
            return dict(json.loads(archive["header"].tobytes()))
    except _DAMAGE:
        return {}


def checksums(path: Path) -> list[int]:
    try:
        with zipfile.ZipFile(path) as archive:
            return [member.CRC for member in archive.infolist()]
    except _DAMAGE:
        return []


def _from_format_2(about: dict[str, Any] | None, arrays: dict[str, Any]) -> dict[str, Any]:
    """Release 0.2's cache may be the only copy of a network. Its files of opinions have no ``about``."""
    known: dict[str, Any] = {name: {"array": name} for name in ("opinions", "observed") if name in arrays}
    if about is None:
        return known
    graph = {
        "ids": about.pop("ids") or {"range": len(arrays["out_start"]) - 1},
        "directed": about.pop("directed"),
    }
    for name in ("out_start", "out_nodes", "in_start", "in_nodes"):
        graph[name] = {"array": name if name in arrays else name.replace("in_", "out_")}
    for name, count in about.pop("sets").items():
        known[name] = [{"array": f"{name}_{number}"} for number in range(count)]
    return {"class": "Dataset", "graph": {"class": "Graph", **graph}, **known, **about}
