"""The page of ``ecdbench detect --html``."""

from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

from ecdbench.core.model.chamber import Chamber
from ecdbench.core.referee.task import Task
from ecdbench.detection.result import Findings
from ecdbench.detection.wording.cautions import cautions
from ecdbench.detection.wording.descriptions import describe, remarks
from ecdbench.detection.wording.ties import ties_of
from ecdbench.io.writers.destinations import text_output
from ecdbench.report.network.conditions import Condition, conditions_of
from ecdbench.report.network.drawing import OPINION_COLOURS, Drawing, drawing_of
from ecdbench.report.network.figures import chance_chart, firmness_chart, growth_chart, opinion_chart
from ecdbench.report.network.measures import measures_section
from ecdbench.report.network.neighbourhood import Neighbourhood, neighbourhood_of
from ecdbench.report.network.overview import overview_of
from ecdbench.report.network.roles import Roles, name_of, roles_in
from ecdbench.report.network.sides import sides_of
from ecdbench.report.style.charts import Chart
from ecdbench.report.style.pages import framed, html_text

MOST_SECTIONS = 10
MOST_MEMBERS_LISTED = 1000


@dataclass(frozen=True)
class ChamberSection:
    """All that the page shows of one set."""

    chamber: Chamber
    conditions: list[Condition]
    scene: Neighbourhood
    drawing: Drawing
    charts: list[Chart]
    roles: Roles
    cautions: list[str]


def write_page(path: Path, detection: Findings) -> None:
    """Write the chambers, or without any the nearest miss, as one HTML file that works offline."""
    page = page_html(detection)
    with text_output(Path(path)) as stream:
        stream.write(page)


def page_html(detection: Findings) -> str:
    chambers, network, significance = detection.chambers, detection.network, detection.significance
    shown = chambers[:MOST_SECTIONS] or filter(None, [detection.nearest_miss])
    chamber_of = np.zeros(network.graph.node_count, dtype=np.int32)
    for number, chamber in enumerate(chambers, start=1):
        chamber_of[chamber.nodes] = number
    is_census = detection.top == "all"
    return html_text(
        "report/network/page.jinja",
        detection=detection,
        network=network,
        overview=overview_of(network, chamber_of) if is_census else None,
        sides=sides_of(network, chamber_of) if is_census and chambers else [],
        sections=[_section(f"set-{rank}", detection.task, chamber) for rank, chamber in enumerate(shown, 1)],
        chance=chance_chart(chambers[0], significance)
        if chambers and significance and not is_census
        else None,
        whole=measures_section(network),
        advice=" ".join(remarks(detection, describe(detection))),
        title_of=lambda rank, each: f"Set {rank}" if each.beyond_chance is False else f"Chamber {rank}",
        name_of=partial(name_of, network),
        opinion_colours=OPINION_COLOURS,
        most_listed=MOST_MEMBERS_LISTED,
    )


def notebook_html(detection: Findings) -> str:
    return framed(page_html(detection))


def _section(name: str, task: Task, chamber: Chamber) -> ChamberSection:
    network = task.network
    scene, roles = neighbourhood_of(chamber), roles_in(network, chamber)
    charts = (
        opinion_chart(name, network, chamber),
        firmness_chart(name, roles.firmness),
        growth_chart(name, task, chamber),
    )
    return ChamberSection(
        chamber,
        conditions_of(chamber, task),
        scene,
        drawing_of(network, scene),
        list(filter(None, charts)),
        roles,
        cautions(chamber, *ties_of(network.graph, [chamber])) if chamber.valid else [],
    )
