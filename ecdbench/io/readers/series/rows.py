"""Every kind of input as one list of edges and one of opinions, with a time for each row."""

import os
from collections.abc import Hashable, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ecdbench.core.errors import InputError
from ecdbench.core.text import examples, quoted
from ecdbench.io.readers.cells import as_text
from ecdbench.io.readers.formats.listing import Listing
from ecdbench.io.readers.formats.opening import open_file
from ecdbench.io.readers.loading import ties_and_opinions
from ecdbench.io.readers.notices import note, refusal
from ecdbench.io.readers.opinions import ids_in_order
from ecdbench.io.readers.options import SeriesOptions
from ecdbench.io.readers.roles.opinion_columns import Stated
from ecdbench.io.readers.roles.settling import node_labels
from ecdbench.io.readers.series.periods import Step
from ecdbench.io.readers.series.snapshots import by_period, files_in, is_folder, listed_graphs, slices_of
from ecdbench.io.readers.tables.table import Column

_NO_EDGES = ("it has no nodes", "it has a header and no edges", "the file is empty")
_OPINION_OPTIONS = ("opinion_column", "id_column", "categories", "separator", "encoding", "ignore_case")


def timed_rows(
    graph: Any, opinions: Any, options: SeriesOptions, step: Step | None
) -> tuple[Listing, Stated]:
    """The edges have ``times``, and the opinions too unless they are fixed."""
    name = str(graph) if isinstance(graph, str | os.PathLike) else "the graphs"
    if is_folder(opinions):
        edges, named = files_in(opinions)
        opinions = by_period(named or edges)
    if is_folder(graph):
        edges, named = files_in(graph, [opinions, *(options.sides or ())])
        if opinions is None and named and edges:
            opinions = by_period(named) if named[1:] else named[0]
        return _of_snapshots(name, by_period(edges or named), opinions, options)
    if (graphs := listed_graphs(graph)) is not None:
        return _of_snapshots(name, graphs, opinions, options)
    with ExitStack() as stack:
        if isinstance(graph, str | os.PathLike):
            graph = open_file(graph, "edges", options, stack)
        if isinstance(graph, Listing) and graph.spells is not None and not options.time_column:
            return _of_snapshots(name, slices_of(graph, step), opinions, options)
        if _is_by_period(opinions):
            return _with_opinions_apart(graph, opinions, options)
        listing, stated = _named_rows(graph, opinions, options)
    assert listing.times
    return listing, _fixed_unless_timed(stated, listing.times[0])


def _named_rows(graph: Any, opinions: Any, options: SeriesOptions) -> tuple[Listing, Stated]:
    listing, stated = ties_and_opinions(graph, opinions, options, required=True)
    assert stated is not None
    ids = stated.ids or ids_in_order(listing, stated.name, len(stated.values), stated.by_vertex)
    return listing, replace(stated, ids=ids, labels=node_labels(listing, stated))


def _fixed_unless_timed(stated: Stated, column: str) -> Stated:
    """A column such as year may be that of birth. It holds periods if the edges' does, or ids repeat."""
    ids = stated.ids or []
    if stated.times and (stated.times[0].casefold() == column.casefold() or len(set(ids)) < len(ids)):
        return stated
    return replace(stated, times=None)


def _of_snapshots(
    name: str, graphs: Mapping[str, Any], opinions: Any, options: SeriesOptions
) -> tuple[Listing, Stated]:
    each_own, options = _opinions_of_each(list(graphs), opinions), replace(options, is_one_period=True)
    listings, statements, shared = dict[str, Listing](), list[Stated](), None
    for position, (period, graph) in enumerate(graphs.items()):
        try:
            listing, stated = _named_rows(
                graph, shared or (each_own[position] if each_own else opinions), options
            )
        except InputError as fault:
            if not str(fault).endswith(_NO_EDGES):
                raise
            note(name, f"left out the period {quoted(period)}, which has no edges")
            continue
        listings[period] = listing
        if shared is None:
            statements.append(stated)
        # Opinions from apart are read once, and from then on only show which columns hold ids.
        if not (shared or each_own or stated.name.startswith(f"{listing.name}, attribute")):
            shared = replace(stated, ids=list(dict.fromkeys(stated.ids or ())))
    if not listings:
        raise refusal(name, "no period has an edge")
    edges = _joined_edges(name, list(listings.values()), list(listings))
    if shared:
        return edges, _fixed_unless_timed(statements[0], options.time_column or "period")
    return edges, _joined_opinions(statements, list(listings))


def _is_by_period(opinions: Any) -> bool:
    """Whether it maps periods to files, tables or mappings, and not ids to opinions."""
    parts = opinions.values() if isinstance(opinions, Mapping) else ()
    return bool(parts) and all(isinstance(each, os.PathLike) or hasattr(each, "keys") for each in parts)


