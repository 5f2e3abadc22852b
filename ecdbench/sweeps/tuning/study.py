"""Optuna chooses the method's settings, and each of its trials is a sweep over all the instances."""

import itertools
import logging
import random
import warnings
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hydra.utils import get_method
from omegaconf import DictConfig, OmegaConf

from ecdbench.analysis.settings import METHOD, kind_of
from ecdbench.core.errors import InputError
from ecdbench.store.record import Record
from ecdbench.store.tunings import note_tuned
from ecdbench.sweeps.planning.axes import Axis, axis_of
from ecdbench.sweeps.planning.composer import Composer, hydra_lines, one_line_errors
from ecdbench.sweeps.planning.plan import Plan, PlannedJob
from ecdbench.sweeps.planning.settings import literal, spelled
from ecdbench.sweeps.running import Runner
from ecdbench.sweeps.tuning.objective import Objective
from ecdbench.sweeps.tuning.samplers import is_grid, sampler_of
from ecdbench.sweeps.tuning.space import choices_of, is_tuned, search_space_line, suggested
from ecdbench.sweeps.tuning.trials import TrialResult, Tuned

if TYPE_CHECKING:
    import optuna

log = logging.getLogger(__name__)

_WHY_NOT_INSTANCES = "Optuna would choose the easiest instance, not the best method"
_OWN_LINES = ("hydra/sweeper", "hydra.sweeper", "hydra.mode")


