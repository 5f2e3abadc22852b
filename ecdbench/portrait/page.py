"""The page of ``ecdbench detect --html``."""

from dataclasses import dataclass
from pathlib import Path

from ecdbench.detection.result import Detection
from ecdbench.judging.task import Task
from ecdbench.model.chamber import Chamber
from ecdbench.portrait.charts import chance_chart, growth_chart, opinion_chart
from ecdbench.portrait.conditions import Condition, conditions_of
from ecdbench.portrait.drawing import OPINION_COLOURS, Drawing, drawing_of
from ecdbench.portrait.surroundings import Surroundings, surroundings_of
from ecdbench.presentation.charts import Chart
from ecdbench.presentation.pages import write_html

MOST_PORTRAITS = 10
MOST_MEMBERS_LISTED = 1000


@dataclass(frozen=True)
class Portrait:
    """All that the page shows of one set."""

    chamber: Chamber
    conditions: list[Condition]
    scene: Surroundings
    drawing: Drawing
    charts: list[Chart]


def write_page(path: Path, detection: Detection) -> None:
    """Write the chambers, or without any the nearest miss, as one HTML file that works offline."""
    chambers, significance = detection.chambers, detection.significance
    shown = chambers[:MOST_PORTRAITS] or filter(None, [detection.nearest_miss])
    write_html(
        Path(path),
        "portrait/page.jinja",
        detection=detection,
        network=detection.network,
        portraits=[
            _portrait(f"set-{rank}", detection.task, chamber) for rank, chamber in enumerate(shown, 1)
        ],
        chance=chance_chart(chambers[0], significance) if chambers and significance else None,
        opinion_colours=OPINION_COLOURS,
        most_listed=MOST_MEMBERS_LISTED,
    )


def _portrait(name: str, task: Task, chamber: Chamber) -> Portrait:
    scene = surroundings_of(chamber)
    charts = filter(None, [opinion_chart(name, task.network, chamber), growth_chart(name, task, chamber)])
    return Portrait(
        chamber, conditions_of(chamber, task), scene, drawing_of(task.network, scene), list(charts)
    )
