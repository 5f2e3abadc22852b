"""Starting a worker process, talking to it, and making sure that it dies."""

import os
import pickle
import queue
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import IO, cast

import psutil

from ecdbench.core.compute import THREADS_VARIABLE

THREAD_VARIABLES = (
    THREADS_VARIABLE,
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "NUMBA_NUM_THREADS",
)

# The guard leads the worker's process group. Its input closes when we die, even by SIGKILL, and it then
# kills the group: a worker stuck in compiled code, and whatever that has started.
GUARD = "import os, sys; sys.stdin.buffer.read(); os.killpg(0, 9)"


class Ended:
    """The last message of every worker."""


class WorkerProcess:
    """A new interpreter for ``module.serve``: a fork is unsafe after threads, and spawn fails in joblib."""

    def __init__(self, module: str, folder: Path, threads: int | None, variables: Mapping[str, str]) -> None:
        share = dict.fromkeys(THREAD_VARIABLES if threads else (), str(threads))
        environment = {"PYTHONHASHSEED": "0", **os.environ, **share, **variables, "PYTHONUNBUFFERED": "1"}
        self._trace = tempfile.TemporaryFile()  # noqa: SIM115 - closed by `kill`
        self._guard = subprocess.Popen(
            [sys.executable, "-I", "-S", "-c", GUARD], stdin=subprocess.PIPE, process_group=0
        )
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "ecdbench.processes.child", module, str(self._trace.fileno())],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            pass_fds=[self._trace.fileno()],
            process_group=self._guard.pid,
            cwd=folder if folder.is_dir() else None,
            env=environment,
        )
        self.handle = psutil.Process(self._process.pid)
        self._messages: queue.SimpleQueue[object] = queue.SimpleQueue()
        threading.Thread(target=self._listen, daemon=True).start()

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def send(self, message: object) -> None:
        requests = cast(IO[bytes], self._process.stdin)
        with suppress(BrokenPipeError):  # `receive` will tell.
            requests.write(pickle.dumps(message))
            requests.flush()

    def receive(self, seconds: float) -> object | None:
        """The next message, or None when there is none in time."""
        try:
            return self._messages.get(timeout=seconds)
        except queue.Empty:
            # A child of the worker can hold the pipe open after the worker's death.
            return None if self.alive else Ended()

    def cause_of_death(self) -> str:
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(5)
        status = self._process.returncode
        if status is None:
            return "the worker stopped answering"
        if status >= 0:
            return f"the worker exited with status {status}"
        hint = "; the system does that when memory runs out" if -status == signal.SIGKILL else ""
        return f"the worker died of signal {-status} ({signal.strsignal(-status)}){hint}"

    def last_words(self) -> str:
        """The worker's Python stack at its death. One that still lives is ended for it."""
        self._process.send_signal(signal.SIGUSR1)
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(0.5)
        self._trace.seek(0)
        return self._trace.read(10_000).decode(errors="replace")

    def kill(self) -> None:
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self._guard.pid, signal.SIGKILL)
        for process in (self._process, self._guard):
            process.kill()
            process.wait()
            with suppress(BrokenPipeError):
                cast(IO[bytes], process.stdin).close()
        self._trace.close()

    def _listen(self) -> None:
        with suppress(Exception), cast(IO[bytes], self._process.stdout) as replies:
            while True:
                self._messages.put(pickle.load(replies))
        self._messages.put(Ended())
