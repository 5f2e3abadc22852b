"""What ``ecdbench track`` prints: JSON for programs, a summary for people."""

import json
import textwrap
from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from ecdbench.cli.detect_json import finite, set_json
from ecdbench.core.text import counted, listed, printable
from ecdbench.detection.series.result import Period, Tracked
from ecdbench.detection.series.sentences import Narrator
from ecdbench.detection.series.tables import MOVES

JSON_FORMAT = 1
MOST_TIMELINES, MOST_EVENTS, WIDTH = 20, 40, 100


def as_json(tracked: Tracked) -> Iterator[str]:
    """In parts, since a long series has millions of members."""
    narrator = Narrator(tracked)
    answer = {
        "format": JSON_FORMAT,
        "method": tracked.method,
        "window": tracked.window,
        "searched": tracked.searched,
        "withheld": tracked.withheld,
        "timelines": [
            {
                "timeline": each.number,
                "periods": list(each.stages),
                "evidence": each.evidence,
                "gradual": each.gradual,
                "trend": each.trend,
                "sentence": narrator.timeline(each),
            }
            for each in tracked.timelines
        ],
        "events": list(map(asdict, tracked.events)),
    }
    yield json.dumps(finite(answer)).removesuffix("}") + ', "periods": ['
    for position, period in enumerate(tracked.periods):
        yield (", " if position else "") + json.dumps(_period_json(period))
    yield "]}"


def _period_json(period: Period) -> dict[str, Any]:
    graph, groups, chambers = period.network.graph, [], []
    for group in period.groups:
        moves = {name: list(map(str, getattr(group, name))) for name in MOVES}
        groups.append({"timeline": group.timeline, **_finite_set(period, group), **moves})
        if group.chamber is not None:
            chambers.append(
                {"timeline": group.timeline, **_finite_set(period, period.chambers[group.chamber])}
            )
    return {
        "period": period.name,
        "network": {"nodes": graph.node_count, "edges": graph.edge_count, "directed": graph.directed},
        "measures": period.measures,
        "groups": groups,
        "chambers": chambers,
    }


def _finite_set(period: Period, chamber: Any) -> dict[str, Any]:
    keys = set_json(period.task, chamber)
    return {name: it if name in ("members", "probabilities") else finite(it) for name, it in keys.items()}


def as_summary(tracked: Tracked) -> str:
    narrator, periods = Narrator(tracked), tracked.periods
    least, most = (pick(period.network.graph.node_count for period in periods) for pick in (min, max))
    nodes = f"{most:,}" if least == most else f"{least:,} to {most:,}"
    span = f"from {printable(periods[0].name)} to {printable(periods[-1].name)}"
    lines = [
        f"{counted(len(periods), 'period')} {span}, with {nodes} nodes each",
        f"{tracked.method} found {narrator.tally()}",
        *([f"{tracked.method} did not see the {listed(list(tracked.withheld))}"] if tracked.withheld else []),
    ]
    largest = sorted(tracked.timelines, key=lambda each: -sum(stage.size for stage in each.stages.values()))
    shown = sorted(largest[:MOST_TIMELINES], key=lambda each: each.number)
    for text in filter(None, [narrator.polarisation(), *map(narrator.timeline, shown)]):
        lines += ["", textwrap.fill(text, WIDTH, break_on_hyphens=False)]
    if largest[MOST_TIMELINES:]:
        lines += [
            "",
            f"--groups FILE lists all, with {counted(len(largest) - len(shown), 'smaller timeline')}.",
        ]
    if tracked.events:
        # Where there are too many, those of the chambers and of small timelines give way.
        numbers = {each.number for each in shown}
        ranked = sorted(
            tracked.events, key=lambda it: (it.kind.startswith("chamber"), numbers.isdisjoint(it.timelines))
        )
        chosen = set(ranked[:MOST_EVENTS])
        events = [(printable(event.period), event) for event in tracked.events if event in chosen]
        width = max(len(name) for name, _ in events)
        lines += ["", "Events", *(f"  {name:>{width}}  {narrator.event(event)}" for name, event in events)]
        if ranked[MOST_EVENTS:]:
            lines.append(f"  and {len(ranked) - MOST_EVENTS:,} more; --events FILE lists all")
    return "\n".join(lines)
