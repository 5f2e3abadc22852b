"""The worker process: it answers requests on its standard streams until they close."""

import faulthandler
import gc
import logging
import os
import pickle
import resource
import signal
import sys
import threading
from contextlib import suppress
from dataclasses import replace
from pathlib import Path


def main(trace_descriptor: int) -> None:
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    _make_expendable(trace_descriptor)

    # Imported only now that nothing which prints can reach the replies.
    from ecdbench.core.registry.plugins import installed
    from ecdbench.sweeps.clock import Clock
    from ecdbench.sweeps.reads.events import start_listening
    from ecdbench.sweeps.workers.attempt import Attempt
    from ecdbench.sweeps.workers.messages import Began, ClockChanged, Notice

    sending, own_pid = threading.Lock(), os.getpid()

    def send(message: object) -> None:
        if os.getpid() == own_pid:  # A plugin's forked children stay silent.
            with sending:
                replies.write(pickle.dumps(message))
                replies.flush()

    class Forwarder(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            send(Notice(record.levelno, record.getMessage()))

    start_listening()
    logging.disable()  # The main process has reported the plugins that fail to load.
    installed()
    logging.disable(logging.NOTSET)
    for package in ("ecdbench", "ecdbench_plugins"):
        logger = logging.getLogger(package)
        logger.handlers, logger.propagate = [Forwarder()], False
        logger.setLevel(logging.INFO)

    clock = Clock(lambda stopped: send(ClockChanged(stopped)))
    with suppress(EOFError):
        while True:
            reply = Attempt(pickle.load(requests), clock, lambda *news: send(Began(*news))).perform()
            send(replace(reply, left_threads=threading.active_count() > 1))
            gc.collect()
            gc.freeze()  # Imports and kernels stay for good, so later collections need not visit them.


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
    main(int(sys.argv[1]))
