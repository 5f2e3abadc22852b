"""A worker's own side. It calls ``serve(requests, send)`` of the module that its parent names."""

import faulthandler
import logging
import os
import pickle
import resource
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import suppress
from importlib import import_module
from pathlib import Path


def main(module: str, trace_descriptor: int) -> None:
    incoming, outgoing = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    _make_expendable(trace_descriptor)
    sending, own_pid = threading.Lock(), os.getpid()

    def requests() -> Iterator[object]:
        with suppress(EOFError):
            while True:
                yield pickle.load(incoming)

    def send(message: object) -> None:
        if os.getpid() == own_pid:  # A plugin's forked children stay silent.
            with sending:
                outgoing.write(pickle.dumps(message))
                outgoing.flush()

    logging.disable(logging.WARNING)  # The parent has reported the plugins that fail to load.
    # Imported only now that nothing which prints can reach the replies.
    import_module(module).serve(requests(), send)


def _make_expendable(trace_descriptor: int) -> None:
    """Arrange that this process's end, whatever the cause, harms nothing and leaves a trace."""
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    signal.signal(signal.SIGTTOU, signal.SIG_IGN)  # It prints from the background of a terminal.
    resource.setrlimit(resource.RLIMIT_CORE, (0, resource.getrlimit(resource.RLIMIT_CORE)[1]))
    with suppress(OSError):
        Path("/proc/self/oom_score_adj").write_text("1000")
    faulthandler.enable(trace_descriptor)
    faulthandler.register(signal.SIGUSR1, trace_descriptor, chain=True)


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]))
