"""The page of ``ecdbench track --html``."""

from pathlib import Path

from ecdbench.detection.series.result import Tracked
from ecdbench.detection.series.tables import MOVES, period_rows
from ecdbench.io.writers.destinations import text_output
from ecdbench.report.series.charts import measures_chart, polarisation_chart, timeline_charts
from ecdbench.report.series.flow import flow_chart
from ecdbench.report.series.scene import Scene
from ecdbench.report.style.pages import html_text

MOST_EVENTS = 200


def write_page(path: Path, tracked: Tracked, command: str = "") -> None:
    """Write the history as one HTML file that works offline."""
    page = page_html(tracked, command)
    with text_output(Path(path)) as stream:
        stream.write(page)


def page_html(tracked: Tracked, command: str = "") -> str:
    scene = Scene(tracked)
    columns, *rows = period_rows(tracked)
    drawn = {timeline.number for timeline in scene.drawn}
    events = [event for event in tracked.events if not drawn.isdisjoint(event.timelines)][:MOST_EVENTS]
    return html_text(
        "report/series/page.jinja",
        command=command,
        tracked=tracked,
        scene=scene,
        narrator=scene.narrator,
        polarisation=polarisation_chart(scene),
        charts=[flow_chart(scene), *timeline_charts(scene)] if tracked.timelines else [],
        measures=measures_chart(scene),
        events=[event for event in events if not event.kind.startswith("chamber")],
        chamber_events=[event for event in events if event.kind.startswith("chamber")],
        columns=columns,
        rows=rows,
        moves=MOVES,
    )
