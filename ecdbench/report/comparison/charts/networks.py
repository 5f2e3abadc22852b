"""The measures of whole networks, which no method changes."""

from matplotlib.figure import Figure

from ecdbench.report.comparison.charts.marks import MOST_ROWS, first_rows, row_panels
from ecdbench.report.comparison.report import ReportContent
from ecdbench.report.style.charts import PALETTE, Chart, fit_scale, folded

MOST_MEASURES = 4  # side by side


def network_charts(report: ReportContent) -> list[Chart]:
    measures = report.network_measures
    datasets = [one for one in report.datasets if any(one.measured(each) is not None for each in measures)]
    columns = {measure.label: [dataset.measured(measure) for dataset in datasets] for measure in measures}
    names = [name for name, values in columns.items() if any(value is not None for value in values)]
    labels = [dataset.label for dataset in datasets]
    parts = [names[start : start + MOST_MEASURES] for start in range(0, len(names), MOST_MEASURES)]
    return [
        _chart(
            f"network-measures-{number}" if number > 1 else "network-measures",
            labels,
            {name: columns[name] for name in part},
        )
        for number, part in enumerate(parts, start=1)
    ]


def _chart(name: str, labels: list[str], columns: dict[str, list[float | None]]) -> Chart:
    def draw(figure: Figure) -> None:
        plots = row_panels(figure, labels[:MOST_ROWS], [folded(header, 22, 2) for header in columns])
        for plot, values in zip(plots, columns.values(), strict=True):
            known = {row: value for row, value in enumerate(values[:MOST_ROWS]) if value is not None}
            plot.plot(list(known.values()), list(known), "o", color=PALETTE[0])
            plot.margins(x=0.1)
            fit_scale(plot.xaxis, list(known.values()), span=50, from_zero=True, ticks=3)

    caption = "These are means over the draws. Such scores can be high by chance alone." + first_rows(
        len(labels)
    )
    return Chart(name, "Measures of the networks", caption, draw)
