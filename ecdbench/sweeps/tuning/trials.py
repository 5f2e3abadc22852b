"""What a tuning has found, and how it is told."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from ecdbench.core.text import counted, listed
from ecdbench.store.record import Record
from ecdbench.sweeps.planning.axes import Axis
from ecdbench.sweeps.tuning.objective import Objective

MOST_TRIALS_SHOWN = 5


@dataclass(frozen=True)
class TrialResult:
    """Optuna's choices as overrides, their runs, and the objective's value on those."""

    lines: tuple[str, ...]
    value: float
    records: list[Record]

    def __str__(self) -> str:
        return f"{self.value:<9.4g} {' '.join(self.lines)}"

    def fault(self, objective: Objective) -> str:
        """Why it cannot be called the best, if so."""
        if not any(run.status.finished for run in self.records):
            return "no run gave an answer"
        if not math.isfinite(self.value):
            return f"some run has no {objective}"
        if objective.quantity.rewards_finding and not any(run.chamber or run.groups for run in self.records):
            return "no run found a chamber"
        return ""

    def standing(self, objective: Objective) -> tuple[bool, float]:
        return bool(self.fault(objective)), -self.value if objective.maximised else self.value


@dataclass(frozen=True)
class Tuned:
    """``trials`` are the distinct ones, best first. The sweep ``held_out`` runs the best on another seed."""

    objective: Objective
    trials: list[TrialResult]
    held_out: list[Axis]

    def text(self, spell: Callable[[list[Axis]], str]) -> str:
        """``spell`` writes a sweep in the way that the user started this one."""
        best = self.trials[0]
        if fault := best.fault(self.objective):
            return f"The tuning has no best setting among the {len(self.trials):,} that it tried: {fault}."
        shown = self.trials[:MOST_TRIALS_SHOWN]
        better = "higher" if self.objective.maximised else "lower"
        lines = [
            f"Mean {self.objective} over {counted(len(best.records), 'run')} ({better} is better), "
            f"the best {len(shown)} of {counted(len(self.trials), 'setting')}:",
            *(f"  {trial}" for trial in shown),
        ]
        if (tied := sum(trial.value == best.value for trial in self.trials)) > 1:
            lines.append(f"{tied} settings tie for the best, so these runs do not tell them apart.")
        lines += [
            "The best was chosen on these runs, so they flatter it. Report it on other seeds:",
            f"  {spell(self.held_out)}",
        ]
        unvaried = {
            run.labels.get("source", run.components["source"].name): None
            for run in best.records
            if run.instance and run.instance.own_opinions and not run.instance.synthetic
        }
        if unvaried:
            lines.append(
                f"No seed changes the instance of {listed(list(unvaried))}: report on other sources too."
            )
        return "\n".join(lines)
