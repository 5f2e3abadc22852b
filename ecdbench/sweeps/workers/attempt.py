"""One attempt at a run, stage by stage. All plugin code that can fail runs here."""

import traceback
import zlib
from bdb import BdbQuit
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any

import numpy as np

from ecdbench.core.compute import thread_count
from ecdbench.core.errors import ContractError, InputError, Skipped, origin
from ecdbench.core.model.arrays import Nodes
from ecdbench.core.model.group import Group
from ecdbench.core.model.network import Network
from ecdbench.core.registry.plugins import installed
from ecdbench.detection.measuring import reading_of
from ecdbench.detection.randomness import generator
from ecdbench.detection.search import search
from ecdbench.detection.series.stacked import Stack
from ecdbench.detection.setup import Setup
from ecdbench.detection.warm_up import warm_up
from ecdbench.store.record import Record, Status
from ecdbench.sweeps.answers import answer_fields, described, reviewed, truth_fields
from ecdbench.sweeps.clock import Clock
from ecdbench.sweeps.instances.building import Loaded, shared_dataset, shared_instance, under_null
from ecdbench.sweeps.instances.contents import arguments_of
from ecdbench.sweeps.instances.rebuilding import stored_nodes
from ecdbench.sweeps.job import INSTANCE_KINDS
from ecdbench.sweeps.reads.listing import newer_among
from ecdbench.sweeps.reads.watching import watching
from ecdbench.sweeps.workers.memory import PeakMeter
from ecdbench.sweeps.workers.messages import Reply, Request, Stage

_warmed_up: set[str] = set()


