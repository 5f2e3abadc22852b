"""One attempt at a run, stage by stage. All plugin code that can fail runs here."""

import traceback
import zlib
from bdb import BdbQuit
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict, fields, replace
from typing import Any

from ecdbench.compute import thread_count
from ecdbench.detection.randomness import generator
from ecdbench.detection.recipe import Recipe
from ecdbench.detection.rehearsal import rehearse
from ecdbench.detection.search import Outcome, search
from ecdbench.errors import ContractError, InputError, Skipped, origin
from ecdbench.judging.yardsticks import recovery, singleton_baseline
from ecdbench.model.arrays import read_only
from ecdbench.model.chamber import Chamber
from ecdbench.model.network import Network
from ecdbench.running.execution.clock import Clock
from ecdbench.running.execution.instances import Loaded, shared_dataset, shared_instance
from ecdbench.running.execution.memory import PeakMeter
from ecdbench.running.execution.messages import Reply, Request, Stage
from ecdbench.running.job import INSTANCE_KINDS
from ecdbench.store.plain import plain
from ecdbench.store.record import Figures, Instance, Match, Record, Status

_rehearsed: set[str] = set()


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
        job = self._request.job
        self._note(threads=thread_count())
        self._begin(Stage.SETUP)
        recipe = job.recipe()
        recipe.build()
        for kind in INSTANCE_KINDS:
            job.build(kind)
        if self._request.last_stage is Stage.SETUP:
            return

        loading_began = self._clock.now()
        self._begin(Stage.GRAPH)
        dataset = shared_dataset(job, self._record, self._clock)
        self._begin(Stage.OPINIONS)
        loaded = shared_instance(job, self._record, dataset, self._clock)
        self._note(instance=_described(loaded, recipe), load_seconds=self._clock.now() - loading_began)
        if self._request.last_stage is not Stage.OPINIONS:
            self._run_method(recipe, loaded)

    def _run_method(self, recipe: Recipe, loaded: Loaded) -> None:
        directed = loaded.network.graph.directed
        rehearsal = repr((recipe.choices, recipe.problem.connected, directed))
        if self._request.rehearse and rehearsal not in _rehearsed:
            self._begin(Stage.REHEARSAL)
            with suppress(SystemExit):
                rehearse(recipe, directed=directed)
            _rehearsed.add(rehearsal)

        checksum = _checksum(loaded.network)
        meter = PeakMeter()
        self._note(base_memory=meter.base)
        self._begin(Stage.METHOD)
        paused_before = self._clock.paused_seconds()
        try:
            outcome = search(
                loaded.network, recipe, generator(self._record.seed, self._record.repetition, "method")
            )
        finally:
            self._note(peak_memory=meter.peak(), seconds=self._stage_seconds())
        self._note(seconds=max(0.0, outcome.seconds - (self._clock.paused_seconds() - paused_before)))

        self._begin(Stage.WRAP_UP)
        if _checksum(loaded.network) != checksum:  # The referee has then judged another network.
            raise ContractError("the method changed the graph or the opinions")
        self._note(**_verdict(outcome, loaded))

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
    graph = network.graph
    arrays = (graph.out_start, graph.out_nodes, graph.in_start, graph.in_nodes, network.opinions)
    return [zlib.crc32(array.data) for array in arrays]


def _described(loaded: Loaded, recipe: Recipe) -> Instance:
    network, own = loaded.network, loaded.dataset.opinions
    return Instance(
        fingerprint=loaded.fingerprint,
        nodes=network.graph.node_count,
        edges=network.graph.edge_count,
        directed=network.graph.directed,
        singleton_baseline=singleton_baseline(network, recipe.problem),
        positive_singleton_baseline=singleton_baseline(network, recipe.problem, positive=True),
        own_opinions=own is not None and bool((own == network.opinions).all()),
    )


def _verdict(outcome: Outcome, loaded: Loaded) -> dict[str, Any]:
    verdict: dict[str, Any] = {"notes": plain(outcome.notes), "status": Status.NONE_FOUND}
    nodes = read_only([], "int32")
    if outcome.chambers:
        best = outcome.chambers[0]
        nodes = best.nodes
        verdict |= {
            "status": Status.FOUND,
            "chamber": _figures(best),
            "members": tuple(map(str, best.members)),
        }
    elif outcome.nearest_miss:
        nearest = _figures(outcome.nearest_miss)
        verdict |= {"nearest_miss": nearest, "reason": f"the nearest set misses: {'; '.join(nearest.misses)}"}
    else:
        verdict["reason"] = "the method proposed no set"
    if loaded.dataset.truth:
        verdict["match"] = Match(**asdict(recovery(nodes, loaded.dataset.truth)))
    return verdict


def _figures(chamber: Chamber) -> Figures:
    values = {field.name: getattr(chamber, field.name) for field in fields(Figures)}
    values["misses"] = tuple(map(str, chamber.misses))
    return Figures(**values)
