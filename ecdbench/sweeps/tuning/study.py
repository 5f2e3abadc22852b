"""Optuna chooses the method's settings, and each of its trials is a sweep over all the instances."""

import logging
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, cast

from hydra.core.plugins import Plugins
from hydra.core.utils import JobReturn, JobStatus
from omegaconf import DictConfig, OmegaConf

from ecdbench.core.errors import InputError
from ecdbench.store.record import Record
from ecdbench.sweeps.planning.axes import Axis, axis_of
from ecdbench.sweeps.planning.composer import Composer, hydra_lines, one_line_errors
from ecdbench.sweeps.planning.plan import Plan, PlannedJob
from ecdbench.sweeps.planning.settings import literal, spelled
from ecdbench.sweeps.running import Runner
from ecdbench.sweeps.tuning.objective import Objective
from ecdbench.sweeps.tuning.space import METHOD_ROOTS, for_sweeper, from_sweeper, is_tuned
from ecdbench.sweeps.tuning.trials import Trial, Tuned

log = logging.getLogger(__name__)

OTHER_SPACES = ("search_space", "custom_search_space")  # the sweeper's ways to add parameters
_WHY_NOT_INSTANCES = "Optuna would choose the easiest instance, not the best method"
_OWN_LINES = ("hydra/sweeper", "hydra.sweeper", "hydra.mode")


