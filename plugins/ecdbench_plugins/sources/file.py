import logging
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import ClassVar

from numpy.random import Generator

from ecdbench import Dataset, InputError, ReadOptions, Source, parameter, read_dataset, read_groups
from ecdbench_plugins.sources.exported import FURTHER_TRUTH, Export

log = logging.getLogger(__name__)


@dataclass(frozen=True, kw_only=True)
class File(Source, ReadOptions):
    """Your own network, read from files as ``ecdbench detect`` reads them, or a folder of ``export``.

    Without opinions, in a second file or on the nodes of the first, ``opinions=auto`` generates some.

    >>> File(path=Path("edges.csv"), opinions=Path("leanings.csv"), missing="drop").files()[1].name
    'leanings.csv'
    """

    fixed: ClassVar[bool] = True
    path_is_network: ClassVar[bool] = True  # It names the run, and a folder stands for several.

    path: Path | None = parameter(None, "edge list, graph file, or a folder that export wrote")
    opinions: Path | None = parameter(None, "table of ids and opinions")
    truth: Path | None = parameter(None, "table of id,chamber; without rows, there is no chamber", added=True)

    def __post_init__(self) -> None:
        Source.__post_init__(self)
        ReadOptions.__post_init__(self)

    def load(self, rng: Generator) -> Dataset:
        edges, opinions, truth = self._tables()
        try:
            dataset = self._network(edges, opinions)
        except InputError as fault:
            if " --" not in str(fault):
                raise
            raise InputError(
                f"{fault}; in a sweep each such flag is a key, as in source.missing=drop"
            ) from None
        return dataset if truth is None else self._with_truth(dataset, truth)

    def files(self) -> Sequence[Path]:
        edges, opinions, truth = self._tables()
        paths = [edges, opinions, *(side.expanduser() for side in self.sides or ()), truth]
        if export := _export_of(edges, "edges.csv"):
            paths.append(export.folder / "run.json")
        if export := _export_of(truth, "truth.csv"):
            further = [export.folder / name for name in ("run.json", *FURTHER_TRUTH.values())]
            paths += [path for path in further if path.exists()]
        return list(dict.fromkeys(filter(None, paths)))

    def _tables(self) -> tuple[Path, Path | None, Path | None]:
        """The files of the edges, the opinions and the truth."""
        if self.path is None:
            raise InputError("source=file needs the graph's file: add source.path=FILE")
        path, opinions, truth = self.path.expanduser(), _expanded(self.opinions), _expanded(self.truth)
        if not Export.at(path):
            return path, opinions, truth
        if opinions or self.sides:  # The export's truth holds under its own opinions only.
            return path / "edges.csv", opinions, truth
        own_truth = path / "truth.csv" if (path / "truth.csv").exists() else None
        return path / "edges.csv", path / "opinions.csv", truth or own_truth

    def _network(self, edges: Path, opinions: Path | None) -> Dataset:
        export = _export_of(edges, "edges.csv")
        if export is None:
            return read_dataset(edges, opinions, self)
        directed = export.about["directed"] if self.directed is None else self.directed
        chosen = {each.name for each in fields(ReadOptions) if getattr(self, each.name) != each.default}
        is_whole = opinions is not None and opinions.resolve() == (export.folder / "opinions.csv").resolve()
        if is_whole and chosen <= {"directed", "reverse", "missing", "weighted"}:
            return export.network(directed, self.reverse)
        return read_dataset(edges, opinions, replace(self, directed=directed))

    def _with_truth(self, dataset: Dataset, path: Path) -> Dataset:
        if dataset.opinions is None:
            log.warning(
                "%s: a truth is scored only under the source's own opinions; add source.opinions", path
            )
        if export := _export_of(path, "truth.csv"):
            chambers = export.groups(path, dataset.graph)
        else:
            chambers = read_groups(path, dataset.graph.ids, strict=False, encoding=self.encoding)
        if "0" in chambers and len(chambers["0"]) == max(map(len, chambers.values())):
            log.warning("%s: the label 0 is taken for a chamber; if it means none, leave its rows out", path)
        dataset = replace(dataset, truth=tuple(chambers.values()), no_chambers=not chambers)
        return export.with_further_truth(dataset) if export else dataset


def _expanded(path: Path | None) -> Path | None:
    return path and path.expanduser()


def _export_of(path: Path | None, name: str) -> Export | None:
    """The export of which ``path`` is the table ``name``."""
    return Export.at(path.parent) if path is not None and path.name == name else None
