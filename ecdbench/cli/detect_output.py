"""What ``ecdbench detect`` prints for people."""

import shutil
import sys
import textwrap

from ecdbench.core.model.chamber import Chamber
from ecdbench.core.model.network import Network
from ecdbench.core.model.spaces import Categories
from ecdbench.core.referee.task import LEAST_EVIDENCE
from ecdbench.core.text import counted, percent, printable
from ecdbench.detection.result import Findings
from ecdbench.detection.search import Top
from ecdbench.detection.significance import Significance
from ecdbench.detection.wording.descriptions import (
    Description,
    chance_ruled_out,
    describe,
    edges_of,
    gradual_remark,
    no_chamber_reason,
    remarks,
    tally,
)
from ecdbench.detection.wording.opinions import brief_opinions

MEMBERS_SHOWN = 12
# Up to so many groups get a paragraph each. More get a table, which has a limit of its own.
MOST_PARAGRAPHS, MOST_ROWS = 6, 25
WIDEST_PROSE = 110


def as_summary(findings: Findings) -> str:
    network, described = findings.network, describe(findings)
    paragraphs = [
        [
            ", ".join(
                [counted(network.graph.node_count, "node"), edges_of(network.graph), _opinions_of(network)]
            ),
            f"{findings.method} found {tally(findings)}, in {findings.detect_seconds:.3f} s",
            *(f"  {printable(name)}: {printable(value)}" for name, value in findings.notes.items()),
        ]
    ]
    if gradual := gradual_remark(findings):
        paragraphs.append(_prose(gradual))
    if len(findings.groups) > MOST_PARAGRAPHS:
        paragraphs += [_table(findings, described), *_reasons(described)]
    elif findings.groups:
        paragraphs += map(_group, described)
    elif findings.chambers:
        paragraphs += [_chamber(findings, each) for each in described]
    if findings.significance:
        paragraphs.append(_prose(_permutation_test(findings.significance, findings.top)))
    closing = remarks(findings, described)
    if findings.groups:
        closing.append(_levels(findings))
    if any(each.whole.beyond_chance for each in described) and (findings.groups or findings.chambers):
        closing.append(chance_ruled_out(network.graph))
    paragraphs += [_prose(text) for text in closing]
    return "\n\n".join(map("\n".join, paragraphs))


def notices(findings: Findings, *, summarised: bool) -> list[str]:
    """What goes to standard error: that there is no chamber, and the cautions that no summary shows."""
    lines = [] if findings.chambers else [f"no chamber found; {no_chamber_reason(findings)}"]
    if summarised:
        return lines
    described = describe(findings)
    if not findings.groups:  # The cautions on groups are among the remarks.
        lines += [f"{each.title}: {text}" for each in described for text in each.cautions]
    return lines + list(filter(None, [gradual_remark(findings), *remarks(findings, described)]))


def _opinions_of(network: Network) -> str:
    if network.space is None:
        return f"mean opinion {network.mean_opinion:+z.3f}"
    if isinstance(network.space, Categories):
        return f"{len(network.space.names):,} categories"
    return f"{counted(len(network.space.names), 'opinion')} a node"


def _chamber(findings: Findings, described: Description) -> list[str]:
    problem, chamber = findings.task.problem, described.whole
    finding = "beyond chance" if chamber.beyond_chance else "no more than chance gives"
    lines = [
        f"{described.title}: {described.sizes}",
        *_opinion_lines(described),
        *_tie_lines(described),
        f"  evidence   {chamber.evidence:<6,.1f}  {finding}; at least {LEAST_EVIDENCE:.1f} is needed",
        f"  isolation  {chamber.isolation:.4f}  {described.flow.amounts}",
        f"  spread     {chamber.spread:.4f}  at most {problem.max_spread:g}",
        f"  extremism  {chamber.extremism:.4f}  at least {problem.min_extremism:g}",
        _members(chamber, "--members"),
    ]
    if chamber.components > 1:
        lines.append(f"  pieces     {chamber.components:,}")
    return lines + _marked(described.cautions)


def _group(described: Description) -> list[str]:
    lines = [
        f"{described.title}: {described.sizes}",
        *_opinion_lines(described),
        *_tie_lines(described),
        f"  group      {_figures(described.whole)}",
    ]
    if described.core is None:
        lines += _prose(f"None. {' '.join(described.reasons)}", "  chamber    ")
    elif described.core.size < described.whole.size:
        lines.append(f"  chamber    {_figures(described.core)}")
    warnings = ["Its border is gradual, so homophily alone could explain it."] if described.gradual else []
    return [*lines, _members(described.whole, "--groups"), *_marked(warnings)]