class Attempt:
    """``announce`` hears of each stage as it begins, with the record so far, in case this process dies."""

    def __init__(self, request: Request, clock: Clock, announce: Callable[[Stage, Record], None]) -> None:
        self._request, self._clock, self._announce = request, clock, announce
        self._record = request.record
        self._stage, self._stage_began = Stage.SETUP, clock.now()

    def perform(self) -> Reply:
        try:
            with self._clock.ignoring_compilation():
                self._go_through_stages()
        except BaseException as fault:
            if isinstance(fault, KeyboardInterrupt | BdbQuit) and self._request.job.options.in_process:
                raise
            self._note_fault(fault)
            # A component refuses its parameters with any ValueError.
            refused = isinstance(fault, ValueError if self._stage is Stage.SETUP else InputError)
            return Reply(self._record, self._stage, failed=True, refused=refused)
        return Reply(self._record, self._stage)

    def _go_through_stages(self) -> None:
        job, last_stage = self._request.job, self._request.last_stage
        self._note(threads=thread_count())
        self._begin(Stage.SETUP)
        if self._request.stored:
            self._amend(self._request.stored, self._load())
            return
        with self._watching_method():
            setup = job.setup()
            setup.build()
        for kind in INSTANCE_KINDS:
            with watching(job, [kind]):  # What it reads now and keeps is inherited when it runs.
                job.build(kind)
        if last_stage is not Stage.SETUP:
            loaded = self._load()
            if last_stage is not Stage.OPINIONS:
                self._run_method(setup, loaded)

    def _load(self) -> Loaded:
        job, began = self._request.job, self._clock.now()
        self._begin(Stage.GRAPH)
        dataset = shared_dataset(job, self._record, self._clock)
        self._begin(Stage.OPINIONS)
        loaded = shared_instance(job, self._record, dataset, self._clock)
        if self._record.null_model != "none":
            self._begin(Stage.NULL_MODEL)
            loaded = under_null(loaded, self._record, job.store, self._clock)
        self._note(instance=described(loaded, job), load_seconds=self._clock.now() - began)
        self._note(reads=self._record.reads | loaded.reads)
        return loaded

    def _amend(self, stored: Record, loaded: Loaded) -> None:
        self._begin(self._request.last_stage)
        if not (stored.instance and loaded.is_network_of(stored.instance)):
            raise InputError("the network no longer comes out as it did in the run; force=true runs it again")
        if self._stage is Stage.MEASURE:
            answer = stored_nodes(stored.chambers, loaded.network.graph)
            self._measure(self._request.measure, loaded.network, answer)
            return
        job = self._request.job
        if "scoring" not in stored.code:  # Releases 0.1 and 0.2 noted no files, so their times must tell.
            with self._watching_method():
                job.setup().build()
            if newer_among(self._record.reads.get("detector", {}), job, stored.started):
                raise InputError("a file that the method names is newer than the run")
        self._record = reviewed(stored, self._record, loaded, job)

    def _measure(self, name: str, network: Network, answer: list[Nodes]) -> None:
        blank = self._record.measures[name]
        subjects: list[Group | Network] = [Group(network, nodes) for nodes in answer]
        with watching(self._request.job, (), name) as reads:
            measure = installed().entry("measure", name).build({})
            # One seed for all, so that a value depends on its subject alone.
            readings = [
                reading_of(measure, subject, np.random.default_rng(0))
                for subject in ([network] if blank.of == "network" else subjects)
            ]
        undefined = next((reading.undefined for reading in readings if reading.undefined), "")
        values = tuple(reading.value for reading in readings)
        self._note(measures={name: replace(blank, values=values, undefined=undefined, reads=reads)})

    def _run_method(self, setup: Setup, loaded: Loaded) -> None:
        directed, features = loaded.network.graph.directed, loaded.network.features
        key = repr((setup.choices, setup.problem.connected, directed, features))
        if self._request.warm_up and key not in _warmed_up:
            self._begin(Stage.WARM_UP)
            with self._watching_method(), suppress(SystemExit):
                warm_up(setup, directed=directed, features=features)
            _warmed_up.add(key)

        checksum, appearances = _checksum(loaded.network), loaded.dataset.appearances
        stack = None if appearances is None else Stack(loaded.network, appearances)
        with self._watching_method():
            meter = PeakMeter()
            self._note(base_memory=meter.base)
            self._begin(Stage.METHOD)
            if stack and self._record.top != "all":
                raise InputError("this source gives a series, in which every group is followed; add top=all")
            paused_before = self._clock.paused_seconds()
            try:
                rng = generator(self._record.seed, self._record.repetition, "method")
                outcome = (
                    stack.search(setup, rng)
                    if stack
                    else search(loaded.network, setup, rng, self._record.top)
                )
            finally:
                self._note(peak_memory=meter.peak(), seconds=self._stage_seconds())
            self._note(seconds=max(0.0, outcome.seconds - (self._clock.paused_seconds() - paused_before)))

            self._begin(Stage.WRAP_UP)
        if _checksum(loaded.network) != checksum:  # The referee has then judged another network.
            raise ContractError("the method changed the graph or the opinions")
        answered = replace(self._record, **answer_fields(outcome, self._record.top))
        chambers, groups = [each.nodes for each in outcome.chambers], [each.nodes for each in outcome.groups]
        self._record = replace(answered, **truth_fields(answered, loaded, chambers, groups))

    @contextmanager
    def _watching_method(self) -> Iterator[None]:
        """The method's files are listed under "detector". A run that is stopped keeps those seen so far."""
        job = self._request.job
        with watching(job, [kind for kind in job.parts if kind not in INSTANCE_KINDS]) as reads:
            yield
        others = {kind: each for kind, each in self._record.reads.items() if kind != "detector"}
        self._note(reads=others | ({"detector": reads} if reads else {}))

    def _begin(self, stage: Stage) -> None:
        self._announce(stage, self._record)
        self._stage, self._stage_began = stage, self._clock.now()

    def _stage_seconds(self) -> float:
        return self._clock.now() - self._stage_began

    def _note(self, **values: Any) -> None:
        self._record = replace(self._record, **values)

    def _note_fault(self, fault: BaseException) -> None:
        statuses = {
            Skipped: Status.SKIPPED,
            ContractError: Status.NONSENSE,
            MemoryError: Status.OUT_OF_MEMORY,
        }
        status = next((statuses[kind] for kind in statuses if isinstance(fault, kind)), Status.EXCEPTION)
        message = " ".join(str(fault).split())[:1000]
        if not isinstance(fault, Skipped | ContractError | InputError):
            message = f"{type(fault).__name__}: {message}".removesuffix(": ") + origin(fault)
        if status is Status.SKIPPED:
            self._note(status=status, reason=message, seconds=None)
        else:
            details = "".join(traceback.format_exception(fault))[-10_000:]
            self._note(status=status, reason=self._stage.explain(message), details=details)


def _checksum(network: Network) -> list[int]:
    holders = filter(None, (network, network.graph, network.space))
    arrays = [
        each for holder in holders for each in arguments_of(holder).values() if isinstance(each, np.ndarray)
    ]
    return [zlib.crc32(np.ascontiguousarray(array).data) for array in arrays]
