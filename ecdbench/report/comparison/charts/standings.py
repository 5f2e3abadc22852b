"""A ranking of whole answers: each method's score, its false alarms and its time, side by side."""

from statistics import fmean, median

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ecdbench.analysis.quantities import FALSE_ALARMS, TIME
from ecdbench.core.text import counted
from ecdbench.report.comparison.charts.marks import MOST_ROWS, axis_name, row_panels
from ecdbench.report.comparison.ranking import Ranking
from ecdbench.report.style.charts import FAINT, INK, PALETTE, Chart, fit_scale


def standings_chart(name: str, ranking: Ranking) -> Chart:
    methods, quantity = list(ranking.mean_ranks)[:MOST_ROWS], ranking.quantity
    across = []
    if quantity is not FALSE_ALARMS:
        across.append(f"{'mean' if ranking.means else 'median'} {axis_name(quantity)}")
    across += ["false alarms", "mean seconds"] if ranking.nulls else ["mean seconds"]

    def draw(figure: Figure) -> None:
        plots = row_panels(figure, [method.label for method in methods], across)
        if quantity is not FALSE_ALARMS:
            _draw_quantity(plots[0], ranking)
        if ranking.nulls:
            _draw_false_alarms(plots[-2], ranking)
        times = {}
        for row, method in enumerate(methods):
            own = [TIME.of(instance.cells[method]) for instance in ranking.instances]
            if all(own):
                times[row] = fmean(filter(None, own))
        plots[-1].plot(list(times.values()), list(times), "o", color=INK)
        plots[-1].margins(x=0.12)
        fit_scale(plots[-1].xaxis, list(times.values()), from_zero=True)

    caption = (
        f"The methods stand in the order of the ranking, over {counted(len(ranking.instances), 'instance')}."
    )
    if ranking.nulls:
        caption += f" {FALSE_ALARMS.meaning} Those that failed are grey."
    caption += " A method that never answered on some instance has no time."
    title = f"Ranking by {quantity.noun}" + (f": {ranking.label}" if ranking.label else "")
    return Chart(name, title, caption, draw)


def _draw_quantity(plot: Axes, ranking: Ranking) -> None:
    quantity, values = ranking.quantity, {}
    for row, method in enumerate(list(ranking.mean_ranks)[:MOST_ROWS]):
        own = [value for one in ranking.instances if (value := quantity.of(one.cells[method])) is not None]
        if own:
            values[row] = ranking.means[method] if ranking.means else median(own)
    bars = plot.barh(list(values), list(values.values()), height=0.6, color=PALETTE[0])
    plot.bar_label(bars, list(map(quantity.text, values.values())), padding=3, fontsize=8)
    if quantity.share:
        plot.set(xlim=(0, 1.2), xticks=[0, 0.5, 1])
    else:
        plot.margins(x=0.25)
        plot.locator_params(axis="x", nbins=4)


def _draw_false_alarms(plot: Axes, ranking: Ranking) -> None:
    counts = [ranking.false_alarms(method) for method in list(ranking.mean_ranks)[:MOST_ROWS]]
    raised = [alarms / (runs or 1) for alarms, _, runs in counts]
    failed = [unanswered / (runs or 1) for _, unanswered, runs in counts]
    plot.barh(range(len(counts)), raised, height=0.6, color=PALETTE[1])
    bars = plot.barh(range(len(counts)), failed, height=0.6, left=raised, color=FAINT)
    labels = [f"{alarms + unanswered}/{runs}" if runs else "not run" for alarms, unanswered, runs in counts]
    plot.bar_label(bars, labels, padding=3, fontsize=8)
    plot.set_xlim(0, 1.3)
    plot.set_xticks([0, 0.5, 1], ["0", "50%", "100%"])
