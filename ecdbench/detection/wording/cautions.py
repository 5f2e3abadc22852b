"""What a reader must know before taking a set for an echo chamber."""

from operator import attrgetter

import numpy as np

from ecdbench.core.model.chamber import Chamber
from ecdbench.core.model.network import Network
from ecdbench.core.model.spaces import Categories, Topics
from ecdbench.core.text import counted, listed, number
from ecdbench.detection.result import Findings
from ecdbench.detection.wording.flows import Flow

# So many times more edges entering than lying inside are worth a remark.
MANY_ENTERING = 3
# A group that was trimmed to meet a threshold ends up within about this share of it.
NEAR_THRESHOLD = 0.01
# A shift of the mean opinion that is worth a remark: a sixth of the usual least extremism.
NOTABLE_SHIFT = 0.05

GRADUAL = (
    "Its border is gradual: opinions change little by little from its members to their neighbours. "
    "Homophily alone, the habit of linking to people with similar views, could explain it."
)


def cautions(chamber: Chamber, flow: Flow) -> list[str]:
    """Those of one set, as whole sentences, the gravest first."""
    found = []
    if chamber.beyond_chance is False:
        found.append(
            "Chance could explain it: the test could not tell it from random edges or shuffled opinions."
        )
    weighted = chamber.graph.weighted
    if flow.leaving > flow.inside:
        what = "edge weight leaves" if weighted else "edges leave"
        found.append(f"It leaks more than it keeps: most of its members' {what} it.")
    if chamber.graph.directed and flow.entering > MANY_ENTERING * flow.inside:
        entering, inside = number(flow.entering), number(flow.inside)
        amounts = (
            f"a weight of {entering} enters, and {inside} lies inside"
            if weighted
            else f"{entering} edges enter, and {inside} lie inside"
        )
        found.append(f"Its members hear mostly from outside: {amounts}.")
    return found


def open_groups(flows: list[Flow], cores: list[Flow | None]) -> list[str]:
    """The cautions on edges, said once for all the groups, from their flows and those of their chambers."""

    def groups(holds: list[bool]) -> str:
        numbers = [str(number) for number, chosen in enumerate(holds, start=1) if chosen]
        if len(numbers) == len(holds) > 1:
            return "every group"
        return f"{'groups' if numbers[1:] else 'group'} {listed(numbers)}"

    found, graph = [], flows[0].graph
    what = "edge weight leaves" if graph.weighted else "edges leave"
    if any(leaky := [each.leaving > each.inside for each in flows]):
        found.append(
            f"In {groups(leaky)}, most of the members' {what} the group. "
            "Such a group keeps to itself more than chance would have it, but is far from closed."
        )
    leaky_cores = [
        core is not None and core.leaving > core.inside and not said
        for core, said in zip(cores, leaky, strict=True)
    ]
    if any(leaky_cores):
        found.append(
            f"In {groups(leaky_cores)}, the chamber alone is far from closed: most of its members' {what} "
            "it, for the rest of the group or beyond."
        )
    if graph.directed and any(hearing := [each.entering > MANY_ENTERING * each.inside for each in flows]):
        found.append(f"In {groups(hearing)}, the members hear mostly from outside, which isolation ignores.")
    return found


def general_cautions(findings: Findings, *, has_sets: bool) -> list[str]:
    """Those that concern the whole answer."""
    found = [_withheld(findings)]
    if has_sets:
        found += [_filled_in(findings.network), _moved_mean(findings.network)]
    if findings.top == "all":
        found.append(_at_thresholds(findings))
    return list(filter(None, found))


def _withheld(findings: Findings) -> str | None:
    if not findings.withheld:
        return None
    views = {
        "weights": "the edges without their weights",
        "topics": "the opinions reduced to one axis",
        "categories": "the categories reduced to one axis",
    }
    seen = listed([views[feature] for feature in findings.withheld])
    return f"The method saw only {seen}. Its sets were then judged on all the data."


def _filled_in(network: Network) -> str | None:
    space = network.space
    observed = space.observed if isinstance(space, Topics) else network.observed
    if observed is None:
        return None
    share = f"{observed.sum():,} of the {observed.size:,}"
    if isinstance(space, Categories):
        known = f"The category is known for {share} nodes. The others are taken as neutral."
    else:
        known = f"Only {share} opinions were observed. The others were filled in."
    return f"{known} They count in spread and extremism, but not in the test against chance."


def _moved_mean(network: Network) -> str | None:
    """Where nodes that no test sees shift the point from which extremism is measured."""
    linked = network.graph.out_degrees + network.graph.in_degrees > 0
    telling = linked if network.observed is None else linked & network.observed
    if not telling.any():
        return None
    if network.space is None:
        without = float(network.opinions[telling].mean())
        shift = abs(without - network.mean_opinion)
        effect = f"from {without:+z.2f} to {network.mean_opinion:+z.2f}"
    else:
        shift = network.space.extremism(np.flatnonzero(telling).astype(np.int32))
        effect = f"by {shift:.2f}"
    if shift < NOTABLE_SHIFT:
        return None
    unlinked, filled = (~linked).sum(), (linked & ~telling).sum()
    causes = [f"{counted(unlinked, 'node')} without edges"] if unlinked else []
    if filled and isinstance(network.space, Categories):
        causes.append(f"{counted(filled, 'node')} without a category")
    elif filled:
        causes.append(counted(filled, "filled-in opinion"))
    verb = "moves" if unlinked + filled == 1 else "move"
    text = f"{listed(causes)} {verb} everyone's mean opinion {effect}. Extremism is measured from that mean."
    return f"{text} --drop-isolates leaves out the nodes without edges." if unlinked else text


def _at_thresholds(findings: Findings) -> str | None:
    problem, numbered = findings.task.problem, list(enumerate(findings.chambers, start=1))
    limits = {
        "--max-spread": (problem.max_spread, attrgetter("spread")),
        "--min-extremism": (problem.min_extremism, attrgetter("extremism")),
    }
    reached = [
        f"{flag} {limit:g} ({'chambers' if ranks[1:] else 'chamber'} {listed(ranks)})"
        for flag, (limit, value_of) in limits.items()
        if (ranks := [str(n) for n, each in numbered if abs(value_of(each) - limit) < NEAR_THRESHOLD * limit])
    ]
    if not reached:
        return None
    return (
        f"A chamber that lies at a threshold may owe its size to it: {' and '.join(reached)}. "
        "Try other values before you compare sizes."
    )
