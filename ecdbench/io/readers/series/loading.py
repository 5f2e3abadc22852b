"""The way in for a series. Columns, scale and direction are settled once, and then the rows are cut."""

import logging
import re
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from dataclasses import fields, replace
from typing import Any

import numpy as np

from ecdbench.core.errors import InputError
from ecdbench.core.model.arrays import Floats, Nodes
from ecdbench.core.model.network import Dataset, Network
from ecdbench.core.model.series import Series
from ecdbench.core.text import counted, examples
from ecdbench.io.readers.cells import as_text, is_no_value
from ecdbench.io.readers.checking import check_network
from ecdbench.io.readers.formats.listing import Listing
from ecdbench.io.readers.ids import sorted_order
from ecdbench.io.readers.loading import built_dataset, read_network
from ecdbench.io.readers.notices import note, refusal, warn
from ecdbench.io.readers.opinions import nodes_named, opinions_by_node
from ecdbench.io.readers.options import ReadOptions, SeriesOptions
from ecdbench.io.readers.roles.opinion_columns import Stated
from ecdbench.io.readers.scaling import scaled_opinions
from ecdbench.io.readers.series.periods import MOST_PERIODS, Periods, Step, periods_of
from ecdbench.io.readers.series.rows import timed_rows
from ecdbench.io.readers.series.snapshots import listed_graphs
from ecdbench.io.readers.tables.table import Column

# Times with fewer edges each than this are moments, which need --every.
FEWEST_EDGES = 5


def read_series(
    graph: Any, opinions: Any, options: SeriesOptions, advance: Callable[[float], None] = lambda share: None
) -> Series:
    """A network for each period that has edges. ``advance`` hears each share of the work."""
    step = Step.of(options.every) if options.every else None
    if isinstance(graph, Iterator) or (isinstance(graph, np.ndarray) and graph.ndim == 3):
        graph = list(graph)
    graphs = listed_graphs(graph) or {}
    with _each_notice_once():
        if (
            graphs
            and opinions is None
            and all(isinstance(each, Network | Dataset) for each in graphs.values())
        ):
            return _of_networks(graphs, options)
        listing, stated = timed_rows(graph, opinions, options, step)
        advance(0.5)
        return _Cutter(listing, stated, options).series(step, lambda share: advance(share / 2))


def _of_networks(graphs: dict[str, Any], options: SeriesOptions) -> Series:
    if options.every:
        raise InputError("every cannot join networks that are already made; give their graphs and opinions")
    plain = ReadOptions(**{field.name: getattr(options, field.name) for field in fields(ReadOptions)})
    periods, given = periods_of("the networks", list(graphs), None), list(graphs.values())
    names, networks = (
        periods.names,
        [read_network(given[at], None, plain) for at in np.argsort(periods.positions)],
    )
    if len(names) < len(graphs) or len({(each.graph.directed, each.features) for each in networks}) > 1:
        raise InputError(
            "the networks must be of different periods, and alike in direction, weights and opinions"
        )
    return Series(names, networks)


