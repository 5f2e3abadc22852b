"""The catalogue's part of the public API."""

import logging
from dataclasses import replace
from pathlib import Path

from ecdbench.core.errors import Skipped
from ecdbench.core.model.network import Dataset
from ecdbench.io.catalogue.checks import Unusable
from ecdbench.io.catalogue.entries import entry_named
from ecdbench.io.catalogue.fetching import fetch
from ecdbench.io.catalogue.folders import cache_folder, copies_of

_log = logging.getLogger(__name__)


def dataset_files(name: str) -> list[Path]:
    """Where a public dataset's files are, or will be once it is loaded. Nothing is downloaded."""
    files = entry_named(name).files
    return [next(copies_of(*each.names), None) or cache_folder() / each.file for each in files]


def load_dataset(name: str, *, directed: bool | None = None, reverse: bool = False) -> Dataset:
    """A public dataset, downloaded if need be. Raises ``Skipped`` when it cannot be had.

    ``directed`` overrides the catalogue: false takes every edge both ways, and true one way, as the file
    lists it. ``reverse`` turns every edge around.
    """
    from ecdbench.io.catalogue.reading import read_entry

    entry = entry_named(name)
    paths = fetch(entry)
    try:
        dataset = read_entry(entry, paths, one_way=bool(directed))
    except Unusable as fault:
        where, addresses = " with ".join(map(str, paths)), " and ".join(each.url for each in entry.files)
        raise Skipped(f"{where} is not the dataset {name}: {fault}. Replace it from {addresses}") from None
    graph = dataset.graph.undirected() if directed is False else dataset.graph
    if directed and not entry.directed:
        _log.warning("%s is published as undirected, so the order of an edge's ends may mean nothing", name)
    if reverse and not graph.directed:
        _log.warning("%s is undirected, so reverse changes nothing", name)
    return replace(dataset, graph=graph.reversed() if reverse else graph)
