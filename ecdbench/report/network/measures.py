"""The section on the whole network: is it polarised? ``ecdbench measure --html`` writes it as a page."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from matplotlib.colors import LinearSegmentedColormap, LogNorm
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator

from ecdbench.core.errors import Skipped
from ecdbench.core.model.arrays import Floats, Nodes
from ecdbench.core.model.network import Network
from ecdbench.core.model.spaces import Categories
from ecdbench.core.registry.plugins import installed
from ecdbench.core.text import counted, listed, printable, shortened
from ecdbench.detection.polarisation import CUSTOMARY, ONE_PASS, WORK, Named, Polarisation, polarisation_of
from ecdbench.detection.polarisation.result import COLUMNS, cells_of, notes_on
from ecdbench.detection.polarisation.views import along_divide
from ecdbench.detection.randomness import generator
from ecdbench.detection.shuffling import shuffled
from ecdbench.report.style.charts import FAINT, INK, PALETTE, Chart
from ecdbench.report.style.pages import write_html

LARGEST_SOLVED = 1_000_000  # Nodes and directed edges.
BIN_EDGES = np.linspace(-1.05, 1.05, 22)  # -1, 0 and 1 each lie in the middle of a bin.
SHADES = LinearSegmentedColormap.from_list("nodes", ["#cfeadf", PALETTE[2], INK])
PANELS = ("This network", "Opinions shuffled")
MOST_CATEGORIES = 8


@dataclass(frozen=True)
class MeasuresSection:
    """``rows`` hold each measure's meaning, and its cells under ``columns``."""

    result: Polarisation
    rows: list[tuple[str, tuple[str, ...]]]
    notes: list[str]
    chart: Chart | None
    columns: tuple[str, ...] = COLUMNS


