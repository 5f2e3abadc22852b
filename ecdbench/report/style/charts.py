"""The look of every chart, and how one becomes a file. No window system or user's style is involved."""

import base64
import io
import textwrap
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import FixedLocator, FuncFormatter, MaxNLocator, NullLocator
from matplotlib.transforms import Bbox

from ecdbench.core.text import shortened

INK, MUTED, FAINT = "#1d2430", "#667080", "#c5cad3"
# Okabe and Ito's colours, which readers with any kind of colour blindness tell apart. Their yellow is
# darkened, to show on white.
PALETTE = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#222222", "#b3a800")
# From −1 to 1. Blue against orange survives colour blindness, and names no party.
OPINION_COLOURS = ("#14538f", "#6fa9d4", "#eceae4", "#f0a860", "#bf4b00")
PIXELS_AN_INCH = 105  # on a page

_STYLE: dict[Any, Any] = {
    "text.parse_math": False,  # A label's dollar signs are text.
    "font.size": 8.5,
    "axes.titlesize": 9,
    "axes.titlelocation": "left",
    "axes.titley": 1.0,
    "figure.labelsize": 8.5,
    "legend.frameon": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": "#e9ebef",
    "lines.linewidth": 1.5,
    "lines.markersize": 5,
    "pdf.fonttype": 42,  # Publishers refuse Type 3 fonts.
    "svg.hashsalt": "ecdbench",
    "savefig.dpi": 200,
    **dict.fromkeys(("text.color", "axes.labelcolor"), INK),
    **dict.fromkeys(("xtick.labelcolor", "ytick.labelcolor"), "#444d5c"),
    **dict.fromkeys(("axes.edgecolor", "xtick.color", "ytick.color"), FAINT),
    **dict.fromkeys(("xtick.labelsize", "ytick.labelsize"), 8),
}
# Without dates, the same chart gives the same bytes.
_METADATA: dict[str, dict[str, Any]] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}, "png": {}}


@dataclass
class Chart:
    """``name`` suits a file. ``draw`` fills a blank figure and sets its size; it runs once, when needed.

    The ``footnote`` is set beneath the drawing, for a file that travels without its caption.
    """

    name: str
    title: str
    caption: str
    draw: Callable[[Figure], None]
    footnote: str = ""
    _figure: Figure | None = field(default=None, init=False, repr=False)

    def render(self, file_format: str) -> bytes:
        """The chart as svg, pdf or png."""
        file = io.BytesIO()
        with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
            extent = self._extent()
            self._drawn().savefig(
                file, format=file_format, metadata=_METADATA[file_format], bbox_inches=extent
            )
        return file.getvalue()

    def embedded(self) -> dict[str, Any]:
        """The ``src``, ``width`` and ``height`` of an image on a page."""
        address = "data:image/svg+xml;base64," + base64.b64encode(self.render("svg")).decode()
        width, height = np.rint(self._extent().size * PIXELS_AN_INCH).astype(int)
        return {"src": address, "width": width, "height": height}

    def _extent(self) -> Bbox:
        """In inches, with the footnote."""
        width, height = self._drawn().get_size_inches()
        lines = len(self._footnote_lines(width))
        return Bbox.from_extents(0, -0.12 * lines - 0.04 * bool(lines), width, height)

    def _footnote_lines(self, width: float) -> list[str]:
        return textwrap.wrap(self.footnote, int(17 * width), max_lines=8)

    def _drawn(self) -> Figure:
        if self._figure is None:
            figure = Figure(layout="constrained")
            self.draw(figure)
            if engine := figure.get_layout_engine():
                engine.execute(figure)
            figure.set_layout_engine(None)  # Laying out costs as much as drawing, so all formats share one.
            lines = "\n".join(self._footnote_lines(figure.get_figwidth()))
            figure.text(0.008, 0, lines, va="top", size=7, color=MUTED)
            self._figure = figure
        return self._figure


def fit_scale(
    axis: Axis, values: Sequence[float], *, span: float = 12, from_zero: bool = False, ticks: int = 5
) -> None:
    """Plain ticks, on a logarithmic scale when the values differ by more than the factor ``span``.

    ``from_zero`` starts a linear scale at 0, unless that would leave it half empty. A narrow plot has room
    for fewer ``ticks``.
    """
    axes, name = axis.axes, "x" if axis is axis.axes.xaxis else "y"
    finite = [value for value in values if np.isfinite(value)]
    low, high = min(finite, default=0), max(finite, default=1)
    if low > 0 and high > span * low:
        axes.set(**{f"{name}scale": "log"})
        decades = np.arange(np.floor(np.log10(low)), np.ceil(np.log10(high)) + 1)
        steps = (1, 2, 5) if high < 20 * low else (1, 3) if high < 200 * low else (1,)
        if ticks < 5:
            steps = (1, 3) if high < 50 * low else (1,)
        places = [
            step * 10**decade for decade in decades[:: 1 + len(decades) // (ticks + 3)] for step in steps
        ]
        axis.set_major_locator(FixedLocator(places))
        axis.set_minor_locator(NullLocator())
    else:
        axis.set_major_locator(MaxNLocator(ticks, steps=[1, 2, 2.5, 5, 10]))
        if from_zero and 0 <= low <= 0.4 * high:
            top = high or 1
            axes.set(**{f"{name}lim": (-0.04 * top, 1.08 * top)})
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,g}"))


def folded(label: str, width: int, lines: int = 3) -> str:
    """``label`` on a few short lines, so that no name can squeeze the plot away."""
    return "\n".join(textwrap.wrap(shortened(label, width * lines), width, break_on_hyphens=False))
