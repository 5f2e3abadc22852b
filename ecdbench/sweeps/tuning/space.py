"""Which axes Optuna chooses from, and its choices as overrides."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from hydra.core.override_parser.types import IntervalSweep, RangeSweep

from ecdbench.analysis.settings import METHOD
from ecdbench.core.errors import InputError
from ecdbench.sweeps.planning.axes import Axis
from ecdbench.sweeps.planning.settings import spelled

if TYPE_CHECKING:
    from optuna import Trial


def is_tuned(axis: Axis) -> bool:
    """Of ``vars``, an interval is tuned and a list is not, since it may well name the instances."""
    if axis.root == "vars":
        return axis.override.is_interval_sweep()
    return axis.root in METHOD and len(axis.points) > 1


def suggested(trial: "Trial", axis: Axis) -> str:
    """The override that Optuna chooses on this axis."""
    key, sweep = axis.override.get_key_element(), axis.override.value()
    if isinstance(sweep, IntervalSweep):
        suggest: Any = trial.suggest_int if _is_whole(sweep) else trial.suggest_float
        return f"{key}={suggest(key, sweep.start, sweep.end, log='log' in sweep.tags)}"
    lines = choices_of(axis)
    if not isinstance(sweep, RangeSweep) or sweep.shuffle:
        return lines[trial.suggest_categorical(key, list(lines))]
    suggest = trial.suggest_int if isinstance(min(lines), int) else trial.suggest_float
    drawn = suggest(key, min(lines), max(lines), step=abs(sweep.step))
    return lines[min(lines, key=lambda value: abs(value - drawn))]  # without the noise of floats


def choices_of(axis: Axis) -> dict[Any, str]:
    """Each value as Optuna knows it, with its override."""
    key, sweep = axis.override.get_key_element(), axis.override.value()
    if isinstance(sweep, IntervalSweep):
        if not _is_whole(sweep):
            raise InputError(f"a grid needs a list of values, and {axis.line} has none")
        low, high = (int(point.get_value_string()) for point in axis.points)
        return {value: f"{key}={value}" for value in range(low, high + 1)}
    is_range = isinstance(sweep, RangeSweep)
    return {one.value() if is_range else one.get_value_string(): str(one.input_line) for one in axis.points}


def _is_whole(sweep: IntervalSweep) -> bool:
    return isinstance(sweep.start, int) and isinstance(sweep.end, int)


def search_space_line(key: str, space: Mapping[str, Any]) -> str:
    """An entry of ``hydra.sweeper.search_space``, the older way to give an axis.

    >>> search_space_line("detector.k", {"type": "int", "low": 1, "high": 9, "log": True})
    'detector.k=tag(log,int(interval(1,9)))'
    """
    try:
        if space["type"] == "categorical":
            return f"{key}={','.join(spelled(choice, key) for choice in space['choices'])}"
        low, high, step, is_whole = space["low"], space["high"], space.get("step"), space["type"] == "int"
        if step and not space.get("log"):
            return f"{key}=range({low},{high + (1 if is_whole else step * 1e-6)},{step})"
    except (KeyError, TypeError):
        raise InputError(
            f"the search space of {key} needs a type, and its choices or its low and high"
        ) from None
    interval = f"int(interval({low},{high}))" if is_whole else f"interval({low},{high})"
    return f"{key}=tag(log,{interval})" if space.get("log") else f"{key}={interval}"
