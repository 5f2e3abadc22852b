"""How a method looks in every chart, and the grid of panels that several charts use."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ecdbench.analysis.cell import Cell
from ecdbench.analysis.comparison import ComparedMethod
from ecdbench.analysis.labels import value_text
from ecdbench.analysis.quantities import Quantity
from ecdbench.analysis.settings import CODE, Settings, differences
from ecdbench.report.style.charts import MUTED, PALETTE, folded

MARKERS = "osD^vPX"  # Seven against eight colours, so that a pair recurs only after 56.
MOST_PANELS = 12
MOST_ROWS = 40
MOST_SERIES = len(PALETTE) * len(MARKERS)
_FILE_NAMES = {"seconds": "time", "false_alarm_rate": "false_alarms"}
HOLLOW = "A hollow mark means that not every run was valid."
ISOLATION_MARKS = (
    f" Bars are 95% bootstrap intervals, given three valid runs. {HOLLOW} Where none was, there is no mark."
)


@dataclass(frozen=True)
class Mark:
    """Shape repeats what colour says, for print in grey."""

    colour: str
    shape: str

    def style(self, *, filled: bool = True) -> dict[str, Any]:
        face = self.colour if filled else "white"
        return {"color": self.colour, "marker": self.shape, "markerfacecolor": face, "linestyle": "none"}


@dataclass(frozen=True)
class Key:
    """A mark for each series, and the entries that explain them."""

    marks: list[Mark]
    entries: dict[str, Mark]

    def add_to(self, figure: Figure) -> None:
        """Above the plot. The figure grows to make room."""
        labels = [folded(label, 44, 2) for label in self.entries]
        handles = [Line2D([], [], **mark.style()) for mark in self.entries.values()]
        width, height = figure.get_size_inches()
        longest = max(len(line) for label in labels for line in label.split("\n") or [""])
        rows = math.ceil(len(labels) / max(int(width / (0.5 + 0.068 * longest)), 1))
        lines = max(label.count("\n") + 1 for label in labels)
        figure.set_size_inches(width, height + 0.15 + 0.18 * rows * lines)
        columns = math.ceil(len(labels) / rows)
        figure.legend(
            handles, labels, loc="outside upper center", ncols=columns, handletextpad=0, columnspacing=1
        )


def key_of_methods(methods: Sequence[ComparedMethod]) -> Key:
    return key_for([method.settings for method in methods], [method.label for method in methods])


def key_for(series: Sequence[Settings], labels: Sequence[str]) -> Key:
    """Many series that cross two settings get a colour for one and a shape for the other.

    That key names the values, so it is not used where the labels say something else.
    """
    crossed = {
        key: list(dict.fromkeys(one.get(key) for one in series))
        for key, _ in sorted(differences(series), key=str)
    }
    is_plain = all(
        CODE not in one and all(key in one and value_text(one[key]) in label for key in crossed)
        for one, label in zip(series, labels, strict=True)
    )
    if len(series) > 6 and len(crossed) == 2 and is_plain:
        first, second = sorted(crossed, key=lambda key: ("." in key, -len(crossed[key])))
        colours = dict(zip(crossed[first], PALETTE, strict=False))
        shapes = dict(zip(crossed[second], MARKERS, strict=False))
        if len(colours) == len(crossed[first]) and len(shapes) == len(crossed[second]):
            entries = {_setting(first, value): Mark(colour, "o") for value, colour in colours.items()}
            entries |= {_setting(second, value): Mark(MUTED, shape) for value, shape in shapes.items()}
            return Key([Mark(colours[one[first]], shapes[one[second]]) for one in series], entries)
    marks = [Mark(PALETTE[n % len(PALETTE)], MARKERS[n % len(MARKERS)]) for n in range(len(series))]
    return Key(marks, dict(zip(labels, marks, strict=True)))


def panels(figure: Figure, titles: Sequence[str], across: str, up: str) -> list[Axes]:
    """A titled plot for each of ``titles``, with the axes named once."""
    count = len(titles)
    columns = count if count <= 3 else 2 if count == 4 else 4 if count % 4 == 0 or count > 9 else 3
    rows = math.ceil(count / columns)
    width, height = {1: (5.6, 3.1), 2: (3.7, 2.6), 3: (2.9, 2.3), 4: (2.3, 2.05)}[columns]
    figure.set_size_inches(columns * width, rows * height + 0.2)
    plots = [figure.add_subplot(rows, columns, position + 1) for position in range(count)]
    for plot, title in zip(plots, titles, strict=True):
        plot.set_title(folded(title, int(width * 12)))
        plot.grid(axis="y")
    figure.supxlabel(folded(across, 70))
    figure.supylabel(up)
    return plots


def row_panels(
    figure: Figure,
    rows: Sequence[str],
    across: Sequence[str],
    height: float = 0.3,
    widths: Sequence[float] = (),
) -> list[Axes]:
    """A plot for each of ``across``, side by side, with the ``rows`` named once from the top down."""
    figure.set_size_inches(7.2 if len(across) < 4 else 8.4, 0.9 + height * len(rows))
    plots = list(figure.subplots(1, len(across), width_ratios=widths or None, squeeze=False)[0])
    for plot, name in zip(plots, across, strict=True):
        stripes = [[(0, y - 0.5), (1, y - 0.5), (1, y + 0.5), (0, y + 0.5)] for y in range(0, len(rows), 2)]
        shading = PolyCollection(stripes, color="#f5f6f8", linewidth=0, zorder=0)
        shading.set_transform(plot.get_yaxis_transform())
        plot.add_collection(shading, autolim=False)
        plot.set(ylim=(len(rows) - 0.5, -0.5), yticks=[], xlabel=name)
        plot.grid(axis="x")
    plots[0].set_yticks(range(len(rows)), [folded(label, 36, 2) for label in rows])
    plots[0].tick_params(axis="y", length=0)
    return plots


def axis_name(quantity: Quantity) -> str:
    return "seconds" if quantity.name == "seconds" else quantity.header


def is_filled(cell: Cell, quantity: Quantity) -> bool:
    """Whether its mark stands for every run."""
    return not quantity.of_chamber or len(cell.chambers) == len(cell.counted)


def file_name(*parts: Quantity | str) -> str:
    names = [part if isinstance(part, str) else _FILE_NAMES.get(part.name, part.name) for part in parts]
    return re.sub("[^a-z0-9]+", "-", " by ".join(names).lower())


def first_rows(count: int) -> str:
    """A sentence for a caption, where rows had to be left out."""
    return f" These are the first {MOST_ROWS} of {count} rows." if count > MOST_ROWS else ""


def say_nothing_found(plot: Axes) -> None:
    plot.text(0.5, 0.5, "no valid chamber", transform=plot.transAxes, ha="center", color=MUTED)
    plot.set_yticks([])


def first_panels(count: int) -> str:
    """A sentence for a caption, where panels had to be left out."""
    return (
        f" These are the first {MOST_PANELS} of {count} panels; the tables hold all."
        if count > MOST_PANELS
        else ""
    )


def _setting(key: str, value: Any) -> str:
    return f"{value_text(key.partition('.')[2] or key)}={value_text(value)}"
