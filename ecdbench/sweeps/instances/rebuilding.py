"""The network of a stored run, from the store's cache or from its source."""

import logging
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np

from ecdbench.core.errors import ContractError, InputError, Skipped
from ecdbench.core.model.arrays import Nodes
from ecdbench.core.model.graph import Graph
from ecdbench.store.contents import input_named
from ecdbench.store.record import Found, Part, Record
from ecdbench.store.store import Store
from ecdbench.sweeps.clock import Clock
from ecdbench.sweeps.fingerprints import file_digest
from ecdbench.sweeps.instances import files
from ecdbench.sweeps.instances.building import Loaded, assembled, shared_dataset, shared_instance, under_null
from ecdbench.sweeps.job import INSTANCE_KINDS, Job
from ecdbench.sweeps.options import Options

log = logging.getLogger(__name__)


def rebuild(record: Record, store: Store) -> Loaded:
    """Build it in this process. Anything but the very network of the run is an ``InputError``."""
    if record.instance is None:
        raise InputError(f"this run has no network: {record.reason}")
    with ExitStack() as stack:
        folder = store.path if store.writable else Path(stack.enter_context(tempfile.TemporaryDirectory()))
        cause, alike = "its source or its opinion model now gives another", []
        try:
            built = [_from_source(record, store, folder)]
        except (InputError, Skipped, ContractError) as fault:
            cause, built = str(fault), []
        cached = (under_null(each, record, Store(folder), Clock()) for each in _in_cache(store, record))
        members = {name for found in (*record.chambers, *record.groups) for name in found.members}
        for loaded in chain(built, cached):
            if loaded.is_network_of(record.instance) and members <= set(map(str, loaded.network.graph.ids)):
                if record.instance.contents in (None, loaded.contents):
                    return loaded
                alike.append(loaded)
    if not alike:
        raise InputError(f"cannot rebuild the network of this run: {cause}")
    log.warning("this is the network of the run, but its source now gives other names or another truth")
    return alike[0]


def stored_nodes(sets: Sequence[Found], graph: Graph) -> list[Nodes]:
    """The nodes of each set of a record, which names them by their ids as text."""
    node_of = {str(name): node for node, name in enumerate(graph.ids)} if sets else {}
    return [np.array([node_of[name] for name in each.members], dtype=np.int32) for each in sets]


def _from_source(record: Record, store: Store, folder: Path) -> Loaded:
    parts = {}
    for kind in INSTANCE_KINDS:
        part = record.components[kind]
        located = {
            name: _located(value, record, store, whole=folder != store.path)
            for name, value in part.params.items()
            if f"{kind}.{name}" in record.files
        }
        parts[kind] = Part(part.name, part.params | located)
    job = Job(parts, record.problem, Options(store=folder, seed=record.seed), store.path.parent)
    blank = replace(job.blank_records()[0], repetition=record.repetition, null_model=record.null_model)
    clock = Clock()
    loaded = shared_instance(job, blank, shared_dataset(job, blank, clock), clock)
    return under_null(loaded, record, job.store, clock)


def _located(value: Any, record: Record, store: Store, *, whole: bool) -> Any:
    """A path at which the content that ``value`` named can be read today."""
    if isinstance(value, list):
        return [_located(item, record, store, whole=whole) for item in value]
    former = str(input_named(value, record.inputs))
    content, usual = record.inputs[former], store.path.parent / value
    if file_digest(usual) == content:
        return str(usual) if whole else value
    for path in _places(former, content, store):
        if file_digest(path) == content:
            return str(path)
    raise InputError(f"{usual} is gone or has changed; put the file that the run read there")


def _places(former: str, content: str, store: Store) -> Iterator[Path]:
    name = Path(former).name
    yield from (Path(former), Path.cwd() / name, store.path.parent / name)
    others = store.records(members=False)
    yield from {Path(path) for other in others for path, held in other.inputs.items() if held == content}


def _in_cache(store: Store, record: Record) -> Iterator[Loaded]:
    """The cached instances that could be the run's, which outlive an edited source and a lost file."""
    folder, instance = store.path / "cache" / "instances", record.instance
    datasets = {tuple(files.checksums(path)): path for path in folder.glob("dataset-*.npz")}
    for path in folder.glob("opinions-*.npz"):
        header = files.read_header(path)
        dataset_path = datasets.get(tuple(header.get("dataset", ())))
        fits = record.null_model != "none" or (instance and header.get("fingerprint") == instance.fingerprint)
        dataset = files.read(dataset_path) if fits and dataset_path else None
        if not (dataset and dataset_path and instance and dataset.graph.edge_count == instance.edges):
            continue
        if opinions := files.read(path):
            yield assembled(dataset, opinions, files.read_header(dataset_path) | header)
