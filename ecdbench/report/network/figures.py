"""The page's charts: opinions, growth, and what chance gives."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter
from numpy.typing import NDArray

from ecdbench.core.model.arrays import Floats
from ecdbench.core.model.chamber import Chamber
from ecdbench.core.model.group import Group
from ecdbench.core.model.network import Network
from ecdbench.core.referee.conditions import misses
from ecdbench.core.referee.prefixes import spreads_and_extremisms
from ecdbench.core.referee.task import Task
from ecdbench.core.text import counted
from ecdbench.detection.significance import Significance
from ecdbench.report.style.charts import FAINT, INK, MUTED, PALETTE, Chart, fit_scale

MOST_POINTS = 1500
ACCENT = PALETTE[2]  # Blue and orange stand for opinions.


def opinion_chart(name: str, network: Network, chamber: Chamber) -> Chart | None:
    """Of the observed opinions, if the set has any."""
    observed = np.ones(len(network.opinions), dtype=bool) if network.observed is None else network.observed
    samples = network.opinions[observed], network.opinions[chamber.nodes[observed[chamber.nodes]]]
    if not len(samples[1]):
        return None

    def draw(figure: Figure) -> None:
        axes = _small_axes(figure, "opinion", "share of nodes")
        edges = np.linspace(-1.04, 1.04, 27 if chamber.size >= 50 else 14).tolist()
        everyone, members = (np.histogram(opinions, edges)[0] / len(opinions) for opinions in samples)
        axes.stairs(everyone, edges, fill=True, color=FAINT, label="everyone")
        axes.stairs(members, edges, fill=True, facecolor=(ACCENT, 0.3), ec=ACCENT, lw=1.4, label="members")
        for opinions, colour in zip(samples, (MUTED, ACCENT), strict=True):
            axes.axvline(opinions.mean(), color=colour, linestyle=":", linewidth=1.2)
        axes.set_xticks([-1, -0.5, 0, 0.5, 1])
        axes.yaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
        axes.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
        figure.legend(loc="outside upper right", ncols=2)

    caption = "Dotted lines mark the means."
    if network.observed is not None:
        caption += f" Only observed opinions are counted, of which the members have {len(samples[1]):,}."
    return Chart(f"{name}-opinions", "Its opinions against everyone's", caption, draw)


def growth_chart(name: str, task: Task, chamber: Chamber) -> Chart | None:
    """None unless the set is a prefix of an expander's order."""
    order = chamber.growth
    if order is None or len(order) < 2 or not np.array_equal(np.sort(order[: chamber.size]), chamber.nodes):
        return None

    def draw(figure: Figure) -> None:
        sizes = np.union1d(np.linspace(1, len(order), MOST_POINTS).astype(np.int64), [chamber.size])
        isolation, valid = growth_curve(task, Group(task.network, order), sizes)
        axes = _small_axes(figure, "nodes added, from the seed", "isolation")
        axes.plot(sizes, isolation, color=FAINT, label="misses a threshold")
        axes.plot(sizes, np.where(valid, isolation, np.nan), color=ACCENT, linewidth=2, label="meets all")
        axes.plot(
            chamber.size, chamber.isolation, "o", color=INK, mec="white", markersize=7, label="this set"
        )
        axes.xaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))
        fit_scale(axes.yaxis, isolation.tolist(), from_zero=True)
        figure.legend(loc="outside upper right", ncols=3, columnspacing=1.2, handlelength=1.4)

    caption = "The method added one node at a time. " + (
        "Of the stages that met the thresholds, the most isolated was kept."
        if chamber.valid
        else "No stage met the thresholds."
    )
    return Chart(f"{name}-growth", "Isolation as it grew", caption, draw)


def growth_curve(task: Task, group: Group, sizes: NDArray[np.int64]) -> tuple[Floats, list[bool]]:
    """The isolation of the prefixes of these sizes, NaN where there is none, and whether each is valid."""
    isolation = np.asarray(task.isolation.prefix_values(group), float)
    spread, extremism = spreads_and_extremisms(group, task.homogeneity)
    internal = group.prefix_internal
    # Where chambers must be connected, the order was arranged so that every prefix is.
    valid = [
        not misses(
            task.problem,
            size=last + 1,
            spread=spread[last],
            extremism=extremism[last],
            components=1,
            internal=internal[last],
        )
        for last in sizes - 1
    ]
    return np.where(np.isfinite(isolation) & (internal > 0), isolation, np.nan)[sizes - 1], valid


def chance_chart(chamber: Chamber, significance: Significance) -> Chart | None:
    """None when no shuffle had a chamber."""
    chance = list(filter(math.isfinite, significance.chance_isolations))
    if not chance or not math.isfinite(chamber.isolation):
        return None

    def draw(figure: Figure) -> None:
        axes = _small_axes(figure, "isolation of the best set", "shuffles")
        span = min(0, chamber.isolation, *chance), 1.05 * max(chamber.isolation, *chance, 1e-3)
        axes.hist(chance, bins=24, range=span, color=FAINT, edgecolor="white", label="shuffled opinions")
        axes.axvline(chamber.isolation, color=ACCENT, linewidth=2, label="real opinions")
        axes.yaxis.set_major_locator(MaxNLocator(4, integer=True))
        figure.legend(loc="outside upper right", ncols=2)

    without = significance.shuffles - len(chance)
    caption = "Further left is more isolated."
    if without:
        caption += f" The chart leaves out {counted(without, 'shuffle')} in which no set met the thresholds."
    return Chart("chance", "What chance gives", caption, draw)


def _small_axes(figure: Figure, across: str, up: str) -> Axes:
    """Small enough to stay legible on a phone."""
    figure.set_size_inches(4.2, 2.7)
    axes = figure.subplots()
    axes.set(xlabel=across, ylabel=up)
    axes.grid(axis="y")
    return axes
