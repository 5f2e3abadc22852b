"""What a sweep's worker does: it answers requests until there are no more."""

import gc
import logging
import threading
from collections.abc import Callable, Iterable
from dataclasses import replace

from ecdbench.core.registry.plugins import installed
from ecdbench.sweeps.clock import Clock
from ecdbench.sweeps.reads.events import start_listening
from ecdbench.sweeps.workers.attempt import Attempt
from ecdbench.sweeps.workers.messages import Began, ClockChanged, Notice, Request


def serve(requests: Iterable[Request], send: Callable[[object], None]) -> None:
    class Forwarder(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            send(Notice(record.levelno, record.getMessage()))

    start_listening()
    installed()
    logging.disable(logging.NOTSET)
    for package in ("ecdbench", "ecdbench_plugins"):
        logger = logging.getLogger(package)
        logger.handlers, logger.propagate = [Forwarder()], False
        logger.setLevel(logging.INFO)

    clock = Clock(lambda stopped: send(ClockChanged(stopped)))
    for request in requests:
        reply = Attempt(request, clock, lambda *news: send(Began(*news))).perform()
        send(replace(reply, left_threads=threading.active_count() > 1))
        gc.collect()
        gc.freeze()  # Imports and kernels stay for good, so later collections need not visit them.
