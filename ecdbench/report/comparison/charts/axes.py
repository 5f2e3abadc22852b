"""Finding the axes of a sweep, and laying its cells out along each."""

from collections import defaultdict
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

from ecdbench.analysis.cell import Cell
from ecdbench.analysis.comparison import Comparison
from ecdbench.analysis.labels import distinct, instance_labels, method_labels, renamed, value_text
from ecdbench.analysis.settings import (
    Identity,
    Settings,
    identity,
    is_number,
    kind_of,
    without,
)
from ecdbench.core.text import printable

THRESHOLDS = ("problem.max_spread", "problem.min_extremism")
MOST_THRESHOLD_PAIRS = 9

# By series, the cell at each place. The place None holds a method that the axis does not apply to.
Panel = dict[int, dict[float | None, Cell]]


@dataclass(frozen=True)
class SweptAxis:
    """A panel for each instance and a series for each method, once ``keys`` are set aside.

    ``labels`` names the series, and ``ticks`` the places 0, 1 ... of an axis that is no single number.
    ``unplaced`` says that some runs have no number for it, such as ``opinions.points=null``.
    """

    keys: tuple[str, ...]
    panels: dict[str, Panel]
    series: list[Settings]
    labels: list[str]
    ticks: list[str] | None
    unplaced: bool

    @property
    def name(self) -> str:
        return "thresholds" if self.keys == THRESHOLDS else printable(self.keys[0])

    @property
    def length(self) -> int:
        return max(len(line) for panel in self.panels.values() for line in panel.values())

    @property
    def is_ordered(self) -> bool:
        return all("." in key for key in self.keys)

    @property
    def affects_time(self) -> bool:
        return not self.keys[0].startswith("problem.")


def swept_axes(comparison: Comparison) -> list[SweptAxis]:
    """Each swept number; the two thresholds as one where they move together; else scorers by expanders."""
    swept = comparison.axes
    candidates: list[tuple[str, ...]] = [(key,) for key in swept if "." in key]
    if _thresholds_move_together(comparison):
        candidates = [THRESHOLDS, *(keys for keys in candidates if keys[0] not in THRESHOLDS)]
    axes = [axis for keys in candidates if (axis := _axis(comparison, keys)).panels]
    axes = [axis for axis in axes if axis.length > 2] or axes  # Two values are better shown as two panels.
    if not axes and "expander" in swept and {k for k in swept if kind_of(k) == "scorer"} == {"scorer"}:
        axes = [_axis(comparison, ("scorer",))]
    return [axis for axis in axes if axis.panels]


def _thresholds_move_together(comparison: Comparison) -> bool:
    """False too when each varies in turn while the other rests, since each then has curves of its own."""
    pairs = {tuple(map(instance.goal.get, THRESHOLDS)) for instance in comparison.instances}
    if len(pairs) > MOST_THRESHOLD_PAIRS or not all(is_number(value) for pair in pairs for value in pair):
        return False
    crosses = (
        all(spread == rest[0] or extremism == rest[1] for spread, extremism in pairs) for rest in pairs
    )
    return not any(crosses)


def _axis(comparison: Comparison, keys: tuple[str, ...]) -> SweptAxis:
    is_numeric = len(keys) == 1 and "." in keys[0]
    series_of = {}
    for method in comparison.methods:
        moves = all(key in method.settings for key in keys) and (
            not is_numeric or is_number(method.settings[keys[0]])
        )
        # A component's parameters go with its name.
        moving = [key for key in method.settings if moves and (key in keys or kind_of(key) in keys)]
        series_of[method] = identity(without(method.settings, moving))

    found: dict[Identity, dict[Identity, dict[Any, Cell]]] = defaultdict(lambda: defaultdict(dict))
    unplaced = False
    for instance, method, cell in comparison.cells:
        settings = instance.data | instance.goal
        values = tuple(map((settings | method.settings).get, keys))
        known = is_number(values[0]) if is_numeric else None not in values
        unplaced |= not known and keys[0] in settings
        if cell.counted and not instance.outdated and (known or keys[0] not in settings):
            found[identity(without(settings, keys))][series_of[method]][values if known else None] = cell
    found = {panel: lines for panel, lines in found.items() if any(len(line) > 1 for line in lines.values())}

    places = {values for lines in found.values() for line in lines.values() for values in line if values}
    order = sorted(places, key=_strict_first)
    place_of = {values: values[0] if is_numeric else position for position, values in enumerate(order)}
    drawn = {series for lines in found.values() for series in lines}
    series = [one for one in dict.fromkeys(series_of.values()) if one in drawn]
    titles = instance_labels([dict(panel) for panel in found], comparison.differing)
    panels = {
        label: {
            series.index(one): {place_of.get(at): cell for at, cell in line.items()}
            for one, line in lines.items()
        }
        for label, lines in zip(
            distinct([renamed(title, comparison.names) for title in titles]), found.values(), strict=True
        )
    }
    ticks = ["\n".join(renamed(value_text(value), comparison.names) for value in values) for values in order]
    peers = [dict(one) for one in series]
    own = {identity(method.settings): method.label for method in comparison.methods}
    made = [renamed(label, comparison.names) for label in method_labels(peers)]
    labels = distinct([own.get(one, label) for one, label in zip(series, made, strict=True)])
    return SweptAxis(keys, panels, peers, labels, None if is_numeric else ticks, unplaced)


def _strict_first(values: tuple[Any, ...]) -> tuple[Hashable, ...]:
    return values[0], *(-extremism for extremism in values[1:])
