"""The answer as tidy rows, of which the first names the columns. CSV files and data frames share them."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ecdbench.core.model.spaces import Categories
from ecdbench.detection.series.result import Tracked
from ecdbench.io.writers.members import written_opinions, written_probabilities

Rows = Iterator[tuple[Any, ...]]

MOVES = ("joined", "left", "arrived", "departed")
_FIGURES = ("isolation", "spread", "extremism", "evidence", "gradual")


def group_rows(tracked: Tracked) -> Rows:
    """A row for each timeline and period. With categories, the opinion is the commonest one."""
    yield ("period", "timeline", "size", "chamber_size", "opinion", *_FIGURES, *MOVES)
    for period in tracked.periods:
        space = period.network.space
        for group in period.groups:
            yield (
                period.name,
                group.timeline,
                group.size,
                0 if group.chamber is None else period.chambers[group.chamber].size,
                space.names[space.counts(group.nodes).argmax()]
                if isinstance(space, Categories)
                else group.mean_opinion,
                *(getattr(group, name) for name in _FIGURES),
                *(len(getattr(group, name)) for name in MOVES),
            )


def member_rows(tracked: Tracked) -> Rows:
    """A row for each member and period."""
    yield ("period", "id", "timeline", "in_chamber", "probability", "opinion", "status")
    for period in tracked.periods:
        for group in period.groups:
            core = () if group.chamber is None else period.chambers[group.chamber].nodes
            status = dict.fromkeys(group.joined, "joined") | dict.fromkeys(group.arrived, "arrived")
            columns = (
                np.isin(group.nodes, core).tolist(),
                written_probabilities(group),
                written_opinions(period.network, group.nodes),
            )
            usual = "first" if period is tracked.periods[0] else "stayed"
            for member, *cells in zip(group.members, *columns, strict=True):
                yield (period.name, member, group.timeline, *cells, status.get(member, usual))


def event_rows(tracked: Tracked) -> Rows:
    """A row for each event. ``other`` is the timeline that a merge ends or a split starts."""
    yield ("period", "kind", "timeline", "other")
    for event in tracked.events:
        yield (event.period, event.kind, *(*event.timelines, None)[:2])


def period_rows(tracked: Tracked) -> Rows:
    """A row for each period, with the measures of its network. An undirected edge counts twice."""
    yield ("period", "nodes", "edges", "groups", "chambers", "in_groups", *tracked.periods[0].measures)
    for period in tracked.periods:
        graph, members = period.network.graph, sum(group.size for group in period.groups)
        counts = (graph.node_count, graph.edge_count, len(period.groups), len(period.chambers), members)
        yield (period.name, *counts, *period.measures.values())


TABLES = {"groups": group_rows, "members": member_rows, "events": event_rows, "periods": period_rows}