class Study:
    """Making it checks every listed value and both ends of every range. ``plan`` has the first of each."""

    def __init__(self, composer: Composer, master: DictConfig, axes: Sequence[Axis], folder: Path) -> None:
        self._composer, self._master = composer, master
        self._sweeper = master.hydra.sweeper
        if self._sweeper.storage is not None:
            raise InputError("hydra.sweeper.storage is not used; to resume, repeat the command")
        spaces = self._sweeper.search_space or {}
        older = [axis_of(composer, search_space_line(*item), typed=False) for item in spaces.items()]
        axes = list({(axis.key, axis.chooses): axis for axis in (*older, *axes)}.values())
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
        self._trials: dict[tuple[str, ...], TrialResult] = {}
        self._instances: set[str] | None = None
        if not self.has_choices:
            log.info("no setting of a method has several values, so there is nothing to tune")

    @property
    def has_choices(self) -> bool:
        """Without any, as when the command line fixes what a preset tunes, the plan is a plain sweep."""
        return bool(self._tuned) or bool(self._sweeper.custom_search_space)

    def tune(self, runner: Runner) -> Tuned:
        study, count = self._begin()
        size = max(self._sweeper.n_jobs, 1)
        try:
            for start in range(0, count, size):
                batch = {
                    f"trial {n + 1} of {count}": study.ask() for n in range(start, min(start + size, count))
                }
                for trial, value in zip(batch.values(), self._values(runner, batch), strict=True):
                    study.tell(trial, value)
        finally:  # Whoever stops a tuning has still seen its best.
            trials = sorted(self._trials.values(), key=lambda trial: trial.standing(self._objective))
            if trials and not trials[0].fault(self._objective):
                note_tuned(runner.store, trials[0].records, trials[0].lines)
        if not trials:
            raise InputError("no trial could be run")
        return Tuned(self._objective, trials, self._held_out(trials[0]))

    def _begin(self) -> tuple["optuna.Study", int]:
        """With the number of trials to run."""
        import optuna

        optuna.logging.set_verbosity(logging.WARNING)
        seed, count = self.plan.jobs[0].job.options.seed, self._sweeper.n_trials
        if not all(isinstance(number, int) for number in (count, self._sweeper.n_jobs)):
            raise InputError("hydra.sweeper.n_trials and hydra.sweeper.n_jobs must be whole numbers")
        study = optuna.create_study(
            sampler=sampler_of(self._sweeper.sampler, seed),
            direction="maximize" if self._objective.maximised else "minimize",
        )
        if is_grid(self._sweeper.sampler):
            grid = {axis.override.get_key_element(): choices_of(axis) for axis in self._tuned}
            points = list(itertools.product(*grid.values()))
            random.Random(seed).shuffle(points)
            count = min(count, len(points))
            for point in points[:count]:
                study.enqueue_trial(dict(zip(grid, point, strict=True)))
        return study, count

    def _values(self, runner: Runner, batch: dict[str, "optuna.Trial"]) -> list[float]:
        """Run some trials. A refused setting gets the worst value, so that the sampler avoids it."""
        planned: dict[str, tuple[tuple[str, ...], list[PlannedJob]]] = {}
        values = dict.fromkeys(batch, self._objective.worst)
        for heading, trial in batch.items():
            lines = self._lines(trial)
            try:
                chosen = [self._axis(line) for line in lines]
                jobs = self.plan.jobs_of([*self._fixed, *chosen])
                runner.check(jobs)
            except InputError as fault:
                log.warning("%s: refused: %s", heading, fault)
                continue
            self._check_instances(jobs)
            planned[heading] = tuple(axis.line for axis in chosen if self._applies(axis, jobs)), jobs
        if distinct := {job.records[0].case: job for _, jobs in planned.values() for job in jobs}:
            runner.run(list(distinct.values()), trial=True)
        for heading, (applied, jobs) in planned.items():
            records = [runner.cases[blank.case] or blank for job in jobs for blank in job.records]
            values[heading] = self._objective.value(records)
            self._trials[applied] = TrialResult(applied, values[heading], records)
            log.info("%s: %s", heading, self._trials[applied])
        return list(values.values())

    def _lines(self, trial: "optuna.Trial") -> list[str]:
        try:
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "The distribution is specified by")  # the noise of floats
                lines = [suggested(trial, axis) for axis in self._tuned]
            known = set(trial.params)
            if self._sweeper.custom_search_space:
                get_method(self._sweeper.custom_search_space)(self._master, trial)
        except (ValueError, ImportError) as fault:
            raise InputError(f"Optuna cannot choose a trial: {fault}") from None
        return lines + [f"{key}={value}" for key, value in trial.params.items() if key not in known]

    def _read_objective(self) -> Objective:
        with one_line_errors():
            text, direction = self._master.get("objective", "capped"), self._sweeper.direction
        if not isinstance(text, str) or OmegaConf.is_list(direction):
            raise InputError("tuning takes one objective, such as objective=f1, and one direction")
        if direction == "maximize" and ":" not in text:
            text += ":max"
        objective, *_ = (Objective.of(text, planned.records[0]) for planned in self.plan.jobs)
        return objective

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

    def _held_out(self, best: TrialResult) -> list[Axis]:
        """The axes of a sweep that runs the best trial on the next seed, as an experiment of its own."""
        chosen = list(map(self._axis, best.lines))
        jobs = self.plan.jobs_of([*self._fixed, *chosen])
        kept = [
            axis
            for axis in self._fixed
            if axis.typed
            and axis.key not in ("seed", "name", "force", "objective")
            and (axis.root not in METHOD or self._applies(axis, jobs))
        ]
        # A preset's sweeper stays, with nothing left to choose; the command line's is left out.
        lines = [line for line in hydra_lines(self._master) if not line.lstrip("+").startswith(_OWN_LINES)]
        if self._sweeper.custom_search_space and "hydra/sweeper=optuna" not in hydra_lines(self._master):
            lines.append("hydra.sweeper.custom_search_space=null")
        if all(axis.key != "rank_by" for axis in kept):
            lines.append(f"rank_by={spelled(literal(self._objective.text), 'rank_by')}")
        name = literal(f"{best.records[0].experiment[:70]}_held_out")
        lines += [f"seed={max(record.seed for record in best.records) + 1}", f"name={spelled(name, 'name')}"]
        return [*kept, *chosen, *map(self._axis, lines)]


def _at(axis: Axis, end: int) -> Axis:
    return replace(axis, points=[axis.points[end]])


def _asked(record: Record) -> dict[str, Any]:
    return {key: value for key, value in record.settings.items() if kind_of(key) not in METHOD}
