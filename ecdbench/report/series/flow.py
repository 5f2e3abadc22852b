"""The flow diagram: a lane for each timeline, as thick as its members, and ribbons for those who move."""

from collections import Counter
from functools import partial
from itertools import pairwise

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import PolyCollection
from matplotlib.colors import Normalize, to_rgb
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from ecdbench.core.model.spaces import Topics
from ecdbench.detection.series.result import Stage
from ecdbench.report.series.scene import SCALE, Scene, label_ends
from ecdbench.report.style.charts import INK, MUTED, Chart

# Half the width of a period's bar, where periods are 1 apart.
BAR = 0.2
# A ribbon between two timelines is drawn from this share of the smaller one on.
LEAST_FLOW = 0.1
MOST_EVENT_LABELS = 24
_WORDS = {"birth": "forms", "death": "dissolves", "merge": "merge", "split": "split", "return": "returns"}
_EASE = (1 - np.cos(np.linspace(0, np.pi, 12))) / 2


def flow_chart(scene: Scene) -> Chart:
    shown, count = len(scene.drawn), len(scene.tracked.timelines)
    caption = (
        "Each band is one group through time, and is as thick as it has members. The solid part of a bar is "
        "the group's chamber, and a ribbon between two bands is people who moved from one to the other."
    )
    if shown < count:
        caption += f" These are the {shown} largest of {count:,} timelines."
    return Chart("flow", "The groups through time", caption, partial(_draw, scene))


def _draw(scene: Scene, figure: Figure) -> None:
    sizes = {each.number: max(stage.size for stage in each.stages.values()) for each in scene.drawn}
    gap, top, middle = 0.45 * np.mean(list(sizes.values())), 0.0, {}
    for number in _lanes(scene):
        middle[number], top = top + gap + sizes[number] / 2, top + gap + sizes[number]
    axes = scene.time_axes(figure, float(np.clip(0.55 * len(sizes), 2.2, 7)), below=0.5)
    axes.set(ylim=(0, top + gap / 2), yticks=[])
    axes.spines["left"].set_visible(False)
    periods = [
        {it.timeline: it for it in period.groups if it.timeline in sizes} for period in scene.tracked.periods
    ]
    names, shapes = list(scene.position_of), list[tuple[np.ndarray, tuple[float, ...]]]()
    for at, (before, after) in enumerate(pairwise(periods)):
        for (old, new), ends in _ribbons(before, after, middle).items():
            along = np.linspace(at + BAR, at + 1 - BAR, len(_EASE))
            low, high = (start + (end - start) * _EASE for start, end in ends)
            outline = np.column_stack([np.append(along, along[::-1]), np.append(low, high[::-1])])
            colours = [
                to_rgb(scene.colour(names[at + side], stage))
                for side, stage in enumerate((before[old], after[new]))
            ]
            shapes.append((outline, (*np.mean(colours, axis=0), 0.45)))
    for at, period in enumerate(scene.tracked.periods):
        for number, stage in periods[at].items():
            core = 0 if stage.chamber is None else period.chambers[stage.chamber].size
            for size, opacity in ((stage.size, 0.45), (core, 1.0)):
                corners = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]) * (BAR, size / 2) + (
                    at,
                    middle[number],
                )
                shapes.append((corners, (*to_rgb(scene.colour(period.name, stage)), opacity)))
    outlines, fills = zip(*shapes, strict=True)
    axes.add_collection(PolyCollection(outlines, facecolors=fills, edgecolors=MUTED + "55", linewidths=0.2))
    label_ends(axes, [(middle[each.number], scene.title(each), INK) for each in scene.drawn])
    _mark_events(scene, axes, middle, sizes)
    _add_key(scene, figure, axes, max(sizes.values()), gap)


