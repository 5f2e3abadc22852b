"""Examining installed components in a worker, so that one which hangs or crashes is only a finding."""

import sys
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

from ecdbench.core.errors import InputError, Skipped
from ecdbench.processes.parent import Ended, WorkerProcess
from ecdbench.testing.contract import examine
from ecdbench.testing.findings import Findings
from ecdbench.testing.subjects import Subject, subjects_named
from ecdbench.testing.trial import Rule

CALL_SECONDS = 60
LOAD_SECONDS = 600  # A source works at its full size, and may download.
START_SECONDS = 600.0


class Supervisor:
    """Keeps one worker for all subjects, and starts another when one is lost."""

    def __init__(self, settings: Mapping[str, Any], time_limit: float | None) -> None:
        self._settings, self._time_limit = settings, time_limit
        self._worker: WorkerProcess | None = None

    def examine(self, subject: Subject, announce: Callable[[str], None]) -> Findings:
        """As ``contract.examine``, up to the first call that does not come back."""
        limit = self._time_limit or (LOAD_SECONDS if subject.kind == "source" else CALL_SECONDS)
        worker = self._worker = self._worker or WorkerProcess(__name__, Path.cwd(), None, {})
        worker.send((subject.name, subject.kind, self._settings))
        findings, case, patience = Findings(subject.label, []), "", START_SECONDS
        while isinstance(message := worker.receive(patience), tuple):
            (findings, case), patience = message, limit
            announce(f"{subject.label}: {case}")
        if isinstance(message, Findings):
            return message
        if isinstance(message, Exception):
            raise message
        too_slow = f"a call took more than {limit:g} s, and was stopped; --time-limit allows more"
        fate = worker.cause_of_death() if isinstance(message, Ended) else too_slow
        findings.add_violation(Rule.FINISHING, case, fate)
        sys.stderr.write(worker.last_words())
        self.close()
        return findings

    def close(self) -> None:
        worker, self._worker = self._worker, None
        if worker:
            worker.kill()


def serve(requests: Iterable[tuple[str, str, Any]], send: Callable[[object], None]) -> None:
    for request in requests:
        try:
            (subject,) = subjects_named(*request)
            send(examine(subject, lambda *progress: send(progress)))
        except (InputError, Skipped) as fault:
            send(fault)
