"""The critical-difference diagram (Demšar 2006), with bars from pairwise tests (Benavoli et al. 2016)."""

import math

from matplotlib.figure import Figure

from ecdbench.analysis.comparison import ComparedMethod
from ecdbench.core.text import counted
from ecdbench.report.comparison.conclusion import is_powerless
from ecdbench.report.comparison.ranking import Ranking
from ecdbench.report.comparison.statistics import LEVEL
from ecdbench.report.style.charts import INK, MUTED, Chart, folded

ROW = 0.24  # inches


def difference_chart(name: str, ranking: Ranking) -> Chart | None:
    ranks = sorted(ranking.mean_ranks.values())
    count = len(ranks)
    if len(ranking.tested_pairs) < ranking.pairs:
        return None

    def draw(figure: Figure) -> None:
        bars, on_left = alike_stretches(ranking), math.ceil(count / 2)
        labels = [folded(method.label, 30, 2) for method in _by_rank(ranking)]
        row = ROW * (1.4 if any("\n" in label for label in labels) else 1)
        first_row = 0.3 + 0.1 * len(bars)
        depth = first_row + row * (on_left - 0.4)
        figure.set_size_inches(7.2, depth + 0.65)
        plot = figure.subplots()
        overhang = 0.06 * (count - 1)
        for position, (label, rank) in enumerate(zip(labels, ranks, strict=True)):
            is_left = position < on_left
            level = first_row + row * (position if is_left else count - 1 - position)
            end = 1 - overhang if is_left else count + overhang
            plot.plot([rank, rank, end], [0, level, level], color=MUTED, linewidth=0.8, clip_on=False)
            plot.annotate(
                f"{label}  {rank:.2f}" if is_left else f"{rank:.2f}  {label}",
                (end, level),
                xytext=(-4 if is_left else 4, 0),
                textcoords="offset points",
                ha="right" if is_left else "left",
                va="center",
                fontsize=9,
                annotation_clip=False,
            )
        plot.plot(ranks, [0] * count, "o", color=INK, markersize=4, clip_on=False, zorder=3)
        for position, (first, last) in enumerate(bars):
            ends = [ranks[first] - overhang / 5, ranks[last] + overhang / 5]
            plot.plot(
                ends,
                [0.15 + 0.1 * position] * 2,
                color=INK,
                linewidth=3,
                solid_capstyle="round",
                clip_on=False,
            )
        plot.set(xlim=(1, count), ylim=(depth, 0), yticks=[], xticks=range(1, count + 1, 1 + count // 14))
        plot.set_xlabel(f"mean rank by {ranking.quantity.noun}, over {counted(ranking.units, ranking.unit)}")
        plot.xaxis.set(ticks_position="top", label_position="top")
        plot.spines[["left", "bottom"]].set_visible(False)
        plot.spines["top"].set(visible=True, color=INK)
        plot.tick_params(color=INK)

    caption = (
        "Further left is better. A bar joins neighbours that Wilcoxon tests with Holm's correction do not "
        f"tell apart at the {LEVEL:.0%} level."
    )
    if is_powerless(ranking):
        caption += f" For so many methods, there are too few {ranking.unit}s to separate any."
    return Chart(
        name, "Critical differences" + (f": {ranking.label}" if ranking.label else ""), caption, draw
    )


def _by_rank(ranking: Ranking) -> list[ComparedMethod]:
    """The ranking's own order may go by means."""
    return sorted(ranking.mean_ranks, key=ranking.mean_ranks.__getitem__)


def alike_stretches(ranking: Ranking) -> list[tuple[int, int]]:
    """The first and last position of each longest stretch of the ranking in which no two methods differ."""
    position = {method: index for index, method in enumerate(_by_rank(ranking))}
    apart = [
        sorted([position[pair.first], position[pair.second]])
        for pair in ranking.tested_pairs
        if ranking.differ(pair)
    ]
    stretches: list[tuple[int, int]] = []
    for first in range(len(position)):
        last = min((later for earlier, later in apart if earlier >= first), default=len(position)) - 1
        if last > max(first, stretches[-1][1] if stretches else 0):
            stretches.append((first, last))
    return stretches
