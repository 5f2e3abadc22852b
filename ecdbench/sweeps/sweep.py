"""A whole ``ecdbench run``: plan, run what is due, and sum up."""

import os
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ecdbench.core.text import counted
from ecdbench.store.record import Record, Status
from ecdbench.store.store import Store
from ecdbench.sweeps.planning.axes import is_tuning, read_axes
from ecdbench.sweeps.planning.composer import Composer, hydra_left_as_found
from ecdbench.sweeps.planning.plan import Plan
from ecdbench.sweeps.planning.settings import override_lines
from ecdbench.sweeps.running import Runner
from ecdbench.sweeps.tuning.study import Study
from ecdbench.sweeps.tuning.trials import Tuned


@dataclass(frozen=True)
class SweepResult:
    """The ``cases`` that a sweep covers, run now or before, and their ``records`` without the members."""

    store: Store
    cases: list[str]
    records: list[Record]
    experiments: list[str]
    left_out: list[str]
    rank_by: str | None = None
    tuned: Tuned | None = None

    @property
    def succeeded(self) -> bool:
        """Whether every run took place, and none failed."""
        complete = len(self.records) == len(self.cases) and not self.left_out
        return complete and not any(record.status.failed for record in self.records)

    @property
    def summary(self) -> str:
        counts = Counter(record.status for record in self.records)
        tally = [f"{counts[status]:,} {status.replace('_', ' ')}" for status in Status if counts[status]]
        if len(self.records) < len(self.cases):
            tally.append(f"{len(self.cases) - len(self.records):,} not run")
        omitted = f" Left out: {', '.join(self.left_out)}." if self.left_out else ""
        return f"{counted(len(self.cases), 'run')}: {', '.join(tally)}.{omitted} Records: {self.store.path}"


def run_settings(
    settings: Mapping[str, Any], *, config_dir: str | os.PathLike[str] | None = None
) -> SweepResult:
    """Run a sweep from a mapping of ``ecdbench run``'s keys, in which a list is an axis."""
    lines = override_lines(settings)
    with hydra_left_as_found():
        composer = Composer(folders=[os.fspath(config_dir)] if config_dir else [], lines=lines)
        return run_sweep(composer, lines, multirun=True)


def run_sweep(
    composer: Composer,
    lines: Sequence[str],
    *,
    multirun: bool,
    show: Callable[[SweepResult], None] | None = None,
) -> SweepResult:
    """Run the overrides ``lines``. ``show`` is called before the last, slow sync with MLflow."""
    master, axes = read_axes(composer, lines, multirun=multirun)
    study = Study(composer, master, axes, Path.cwd()) if is_tuning(master) else None
    plan = study.plan if study else Plan(composer, master, axes, Path.cwd())
    first = plan.jobs[0].job
    tuned = None
    with closing(Runner(composer, master, first)) as runner:
        if study and study.has_choices:
            tuned = study.tune(runner)
        else:
            runner.run(plan.jobs)
        runner.launch.end()
    records = list(filter(None, runner.cases.values()))
    experiments = sorted(runner.experiments)
    outcome = SweepResult(
        runner.store, list(runner.cases), records, experiments, plan.left_out, first.options.rank_by, tuned
    )
    try:
        if show:
            show(outcome)
    finally:  # Even when a reader such as `head` has closed the output.
        runner.tracker.finish()
    return outcome
