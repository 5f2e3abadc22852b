"""The picture of a network that is too large to draw node by node: a disc for each set."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ecdbench.core.model.arrays import Floats
from ecdbench.core.model.spaces import Categories
from ecdbench.detection.wording.flows import flows_between
from ecdbench.report.network.answer import Answer
from ecdbench.report.network.colours import NONE

WIDTH, HEIGHT = 1000, 560
MOST_DISCS = 20
AXIS_MARGIN, AXIS_HEIGHT, FILLED_SHARE, LEAST_RADIUS, GAP = 130, 50, 0.13, 12.0, 34


@dataclass(frozen=True)
class Disc:
    """A set, or with no ``number`` some of the other nodes. ``kept`` is the share that stays inside."""

    name: str
    number: int | None
    size: int
    kept: float
    x: float
    y: float
    radius: float
    colour: str


@dataclass(frozen=True)
class Discs:
    """``lines`` join two discs, with what passes between them and a width. ``ticks`` are texts and places."""

    discs: list[Disc]
    lines: list[tuple[Disc, Disc, float, float]]
    ticks: list[tuple[str, float]]
    height: float
    width: int = WIDTH


def discs_of(answer: Answer) -> Discs:
    network, numbers = answer.network, answer.numbers
    names = [f"{answer.noun.capitalize()} {number}" for number in range(1, MOST_DISCS + 1)]
    names += [
        f"{kind}, {side}"
        for kind in (f"further {answer.noun}s", f"in no {answer.noun}")
        for side in ("negative", "neutral", "positive")
    ]
    sides = np.sign(network.opinions).astype(np.int32) + 1
    if network.space is not None:
        names, sides = [name.split(",")[0] for name in names], np.ones_like(sides)
    rest = MOST_DISCS + sides + 3 * (numbers == 0)
    parts = np.where((numbers > 0) & (numbers <= MOST_DISCS), numbers - 1, rest)
    sizes = np.bincount(parts, minlength=len(names))
    flows = flows_between(network.graph, parts, len(names)).toarray()
    links = flows + flows.T if network.graph.directed else flows

    present = [part for part in np.argsort(-sizes, kind="stable").tolist() if sizes[part]]
    areas = FILLED_SHARE * WIDTH * HEIGHT * sizes[present] / sizes.sum()
    radii = np.maximum(np.sqrt(areas / np.pi), LEAST_RADIUS)
    has_axis = not isinstance(network.space, Categories)
    if has_axis:
        across = _place_of(np.bincount(parts, network.opinions)[present] / sizes[present])
    else:
        across = _place_of((2 * np.argsort(np.argsort(present)) + 1) / len(present) - 1)
    down = _stacked(across, radii)
    down += 10 - (down - radii).min()
    discs = {}
    for part, x, y, radius in zip(present, *np.round([across, down, radii], 1).tolist(), strict=True):
        number = part + 1 if part < MOST_DISCS else None
        mixed = number is None and network.space is not None
        colour = NONE if mixed else answer.colours.of_nodes(np.flatnonzero(parts == part).astype(np.int32))
        kept = float(flows[part, part] / (flows[part].sum() or 1))
        discs[part] = Disc(names[part], number, int(sizes[part]), kept, x, y, radius, colour)
    # On one scale with the edges inside, so that few edges between two camps look few.
    heaviest = max(np.triu(links, 1).max(), links.diagonal().max() / 2)
    lines = [
        (discs[one], discs[other], float(amount), round(max(60 * amount / heaviest, 0.4), 1))
        for one in discs
        for other in discs
        if one < other and (amount := links[one, other])
    ]
    ticks = [
        (f"{value:+g}" if value else "0", _place_of(value)) for value in (-1, -0.5, 0, 0.5, 1) if has_axis
    ]
    height = round(float((down + radii).max())) + GAP + (AXIS_HEIGHT if has_axis else 0)
    return Discs(list(discs.values()), lines, ticks, height)


def _place_of(opinion: Any) -> Any:
    return AXIS_MARGIN + (opinion + 1) / 2 * (WIDTH - 2 * AXIS_MARGIN)


def _stacked(across: Floats, radii: Floats) -> Floats:
    """Each disc in turn as near the middle as those before it allow."""
    down = np.zeros(len(radii))
    for disc in range(1, len(radii)):
        reach = (radii[:disc] + radii[disc] + GAP) ** 2 - (across[:disc] - across[disc]) ** 2
        blocked = np.sqrt(np.maximum(reach, 0))
        heights = np.concatenate([[0], down[:disc] + blocked, down[:disc] - blocked])
        free = heights[(np.abs(heights[:, None] - down[:disc]) >= blocked - 1e-6).all(axis=1)]
        down[disc] = free[np.abs(free).argmin()]
    return down
