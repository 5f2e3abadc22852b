"""A set's figures against the problem's thresholds."""

from dataclasses import dataclass

from ecdbench.core.model.chamber import Chamber
from ecdbench.core.model.spaces import Categories
from ecdbench.core.referee.task import Task
from ecdbench.core.text import counted


@dataclass(frozen=True)
class Gauge:
    """A bar from 0 to ``end``, on which the stretch from ``low`` to ``high`` is allowed."""

    value: float
    low: float
    high: float
    end: float

    def place(self, value: float) -> float:
        """As a percentage of the bar."""
        return round(100 * min(max(value / self.end, 0), 1), 1) if self.end > 0 else 0


@dataclass(frozen=True)
class Condition:
    name: str
    figure: str
    rule: str
    meaning: str
    met: bool
    gauge: Gauge


def conditions_of(chamber: Chamber, task: Task) -> list[Condition]:
    problem = task.problem
    missed = {miss.condition for miss in chamber.misses}
    spread_end = 1.3 * max(min(chamber.spread, 1e9), min(problem.max_spread, 1e9))
    extremism_end = max(
        1 + abs(task.network.mean_opinion), 1.1 * problem.min_extremism, 1.1 * chamber.extremism
    )
    size_end = 1.3 * max(chamber.size, problem.min_size, problem.max_size or 0)
    sizes = (
        f"{problem.min_size:,} to {problem.max_size:,}"
        if problem.max_size
        else f"at least {problem.min_size:,}"
    )
    if task.network.space is None:
        distance = (
            f"Their mean opinion is {chamber.mean_opinion:+z.2f}, "
            f"and everyone's {task.network.mean_opinion:+z.2f}."
        )
    elif isinstance(task.network.space, Categories):
        distance = "How far their mix of categories is from everyone's."
    else:
        distance = "How far their mean is from everyone's, over all opinions."
    return [
        Condition(
            "Spread",
            f"{chamber.spread:.4f}",
            f"at most {problem.max_spread:g}",
            "How much the members disagree.",
            "max_spread" not in missed,
            Gauge(chamber.spread, 0, problem.max_spread, spread_end),
        ),
        Condition(
            "Extremism",
            f"{chamber.extremism:.4f}",
            f"at least {problem.min_extremism:g}",
            distance,
            "min_extremism" not in missed,
            Gauge(chamber.extremism, problem.min_extremism, extremism_end, extremism_end),
        ),
        Condition(
            "Size",
            f"{chamber.size:,}",
            sizes + (", connected" if problem.connected else ""),
            f"They form {counted(chamber.components, 'connected piece')}.",
            not missed & {"min_size", "max_size", "connected"},
            Gauge(chamber.size, problem.min_size, problem.max_size or size_end, size_end),
        ),
    ]
