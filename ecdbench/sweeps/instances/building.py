"""Each instance is built once, and all jobs share it through the store's cache."""

import logging
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any, cast

import numpy as np
from numpy.random import Generator

from ecdbench.core.errors import ContractError, Skipped
from ecdbench.core.model.graph import Graph
from ecdbench.core.model.network import Dataset, Network
from ecdbench.core.model.null_models import rewired, share_in_common
from ecdbench.core.referee.recovery import Truth
from ecdbench.detection.randomness import generator
from ecdbench.detection.shuffling import shuffled
from ecdbench.store.plain import digest
from ecdbench.store.record import Instance, Record
from ecdbench.store.store import Store
from ecdbench.sweeps.clock import Clock
from ecdbench.sweeps.instances import files
from ecdbench.sweeps.instances.contents import arguments_of, contents_digest, fingerprint, plain_fingerprint
from ecdbench.sweeps.job import INSTANCE_KINDS, Job
from ecdbench.sweeps.locks import claim
from ecdbench.sweeps.reads.listing import Reads, changed_among
from ecdbench.sweeps.reads.watching import watching

log = logging.getLogger(__name__)

MOST_EDGES_KEPT = 0.5  # by a rewiring whose truth is none
_THE_SOURCES = ("graph", "labels")  # of a network; the file of its opinions has the rest


@dataclass(frozen=True)
class Loaded:
    """A run's network. The other fields are as in a record's ``instance``."""

    dataset: Dataset
    network: Network
    fingerprint: str
    contents: str | None
    own_opinions: bool
    synthetic: bool
    truth_holds: bool  # What a source knows of its own opinions does not hold for any others.
    reads: dict[str, Reads]

    @property
    def truth(self) -> Truth | None:
        """None where it is unknown."""
        known = self.truth_holds and (self.dataset.truth or self.dataset.no_chambers)
        return Truth(self.dataset.truth, self.dataset.unscored) if known else None

    @property
    def group_truth(self) -> Truth | None:
        """The true chambers and the true groups without one."""
        groups = (*self.dataset.truth, *self.dataset.like_minded)
        known = self.truth_holds and (groups or self.dataset.no_chambers)
        return Truth(groups, self.dataset.unscored) if known else None

    def is_network_of(self, instance: Instance) -> bool:
        if instance.contents is not None or self.network.features:
            return instance.fingerprint == self.fingerprint
        # Releases 0.1 and 0.2 left all else out of the fingerprint.
        return (
            instance.fingerprint == plain_fingerprint(self.network)
            and instance.directed == self.network.graph.directed
            and instance.observed in (None, observed_count(self.network))
        )


def observed_count(network: Network) -> int:
    return network.graph.node_count if network.observed is None else int(network.observed.sum())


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
        with watching(job, ["source"]) as reads:
            answer = job.build("source").load(rng)
        if not (isinstance(answer, Dataset) and isinstance(answer.graph, Graph)):
            raise ContractError(f"a source must return a Dataset that holds a Graph, not {answer!r:.60}")
        files.write(path, answer, synthetic=_state(rng) != unused, source_reads=reads)

    def is_current(header: dict[str, Any]) -> bool:
        return not changed_among(header.get("source_reads", {}), job)

    return cast(Dataset, _read_or_build(job.store, path, build, clock, is_current))


def shared_instance(job: Job, record: Record, dataset: Dataset, clock: Clock) -> Loaded:
    dataset_path, path = cache_paths(job, record)
    made_for = files.checksums(dataset_path)  # A dataset that is built again may come out different.

    def build() -> None:
        rng = generator(record.seed, record.repetition, "opinions")
        with watching(job, ["opinions"]) as reads:
            model = job.build("opinions")
            graph = dataset.graph if "weights" in model.understands else dataset.graph.unweighted()
            network, own = _with_opinions(dataset, model.generate(replace(dataset, graph=graph), rng))
            network = model.as_measured(network, rng)
        opinions = {name: value for name, value in arguments_of(network).items() if name not in _THE_SOURCES}
        digests = {"fingerprint": fingerprint(network), "contents": contents_digest([dataset, opinions])}
        files.write(path, opinions, dataset=made_for, own=own, opinions_reads=reads, **digests)

    def is_current(header: dict[str, Any]) -> bool:
        return header["dataset"] == made_for and not changed_among(header.get("opinions_reads", {}), job)

    opinions = _read_or_build(job.store, path, build, clock, is_current)
    return assembled(dataset, opinions, files.read_header(dataset_path) | files.read_header(path))


