"""A quantity on every instance: the chart of a sweep that has no axis."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ecdbench.analysis.cell import Cell
from ecdbench.analysis.comparison import Comparison
from ecdbench.analysis.quantities import SIZE, Quantity
from ecdbench.report.comparison.charts import marks
from ecdbench.report.comparison.statistics import isolation_interval
from ecdbench.report.style.charts import Chart, fit_scale, folded


def overview_chart(comparison: Comparison, quantity: Quantity) -> Chart | None:
    """A row for each instance, or on a lone instance for each method. Size stands beside isolation."""
    methods = comparison.methods
    instances = [
        instance
        for instance in comparison.instances
        if instance.is_judged_by(quantity)
        and any(quantity.of(cell) is not None for cell in instance.cells.values())
    ]
    if not instances or len(comparison.cells) < 2 or len(methods) > marks.MOST_SERIES:
        return None
    is_lone = len(instances) == 1
    labels = [item.label for item in (methods if is_lone else instances)]
    height = 0.3 if is_lone else min(max(0.055 * len(methods), 0.3), 0.7)
    shown = [quantity, SIZE] if quantity.name == "isolation" else [quantity]

    def draw(figure: Figure) -> None:
        key = marks.key_of_methods(methods)
        rows = labels[: marks.MOST_ROWS]
        plots = marks.row_panels(
            figure, rows, [marks.axis_name(each) for each in shown], height, [2, 1][: len(shown)]
        )
        series = []
        for column, (method, mark) in enumerate(zip(methods, key.marks, strict=True)):
            shift = 0.7 * ((column + 0.5) / len(methods) - 0.5)
            cells = {
                column if is_lone else row + shift: instance.cells[method]
                for row, instance in enumerate(instances)
                if method in instance.cells and (column if is_lone else row) < len(rows)
            }
            series.append((mark, cells))
        for plot, each in zip(plots, shown, strict=True):
            reached = [value for mark, cells in series for value in _draw_marks(plot, cells, mark, each)]
            fit_scale(
                plot.xaxis, [0, 1] if each.share else reached, from_zero=True, ticks=3 if each is SIZE else 5
            )
        if is_lone:
            plots[0].set_title(folded(instances[0].label, 60))
        else:
            key.add_to(figure)

    caption = quantity.meaning
    if len(shown) > 1:
        caption += f" Beside it, their mean size.{marks.ISOLATION_MARKS}"
    title = f"{quantity.title} by {'method' if is_lone else 'instance'}"
    return Chart(marks.file_name(quantity), title, caption + marks.first_rows(len(labels)), draw)


def _draw_marks(plot: Axes, cells: dict[float, Cell], mark: marks.Mark, quantity: Quantity) -> list[float]:
    """One method's, each at its level. Returns the values that they reach."""
    values = {level: value for level, cell in cells.items() if (value := quantity.of(cell)) is not None}
    bars = [
        (y, *bar) for y, c in cells.items() if quantity.name == "isolation" and (bar := isolation_interval(c))
    ]
    if bars:
        plot.hlines(*zip(*bars, strict=True), color=mark.colour, alpha=0.45, linewidth=1.2)
    for filled in (True, False):
        levels = [level for level in values if marks.is_filled(cells[level], quantity) == filled]
        if levels:
            plot.plot([values[level] for level in levels], levels, **mark.style(filled=filled))
    return [*values.values(), *(end for bar in bars for end in bar[1:] if end > 0)]
