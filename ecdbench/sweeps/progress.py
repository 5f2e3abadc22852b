"""A sweep's progress, read off the store, so that it is the same under every launcher."""

import logging
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from rich import progress as bars
from rich.console import Console

from ecdbench.analysis.settings import varying
from ecdbench.store.record import Record, Status
from ecdbench.store.store import Store

log = logging.getLogger(__name__)

SECONDS_BETWEEN_LINES = 10.0  # where there is no terminal for a bar
NETWORK_LAG_SECONDS = 90.0

Stamp = tuple[int, int] | None


def stamp(store: Store, case: str) -> Stamp:
    """Something that changes whenever a case's record is written or touched."""
    try:
        status = store.record_path(case).stat()
    except OSError:
        return None
    return status.st_ino, status.st_mtime_ns


class Progress:
    """Follows the ``waiting`` cases, each with its stamp from before the sweep, until their records land."""

    def __init__(self, store: Store, waiting: dict[str, Stamp], everything: Sequence[Record]) -> None:
        self.waiting = dict(waiting)
        self._store, self._total = store, len(waiting)
        self._telling = {"source", "detector", *varying(record.settings for record in everything)}
        self._reported: set[object] = set()
        self._failed = 0

    @property
    def done(self) -> int:
        return self._total - len(self.waiting)

    def look(self) -> None:
        """Count the records that have landed, and report each new kind of failure or skip."""
        for case in [case for case, before in self.waiting.items() if stamp(self._store, case) != before]:
            del self.waiting[case]
            record = self._store.read(case, members=False)
            if record is None or record.status.finished:
                continue
            self._failed += record.status.failed
            news = record.reason if record.status is Status.SKIPPED else (record.combination, record.status)
            if news not in self._reported:
                self._reported.add(news)
                label = " ".join(
                    f"{key}={value}" for key, value in record.settings.items() if key in self._telling
                )
                log.warning("%s: %s (%s)", record.status.replace("_", " "), record.reason, label)

    def await_stragglers(self) -> None:
        """A network file system can take a minute to show what another machine has written."""
        deadline = time.monotonic() + NETWORK_LAG_SECONDS
        while self.waiting and time.monotonic() < deadline:
            time.sleep(1)
            self.look()

    @contextmanager
    def shown(self, meanwhile: Callable[[], None] | None) -> Iterator[None]:
        """Keep looking in the background, where ``meanwhile`` is called too."""
        over = threading.Event()

        def follow(show: Callable[[], None]) -> None:
            pause = 0.25
            while not over.wait(pause):
                began = time.perf_counter()
                self.look()
                show()
                pause = max(0.25, 50 * (time.perf_counter() - began))  # Looking must not disturb the timings.
                if meanwhile:
                    meanwhile()

        with self._bar() if sys.stderr.isatty() else self._lines() as show:
            follower = threading.Thread(target=follow, args=[show], daemon=True)
            follower.start()
            patience: float | None = 1.0  # After Ctrl-C, `meanwhile` is not waited for.
            try:
                yield
                patience = None
            finally:
                over.set()
                follower.join(patience)
                self.look()

    def _failures(self) -> str:
        return f", {self._failed:,} failed" if self._failed else ""

    @contextmanager
    def _lines(self) -> Iterator[Callable[[], None]]:
        last_time, last_done = time.monotonic(), 0

        def show() -> None:
            nonlocal last_time, last_done
            if self.done > last_done and time.monotonic() - last_time > SECONDS_BETWEEN_LINES:
                last_time, last_done = time.monotonic(), self.done
                log.info("%s of %s runs done%s", f"{self.done:,}", f"{self._total:,}", self._failures())

        yield show

    @contextmanager
    def _bar(self) -> Iterator[Callable[[], None]]:
        columns = (bars.BarColumn(), bars.MofNCompleteColumn(), "runs{task.description}")
        times = (bars.TimeElapsedColumn(), "elapsed,", bars.TimeRemainingColumn(), "to go")
        console = Console(stderr=True)
        with bars.Progress(
            *columns, *times, console=console, transient=True, auto_refresh=False, speed_estimate_period=600
        ) as bar:
            task = bar.add_task("", total=self._total)
            # The bar has replaced standard error with a stream that prints above it.
            handlers = [
                each
                for each in logging.getLogger("ecdbench").handlers
                if isinstance(each, logging.StreamHandler)
            ]
            streams = [handler.setStream(sys.stderr) for handler in handlers]
            try:
                yield lambda: bar.update(
                    task, completed=self.done, description=self._failures(), refresh=True
                )
            finally:
                for handler, stream in zip(handlers, streams, strict=True):
                    handler.setStream(stream)
