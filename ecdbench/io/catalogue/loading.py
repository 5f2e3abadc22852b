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
    """Where a public dataset's files are, or will be once it is loaded. Nothing is downloaded.

    Args:
        name: A name from ``ecdbench data list``.

    Returns:
        One path for each of its files.
    """
    files = entry_named(name).files
    return [next(copies_of(*each.names), None) or cache_folder() / each.file for each in files]


def load_dataset(name: str, *, directed: bool | None = None, reverse: bool = False) -> Dataset:
    """A public dataset, downloaded if need be.

    Args:
        name: A name from ``ecdbench data list``.
        directed: Overrides the catalogue. False takes every edge both ways, and true one way, as the file
            lists it.
        reverse: Whether to turn every edge around.

    Returns:
        The dataset. ``countries`` and ``departments`` have their ``groups``, and no opinions.

    Raises:
        Skipped: If it cannot be had. The message says which file to put where.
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