def assembled(dataset: Dataset, opinions: dict[str, Any], header: dict[str, Any]) -> Loaded:
    """The instance in two files of the cache."""
    if "own" in header:
        network, own = Network(dataset.graph, labels=dataset.labels, **opinions), header["own"]
    else:  # Release 0.2 wrote them.
        network, own = _with_opinions(dataset, opinions["opinions"])
    digests = header["fingerprint"] if "own" in header else fingerprint(network), header.get("contents")
    reads = {kind: header[f"{kind}_reads"] for kind in INSTANCE_KINDS if header.get(f"{kind}_reads")}
    return Loaded(dataset, network, *digests, own, bool(header.get("synthetic")), own, reads)


def _with_opinions(dataset: Dataset, opinions: Any) -> tuple[Network, bool]:
    """The network, and whether the opinions are the source's own."""
    try:
        network = replace(dataset, opinions=opinions, observed=None, space=None).network()
    except (TypeError, ValueError) as fault:
        raise ContractError(str(fault)) from None
    own = dataset.opinions is not None and np.array_equal(dataset.opinions, network.opinions)
    return dataset.network() if own else network, own


def under_null(loaded: Loaded, record: Record, store: Store, clock: Clock) -> Loaded:
    """Part the opinions from the edges, by the record's null model.

    This comes last, since an opinion model would fit its opinions to a rewired graph as to any other.
    """
    if record.null_model == "none":
        return loaded
    network, rng = loaded.network, generator(record.seed, record.repetition, "shuffle")
    graph, destroyed = network.graph, True
    if record.null_model == "shuffled":
        null = shuffled(network, rng)
    elif loaded.dataset.appearances is not None:
        raise Skipped("a series is not rewired; null_model=shuffled parts its opinions from its edges")
    else:
        name = digest([files.FORMAT, loaded.fingerprint, record.seed, record.repetition])
        path = store.path / "cache" / "instances" / f"rewired-{name}.npz"
        numbered = replace(graph, ids=range(graph.node_count))
        cached = _read_or_build(store, path, lambda: files.write(path, rewired(numbered, rng)), clock)
        null = network.with_graph(replace(cached, ids=graph.ids))
        if not (destroyed := share_in_common(graph, null.graph) <= MOST_EDGES_KEPT):
            log.warning(
                "the degrees of source=%s hold most of its edges in place, so its rewired truth is unknown",
                record.components["source"].name,
            )
    identity = fingerprint(null)
    dataset = Dataset.from_network(null, no_chambers=True, appearances=loaded.dataset.appearances)
    contents = digest([loaded.contents, identity])
    return replace(
        loaded, dataset=dataset, network=null, fingerprint=identity, contents=contents, truth_holds=destroyed
    )


def _state(rng: Generator) -> str:
    """Differs once the generator has been drawn from, or has spawned another."""
    return repr((rng.bit_generator.state, rng.bit_generator.seed_seq))


def _read_or_build(
    store: Store,
    path: Path,
    build: Callable[[], None],
    clock: Clock,
    is_current: Callable[[dict[str, Any]], bool] = bool,
) -> Any:
    """What is built is read back, so that the first run sees just what later ones will."""

    def cached() -> Any:
        header = files.read_header(path)
        return files.read(path) if header and is_current(header) else None

    if (content := cached()) is not None:
        return content
    with ExitStack() as claims:
        with clock.paused():  # Another process may be building it.
            claims.enter_context(claim(store, path.stem, wait=True))
        if (content := cached()) is None:
            build()
            content = files.read(path)
    if content is None:
        raise OSError(f"cannot read back {path}")
    return content
