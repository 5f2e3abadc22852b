"""Each instance is built once, and all jobs share it through the store's cache."""

import logging
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import asdict, dataclass, replace
from functools import partial
from pathlib import Path
from typing import TypeVar

import numpy as np
from numpy.random import Generator

from ecdbench.core.errors import ContractError
from ecdbench.core.model.arrays import Floats
from ecdbench.core.model.graph import Graph
from ecdbench.core.model.network import Dataset, Network
from ecdbench.core.model.null_models import rewired, share_in_common
from ecdbench.core.referee.recovery import Truth
from ecdbench.detection.randomness import generator
from ecdbench.detection.shuffling import shuffled
from ecdbench.store.plain import digest
from ecdbench.store.record import Record
from ecdbench.store.store import Store
from ecdbench.sweeps.clock import Clock
from ecdbench.sweeps.instances import files
from ecdbench.sweeps.job import INSTANCE_KINDS, Job
from ecdbench.sweeps.locks import claim

log = logging.getLogger(__name__)

Content = TypeVar("Content")

MOST_EDGES_KEPT = 0.5  # by a rewiring whose truth is none


@dataclass(frozen=True)
class Loaded:
    """A run's network. ``truth`` is None where it is unknown."""

    dataset: Dataset
    network: Network
    fingerprint: str
    truth: Truth | None
    own_opinions: bool
    synthetic: bool


def cache_paths(job: Job, record: Record) -> tuple[Path, Path]:
    """The files of a run's dataset and opinions. Their names owe nothing to the method or the problem."""

    def setup(kinds: tuple[str, ...]) -> list[object]:
        inputs = [record.inputs.get(str(path)) for path in job.files(kinds)]
        parts = [[asdict(job.parts[kind]), record.code[kind]] for kind in kinds]
        return [files.FORMAT, record.versions["ecdbench"], inputs, parts]

    draw = [record.seed, record.repetition]
    fixed = getattr(job.entry("source").component, "fixed", False)
    folder = job.store.path / "cache" / "instances"
    return (
        folder / f"dataset-{digest([setup(('source',)), None if fixed else draw])}.npz",
        folder / f"opinions-{digest([setup(INSTANCE_KINDS), draw])}.npz",
    )


def shared_dataset(job: Job, record: Record, clock: Clock) -> Dataset:
    path, _ = cache_paths(job, record)

    def build() -> None:
        rng = generator(record.seed, record.repetition, "source")
        unused = _state(rng)
        answer = job.build("source").load(rng)
        if not (isinstance(answer, Dataset) and isinstance(answer.graph, Graph)):
            raise ContractError(f"a source must return a Dataset that holds a Graph, not {answer!r:.60}")
        files.write_dataset(path, answer, synthetic=_state(rng) != unused)

    return _read_or_build(job.store, path, files.read_dataset, build, clock)


def shared_instance(job: Job, record: Record, dataset: Dataset, clock: Clock) -> Loaded:
    dataset_path, path = cache_paths(job, record)

    def build() -> None:
        answer = job.build("opinions").generate(
            dataset, generator(record.seed, record.repetition, "opinions")
        )
        try:
            network = Network(dataset.graph, answer)
        except (TypeError, ValueError) as fault:
            raise ContractError(str(fault)) from None
        files.write_opinions(path, network, dataset_path)

    read = partial(files.read_opinions, dataset_path=dataset_path)
    return assembled(dataset, *_read_or_build(job.store, path, read, build, clock), dataset_path)


def assembled(dataset: Dataset, opinions: Floats, fingerprint: str, dataset_path: Path) -> Loaded:
    """What a source knows of its own opinions, the truth included, does not hold for any others."""
    own = dataset.opinions is not None and np.array_equal(dataset.opinions, opinions)
    known = own and (bool(dataset.truth) or dataset.no_chambers)
    return Loaded(
        dataset,
        Network(dataset.graph, opinions, dataset.observed if own else None, dataset.labels),
        fingerprint,
        truth=Truth(dataset.truth, dataset.unscored) if known else None,
        own_opinions=own,
        synthetic=bool(files.read_header(dataset_path).get("synthetic")),
    )


def under_null(loaded: Loaded, record: Record, store: Store, clock: Clock) -> Loaded:
    """Part the opinions from the edges, by the record's null model.

    This comes last, since an opinion model would fit its opinions to a rewired graph as to any other.
    """
    if record.null_model == "none":
        return loaded
    network, rng = loaded.network, generator(record.seed, record.repetition, "shuffle")
    graph, opinions = network.graph, network.opinions
    truth: Truth | None = Truth()
    if record.null_model == "shuffled":
        opinions = shuffled(network, rng).opinions
    else:
        name = digest([files.FORMAT, loaded.fingerprint, graph.directed, record.seed, record.repetition])
        path = store.path / "cache" / "instances" / f"rewired-{name}.npz"

        def build() -> None:
            numbered = replace(network.graph, ids=range(network.graph.node_count))
            files.write_dataset(path, Dataset(rewired(numbered, rng)))

        cached = _read_or_build(store, path, files.read_dataset, build, clock)
        graph = replace(cached.graph, ids=graph.ids)
        if share_in_common(network.graph, graph) > MOST_EDGES_KEPT:
            log.warning(
                "the degrees of source=%s hold most of its edges in place, so its rewired truth is unknown",
                record.components["source"].name,
            )
            truth = None
    null = Network(graph, opinions, network.observed, network.labels)
    dataset = Dataset(graph, opinions, observed=null.observed, no_chambers=truth is not None)
    return replace(loaded, dataset=dataset, network=null, fingerprint=files.fingerprint(null), truth=truth)


def _state(rng: Generator) -> str:
    """Differs once the generator has been drawn from, or has spawned another."""
    return repr((rng.bit_generator.state, rng.bit_generator.seed_seq))


def _read_or_build(
    store: Store, path: Path, read: Callable[[Path], Content | None], build: Callable[[], None], clock: Clock
) -> Content:
    """What is built is read back, so that the first run sees just what later ones will."""
    if (content := read(path)) is not None:
        return content
    with ExitStack() as claims:
        with clock.paused():  # Another process may be building it.
            claims.enter_context(claim(store, path.stem, wait=True))
        if (content := read(path)) is None:
            build()
            content = read(path)
    if content is None:
        raise OSError(f"cannot read back {path}")
    return content
