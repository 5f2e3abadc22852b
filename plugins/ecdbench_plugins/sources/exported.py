"""Reading back, exactly, the tables that ``ecdbench export`` wrote."""

import csv
import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from ecdbench import Categories, Dataset, Graph, InputError, Nodes, Topics, read_groups

LATEST_FORMAT = 2
# What the truth consists of, besides the chambers, by the field of the dataset.
FURTHER_TRUTH = {"unscored": "unscored.csv", "like_minded": "like_minded.csv"}


@dataclass(frozen=True)
class Export:
    """A folder of tables, and what its ``run.json`` says ``about`` them."""

    folder: Path
    about: dict[str, Any]

    @classmethod
    def at(cls, folder: Path) -> "Export | None":
        """None unless ``folder`` is an export."""
        try:
            about = json.loads((folder / "run.json").read_bytes())
        except (OSError, ValueError):
            return None
        if not (isinstance(about, dict) and {"format", "directed", "escaped_ids"} <= about.keys()):
            return None
        if about["format"] not in range(1, LATEST_FORMAT + 1):
            raise InputError(
                f"{folder} is an export of format {about['format']}; upgrade ecdbench to read it"
            )
        return cls(folder, about)

    def network(self, directed: bool, reverse: bool) -> Dataset:
        """The nodes keep their order, so that a method with the same seed gives the same answer."""
        with self._rows("opinions.csv") as rows:
            columns = {title: cells for title, *cells in zip(*rows, strict=True)}
            opinions = np.array(columns["opinion"], dtype=float)
            observed = np.array(columns["observed"], dtype=int) > 0 if "observed" in columns else None
            node_of, space = {cell: node for node, cell in enumerate(columns["id"])}, self._space(columns)
        sources, targets, weights = [], [], []
        with self._rows("edges.csv") as rows:
            weighted = next(rows, [])[2:] == ["weight"]
            for source, target, *weight in rows:
                ends = node_of[source], node_of[target]
                sources.append(ends[0])
                targets.append(ends[1])
                weights.append(float(weight[0]) if weighted else 1.0)
        ids = [self.about["escaped_ids"].get(cell, cell) for cell in columns["id"]]
        pairs, kept = np.array([sources, targets], dtype=np.int32), np.arange(len(sources))
        if not (directed or self.about["directed"]):  # An edge is there both ways; its weight counts once.
            kept = np.unique(np.sort(pairs, axis=0).T @ np.array([len(ids), 1]), return_index=True)[1]
        graph = Graph.from_edges(
            *pairs[:: -1 if reverse else 1, kept],
            ids=ids,
            directed=directed,
            weights=np.array(weights)[kept] if weighted else None,
        )
        return Dataset(graph, opinions, observed=observed, space=space)

    def with_further_truth(self, dataset: Dataset) -> Dataset:
        """``dataset``, which has the export's chambers, with all else that is known."""
        known: dict[str, Any] = {
            field: tuple(self.groups(self.folder / name, dataset.graph).values())
            for field, name in FURTHER_TRUTH.items()
            if (self.folder / name).exists()
        }
        return replace(dataset, **known, smooth=dataset.no_chambers and self.about.get("smooth", False))

    def groups(self, path: Path, graph: Graph) -> dict[str, Nodes]:
        cell_of = {name: cell for cell, name in self.about["escaped_ids"].items()}
        return read_groups(path, [cell_of.get(str(name), name) for name in graph.ids], strict=False)

    def _space(self, columns: dict[str, list[str]]) -> Topics | Categories | None:
        if categories := self.about.get("categories"):
            code_of = {cell: code for code, cell in enumerate(categories)} | {"": -1}
            return Categories(categories.values(), [code_of[cell] for cell in columns["category"]])
        if not (names := self.about.get("topics")):
            return None
        values = np.array([columns[f"opinion:{name}"] for name in names], dtype=float).T
        masks = [columns[f"observed:{name}"] for name in names if f"observed:{name}" in columns]
        return Topics(names, values, np.array(masks, dtype=int).T > 0 if masks else None)

    @contextmanager
    def _rows(self, name: str) -> Iterator[Iterator[list[str]]]:
        path = self.folder / name
        try:
            with path.open(newline="", encoding="utf-8-sig") as file:
                yield filter(None, csv.reader(file))
        except OSError as fault:
            raise InputError(f"cannot read {path}: {fault.strerror}") from None
        except (LookupError, ValueError, csv.Error) as fault:
            cause = f"there is no id, column or category {fault}" if isinstance(fault, KeyError) else fault
            raise InputError(
                f"{path} is no longer as `ecdbench export` wrote it ({cause}); to read it as a table "
                "of your own, move run.json away"
            ) from None