def _opinion_lines(described: Description) -> list[str]:
    whole, text = described.whole, described.opinions
    if whole.observed is not None and whole.observed < whole.size:
        text += f"; observed for {whole.observed:,} of the members"
    return _prose(text, "  opinions   ")


def _tie_lines(described: Description) -> list[str]:
    flow = described.flow
    return _prose(flow.shares, "  ties       ") + (_prose(flow.hearing, " " * 13) if flow.hearing else [])


def _figures(chamber: Chamber) -> str:
    return (
        f"isolation {chamber.isolation:.4f}  spread {chamber.spread:.4f}  "
        f"extremism {chamber.extremism:.4f}  evidence {chamber.evidence:,.1f}"
    )


def _members(chamber: Chamber, flag: str) -> str:
    ids = chamber.graph.ids
    shown = ", ".join(printable(ids[node]) for node in chamber.nodes[:MEMBERS_SHOWN].tolist())
    if chamber.size > MEMBERS_SHOWN:
        shown += f" and {chamber.size - MEMBERS_SHOWN:,} more ({flag} FILE lists all)"
    return f"  members    {shown}"


def _table(findings: Findings, described: list[Description]) -> list[str]:
    inside = "weight inside" if findings.network.graph.weighted else "edges inside"
    rows = [("group", "members", inside, "evidence", "gradual", "chamber", "opinions")]
    rows += [
        (
            str(each.number),
            f"{each.whole.size:,}",
            percent(each.flow.kept),
            f"{each.whole.evidence:,.1f}",
            "yes" if each.gradual else "no",
            f"no. {each.core_number}: {counted(each.core.size, 'member')}"
            if each.core
            else f"none: {each.misses}",
            brief_opinions(findings.network, each.whole, each.stances),
        )
        for each in described[:MOST_ROWS]
    ]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = [
        "  ".join(
            f"{cell:{side}{width}}" for cell, side, width in zip(row, ">>>><<<", widths, strict=True)
        ).rstrip()
        for row in rows
    ]
    if rest := described[MOST_ROWS:]:
        members, cores = sum(each.whole.size for each in rest), sum(each.core is not None for each in rest)
        lines.append(
            f"... and {len(rest):,} more, with {counted(members, 'member')} and {counted(cores, 'chamber')}."
        )
    return [*lines, "--groups FILE lists the members of every group, and --html FILE shows them."]


def _reasons(described: list[Description]) -> list[list[str]]:
    """Those of the first group with each kind of miss."""
    first = {each.misses: each for each in reversed(described) if each.reasons}
    without = sorted(first.values(), key=lambda each: each.number)
    return [_prose(f"{each.title} has no chamber. {' '.join(each.reasons)}") for each in without]


def _levels(findings: Findings) -> str:
    problem = findings.task.problem
    return (
        "A group keeps to itself and is like-minded, both beyond chance. Its chamber is the core of it "
        f"whose spread is at most {problem.max_spread:g} and whose extremism is at least "
        f"{problem.min_extremism:g}."
    )


def _permutation_test(test: Significance, top: Top) -> str:
    wanted = "a chamber" if top == "all" else "a set that meets the thresholds"
    opening = f"The best set's p-value is {test.p_value:.4f}."
    shuffles = f"{counted(test.shuffles, 'shuffle')} of the opinions"
    if test.chance_isolation is None:
        return f"{opening} Of {shuffles}, none had {wanted}."
    return (
        f"{opening} Of {shuffles}, {test.shuffles_with_chamber} had {wanted}, "
        f"with a median isolation of {test.chance_isolation:.4f}."
    )


def _marked(cautions: list[str]) -> list[str]:
    return [line for text in cautions for line in _prose(text, "  ! ")]


def _prose(text: str, label: str = "") -> list[str]:
    """Folded for a terminal. In a file or a pipe a paragraph stays on one line, where it can be searched."""
    if not sys.stdout.isatty():
        return [label + text]
    width = min(max(shutil.get_terminal_size().columns - 1, 40), WIDEST_PROSE)
    return textwrap.wrap(
        text, width, initial_indent=label, subsequent_indent=" " * len(label), break_on_hyphens=False
    )
