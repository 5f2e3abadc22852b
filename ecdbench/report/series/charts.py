"""Figures over time: of the whole network, and of each timeline."""

from collections.abc import Callable
from functools import partial
from itertools import cycle

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from ecdbench.core.model.arrays import Floats
from ecdbench.core.text import printable
from ecdbench.detection.series.judging import LEADING_MEASURE
from ecdbench.detection.series.result import Stage
from ecdbench.detection.series.sentences import called
from ecdbench.detection.series.trends import STRETCHES
from ecdbench.report.series.scene import Scene, label_ends
from ecdbench.report.style.charts import INK, MUTED, PALETTE, Chart

_MARKERS = {"o": "●", "s": "■", "^": "▲", "D": "◆", "v": "▼", "*": "★", "<": "◀", ">": "▶"}


def polarisation_chart(scene: Scene) -> Chart | None:
    values = np.array([period.measures[LEADING_MEASURE] for period in scene.tracked.periods], dtype=float)
    if np.isnan(values).all():
        return None
    turns = scene.tracked.polarisation.turns

    def draw(figure: Figure) -> None:
        axes = scene.time_axes(figure, 2.3)
        _plot(axes, values, INK, "o")
        axes.set(ylim=(min(np.nanmin(values) - 0.05, 0), 1.12), ylabel="assortativity")
        axes.grid(axis="y")
        label_ends(
            axes,
            [
                (1, "1: ties join only people\nwho think alike", MUTED),
                (0.06, "0: ties ignore opinions", MUTED),
            ],
        )
        for number, (at, value) in enumerate(turns):
            is_high = value > turns[number - 1 if number else 1][1]
            axes.plot(at, value, "o", color=INK, markersize=6)
            when = called(scene.tracked.periods[at].name)
            text = f"{value:z.2f} around {when}"
            side = "left" if at < 0.1 * len(values) else "right" if at > 0.9 * len(values) else "center"
            axes.annotate(
                text,
                (at, value),
                (0, 14 if is_high else -22),
                textcoords="offset points",
                ha=side,
                weight="bold",
                bbox={"facecolor": "white", "edgecolor": "none", "alpha": 0.7, "pad": 1},
            )

    caption = (
        "How alike the opinions at the two ends of a tie are, in the whole network. Higher is more polarised."
    )
    caption += _smoothing(scene)
    caption += (
        " Only highs and lows that are beyond noise are marked." if turns else " No change is beyond noise."
    )
    return Chart("polarisation", "How polarised the network was", caption, draw)


def timeline_charts(scene: Scene) -> list[Chart]:
    shown = " These charts leave out the smaller and briefer timelines."
    left_out = shown if len(scene.lines) < len(scene.largest) else ""
    leaving = Chart(
        "leaving",
        "How much each group mixed with the others",
        "The share of the members' ties that lead outside the group, with two standard errors. Lower is more "
        "isolated. A small group has more outsiders to meet than a large one." + _smoothing(scene) + left_out,
        partial(
            _draw_lines,
            scene,
            "ties that lead outside",
            lambda _, it: it.leaving,
            lambda it: 2 * it.leaving_error,
        ),
    )
    extremism = Chart(
        "extremism",
        "How far each group stood from everyone's mean",
        "The dashed line is the least extremism of a chamber. "
        "A large majority sets the mean, so it falls short without becoming any milder.",
        partial(_draw_lines, scene, "extremism", lambda _, it: it.extremism, None),
    )
    if scene.space is not None:
        return [leaving, extremism]
    opinions = Chart(
        "opinions",
        "What each group thought",
        "The members' mean opinion, with one standard deviation on either side. If opinions were measured "
        "only once, a line moves only as members come and go, or as missing opinions are filled in anew.",
        partial(_draw_lines, scene, "mean opinion", scene.opinion, None),
    )
    return [leaving, opinions, extremism]


def measures_chart(scene: Scene) -> Chart | None:
    periods = scene.tracked.periods
    rows = {
        name: np.array([it.measures[name] for it in periods], dtype=float) for name in periods[0].measures
    }
    # Those on another scale are in the table of periods.
    rows = {
        name: row
        for name, row in rows.items()
        if name != LEADING_MEASURE and (np.abs(row[row == row]) <= 1).all()
    }
    rows["share in a group"] = np.array(
        [sum(group.size for group in it.groups) / it.network.graph.node_count for it in periods]
    )
    rows = {name: row for name, row in rows.items() if not np.isnan(row).all()}

    def draw(figure: Figure) -> None:
        axes, labels = scene.time_axes(figure, 2.0), []
        for (name, row), colour in zip(rows.items(), cycle(PALETTE[2:5])):
            axes.plot(row, ".-", color=colour, markersize=3)
            labels.append((row[row == row][-1], printable(name), colour))
        axes.set_ylim(min(axes.get_ylim()[0], 0), 1.05)
        axes.grid(axis="y")
        label_ends(axes, labels)

    caption = (
        "The other measures of each period's network, and the share of its nodes that belong to a group."
    )
    return Chart("measures", "Other measures of polarisation", caption, draw)


def _draw_lines(
    scene: Scene,
    label: str,
    value: Callable[[str, Stage], float],
    error: Callable[[Stage], float] | None,
    figure: Figure,
) -> None:
    axes, labels, periods = scene.time_axes(figure, 2.2), [], scene.tracked.periods
    for timeline, (marker, sign) in zip(scene.lines, _MARKERS.items(), strict=False):
        values, margins = np.full((2, len(periods)), np.nan)
        for name, stage in timeline.stages.items():
            at = scene.position_of[name]
            values[at] = last = value(name, stage)
            if label == "mean opinion":
                margins[at] = periods[at].network.opinions[stage.nodes].std()
            elif error:
                margins[at] = error(stage)
        colour, opacity = scene.line_colour(timeline), 0.25 / min(len(scene.lines), 5)
        _plot(axes, values, colour, marker)
        axes.fill_between(
            range(len(values)), values - margins, values + margins, color=colour, alpha=opacity, lw=0
        )
        labels.append((last, f"{sign} {scene.title(timeline)}", colour))
    if label == "extremism":
        axes.axhline(periods[0].task.problem.min_extremism, color=MUTED, linestyle="--", linewidth=0.8)
    if label != "mean opinion":
        axes.set_ylim(0, 1.05 * axes.get_ylim()[1])
    if error:
        axes.yaxis.set_major_formatter(PercentFormatter(1, decimals=0 if axes.get_ylim()[1] > 0.1 else None))
    axes.set_ylabel(label)
    axes.grid(axis="y")
    label_ends(axes, labels)


def _plot(axes: Axes, values: Floats, colour: str, marker: str) -> None:
    """A long series is drawn faintly, under the running mean by which its course is told."""
    width = len(values) // STRETCHES
    if width < 3:
        axes.plot(values, marker=marker, color=colour, markersize=4, linewidth=1.4)
        return
    axes.plot(values, marker=marker, color=colour, markersize=2.5, linewidth=0.6, alpha=0.4)
    means = np.convolve(values, np.full(width, 1 / width), "valid")
    axes.plot(np.arange(len(means)) + width // 2, means, color=colour, linewidth=2.2)


def _smoothing(scene: Scene) -> str:
    width = len(scene.tracked.periods) // STRETCHES
    return f" A heavy line is the mean of {width} periods." if width >= 3 else ""
