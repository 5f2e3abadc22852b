"""The answer as a whole, and each of its sets, in the words that the terminal and the page share."""

from dataclasses import dataclass

from ecdbench.core.model.chamber import Chamber, LikeMindedGroup
from ecdbench.core.model.graph import Graph
from ecdbench.core.model.spaces import Stance
from ecdbench.core.text import counted, listed
from ecdbench.detection.result import Findings
from ecdbench.detection.wording.cautions import GRADUAL, cautions, general_cautions, open_groups
from ecdbench.detection.wording.flows import Flow, flows_of
from ecdbench.detection.wording.opinions import opinion_line, stances_of
from ecdbench.detection.wording.thresholds import misses_in_brief, why_no_chamber

TRY_ALL = (
    "Even noise has a most isolated set. --all looks for the groups and chambers that are beyond chance."
)


@dataclass(frozen=True)
class Description:
    """One set of the answer: a group, or without groups a chamber or the nearest miss.

    ``core`` is a group's chamber, with its ``core_flow``, and ``reasons`` say why a group has none.
    """

    number: int
    title: str
    whole: Chamber
    core: Chamber | None
    core_number: int | None
    gradual: bool
    stances: tuple[Stance, ...]
    opinions: str
    flow: Flow
    core_flow: Flow | None
    reasons: list[str]
    cautions: list[str]

    @property
    def is_group(self) -> bool:
        return isinstance(self.whole, LikeMindedGroup)

    @property
    def sizes(self) -> str:
        members = counted(self.whole.size, "member")
        if self.core is None:
            return f"{members}, and no chamber" if self.is_group else members
        who = "all of whom" if self.core.size == self.whole.size else f"of whom {self.core.size:,}"
        return f"{members}, {who} form chamber {self.core_number}"

    @property
    def misses(self) -> str:
        return misses_in_brief(self.whole)


def describe(findings: Findings) -> list[Description]:
    """The groups, else the chambers, else the nearest miss."""
    sets = findings.groups or findings.chambers or list(filter(None, [_nearest_miss(findings)]))
    graph = findings.network.graph
    core_flows = flows_of(graph, findings.chambers) if findings.groups else []
    return [
        _described(findings, number, each, flow, core_flows)
        for number, (each, flow) in enumerate(zip(sets, flows_of(graph, sets), strict=True), 1)
    ]


def _described(
    findings: Findings, number: int, whole: Chamber, flow: Flow, core_flows: list[Flow]
) -> Description:
    position, gradual, reasons, warnings = None, False, [], []
    if isinstance(whole, LikeMindedGroup):
        title, position, gradual = f"Group {number}", whole.chamber, whole.gradual
        if gradual:
            warnings = [GRADUAL]
        if position is None:
            reasons = why_no_chamber(findings.network, whole)
    elif not whole.valid:
        title = "The nearest miss"
    else:
        title = f"Set {number}" if whole.beyond_chance is False else f"Chamber {number}"
        warnings = cautions(whole, flow)
    stances = stances_of(findings.task, whole)
    return Description(
        number=number,
        title=title,
        whole=whole,
        core=None if position is None else findings.chambers[position],
        core_number=None if position is None else position + 1,
        gradual=gradual,
        stances=stances,
        opinions=opinion_line(findings.task, whole, stances),
        flow=flow,
        core_flow=None if position is None else core_flows[position],
        reasons=reasons,
        cautions=warnings,
    )


def remarks(findings: Findings, described: list[Description]) -> list[str]:
    """The cautions on the whole answer, and what to try where it could mislead."""
    found = general_cautions(findings, has_sets=bool(described))
    if findings.groups:
        cores = [each.core_flow for each in described]
        return [*open_groups([each.flow for each in described], cores), *found]
    doubtful = findings.top != "all" and any(each.cautions for each in described)
    return [*found, TRY_ALL] if doubtful else found


def tally(findings: Findings) -> str:
    """What was found, as the object of a sentence."""
    count, real = len(findings.chambers), sum(each.beyond_chance is not False for each in findings.chambers)
    if findings.groups:
        return f"{counted(len(findings.groups), 'group')} beyond chance, with {_or_no(count, 'chamber')}"
    if not count:
        return "no group and no chamber" if findings.top == "all" else "no chamber"
    if count == real:
        return f"{counted(count, 'chamber')} beyond chance"
    if count == 1:
        return "1 set that chance could explain"
    return f"{count} sets, of which {real or 'none'} {'are' if real > 1 else 'is'} beyond chance"


def edges_of(graph: Graph) -> str:
    """
    >>> edges_of(Graph.from_edges([0, 1], [1, 2], directed=False))
    '2 undirected edges'
    """
    count, kind = (graph.edge_count, "directed") if graph.directed else (graph.edge_count // 2, "undirected")
    return counted(count, f"weighted {kind} edge" if graph.weighted else f"{kind} edge")


def chance_ruled_out(graph: Graph) -> str:
    weights = " and randomly dealt weights" if graph.weighted else ""
    return (
        "Beyond chance means that two explanations are ruled out. One is edges placed at random, with the "
        f"same degrees{weights}. The other is the observed opinions dealt at random among the nodes that "
        "have edges. It says nothing of causes."
    )


def gradual_remark(findings: Findings) -> str | None:
    """Which groups homophily could explain."""
    numbers = [str(number) for number, group in enumerate(findings.groups, start=1) if group.gradual]
    if not numbers:
        return None
    if len(numbers) == 1:
        which = f"Group {numbers[0]} has"
    else:
        which = (
            "Every group has" if len(numbers) == len(findings.groups) else f"Groups {listed(numbers)} have"
        )
    return (
        f"{which} a gradual border, across which opinions change little by little. Homophily alone, the "
        "habit of linking to people with similar views, could explain such a group and its chamber."
    )


def no_chamber_reason(findings: Findings) -> str:
    """Why there is none, as a clause."""
    miss = _nearest_miss(findings)
    if findings.groups:
        return "no group has a core that meets the thresholds and is beyond chance"
    if miss is not None:
        return f"the nearest miss is a set of {miss.size:,}: {', and '.join(map(str, miss.misses))}"
    if findings.top == "all":
        return "no group was found that keeps to itself and is like-minded beyond chance"
    return f"{findings.method} proposed no set"


def _nearest_miss(findings: Findings) -> Chamber | None:
    """Where only sets beyond chance were sought, any other is not worth a look: no threshold lets it in."""
    miss = findings.nearest_miss
    return None if miss is None or (findings.top == "all" and not miss.beyond_chance) else miss


def _or_no(count: int, noun: str) -> str:
    return counted(count, noun) if count else f"no {noun}"
