"""Watching a worker through one request, and stopping it at a limit."""

import time
from collections.abc import Callable
from dataclasses import replace

from ecdbench.core.text import byte_size
from ecdbench.processes.parent import Ended, WorkerProcess
from ecdbench.store.record import Status
from ecdbench.sweeps.clock import Clock
from ecdbench.sweeps.workers import memory
from ecdbench.sweeps.workers.messages import Began, ClockChanged, Notice, Reply, Request, Stage

TICK = 0.02  # seconds between two looks at the worker
CHILDREN_SHARE = 0.02  # of the time goes into finding its children, which reads the whole process table
LONGEST_PAUSE = 900.0  # A compiler can hang too.
WARM_UP_SECONDS = (10.0, 60.0)  # `timeout`, brought within these bounds


class Supervision:
    """``reply`` gives the worker's answer, or one in its place. ``worker_is_unfit`` asks for a new one."""

    def __init__(self, worker: WorkerProcess, request: Request, notify: Callable[[int, str], None]) -> None:
        self._notify = notify
        self._worker, self._request, self._options = worker, request, request.job.options
        self._children_size, self._children_due = 0, time.monotonic()
        self._clock, self._peak = Clock(), 0
        self.worker_is_unfit = False
        self._begin(Began(Stage.SETUP, request.record))

    def reply(self) -> Reply:
        self._worker.send(self._request)
        while True:
            match message := self._worker.receive(TICK):
                case Reply():
                    return self._held_to_limits(message)
                case Ended():
                    return self._stopped(Status.CRASH, self._worker.cause_of_death())
                case Began():
                    self._begin(message)
                case ClockChanged(stopped):
                    self._clock.pause() if stopped else self._clock.resume()
                case Notice(level, text):
                    self._notify(level, text)
            limit, allowed = self._request.record.memory_limit, self._seconds_allowed()
            self._peak = max(self._peak, self._resident())
            if limit and self._peak > limit:
                return self._stopped(Status.OUT_OF_MEMORY, _too_large(limit))
            if allowed and self._seconds() > allowed:
                return self._stopped(Status.TIMEOUT, self._too_slow(allowed))

    def _begin(self, news: Began) -> None:
        if news.stage is not Stage.WRAP_UP:
            self._peak = 0
        self._stage, self._record = news.stage, news.record
        self._began, self._began_on_the_wall = self._clock.now(), time.perf_counter()

    def _seconds(self) -> float:
        return max(
            self._clock.now() - self._began, time.perf_counter() - self._began_on_the_wall - LONGEST_PAUSE
        )

    def _seconds_allowed(self) -> float | None:
        if self._stage is Stage.METHOD:
            return self._options.method_seconds
        if self._stage is Stage.WARM_UP:
            shortest, longest = WARM_UP_SECONDS
            return min(max(self._options.timeout or longest, shortest), longest)
        return self._options.load_seconds

    def _resident(self) -> int:
        if (began := time.monotonic()) >= self._children_due:
            self._children_size = memory.resident_in_children(self._worker.handle)
            self._children_due = began + min((time.monotonic() - began) / CHILDREN_SHARE, 0.5)
        return memory.resident(self._worker.handle) + self._children_size

    def _too_slow(self, allowed: float) -> str:
        return (
            f"no answer within {'timeout' if self._stage is Stage.METHOD else 'load_timeout'} = {allowed:g} s"
        )

    def _stopped(self, status: Status, reason: str) -> Reply:
        self.worker_is_unfit = True
        record = replace(self._record, status=status, reason=self._stage.explain(reason))
        if self._stage is Stage.METHOD:
            record = replace(record, seconds=self._seconds(), peak_memory=self._peak or None)
        return Reply(replace(record, details=self._worker.last_words()), self._stage, failed=True)

    def _held_to_limits(self, reply: Reply) -> Reply:
        """An answer that broke a limit between two looks is no answer."""
        if reply.failed or reply.stage is not Stage.WRAP_UP:
            self.worker_is_unfit = reply.record.status is Status.OUT_OF_MEMORY
            return reply
        self._stage = Stage.METHOD
        peak = max(self._peak, reply.record.peak_memory or 0)
        unanswered = replace(self._record, peak_memory=peak)
        if unanswered.memory_limit and peak > unanswered.memory_limit:
            broken = replace(
                unanswered, status=Status.OUT_OF_MEMORY, reason=_too_large(unanswered.memory_limit)
            )
        elif unanswered.timeout and (unanswered.seconds or 0) > unanswered.timeout:
            broken = replace(unanswered, status=Status.TIMEOUT, reason=self._too_slow(unanswered.timeout))
        else:
            return replace(reply, record=replace(reply.record, peak_memory=peak))
        self.worker_is_unfit = True
        return Reply(broken, Stage.METHOD, failed=True)


def _too_large(limit: int) -> str:
    return f"used more than memory_limit = {byte_size(limit)}"
