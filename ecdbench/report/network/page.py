"""The page of ``ecdbench detect --html``."""

from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from ecdbench.core.model.spaces import Topics
from ecdbench.core.text import counted, number
from ecdbench.detection.result import Findings
from ecdbench.detection.wording.descriptions import (
    Description,
    chance_ruled_out,
    edges_of,
    gradual_remark,
    remarks,
)
from ecdbench.detection.wording.flows import Flow
from ecdbench.detection.wording.opinions import brief_opinions, short_name
from ecdbench.io.writers.destinations import text_output
from ecdbench.report.network.answer import Answer
from ecdbench.report.network.colours import OPINION_COLOURS, ink_on, opinion_colour
from ecdbench.report.network.conditions import Condition, conditions_of
from ecdbench.report.network.discs import discs_of
from ecdbench.report.network.drawing import Drawing, network_drawing, set_drawing
from ecdbench.report.network.figures import chance_chart, growth_chart, opinion_chart
from ecdbench.report.network.measures import measures_section
from ecdbench.report.network.mixing import mixing_of
from ecdbench.report.network.neighbourhood import Neighbourhood, neighbourhood_of
from ecdbench.report.network.nodes import name_of, opinion_of
from ecdbench.report.network.roles import Roles, roles_in
from ecdbench.report.network.sides import sides_of
from ecdbench.report.network.topics import plane_of, topic_table
from ecdbench.report.style.charts import Chart
from ecdbench.report.style.pages import framed, html_text

MOST_SECTIONS = 10
MOST_MEMBERS_LISTED = 1000
MOST_NODES_DRAWN = 2000


@dataclass(frozen=True)
class Section:
    """All that the page shows of one set.

    ``conditions`` and ``flow`` are those of a group's chamber, where it has one. Of several opinions, the
    tables of people give the one on ``topic``.
    """

    described: Description
    conditions: list[Condition]
    flow: Flow
    scene: Neighbourhood
    drawing: Drawing
    charts: list[Chart]
    roles: Roles
    topic: int | None


def write_page(path: Path, findings: Findings, command: str = "") -> None:
    """Write the groups, else the chambers, else the nearest miss, as one HTML file that works offline."""
    page = page_html(findings, command)
    with text_output(Path(path)) as stream:
        stream.write(page)


def page_html(findings: Findings, command: str = "") -> str:
    answer, network = Answer(findings), findings.network
    chambers, significance = findings.chambers, findings.significance
    has_histogram = chambers and findings.top != "all"  # With "all", shuffles are ranked by evidence.
    return html_text(
        "report/network/page.jinja",
        command=command,
        findings=findings,
        network=network,
        answer=answer,
        headline=_headline(findings),
        searched=f"{counted(network.graph.node_count, 'node')} and {edges_of(network.graph)}",
        gradual=gradual_remark(findings),
        remarks=remarks(findings, answer.sets),
        chance_ruled_out=chance_ruled_out(network.graph),
        **_overviews(findings, answer),
        sections=[_section(answer, each) for each in answer.sets[:MOST_SECTIONS]],
        chance=chance_chart(chambers[0], significance) if significance and has_histogram else None,
        whole=measures_section(network),
        name_of=partial(name_of, network),
        opinion_of=partial(opinion_of, network),
        brief_opinions=partial(brief_opinions, network),
        short_name=short_name,
        number=number,
        ink_on=ink_on,
        opinion_colour=opinion_colour,
        opinion_colours=OPINION_COLOURS,
        most_listed=MOST_MEMBERS_LISTED,
    )


def notebook_html(findings: Findings) -> str:
    return framed(page_html(findings))


def _headline(findings: Findings) -> str:
    groups, chambers = findings.groups, findings.chambers
    if groups:
        found, single = counted(len(groups), "like-minded group"), len(groups) == 1
        if all(group.gradual for group in groups):
            return f"{found} that homophily alone could explain"
        if len(chambers) == len(groups):
            return f"{found}, {'with' if single else 'each with'} an echo chamber"
        return (
            f"{found}, {len(chambers):,} with an echo chamber"
            if chambers
            else f"{found}, but no echo chamber"
        )
    real = [each for each in chambers if each.beyond_chance is not False]
    if not real:
        return "No echo chamber beyond chance" if chambers else "No echo chamber found"
    if len(real) == 1:
        return f"An echo chamber of {counted(real[0].size, 'member')}"
    return counted(len(real), "echo chamber")


def _overviews(findings: Findings, answer: Answer) -> dict[str, Any]:
    """The parts that show all sets at once. Each is None where it would say nothing."""
    space, asks_all = answer.network.space, findings.top == "all"
    linked = np.flatnonzero(answer.linked).astype(np.int32)
    several = asks_all and bool(findings.groups or findings.chambers)
    return {
        "picture": network_drawing(answer, linked)
        if asks_all and 0 < len(linked) <= MOST_NODES_DRAWN
        else None,
        "discs": discs_of(answer) if several and len(linked) > MOST_NODES_DRAWN else None,
        "sides": sides_of(answer) if several else None,
        "mixing": mixing_of(answer) if several or len(answer.sets) > 1 else None,
        "plane": plane_of(answer, space) if isinstance(space, Topics) else None,
        "topics": topic_table(answer, space) if isinstance(space, Topics) and len(answer.sets) > 1 else None,
    }


def _section(answer: Answer, described: Description) -> Section:
    network, whole, name = answer.network, described.whole, f"set-{described.number}"
    scene, space = neighbourhood_of(whole), network.space
    charts = (
        opinion_chart(name, network, whole) if space is None else None,
        growth_chart(name, answer.task, whole),
    )
    topic = None
    if isinstance(space, Topics):
        topic = space.names.index(described.stances[0].name) if described.stances else 0
    return Section(
        described,
        conditions_of(described.core or whole, answer.task),
        described.core_flow or described.flow,
        scene,
        set_drawing(answer, scene),
        list(filter(None, charts)),
        roles_in(network, whole),
        topic,
    )
