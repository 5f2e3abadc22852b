"""Pictures that show node by node: one set among its neighbours, and the whole network."""

from dataclasses import dataclass, field

import numpy as np
from scipy.spatial import KDTree

from ecdbench.core.model.arrays import Floats, Nodes
from ecdbench.core.model.network import Network
from ecdbench.core.model.spaces import Categories
from ecdbench.report.network.answer import Answer
from ecdbench.report.network.layout import fitted, force_layout
from ecdbench.report.network.neighbourhood import Neighbourhood
from ecdbench.report.network.nodes import edges_from, name_of, opinion_of
from ecdbench.report.network.thinning import Thinned, thinned

SET_FRAME, NETWORK_FRAME = (720, 540), (1000, 560)
PULL = (0.4, 0.5, 1.5)  # of an edge with none, one and both of its ends in the set
# A node outside, a member outside its group's chamber, and any other member.
ROLES, RADII = ("", "rim", "member"), (0.68, 0.85, 1)
MOST_TAGS = 30
TAG_REACH = 30
# Sets are gathered when fewer of their members than this lie next to another member.
LEAST_ADJACENT = 0.8
GATHERING_PULL = 4


@dataclass(frozen=True)
class Dot:
    x: float
    y: float
    radius: float
    colour: str
    name: object
    opinion: str
    role: str


@dataclass(frozen=True)
class Tag:
    number: int
    x: float
    y: float


@dataclass(frozen=True)
class Drawing:
    """``paths`` holds an SVG path and its opacity for each kind of edge: other, internal and leaving.

    It is ``gathered`` where the edges inside a set were made to pull harder.
    """

    width: int
    height: int
    dots: list[Dot]
    paths: dict[str, tuple[str, float]] = field(default_factory=dict)
    edges: Thinned | None = None
    tags: list[Tag] = field(default_factory=list)
    gathered: bool = False


def set_drawing(answer: Answer, scene: Neighbourhood) -> Drawing:
    edges = scene.edges
    pulls = edges.pulls * np.array(PULL)[(edges.pulling < scene.member_count).sum(axis=1)]
    places = fitted(force_layout(len(scene.nodes), edges.pulling, pulls), *SET_FRAME).round(1)
    from_member, to_member = (edges.drawn < scene.member_count).T
    kinds = {"other": ~from_member, "internal": from_member & to_member, "leaving": from_member & ~to_member}
    paths = {kind: _path_of(places[edges.drawn[chosen]]) for kind, chosen in kinds.items()}
    # Equally strong, so that the eye can weigh what leaves against what stays.
    opacity = _opacity(from_member.sum())
    paths |= {kind: (paths[kind][0], opacity) for kind in ("internal", "leaving")}
    levels = np.where(np.arange(len(scene.nodes)) < scene.member_count, answer.levels[scene.nodes], 0)
    radius = float(np.clip(85 / np.sqrt(len(scene.nodes)), 3.6, 10))
    return Drawing(*SET_FRAME, dots_of(answer, scene.nodes, places, levels, radius), paths, edges)


def network_drawing(answer: Answer, nodes: Nodes) -> Drawing:
    """Of ``nodes``, which are all that have an edge."""
    network = answer.network
    owners, others, weights = edges_from(network.graph.undirected(), nodes)
    pairs = np.column_stack([owners, np.searchsorted(nodes, others)])
    once = pairs[:, 0] < pairs[:, 1]
    edges = thinned(pairs[once], weights[once] if network.graph.weighted else None)
    places, gathered = _places(answer, nodes, edges)
    places = _negative_side_left(network, nodes, fitted(places, *NETWORK_FRAME)).round(1)
    first, second = answer.numbers[nodes][edges.drawn].T
    within = (first == second) & (first > 0)
    paths = {
        "other": _path_of(places[edges.drawn[~within]]),
        "internal": _path_of(places[edges.drawn[within]]),
    }
    radius = float(np.clip(115 / np.sqrt(len(nodes)), 3.2, 9))
    dots = dots_of(answer, nodes, places, answer.levels[nodes], radius)
    return Drawing(*NETWORK_FRAME, dots, paths, edges, tags_of(answer.numbers[nodes], places), gathered)


def dots_of(answer: Answer, nodes: Nodes, places: Floats, levels: Nodes, radius: float) -> list[Dot]:
    """Members come last, and so lie on top."""
    network = answer.network
    return [
        Dot(
            x=float(places[position, 0]),
            y=float(places[position, 1]),
            radius=round(radius * RADII[levels[position]], 1),
            colour=answer.colours.of_node(node),
            name=name_of(network, node),
            opinion=opinion_of(network, node),
            role=ROLES[levels[position]],
        )
        for position in np.argsort(levels, kind="stable").tolist()
        for node in [int(nodes[position])]
    ]


def tags_of(numbers: Nodes, places: Floats) -> list[Tag]:
    """Each set's number, at its middle; or above it, where the tag would hide much of it."""
    tags = []
    for number in np.unique(numbers[(numbers > 0) & (numbers <= MOST_TAGS)]).tolist():
        own = places[numbers == number]
        x, y = np.median(own, axis=0)
        if np.median(np.hypot(*(own - (x, y)).T)) < TAG_REACH:
            y = max(np.quantile(own[:, 1], 0.1) - 0.7 * TAG_REACH, TAG_REACH / 2)
        tags.append(Tag(number, round(float(x), 1), round(float(y), 1)))
    return tags[::-1]


def _places(answer: Answer, nodes: Nodes, edges: Thinned) -> tuple[Floats, bool]:
    """By the edges alone if that shows the sets, for then the picture is evidence of its own.

    Many sets do not fit side by side in a plane, and are gathered. A gradual one is not: it has no border.
    """
    places = force_layout(len(nodes), edges.pulling, edges.pulls)
    numbers = np.array([0, *(0 if each.gradual else each.number for each in answer.sets)])[
        answer.numbers[nodes]
    ]
    members = numbers > 0
    nearest = KDTree(places).query(places[members], k=2)[1][:, 1]
    if (numbers[nearest] == numbers[members]).sum() >= LEAST_ADJACENT * members.sum():
        return places, False
    first, second = numbers[edges.pulling].T
    pulls = edges.pulls * np.where((first == second) & (first > 0), GATHERING_PULL, 1)
    pulls /= np.where(first != second, GATHERING_PULL, 1)
    return force_layout(len(nodes), edges.pulling, pulls), True


def _negative_side_left(network: Network, nodes: Nodes, places: Floats) -> Floats:
    """As in every chart."""
    width, opinions = NETWORK_FRAME[0], network.opinions[nodes]
    if (
        isinstance(network.space, Categories)
        or (places[:, 0] - width / 2) @ (opinions - opinions.mean()) >= 0
    ):
        return places
    return np.column_stack([width - places[:, 0], places[:, 1]])


def _path_of(ends: Floats) -> tuple[str, float]:
    """An SVG path of the lines between these pairs of places, and an opacity that suits their number."""
    lines = ends.reshape(-1, 4).tolist()
    return "".join("M{:g} {:g}L{:g} {:g}".format(*line) for line in lines), _opacity(len(ends))


def _opacity(line_count: int) -> float:
    return round(float(np.clip(14 / np.sqrt(line_count + 1), 0.25, 0.9)), 2)