class _Cutter:
    """Numbers everyone once, in the order of their ids, and builds each period from its rows."""

    def __init__(self, listing: Listing, stated: Stated, options: SeriesOptions) -> None:
        self.listing, self.stated, self.options = listing, stated, options
        self.scaled = scaled_opinions(stated, options)
        names = Column.of(stated.ids or ())
        ids, nodes = nodes_named(listing, names.values)
        is_stated = np.bincount(nodes[names.codes][~self.scaled.lacking], minlength=len(ids)) > 0
        check_network(listing, ids, is_stated, stated.name, options)
        order = sorted_order(ids)
        self.ids: list[Hashable] = [ids[at] for at in order.tolist()]
        self.number = np.argsort(order).astype(np.int32)
        self.person = self.number[nodes][names.codes]  # of each row of opinions

    def series(self, step: Step | None, advance: Callable[[float], None]) -> Series:
        periods, edge_rows, opinion_rows = self._rows_by_period(step)
        stated_in = [self._stated_in(rows) for rows in opinion_rows]
        # An opinion holds until the next one. Before a person's first, that one stands in.
        held = np.full((len(self.ids), self.scaled.values.shape[1]), np.nan)
        for people, values in reversed(stated_in):
            held[people] = np.where(np.isnan(values), held[people], values)
        options = self._settled(held, edge_rows)
        names, networks, borrowed = [], [], 0
        for position, (name, rows) in enumerate(zip(periods.names, edge_rows, strict=True)):
            people, values = stated_in[position] if self.stated.times else (rows[:0], held[:0])
            held[people] = np.where(np.isnan(values), held[people], values)
            listing, present = self._listing(name, rows, people)
            lacking = np.isnan(held[present]).all(axis=1)
            dropped = lacking & (options.missing == "drop")
            is_tie = (listing.sources != listing.targets) | (listing.things is not None)
            if (is_tie & ~dropped[listing.sources] & ~dropped[listing.targets]).any():
                borrowed += int(np.count_nonzero(~lacking)) - len(people) if self.stated.times else 0
                stated = replace(self.stated, name=f"{self.stated.name}, period {name}", ids=listing.ids)
                scaled = replace(self.scaled, values=held[present])
                networks.append(built_dataset(listing, stated, scaled, options, is_checked=True).network())
                names.append(name)
            advance(1 / len(edge_rows))
        if not networks:
            raise refusal(self.listing.name, "no period has an edge between two nodes with opinions")
        if borrowed:
            cause = f"in {counted(borrowed, 'case')} a node has edges but no opinion in a period"
            note(self.stated.name, f"{cause}; it keeps its last opinion, or before any takes its first")
        if empty := [name for name in periods.names if name not in {*names}]:
            note(
                self.listing.name,
                f"left out {counted(len(empty), 'period')} without edges: {examples(empty)}",
            )
        note(self.listing.name, f"{counted(len(names), 'period')}, from {names[0]} to {names[-1]}")
        return Series(names, networks)

    def _rows_by_period(self, step: Step | None) -> tuple[Periods, list[Nodes], list[Nodes]]:
        """Edges and opinions share one calendar. Fixed opinions are all in one list of rows."""
        listing, stated = self.listing, self.stated
        columns = [(each.name, each.times[1].mapped(as_text)) for each in (listing, stated) if each.times]
        for name, column in columns:
            if blank := [
                text for text in column.values if not text[4:] and (is_no_value(text) or text == "NaT")
            ]:
                rows = counted(np.count_nonzero(column.holds(*blank)), "row")
                raise refusal(name, f"the period is missing in {rows}; fill it in, or remove those rows")
        own = columns[0][1].values
        periods = periods_of(listing.name, [text for _, column in columns for text in column.values], step)
        of_edges, of_opinions = np.split(periods.positions, [len(own)])
        if not step and (count := len(set(of_edges))) > min(
            MOST_PERIODS, max(20, len(listing.sources) / FEWEST_EDGES)
        ):
            cause = f"its {len(listing.sources):,} edges have {count:,} different times"
            raise refusal(listing.name, f"{cause}; add --every to cut them into periods, as in --every month")
        if stated.times and not _meet(of_edges, of_opinions, periods.is_scale):
            cause = f"the first has {examples(own)} and the second {examples(columns[1][1].values)}"
            raise refusal(f"{listing.name} and {stated.name}", f"they share no period: {cause}")
        edges, *opinions = (
            _grouped(positions[column.codes], len(periods.names))
            for positions, (_, column) in zip((of_edges, of_opinions), columns, strict=False)
        )
        return periods, edges, opinions[0] if opinions else [np.arange(len(self.person), dtype=np.int32)]

    def _stated_in(self, rows: Nodes) -> tuple[Nodes, Floats]:
        """The people who state an opinion in these rows, and what it is."""
        rows = rows[~np.isnan(self.scaled.values[rows]).all(axis=1)]
        people, values, stated = self.person[rows], self.scaled.values[rows], self.stated
        if len(distinct := np.unique(people)) == len(people):
            return people, values
        listing = replace(self.listing, ids=[self.ids[person] for person in distinct.tolist()])
        part = replace(
            stated,
            ids=[self.ids[person] for person in people.tolist()],
            values=stated.values.only(rows),
            place=lambda row: stated.place(int(rows[row])),
        )
        try:
            return distinct, opinions_by_node(listing, part, values, self.options.repeated_opinions)[1]
        except InputError as fault:
            hint = (
                "; for opinions that change, give their table a column of periods, named as that of the edges"
            )
            raise (fault if stated.times else InputError(f"{fault}{hint}")) from None

    def _settled(self, held: Floats, edge_rows: list[Nodes]) -> SeriesOptions:
        """The options that make all periods alike."""
        listing, options = self.listing, self.options
        linked = np.zeros(len(listing.ids), dtype=bool)
        linked[listing.sources] = linked[listing.targets] = True
        people = self.number[: len(linked)][linked]
        lacking = people[np.isnan(held[people]).all(axis=1)]
        # A long panel always has a few gaps. More of them point to ids that do not match.
        if self.stated.times and options.missing == "error" and 0 < len(lacking) <= max(1, len(people) / 20):
            who = f"{counted(len(lacking), 'node')} with no opinion in any period"
            shown = examples(self.ids[person] for person in lacking)
            warn(
                self.stated.name,
                f"left out {who} ({shown}); --missing neutral or --missing propagate keeps them",
            )
            options = replace(options, missing="drop")
        if (
            options.directed is None
            and listing.directed is None
            and not (options.reverse or options.two_mode)
        ):
            directed = any(map(self._has_reverse, edge_rows))
            guess = (
                "directed, as some edges have their reverse"
                if directed
                else "undirected, as no edge has its reverse"
            )
            note(
                listing.name,
                f"taken as {guess} in the same period; if not, add --{'un' if directed else ''}directed",
            )
            options = replace(options, directed=directed)
        return options

    def _has_reverse(self, rows: Nodes) -> bool:
        sources, targets = (
            self.listing.sources[rows].astype(np.int64),
            self.listing.targets[rows].astype(np.int64),
        )
        up, down = (sources << 32 | targets)[sources < targets], (targets << 32 | sources)[sources > targets]
        return bool(np.isin(up, down).any())

    def _listing(self, period: str, rows: Nodes, others: Nodes) -> tuple[Listing, Nodes]:
        """A period has the people of its edges, and the ``others`` who state an opinion in it."""
        whole = self.listing
        sources, targets = self.number[whole.sources[rows]], self.number[whole.targets[rows]]
        is_present = np.zeros(len(self.ids), dtype=bool)
        is_present[sources] = is_present[targets] = is_present[others] = True
        node_of, present = (
            np.cumsum(is_present, dtype=np.int32) - 1,
            np.flatnonzero(is_present).astype(np.int32),
        )
        listing = Listing(
            f"{whole.name}, period {period}",
            [self.ids[person] for person in present.tolist()],
            node_of[sources],
            node_of[targets],
            whole.directed,
            "kept",
            whole.from_file,
            None if whole.mutual is None else whole.mutual[rows],
            weights=None if whole.weights is None else whole.weights[rows],
            things=None if whole.things is None else whole.things[rows],
            why_directed=whole.why_directed,
        )
        return listing, present


