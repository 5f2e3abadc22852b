"""Why a group holds no chamber."""

import math

import numpy as np

from ecdbench.core.model.chamber import Chamber, Miss
from ecdbench.core.model.network import Network
from ecdbench.core.model.spaces import Categories
from ecdbench.core.text import percent

_IN_BRIEF = {
    "max_spread": "too varied",
    "min_extremism": "too near the mean",
    "min_size": "too small",
    "max_size": "too large",
    "connected": "in pieces",
    "internal_edges": "no edge inside",
}


def misses_in_brief(group: Chamber) -> str:
    return ", ".join(_IN_BRIEF[miss.condition] for miss in group.misses)


def why_no_chamber(network: Network, group: Chamber) -> list[str]:
    """Each threshold that the whole group misses, with its cause, in whole sentences."""
    explain = {"min_extremism": _too_near, "max_spread": _too_varied}
    reasons = [
        explain[miss.condition](network, group, miss)
        if miss.condition in explain
        else f"It misses a condition: {miss}."
        for miss in group.misses
    ]
    return [
        *reasons,
        "Trimming it gave no core that meets the thresholds and is beyond chance.",
    ]


def _too_near(network: Network, group: Chamber, miss: Miss) -> str:
    text = (
        f"Its opinions lie too near everyone's mean: its extremism is {_beside(miss)}, "
        f"and --min-extremism asks for {miss.threshold:g}."
    )
    share = group.size / network.graph.node_count
    from_the_rest = miss.value / (1 - share) if share < 1 else 0
    if share < 1 / 3 or from_the_rest < miss.threshold:
        return text
    cause = "a majority sets" if share > 0.5 else "so large a group pulls"
    return (
        f"{text} It holds {percent(share)} of the nodes, and {cause} the mean. "
        f"From the other nodes it lies {from_the_rest:.2f} away."
    )


def _too_varied(network: Network, group: Chamber, miss: Miss) -> str:
    text = (
        f"Its opinions vary too much: its spread is {_beside(miss)}, "
        f"and --max-spread allows {miss.threshold:g}."
    )
    if isinstance(network.space, Categories):
        outside = 1 - network.space.counts(group.nodes).max() / group.size
        return f"{text} That asks nearly all members to share a category, and {percent(outside)} do not."
    if group.observed is not None and group.observed < group.size:
        return f"{text} The spread counts the members whose opinion was filled in."
    values, counts = np.unique(network.opinions[group.nodes], return_counts=True)
    if network.space is not None or len(values) != 2:
        return text
    dissent, squared_gap = counts.min() / group.size, np.ptp(values) ** 2
    if not math.isclose(miss.value, dissent * (1 - dissent) * squared_gap):
        return text  # The spread is not the variance.
    allowed = (1 - math.sqrt(1 - 4 * miss.threshold / squared_gap)) / 2
    return f"{text} Between two opinions, that lets {allowed:.1%} dissent, and here {dissent:.1%} do."


def _beside(miss: Miss) -> str:
    """The value, with as many digits as tell it from the threshold."""
    digits = next((n for n in range(2, 9) if f"{miss.value:.{n}g}" != f"{miss.threshold:.{n}g}"), 9)
    return f"{miss.value:.{digits}g}"