def _lanes(scene: Scene) -> list[int]:
    """By opinion, but those that merge or split lie side by side."""
    families = {each.number: [each] for each in scene.drawn}
    for event in scene.tracked.events:
        if len(event.timelines) == 2 and families.keys() >= {*event.timelines}:
            one, other = (families[number] for number in event.timelines)
            if one is not other:
                families |= dict.fromkeys((each.number for each in one + other), one + other)
    distinct = {id(family): sorted(family, key=scene.mean_opinion) for family in families.values()}.values()
    ordered = sorted(distinct, key=lambda family: scene.mean_opinion(family[len(family) // 2]))
    return [each.number for family in ordered for each in family]


def _ribbons(
    before: dict[int, Stage], after: dict[int, Stage], middle: dict[int, float]
) -> dict[tuple[int, int], list[tuple[float, float]]]:
    """For each pair of timelines, the heights at which its ribbon's two edges start and end."""
    came_from = {member: number for number, stage in before.items() for member in stage.members}
    moved = Counter(
        (came_from[it], new) for new, stage in after.items() for it in stage.joined if it in came_from
    )
    flows = {
        pair: n
        for pair, n in moved.items()
        if n >= LEAST_FLOW * min(before[pair[0]].size, after[pair[1]].size)
    }
    pairs = sorted(
        [*flows, *((number, number) for number in before.keys() & after.keys())],
        key=lambda it: middle[it[0]] + middle[it[1]],
    )
    spans: dict[tuple[int, int], list[tuple[float, float]]] = {pair: [] for pair in pairs}
    for side, stages in enumerate((before, after)):
        for number, stage in stages.items():
            own, low = [pair for pair in pairs if pair[side] == number], middle[number] - stage.size / 2
            staying = stage.size - sum(flows.get(pair, 0) for pair in own)
            low += 0 if (number, number) in own else staying / 2
            for pair in own:
                spans[pair].append((low, low := low + flows.get(pair, staying)))
    return {pair: list(zip(*ends, strict=True)) for pair, ends in spans.items()}


def _mark_events(scene: Scene, axes: Axes, middle: dict[int, float], sizes: dict[int, int]) -> None:
    events = [it for it in scene.tracked.events if it.kind in _WORDS and it.timelines[-1] in middle]
    for event in events[:MOST_EVENT_LABELS]:
        at, ends = scene.position_of[event.period], event.kind in ("death", "merge")
        if event.kind in ("merge", "split"):
            at += 0 if ends else -1  # Clear of the ribbon, in the lane of the smaller part.
        place = (
            at - BAR if ends else at + BAR if event.kind == "split" else at - BAR,
            middle[event.timelines[-1]],
        )
        axes.annotate(
            _WORDS[event.kind],
            place,
            (3 if ends else -3, 0),
            textcoords="offset points",
            ha="left" if ends else "right",
            va="center",
            size=8,
            style="italic",
        )


def _add_key(scene: Scene, figure: Figure, axes: Axes, largest: int, gap: float) -> None:
    unit = max(step * 10**power for power in range(9) for step in (1, 2, 5) if step * 10**power <= largest)
    axes.plot(
        [-0.012] * 2,
        [gap, gap + unit],
        color=MUTED,
        lw=2,
        transform=axes.get_yaxis_transform(),
        clip_on=False,
        solid_capstyle="butt",
    )
    axes.text(
        -0.02,
        gap + unit / 2,
        f"{unit:,}\nmembers",
        ha="right",
        va="center",
        size=7,
        color=MUTED,
        transform=axes.get_yaxis_transform(),
    )
    if scene.key:
        patches = [Patch(color=colour, label=name) for name, colour in scene.key.items()]
        figure.legend(handles=patches, loc="lower center", ncols=4, fontsize=8)
        return
    height = figure.get_figheight()
    bar = figure.add_axes((0.38, 0.24 / height, 0.25, 0.09 / height))
    figure.colorbar(
        ScalarMappable(Normalize(-scene.reach, scene.reach), SCALE), bar, orientation="horizontal"
    ).outline.set_visible(False)
    meaning = (
        "mean on the main axis of the opinions"
        if isinstance(scene.space, Topics)
        else "the members' mean opinion"
    )
    bar.text(-0.03, 0.5, meaning, ha="right", va="center", size=8, transform=bar.transAxes)
