"""A quantity along a swept axis."""

import math
from itertools import islice
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ecdbench.analysis.cell import Cell
from ecdbench.analysis.quantities import TIME, Quantity
from ecdbench.report.comparison.charts import marks
from ecdbench.report.comparison.charts.axes import THRESHOLDS, Panel, SweptAxis
from ecdbench.report.comparison.statistics import isolation_interval
from ecdbench.report.style.charts import Chart, fit_scale, folded


def curve_chart(axis: SweptAxis, quantity: Quantity) -> Chart | None:
    fitting = {
        title: panel
        for title, panel in axis.panels.items()
        if any(quantity.applies(cell) for line in panel.values() for cell in line.values())
    }
    shown = dict(islice(fitting.items(), marks.MOST_PANELS))
    lines = [line for panel in shown.values() for line in panel.values()]
    if len(axis.series) > marks.MOST_SERIES or all(
        quantity.of(cell) is None for line in lines for cell in line.values()
    ):
        return None

    def draw(figure: Figure) -> None:
        key = marks.key_for(axis.series, axis.labels)
        across = (
            "max_spread above min_extremism, from strict to relaxed" if axis.keys == THRESHOLDS else axis.name
        )
        plots = marks.panels(figure, list(shown), across, marks.axis_name(quantity))
        pairs = zip(plots, shown.values(), strict=True)
        _fit_heights(
            {plot: _draw_panel(plot, axis, panel, key.marks, quantity) for plot, panel in pairs}, quantity
        )
        key.add_to(figure)

    caption = quantity.meaning
    if quantity.name == "isolation":
        caption += marks.ISOLATION_MARKS
    if any(None in line for line in lines):
        caption += " A dashed line is a method without a number for this setting."
    if axis.unplaced:
        caption += " Instances without a number for this setting are left out, but the tables have them."
    name = marks.file_name(quantity, axis.name)
    return Chart(name, f"{quantity.title} by {axis.name}", caption + marks.first_panels(len(fitting)), draw)


def _draw_panel(
    plot: Axes, axis: SweptAxis, panel: Panel, looks: list[marks.Mark], quantity: Quantity
) -> list[float]:
    """Returns the heights that it reaches."""
    heights = []
    for series, line in panel.items():
        mark = looks[series]
        if None in line:
            if (level := quantity.of(line[None])) is not None and math.isfinite(level):
                plot.axhline(level, color=mark.colour, linestyle="--", linewidth=1)
                heights.append(level)
            continue
        # Names stand side by side, where numbers lie on a line.
        shift = 0 if axis.is_ordered else (series - (len(looks) - 1) / 2) * min(0.2, 0.7 / len(looks))
        points = sorted((place + shift, cell) for place, cell in line.items() if place is not None)
        heights += _draw_line(plot, points, mark, quantity, joined=axis.is_ordered)

    places = sorted({place for line in panel.values() for place in line if place is not None})
    if axis.ticks is None:
        _number_ticks(plot, places)
    else:
        ticks = axis.ticks if axis.is_ordered else [folded(tick, 14, 1) for tick in axis.ticks]
        plot.set_xticks(range(len(ticks)), ticks, fontsize=8 if len(ticks) < 6 else 6)
        for label in () if axis.is_ordered else plot.get_xticklabels():
            label.set(rotation=30, horizontalalignment="right", rotation_mode="anchor")
        plot.set_xlim(-0.4, len(ticks) - 0.6)
    return heights


def _fit_heights(reached: dict[Axes, list[float]], quantity: Quantity) -> None:
    """Each panel has its own range, but all are logarithmic or none is, so that shapes compare."""
    span = 8 if quantity is TIME else 20
    drawn = [heights for heights in reached.values() if heights]
    is_logarithmic = all(min(own) > 0 for own in drawn) and any(max(own) > span * min(own) for own in drawn)
    for plot, heights in reached.items():
        if not heights:
            marks.say_nothing_found(plot)
        elif is_logarithmic and not quantity.share:
            ends = [min(heights) / 1.5, max(heights) * 1.5]
            fit_scale(plot.yaxis, ends, span=1)
            plot.set_ylim(*ends)
        else:
            fit_scale(plot.yaxis, [0, 1] if quantity.share else heights, from_zero=True, span=math.inf)


def _draw_line(
    plot: Axes, points: list[tuple[float, Cell]], mark: marks.Mark, quantity: Quantity, *, joined: bool
) -> list[float]:
    """Returns the heights that it reaches."""
    places = np.array([place for place, _ in points])
    values = np.array([quantity.of(cell) for _, cell in points], dtype=float)  # None makes a gap.
    bars = [
        (place, *bar)
        for place, cell in points
        if quantity.name == "isolation" and (bar := isolation_interval(cell))
    ]
    if bars:
        plot.vlines(*np.array(bars).T, color=mark.colour, alpha=0.45, linewidth=1.2)
    complete = np.array([marks.is_filled(cell, quantity) for _, cell in points])
    line: dict[str, Any] = mark.style() | {"linestyle": "-" if joined else "none"}
    plot.plot(places, values, markevery=complete.tolist(), **line)
    if not complete.all():
        plot.plot(places[~complete], values[~complete], **mark.style(filled=False))
    return [*values[np.isfinite(values)], *(end for bar in bars for end in bar[1:] if end > 0)]


def _number_ticks(plot: Axes, places: list[float]) -> None:
    """A tick at each swept value, on whichever scale spaces them more evenly."""

    def closest(positions: list[float]) -> float:
        return float(np.diff(positions).min() / np.ptp(positions))

    logarithms = np.log(places).tolist() if places[0] > 0 else places
    is_logarithmic = closest(logarithms) > 1.2 * closest(places)
    if len(places) > 6 or max(closest(logarithms), closest(places)) < 0.1:
        plot.update_datalim([(places[0], 1), (places[-1], 1)], updatey=False)
        fit_scale(plot.xaxis, places, span=1 if is_logarithmic and places[-1] > 5 * places[0] else math.inf)
        return
    if is_logarithmic:
        plot.set_xscale("log")
        plot.minorticks_off()
    labels = [f"{place:,g}" for place in places]
    room = 0.8 * plot.bbox.width / plot.figure.dpi * closest(logarithms if is_logarithmic else places)
    plot.set_xticks(places, labels, rotation=45 if room < 0.055 * max(map(len, labels)) else 0)
    low, high = (
        np.array([[1.06, -0.06], [-0.06, 1.06]]) @ np.array(logarithms if is_logarithmic else places)[[0, -1]]
    )
    plot.set_xlim(*np.exp([low, high]) if is_logarithmic else (low, high))