class Study:
    """Making it checks every listed value and both ends of every range. ``plan`` has the first of each."""

    def __init__(self, composer: Composer, master: DictConfig, axes: Sequence[Axis], folder: Path) -> None:
        self._composer, self._master = composer, master
        self._sweeper = master.hydra.sweeper
        if self._sweeper.storage is not None:
            raise InputError(
                "hydra.sweeper.storage does not work with the SQLAlchemy that MLflow needs; "
                "to resume, repeat the command, which takes the finished trials from the store"
            )
        for axis in axes:
            if axis.override.is_interval_sweep() and not is_tuned(axis):
                raise InputError(f"{axis.key} cannot be tuned: {_WHY_NOT_INSTANCES}. List its values instead")
        starts = [_at(axis, 0) if is_tuned(axis) and not axis.chooses else axis for axis in axes]
        self.plan = Plan(composer, master, starts, folder)
        self._objective = self._read_objective()
        usable = [kept if kept.chooses else axis for axis, kept in zip(axes, self.plan.axes, strict=True)]
        self._fixed = [axis for axis in usable if not is_tuned(axis)]
        self._tuned = [axis for axis in usable if is_tuned(axis) and self._applies(axis, self.plan.jobs)]
        for position, axis in enumerate(usable):
            if axis in self._tuned and not axis.chooses:
                others, rest = self.plan.axes, axis if axis.override.is_choice_sweep() else _at(axis, -1)
                self.plan.jobs_of([*others[:position], rest, *others[position + 1 :]])
        self._trials: list[Trial] = []
        self._instances: set[str] | None = None
        self._last: list[Record] = []
        if not self.has_choices:
            log.info("no setting of a method has several values, so there is nothing to tune")

    @property
    def has_choices(self) -> bool:
        """Without any, as when the command line fixes what a preset tunes, the plan is a plain sweep."""
        return bool(self._tuned) or any(self._sweeper.get(key) for key in OTHER_SPACES)

    def tune(self, runner: Runner) -> Tuned:
        import optuna

        optuna.logging.set_verbosity(logging.WARNING)
        self._runner, config = runner, self._sweeper
        config.direction = "maximize" if self._objective.maximised else "minimize"
        if config.sampler.get("seed", 0) is None:  # A repeated command then finds its trials in the store.
            config.sampler.seed = self.plan.jobs[0].job.options.seed
        runner.launch.begin()
        config.params = None
        with one_line_errors():
            sweeper = Plugins.instance().instantiate_sweeper(
                hydra_context=runner.launch.context, task_function=runner.launch.task, config=self._master
            )
        self._optuna = cast(Any, sweeper).sweeper
        self._optuna.launcher = self
        grid = config.sampler._target_.endswith("GridSampler")
        try:
            sweeper.sweep([for_sweeper(axis, grid=grid) for axis in self._tuned])
        except ValueError as fault:
            if isinstance(fault, InputError) or self._trials:
                raise
            raise InputError(f"Optuna cannot begin: {fault}") from None
        if not self._trials:
            raise InputError("no trial could be run")
        return self._findings()

    def launch(self, batch: Sequence[Sequence[str]], initial_job_idx: int) -> list[JobReturn]:
        """What the sweeper asks of a launcher: run these trials, and return the value of each.

        A setting that a component refuses gets the worst value, from which the sampler learns to avoid it.
        """
        planned: dict[int, tuple[tuple[str, ...], list[PlannedJob]]] = {}
        values = [self._objective.worst] * len(batch)
        for position, lines in enumerate(batch):
            try:
                chosen = [self._axis(from_sweeper(line, self._tuned)) for line in lines]
                jobs = self.plan.jobs_of([*self._fixed, *chosen])
                self._runner.check(jobs)
            except InputError as fault:
                log.warning("%s: refused: %s", self._heading(initial_job_idx + position), fault)
                continue
            self._check_instances(jobs)
            planned[position] = tuple(axis.line for axis in chosen if self._applies(axis, jobs)), jobs
        if distinct := {job.records[0].case: job for _, jobs in planned.values() for job in jobs}:
            self._runner.run(list(distinct.values()), trial=True)
        for position, (applied, jobs) in planned.items():
            self._last = [self._runner.cases[blank.case] or blank for job in jobs for blank in job.records]
            values[position] = self._objective.value(self._last)
            self._trials.append(Trial(applied, values[position]))
            log.info("%s: %s", self._heading(initial_job_idx + position), self._trials[-1])
        return [JobReturn(status=JobStatus.COMPLETED, _return_value=value) for value in values]

    def _heading(self, number: int) -> str:
        return f"trial {number + 1} of {self._optuna.n_trials}"

    def _read_objective(self) -> Objective:
        with one_line_errors():
            text, direction = self._master.get("objective", "capped"), self._sweeper.direction
        if not isinstance(text, str) or OmegaConf.is_list(direction):
            raise InputError("tuning takes one objective, such as objective=f1, and one direction")
        if getattr(direction, "name", direction) == "maximize" and ":" not in text:
            text += ":max"
        return [Objective.of(text, planned.records[0]) for planned in self.plan.jobs][0]  # noqa: RUF015

    def _axis(self, line: str) -> Axis:
        return axis_of(self._composer, line, typed=True)

    @staticmethod
    def _applies(axis: Axis, jobs: Sequence[PlannedJob]) -> bool:
        lines = {point.input_line for point in axis.points}
        return any(
            lines & set(planned.overrides) and axis.root in (*planned.job.parts, "vars") for planned in jobs
        )

    def _check_instances(self, jobs: Sequence[PlannedJob]) -> None:
        """``vars`` and a method's own config can reach any setting, so the keys alone do not tell."""
        asked = {
            repr([blank.seed, blank.repetition, *_asked(blank).items()])
            for job in jobs
            for blank in job.records
        }
        self._instances = self._instances or asked
        if asked != self._instances:
            raise InputError(f"the trials differ in their instances or problems: {_WHY_NOT_INSTANCES}")

    def _findings(self) -> Tuned:
        sign = -1 if self._objective.maximised else 1
        trials = sorted(dict.fromkeys(self._trials), key=lambda trial: sign * trial.value)
        name = f"{self._last[0].experiment[:70]}_held_out"
        replaced = ("seed", "name", "force", "objective")
        best = self.plan.jobs_of([*self._fixed, *(self._axis(line) for line in trials[0].lines)])
        kept = [
            axis.line
            for axis in self._fixed
            if axis.typed
            and axis.key not in replaced
            and (axis.root not in METHOD_ROOTS or self._applies(axis, best))
        ]
        # A preset's sweeper stays, with nothing left to choose; the command line's is left out.
        hydra = [line for line in hydra_lines(self._master) if not line.lstrip("+").startswith(_OWN_LINES)]
        cleared = [f"hydra.sweeper.{key}=null" for key in OTHER_SPACES if self._sweeper.get(key)]
        seed = max(record.seed for record in self._last) + 1
        held_out = [
            *kept,
            *hydra,
            *cleared,
            *trials[0].lines,
            f"seed={seed}",
            f"name={spelled(literal(name), 'name')}",
        ]
        unvaried = {
            record.labels.get("source", record.components["source"].name): None
            for record in self._last
            if record.instance and record.instance.own_opinions and not record.instance.synthetic
        }
        return Tuned(self._objective, trials, len(self._last), held_out, list(unvaried))


def _at(axis: Axis, end: int) -> Axis:
    return replace(axis, points=[axis.points[end]])


def _asked(record: Record) -> dict[str, Any]:
    return {key: value for key, value in record.settings.items() if key.partition(".")[0] not in METHOD_ROOTS}
