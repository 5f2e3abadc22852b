"""Is a network polarised? The answer, in words that claim no more than the shuffles show.

It rests on one test, of assortativity, since among many measures one would stand out by luck. Passing it is
not enough: a large network passes on the faintest tendency, and so may one with a single camp.
"""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from ecdbench.core.components import Measure
from ecdbench.core.errors import Skipped
from ecdbench.core.model.network import FEATURES, Network
from ecdbench.core.model.spaces import Categories, Topics
from ecdbench.core.text import counted, listed, percent, printable, quoted
from ecdbench.detection.polarisation.chance import FEWEST_SHUFFLES, LEVEL, Figure, Named, p_value
from ecdbench.detection.polarisation.views import along_divide, dividing_direction

TESTED = "assortativity"
# Conventions, which docs/reference/measures.md states.
POLARISED, STRONGLY = 0.3, 0.7  # shares of the way from chance to complete separation
SMALLEST_SIDE = 0.05
NARROWEST_GAP = 0.5
MOST_OF_DIVIDE = 0.8  # The topics that are named make up this share of the dividing direction.
CANNOT = "Whether this network is polarised cannot be said"


@dataclass(frozen=True)
class Verdict:
    """``polarised`` is None where nothing could be tested."""

    polarised: bool | None
    headline: str
    grounds: str


class _Crossing(Measure):
    """Of the edges between nodes that take a side, the share by weight that joins different sides."""

    of = "network"
    stronger = "lower"
    understands = frozenset(FEATURES)

    def value(self, network: Network, rng: Generator) -> float:
        network = along_divide(network)
        graph, space = network.graph, network.space
        sides = (
            space.codes + 1 if isinstance(space, Categories) else np.sign(network.opinions).astype(np.int8)
        )
        own, other = np.repeat(sides, graph.out_degrees), sides[graph.out_nodes]
        sided = (own != 0) & (other != 0)
        if not sided.any():
            raise Skipped("no edge joins two nodes that take a side")
        crossing = sided & (own != other)
        if graph.out_weights is None:
            return float(np.count_nonzero(crossing) / np.count_nonzero(sided))
        return float(graph.out_weights[crossing].sum() / graph.out_weights[sided].sum())


@dataclass
class _AlongDivide(Measure):
    """A measure of the one axis that divides the network most, which each shuffle finds anew."""

    of = "network"
    understands = frozenset(FEATURES)
    measure: Measure

    def value(self, network: Network, rng: Generator) -> float:
        return self.measure.value(along_divide(network), rng)


def grounds_for(network: Network, tested: Named) -> list[Named]:
    """The figures that ``verdict_on`` takes after the tested one.

    Topics that divide nobody dilute the tested figure, so how far the sides keep apart is read off one axis.
    """
    grounds = [Named("crossing", "", _Crossing())]
    if isinstance(network.space, Topics):
        grounds.append(Named("along the divide", "", _AlongDivide(tested.measure)))
    return grounds


def untestable(network: Network) -> Verdict:
    """For a network without a tested part."""
    if not network.graph.edge_count:
        return Verdict(None, f"{CANNOT}: there are no edges.", "")
    hint = "" if isinstance(network.space, Categories) else "--missing propagate fills in the others."
    return Verdict(None, f"{CANNOT}: no edge joins two nodes whose opinions were given.", hint)


def verdict_on(network: Network, tested: Figure, crossing: Figure, divide: Figure | None = None) -> Verdict:
    if tested.value is None:
        return Verdict(None, f"{CANNOT}: {tested.undefined}.", "")
    shuffles = len(tested.chance_values)
    if tested.chance is None or tested.p_value is None:
        return Verdict(None, f"{CANNOT}: it takes {FEWEST_SHUFFLES} shuffles, not {shuffles}.", "")

    reached = round(tested.p_value * (shuffles + 1)) - 1
    test = (
        f"In {reached or 'none'} of {counted(shuffles, 'shuffle')} of the opinions were neighbours as alike"
        f" (p = {tested.p_value:.2g})."
    )
    grounds = " ".join(filter(None, [_crossing_in_words(network, crossing), test]))
    if tested.p_value > LEVEL:
        if p_value(tested.value, tested.chance_values, None) <= LEVEL:
            finding = "neighbours agree less than they would by chance"
        else:
            finding = "chance could explain how much neighbours agree"
        return Verdict(False, f"This network shows no sign of polarisation: {finding}.", grounds)

    separation = (tested.value - tested.chance) / (1 - tested.chance)
    if divide and divide.value is not None and divide.chance is not None and divide.chance < 1:
        separation = (divide.value - divide.chance) / (1 - divide.chance)
    if crossing.value is not None and crossing.chance:
        separation = min(separation, 1 - crossing.value / crossing.chance)
    sides = "categories" if isinstance(network.space, Categories) else "two sides"
    grounds = " ".join(filter(None, [_divide_in_words(network), grounds]))
    lack = _lack_of_camps(along_divide(network))
    if not lack and separation < POLARISED:
        lack = f"the {sides} still mix too freely to call the network polarised"
    if lack:
        return Verdict(False, f"Neighbours agree more than chance explains, but {lack}.", grounds)
    degree, extent = (
        ("strongly", "largely keep") if separation >= STRONGLY else ("moderately", "tend to keep")
    )
    if reached:
        return Verdict(
            True, f"This network looks {degree} polarised, though chance gives as much now and then.", grounds
        )
    return Verdict(True, f"This network is {degree} polarised: its {sides} {extent} to themselves.", grounds)


def _crossing_in_words(network: Network, crossing: Figure) -> str:
    if crossing.value is None or not crossing.chance:
        return ""
    edges, join = ("weight", "joins") if network.graph.weighted else ("edges", "join")
    ends, sides = (
        ("whose category is known", "different categories")
        if isinstance(network.space, Categories)
        else ("that take a side", "opposite sides")
    )
    return (
        f"Of the {edges} between nodes {ends}, {percent(crossing.value)} {join} {sides}, where"
        f" chance gives {percent(crossing.chance)}."
    )


def _divide_in_words(network: Network) -> str:
    """The fewest topics that make up most of the dividing direction."""
    topics = network.space
    if not isinstance(topics, Topics):
        return ""
    shares = dividing_direction(network, topics) ** 2
    order = np.argsort(-shares, kind="stable")
    main = order[: np.searchsorted(np.cumsum(shares[order]), MOST_OF_DIVIDE) + 1]
    names = listed([printable(topics.names[topic]) for topic in main], limit=3)
    return f"The sides differ mainly on {names}."


def _lack_of_camps(network: Network) -> str:
    """Why the opinions that were given do not make two camps; empty if they do."""
    if isinstance(space := network.space, Categories):
        counts = space.counts(slice(None))
        if (share := 1 - counts.max() / counts.sum()) >= SMALLEST_SIDE:
            return ""
        largest = quoted(space.names[counts.argmax()])
        return f"there are not two large camps: only {percent(share)} of the nodes are not in {largest}"
    given = network.opinions if network.observed is None else network.opinions[network.observed]
    sides = {"negative": given[given < 0], "positive": given[given > 0]}
    for name, side in sides.items():
        if (share := len(side) / max(len(given), 1)) < SMALLEST_SIDE:
            amount = f"only {percent(share)}" if share else "none"
            return f"there are not two large camps: {amount} of the opinions are {name}"
    low, high = (float(side.mean()) for side in sides.values())
    if high - low < NARROWEST_GAP:
        return (
            "the opinions are too mild to call the network polarised: on a scale from -1 to 1, the two sides"
            f" average {low:+.2f} and {high:+.2f}"
        )
    return ""
