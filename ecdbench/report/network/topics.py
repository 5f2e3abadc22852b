"""Several opinions: the sets in a plane of them, and a table of where each set stands."""

from dataclasses import dataclass

import numpy as np
from matplotlib.ticker import MaxNLocator

from ecdbench.core.model.arrays import Floats, Mask, Nodes
from ecdbench.core.model.spaces import Stance, Topics
from ecdbench.core.text import percent
from ecdbench.detection.wording.descriptions import Description
from ecdbench.detection.wording.opinions import short_name
from ecdbench.report.network.answer import Answer
from ecdbench.report.network.drawing import Drawing, dots_of, tags_of

WIDTH, HEIGHT = 1000, 560
# The left, bottom, right and top of the plot within the picture.
PLOT = np.array([[70, HEIGHT - 55], [WIDTH - 15, 15]])
MOST_DOTS = 2000
MOST_COLUMNS, MOST_ROWS = 8, 12
# Two opinions are the plane's axes if they hold this share of what tells the sets apart.
ENOUGH = 2 / 3
# An axis with so few values is a scale, whose points would hide each other.
SCALE_POINTS = 11


@dataclass(frozen=True)
class Axis:
    """``ticks`` are texts and their places. ``centre`` is the place of everyone's mean."""

    label: str
    ticks: list[tuple[str, float]]
    centre: float


@dataclass(frozen=True)
class Plane:
    drawing: Drawing
    across: Axis
    up: Axis
    frame: list[list[int]]
    is_projected: bool
    is_jittered: bool
    candidates: int


@dataclass(frozen=True)
class TopicTable:
    """Each row has a set's stance on each of ``names``, or None where no member's opinion was observed."""

    names: list[str]
    overall: list[float]
    rows: list[tuple[Description, list[Stance | None]]]


def topic_table(answer: Answer, topics: Topics) -> TopicTable:
    columns = np.sort(np.argsort(-_separation(answer, topics), kind="stable")[:MOST_COLUMNS])
    names = [topics.names[column] for column in columns]
    rows = [
        (each, [by_name.get(name) for name in names])
        for each in answer.sets[:MOST_ROWS]
        for by_name in [{stance.name: stance for stance in each.stances}]
    ]
    given = True if topics.observed is None else topics.observed[:, columns]
    return TopicTable(
        names,
        np.ma.masked_array(topics.values[:, columns], np.logical_not(given)).mean(axis=0).filled(0).tolist(),
        rows,
    )


def plane_of(answer: Answer, topics: Topics) -> Plane | None:
    """None with a single topic, or where no node has the opinions to be placed."""
    if len(topics.names) < 2:
        return None
    rng, separation = np.random.default_rng(0), _separation(answer, topics)
    best = np.sort(np.argsort(-separation, kind="stable")[:2])
    is_projected = separation[best].sum() < ENOUGH * separation.sum()
    if is_projected:
        directions, labels, placed = *_principal_plane(topics), topics.known
    else:
        directions, labels = np.eye(len(topics.names))[:, best], [short_name(topics.names[n]) for n in best]
        placed = topics.known if topics.observed is None else np.all(topics.observed[:, best], axis=1)
    nodes = _sample(placed, rng)
    if not len(nodes):
        return None
    points = topics.values[nodes] @ directions
    steps = [np.diff(np.unique(column)) for column in points.T]
    jitter = np.array([step.min() if 0 < len(step) < SCALE_POINTS else 0 for step in steps])
    points += rng.uniform(-0.25, 0.25, points.shape) * jitter
    margin = 0.05 * np.where(np.ptp(points, axis=0) > 0, np.ptp(points, axis=0), 1)
    low, high = points.min(axis=0) - margin, points.max(axis=0) + margin

    def place(values: Floats) -> Floats:
        return (PLOT[0] + (values - low) / (high - low) * (PLOT[1] - PLOT[0])).round(1)  # type: ignore[no-any-return]

    def axis(side: int) -> Axis:
        values = MaxNLocator(6, steps=[1, 2, 5, 10]).tick_values(low[side], high[side])
        shown = [value for value in values if low[side] <= value <= high[side]]
        ticks = [(f"{round(value, 9):zg}", float(place(np.full(2, value))[side])) for value in shown]
        return Axis(labels[side], ticks, float(place(topics.centre @ directions)[side]))

    places, radius = place(points), float(np.clip(100 / np.sqrt(len(nodes)), 3.2, 7))
    dots = dots_of(answer, nodes, places, answer.levels[nodes], radius)
    drawing = Drawing(WIDTH, HEIGHT, dots, tags=tags_of(answer.numbers[nodes], places))
    return Plane(
        drawing, axis(0), axis(1), PLOT.tolist(), is_projected, bool(jitter.any()), int(placed.sum())
    )


def _separation(answer: Answer, topics: Topics) -> Floats:
    """For each topic, how far the sets lie from everyone's mean. Without sets, how far the nodes do."""
    if not answer.sets:
        return topics.values.var(axis=0)  # type: ignore[no-any-return]
    gaps = np.array([topics.mean(each.whole.nodes) - topics.centre for each in answer.sets])
    return np.array([each.whole.size for each in answer.sets]) @ gaps**2  # type: ignore[no-any-return]


def _principal_plane(topics: Topics) -> tuple[Floats, list[str]]:
    """The two directions along which everyone's opinions vary most, whatever the sets, and their labels."""
    variances, directions = np.linalg.eigh(np.cov(topics.values, rowvar=False))
    directions, shares = directions[:, :-3:-1], variances[:-3:-1] / (variances.sum() or 1)
    directions = directions * np.sign(directions[np.abs(directions).argmax(axis=0), [0, 1]])
    named = zip(("first", "second"), shares.tolist(), strict=True)
    return directions, [f"{nth} principal axis ({percent(share)} of the variance)" for nth, share in named]


def _sample(placed: Mask, rng: np.random.Generator) -> Nodes:
    return rng.permutation(np.flatnonzero(placed))[:MOST_DOTS].astype(np.int32)
