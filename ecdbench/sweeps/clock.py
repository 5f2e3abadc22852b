"""Time that counts against a run. It stands still while Numba compiles or loads a kernel."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any


class Clock:
    """Pauses may nest and come from any thread. ``on_change`` is told when the clock stops and starts."""

    def __init__(self, on_change: Callable[[bool], None] = lambda stopped: None) -> None:
        self._on_change = on_change
        self._lock = threading.Lock()
        self._pauses = 0
        self._stopped_at = 0.0
        self._paused_seconds = 0.0

    def paused_seconds(self) -> float:
        with self._lock:
            return self._paused_seconds + (time.perf_counter() - self._stopped_at if self._pauses else 0)

    def now(self) -> float:
        return time.perf_counter() - self.paused_seconds()

    def pause(self) -> None:
        with self._lock:
            self._pauses += 1
            if self._pauses == 1:
                self._stopped_at = time.perf_counter()
                self._on_change(True)

    def resume(self) -> None:
        with self._lock:
            self._pauses -= 1
            if self._pauses == 0:
                self._on_change(False)
                self._paused_seconds += time.perf_counter() - self._stopped_at

    @contextmanager
    def paused(self) -> Iterator[None]:
        self.pause()
        try:
            yield
        finally:
            self.resume()

    @contextmanager
    def ignoring_compilation(self) -> Iterator[None]:
        from numba.core import event

        pause, resume = self.pause, self.resume

        class Listener(event.Listener):  # type: ignore[misc]
            def on_start(self, _event: Any) -> None:
                pause()

            def on_end(self, _event: Any) -> None:
                resume()

        with event.install_listener("numba:compiler_lock", Listener()):
            yield
