"""A ranking of whole answers, with the columns of its table side by side."""

from matplotlib.figure import Figure

from ecdbench.analysis.quantities import finite
from ecdbench.report.comparison.charts.marks import MOST_ROWS, row_panels
from ecdbench.report.comparison.ranking import Ranking
from ecdbench.report.comparison.ranking_tables import ranking_table
from ecdbench.report.style.charts import FAINT, PALETTE, Chart


def standings_chart(name: str, ranking: Ranking) -> Chart:
    table = ranking_table(ranking, brief=True)
    (_, labels), *columns = zip(table.headers, zip(*table.rows[:MOST_ROWS], strict=True), strict=True)
    shown = {header: own for header, own in columns if header not in ("mean rank", "failed")}

    def draw(figure: Figure) -> None:
        plots = row_panels(figure, [label.text for label in labels], list(shown))
        for plot, (header, entries) in zip(plots, shown.items(), strict=True):
            values = [finite(entry.value) or 0 for entry in entries]
            bars = plot.barh(range(len(values)), values, 0.6, color=PALETTE[0] if plot is plots[0] else FAINT)
            plot.bar_label(bars, [entry.text for entry in entries], padding=3, fontsize=8)
            top = max(values) if header == "time" or max(values) > 1 else 1
            plot.set(xlim=(min(0, *values), (top or 1) * (1.3 + 0.07 * len(plots))), xticks=[])

    return Chart(name, table.title, table.caption, draw)