def _meet(one: Nodes, other: Nodes, is_scale: bool) -> bool:
    """Whether two sets of periods share one, or on a scale of numbers or dates at least overlap."""
    return bool(
        np.isin(one, other).any() or (is_scale and one.min() <= other.max() and other.min() <= one.max())
    )


def _grouped(positions: Nodes, count: int) -> list[Nodes]:
    """The rows of each period."""
    order = np.argsort(positions.astype(np.min_scalar_type(count)), kind="stable").astype(np.int32)
    return np.split(order, np.cumsum(np.bincount(positions, minlength=count))[:-1])


@contextmanager
def _each_notice_once() -> Iterator[None]:
    """What is said of one period is said of most. Show it for the first, and count the others."""
    log, kinds = logging.getLogger("ecdbench.io.readers"), dict[tuple[str, int], list[logging.LogRecord]]()

    def hold(record: logging.LogRecord) -> bool:
        message = record.getMessage().partition(": ")[2]
        kinds.setdefault((re.sub(r"\d[\d,.]*|s\b", "", message), record.levelno), []).append(record)
        return False

    log.addFilter(hold)
    try:
        yield
    finally:
        log.removeFilter(hold)
        for first, *others in kinds.values():
            more = f" (and likewise {counted(len(others), 'more time')})" if others else ""
            log.log(first.levelno, "%s%s", first.getMessage(), more)