def measures_section(network: Network) -> MeasuresSection:
    """For a page that is about something else, so with fewer shuffles, and no solves on a large network."""
    graph = network.graph
    names = CUSTOMARY if graph.node_count + graph.edge_count <= LARGEST_SOLVED else ONE_PASS
    measures = [Named.of(installed().entry("measure", name)) for name in names]
    section = _section(polarisation_of(network, measures, work=WORK // 10))
    if omitted := [name for name in CUSTOMARY if name not in names]:
        section.notes.append(f"On a network this large, {listed(omitted)} are left to ecdbench measure.")
    return section


def write_measures_page(path: Path, result: Polarisation, command: str = "") -> None:
    write_html(path, "report/network/measures_page.jinja", section=_section(result), command=command)


def _section(result: Polarisation) -> MeasuresSection:
    rows = [(figure.meaning, cells_of(figure)) for figure in result.measures.values()]
    chart = mixing_chart if isinstance(result.network.space, Categories) else neighbours_chart
    return MeasuresSection(result, rows, notes_on(result), chart(result.network))


def neighbours_chart(network: Network) -> Chart | None:
    """None where no node has both an edge and an opinion that was given."""
    axis = (
        "" if network.space is None else " Opinions are taken along the axis on which neighbours agree most."
    )
    try:
        network = along_divide(network)
    except Skipped:
        return None
    counts = opinion_counts(network, _shuffled(network))
    if not counts[0].any():
        return None

    def draw(figure: Figure) -> None:
        figure.set_size_inches(6.2, 2.8)
        panels = figure.subplots(1, 2, sharey=True, gridspec_kw={"wspace": 0.15})
        scale = LogNorm(1, max(10, *(each.max() for each in counts)))
        for axes, cells, title in zip(panels, counts, PANELS, strict=True):
            axes.axline((0, 0), slope=1, color=FAINT, linewidth=0.8, linestyle=":", zorder=0)
            mesh = axes.pcolormesh(
                BIN_EDGES, BIN_EDGES, np.ma.masked_equal(cells.T, 0), cmap=SHADES, norm=scale
            )
            ticks = [-1, -0.5, 0, 0.5, 1]
            axes.set(title=title, xlabel="own opinion", xticks=ticks, yticks=ticks, aspect="equal")
        panels[0].set_ylabel("neighbours' mean opinion")
        bar = figure.colorbar(mesh, ax=panels, label="nodes", format="{x:,.0f}", shrink=0.7)
        bar.ax.yaxis.set_minor_locator(NullLocator())
        bar.ax.set_frame_on(False)

    which = "with an edge" if network.observed is None else "with an edge and an opinion that was given"
    caption = (
        f"{counted(counts[0].sum(), 'node')} {which}. Those on the dotted line agree with their neighbours."
        " A polarised network has two clusters, at the lower left and the upper right,"
        f" that a shuffle breaks up.{axis}"
    )
    return Chart("neighbours", "Own against neighbours' opinion", caption, draw)


def opinion_counts(*networks: Network) -> list[Floats]:
    """For networks on one graph: the nodes in each bin of own (rows) and of neighbours' mean opinion."""
    adjacency, observed = networks[0].graph.undirected(opposite="max").to_scipy(), networks[0].observed
    degrees = adjacency.sum(axis=1)
    shown = (degrees > 0) if observed is None else (degrees > 0) & observed
    return [
        np.histogram2d(each.opinions[shown], (adjacency @ each.opinions)[shown] / degrees[shown], BIN_EDGES)[
            0
        ]
        for each in networks
    ]


def mixing_chart(network: Network) -> Chart | None:
    """Where the edges of the largest categories go. None where no edge joins two known categories."""
    space = network.space
    assert isinstance(space, Categories)
    sizes = space.counts(np.flatnonzero(network.graph.linked).astype(np.int32))
    shown = np.argsort(-sizes, kind="stable")[: min(MOST_CATEGORIES, np.count_nonzero(sizes))].astype(
        np.int32
    )
    tables = [mixing_shares(each, shown) for each in (network, _shuffled(network))]
    if not tables[0].any():
        return None
    names = [shortened(printable(space.names[code]), 14) for code in shown]

    def draw(figure: Figure) -> None:
        figure.set_size_inches(6.2, 3.0)
        panels = figure.subplots(1, 2, sharey=True, gridspec_kw={"wspace": 0.08})
        for axes, shares, title in zip(panels, tables, PANELS, strict=True):
            axes.imshow(np.ma.masked_less(shares, 0.005), cmap=SHADES, vmin=0, vmax=1)
            for (row, column), share in np.ndenumerate(shares):
                colour = "white" if share > 0.45 else INK
                axes.text(column, row, f"{100 * share:.0f}", ha="center", va="center", color=colour, size=7.5)
            axes.set_title(title)
            axes.set_xticks(range(len(names)), names, rotation=45, ha="right", rotation_mode="anchor")
            axes.set_yticks(range(len(names)), names)

    used = np.count_nonzero(sizes)
    which = f"the {len(shown)} largest of {used:,} categories" if used > len(shown) else "the categories"
    caption = (
        f"Each row gives the percentage of a category's {'weight' if network.graph.weighted else 'edges'}, in"
        f" either direction, that it shares with each of {which}. A polarised network has a dark diagonal"
        " that a shuffle removes."
    )
    return Chart("mixing", "Edges between categories", caption, draw)


def mixing_shares(network: Network, shown: Nodes) -> Floats:
    """For each of the ``shown`` categories, the share of its edges to known nodes that goes to each."""
    assert isinstance(network.space, Categories)
    columns = np.equal.outer(network.space.codes, shown)
    adjacency = network.graph.undirected(opposite="max").to_scipy()
    totals = columns.T @ (adjacency @ network.space.known)
    return np.asarray(columns.T @ (adjacency @ columns) / np.where(totals > 0, totals, 1)[:, None])


def _shuffled(network: Network) -> Network:
    return shuffled(network, generator(0, 0, "shuffle"), linked_only=True)
