"""What the charts of one series share: the timelines that are drawn, their colours, and the axis of time."""

from collections import Counter

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap, to_hex
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ecdbench.core.model.spaces import Categories, Topics
from ecdbench.core.text import printable, shortened
from ecdbench.detection.series.result import Stage, Timeline, Tracked
from ecdbench.detection.series.sentences import Narrator
from ecdbench.detection.series.trends import STRETCHES
from ecdbench.detection.wording.opinions import short_name
from ecdbench.report.style.charts import MUTED, OPINION_COLOURS, PALETTE

MOST_DRAWN, MOST_LINES, MOST_NAMED, MOST_COUNTED = 16, 8, 6, 5000
WIDTH = 9.0  # in inches
SCALE = LinearSegmentedColormap.from_list("opinion", OPINION_COLOURS, N=255)


class Scene:
    """``drawn`` are the largest timelines. With categories, ``key`` names the colours."""

    def __init__(self, tracked: Tracked) -> None:
        self.tracked, self.narrator = tracked, Narrator(tracked)
        self.position_of = {period.name: position for position, period in enumerate(tracked.periods)}
        self.largest = sorted(
            tracked.timelines, key=lambda it: -sum(stage.size for stage in it.stages.values())
        )
        self.drawn = self.largest[:MOST_DRAWN]
        # In a long series, a brief timeline would be a speck in a chart of lines.
        lasting = [each for each in self.largest if len(each.stages) >= len(tracked.periods) // STRETCHES]
        self.lines = (lasting or self.largest)[:MOST_LINES]
        stages = [(name, stage) for timeline in self.drawn for name, stage in timeline.stages.items()]
        self.space = tracked.periods[len(tracked.periods) // 2].network.space
        self.key: dict[str, str] = {}
        if isinstance(self.space, Categories):
            common = Counter(self._category(*each) for each in stages).most_common(len(PALETTE))
            self.key = {name: colour for (name, _), colour in zip(common, PALETTE, strict=False)}
        self.reach = max([0.05, *(abs(self.opinion(*each)) for each in stages)])

    def opinion(self, period: str, stage: Stage) -> float:
        """Several opinions are seen along one direction in all periods, that of the middle period."""
        space = self.tracked.periods[self.position_of[period]].network.space
        if isinstance(space, Topics) and self.space is not None:
            return float(space.mean(stage.nodes) @ self.space.principal_direction)
        return stage.mean_opinion

    def colour(self, period: str, stage: Stage) -> str:
        if isinstance(self.space, Categories):
            return self.key.get(self._category(period, stage), MUTED)
        return to_hex(SCALE((self.opinion(period, stage) / self.reach + 1) / 2))

    def line_colour(self, timeline: Timeline) -> str:
        """That of its side at full strength, since a pale line would not show."""
        name, stage = list(timeline.stages.items())[len(timeline.stages) // 2]
        if self.key:
            return self.colour(name, stage)
        side = self.mean_opinion(timeline) / self.reach
        return MUTED if abs(side) < 0.25 else OPINION_COLOURS[-1 if side > 0 else 0]

    def mean_opinion(self, timeline: Timeline) -> float:
        return float(np.mean([self.opinion(*each) for each in timeline.stages.items()]))

    def title(self, timeline: Timeline) -> str:
        opinion = shortened(self.narrator.opinion(timeline).partition(",")[0], 24)
        return f"Timeline {timeline.number} ({opinion})"

    def longest_members(self, timeline: Timeline) -> list[str]:
        """The names of those who belong to it in the most periods, by which a reader may know the group."""
        counts = Counter[str]()
        for name, stage in timeline.stages.items():
            network = self.tracked.periods[self.position_of[name]].network
            shown = network.labels or network.graph.ids
            counts.update(str(shown[node]) for node in stage.nodes[:MOST_COUNTED].tolist())
        return [short_name(name) for name, _ in counts.most_common(MOST_NAMED)]

    def time_axes(self, figure: Figure, height: float, below: float = 0.0) -> Axes:
        """With the same margins in every chart, so that a period stands at the same place in all."""
        figure.set_layout_engine(None)
        figure.set_size_inches(WIDTH, height + below + 0.6)
        total = figure.get_figheight()
        axes = figure.add_axes((0.07, (below + 0.45) / total, 0.76, height / total))
        names = [shortened(printable(name), 18) for name in self.position_of]
        room = max(2, min(14, 85 // (max(map(len, names)) + 2)))
        step = int(
            np.diff(
                MaxNLocator(room, integer=True, steps=[1, 2, 5, 10]).tick_values(0, max(len(names) - 1, 2))
            )[0]
        )
        is_round = [name.isdecimal() and int(name) % step == 0 for name in names[:step]]
        places = range(is_round.index(True) if any(is_round) else 0, len(names), step)
        axes.set_xticks(places, [names[at] for at in places])
        axes.set(xlim=(-0.6, len(names) - 0.4), xlabel="period")
        return axes

    def _category(self, period: str, stage: Stage) -> str:
        space = self.tracked.periods[self.position_of[period]].network.space
        assert isinstance(space, Categories)
        return short_name(space.names[space.counts(stage.nodes).argmax()])


def label_ends(axes: Axes, labels: list[tuple[float, str, str]]) -> None:
    """Write each (height, text, colour) at the right margin, moved only as far as keeps them apart."""
    low, high = axes.get_ylim()
    gap = 0.15 / (axes.get_position().height * axes.figure.get_figheight())  # type: ignore[union-attr]
    labels = sorted(labels)
    places = [(height - low) / (high - low) for height, *_ in labels]
    for at in range(1, len(places)):
        places[at] = max(places[at], places[at - 1] + gap)
    for at, (place, (_, text, colour)) in enumerate(zip(places, labels, strict=True)):
        place = min(place, 1 - gap * (len(places) - 1 - at))
        axes.text(1.008, place, text, color=colour, va="center", size=8, transform=axes.transAxes)