def _with_opinions_apart(
    graph: Any, opinions: Mapping[Any, Any], options: SeriesOptions
) -> tuple[Listing, Stated]:
    """One table of edges, whose nodes then show how to read the opinions of each further period."""
    first, *others = opinions.values()
    listing, stated = _named_rows(graph, first, options)
    nodes = Listing(
        listing.name, listing.ids, listing.sources[:0], listing.targets[:0], from_file=listing.from_file
    )
    of_opinions = SeriesOptions(
        **{name: getattr(options, name) for name in _OPINION_OPTIONS}, is_one_period=True
    )
    statements = [stated, *(_named_rows(nodes, each, of_opinions)[1] for each in others)]
    return listing, _joined_opinions(statements, list(map(as_text, opinions)))


def _opinions_of_each(periods: list[str], opinions: Any) -> list[Any] | None:
    """None unless there are opinions for each period: files, mappings, tables or arrays."""
    if isinstance(opinions, Mapping):
        given = {as_text(period): each for period, each in opinions.items()}
        if not _is_by_period(opinions) and (
            given.keys() != set(periods) or not all(map(np.ndim, given.values()))
        ):
            return None
        if lacking := [period for period in periods if period not in given]:
            raise InputError(
                f"the opinions are of the periods {examples(given)}, but lack {quoted(lacking[0])}"
            )
        return [given[period] for period in periods]
    if not isinstance(opinions, list | tuple) or not opinions:
        return None
    first = opinions[0]
    if (
        isinstance(first, os.PathLike)
        or hasattr(first, "keys")
        or (isinstance(first, str) and Path(first).is_file())
    ):
        if len(opinions) != len(periods):
            raise InputError(f"there are {len(periods):,} graphs, but opinions for {len(opinions):,} periods")
        return list(opinions)
    return list(opinions) if np.ndim(first) and len(opinions) == len(periods) else None


def _joined_edges(name: str, listings: list[Listing], periods: list[str]) -> Listing:
    node_of: dict[Hashable, int] = {}
    nodes = [
        np.array([node_of.setdefault(own, len(node_of)) for own in it.ids], dtype=np.int32) for it in listings
    ]
    counts, declared = [len(each.sources) for each in listings], {each.directed for each in listings}
    joined = Listing(
        name,
        list(node_of),
        np.concatenate([own[each.sources] for own, each in zip(nodes, listings, strict=True)]),
        np.concatenate([own[each.targets] for own, each in zip(nodes, listings, strict=True)]),
        True if True in declared else False if False in declared else None,
        from_file=listings[0].from_file,
        times=("", _repeated(periods, counts)),
    )
    if any(each.weights is not None for each in listings):
        joined.weights = _filled([each.weights for each in listings], counts, [1.0] * len(counts))
    if listings[0].things is not None:  # Each period has things of its own.
        joined.things = _filled([each.things for each in listings], counts, [0] * len(counts))
    if any(each.mutual is not None for each in listings) or len(declared) > 1:
        joined.mutual = _filled(
            [each.mutual for each in listings], counts, [it.directed is False for it in listings]
        )
    return joined


def _joined_opinions(statements: list[Stated], periods: list[str]) -> Stated:
    first, counts = statements[0], [len(each.values) for each in statements]
    if odd := next(
        (
            it
            for it in statements
            if it.topics != first.topics or it.values.codes.shape[1:] != first.values.codes.shape[1:]
        ),
        None,
    ):
        raise refusal(odd.name, f"it has other columns of opinions than {first.name}")
    offsets, starts = (
        np.cumsum([0, *(len(each.values.values) for each in statements)]),
        np.cumsum([0, *counts]),
    )

    def place(row: int) -> str:
        part = int(np.searchsorted(starts, row, side="right")) - 1
        return f"{statements[part].place(row - int(starts[part]))} in period {periods[part]}"

    return replace(
        first,
        ids=[name for each in statements for name in each.ids or ()],
        values=Column(
            [value for each in statements for value in each.values.values],
            np.concatenate(
                [it.values.codes + at for it, at in zip(statements, offsets, strict=False)]
            ).astype(np.int32),
        ),
        place=place,
        labels={name: label for each in statements for name, label in each.labels.items()},
        times=("", _repeated(periods, counts)),
    )


def _repeated(periods: list[str], counts: list[int]) -> Column:
    return Column(periods, np.repeat(np.arange(len(periods), dtype=np.int32), counts))


def _filled(arrays: list[Any], counts: list[int], defaults: Sequence[Any]) -> Any:
    parts = zip(arrays, counts, defaults, strict=True)
    return np.concatenate([np.full(count, default) if own is None else own for own, count, default in parts])
