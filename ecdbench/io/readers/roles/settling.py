"""The one place where roles are settled, with the graph and the opinions both in view.

The graph shows which column of the opinions holds ids, and those ids show which columns hold the edges' ends.
"""

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from ecdbench.core.errors import InputError, unknown_name
from ecdbench.core.text import examples, quoted
from ecdbench.io.readers.cells import as_number, as_text, is_fraction, is_number
from ecdbench.io.readers.checking import check_cells
from ecdbench.io.readers.formats.listing import SIDE, History, Listing
from ecdbench.io.readers.formats.objects import is_instance
from ecdbench.io.readers.ids import AnyCase, find_nodes, rounding_fault, whole_spelling
from ecdbench.io.readers.notices import note, refusal, warn
from ecdbench.io.readers.options import ReadOptions, conditions_of
from ecdbench.io.readers.roles import opinion_columns, vocabulary
from ecdbench.io.readers.roles.adjacency import read_adjacency
from ecdbench.io.readers.roles.details import Details
from ecdbench.io.readers.roles.edge_columns import edge_columns
from ecdbench.io.readers.roles.opinion_columns import SIDES_HINT, Stated, choices, labels_of
from ecdbench.io.readers.roles.record import record
from ecdbench.io.readers.roles.times import with_time
from ecdbench.io.readers.roles.wide import read_wide
from ecdbench.io.readers.tables.table import SAMPLE_ROWS, Column, Table, split_names
from ecdbench.io.readers.tables.typed_tables import attribute_layout, column_of, pandas_column, vectors_of
from ecdbench.io.readers.ties import drop_missing_cells

Roles = tuple[Listing, Details, Stated | None]


def settle(graph: Table | Listing, opinions: Any, options: ReadOptions, required: bool) -> Roles:
    """``opinions`` is a table, a graph, an attribute's name, an object, None, or the tables of the sides."""
    names_ends = options.source_column is not None or options.target_column is not None
    if isinstance(graph, Listing) and names_ends and graph.from_file:
        raise refusal(graph.name, "this format has no columns for --source-column and --target-column")
    if isinstance(graph, Table) and not names_ends and not options.two_mode:
        graph = read_adjacency(graph, options) or graph
    if isinstance(graph, Listing) and _lists_attributes(graph, opinions):
        opinions = ",".join(opinions)
    stated = None if isinstance(opinions, str | None) else _stated_apart(opinions, graph, options)
    names = stated.ids if stated and stated.ids else []
    if isinstance(graph, Table):
        texts: Set[Any] = set(names) if {*map(type, names)} == {str} else set(map(as_text, names))
        texts = AnyCase(texts) if options.ignore_case else texts
        if not (wide := read_wide(graph, options, texts) if options.two_mode else None):
            is_node = (lambda cell: cell in texts or whole_spelling(cell) in texts) if names else None
            listing, details = edge_columns(graph, options, is_node, stated.tested if stated else ())
            check_cells(listing, options)
            return listing, details, _of_nodes(listing, opinions, stated, options, required)
        graph = wide
    graph.ids = _chosen_ids(graph, names, options.id_column if opinions is None else None)
    drop_missing_cells(graph, options)
    check_cells(graph, options)
    stated = _of_nodes(graph, opinions, stated, options, required)
    layout = with_time(attribute_layout(graph.name, graph.edge_attributes), options, of_edges=True)
    layout.table.aliases = graph.aliases
    details = Details(layout, [], options, stated.tested if stated else ())
    details.columns = layout.read(details.to_read)
    return graph, details, stated


def _of_nodes(
    listing: Listing, opinions: Any, stated: Stated | None, options: ReadOptions, required: bool
) -> Stated | None:
    """The opinions that need the nodes to be known."""
    if not listing.ids:
        raise refusal(listing.name, "it has no nodes")
    if stated is None:
        return (
            _from_attribute(listing, opinions, options)
            if opinions
            else _from_nodes(listing, options, required)
        )
    is_bare = stated.ids is None and isinstance(opinions, Table) and not stated.topics
    return _bare_values(stated, listing, options) if is_bare else stated


def node_labels(listing: Listing, stated: Stated | None) -> dict[str, str]:
    """Names to show, by the text of an id."""
    titles = [title for title in listing.attributes if vocabulary.is_label(title)]
    found = (labels_of(listing.ids, listing.attributes[t]) for t in titles if not stated or t != stated.title)
    return next(filter(None, found), stated.labels if stated else {})


def _known(graph: Table | Listing, is_wide: bool) -> set[str]:
    """The ids of a graph, or the first cells of a table but for those that may be its header."""
    if isinstance(graph, Listing):
        return {as_text(name) for ids in (graph.ids, *graph.other_ids.values()) for name in ids}
    rows = [row for row in graph.head[:5] if any(row[1:]) and not vocabulary.named_ends(row)] + graph.head[5:]
    seen = Counter(cell for row in rows for cell in set(row) if cell)
    if rows and not any(seen[cell] > rows.count(rows[0]) or is_number(cell) for cell in rows[0]):
        rows = [row for row in rows if row != rows[0]] or rows
    # In a wide table, the people may head the columns.
    rows += [graph.names or graph.head[0]] if is_wide else []
    return {whole_spelling(cell) for row in rows for cell in row if cell and not is_fraction(cell)}


def _chosen_ids(listing: Listing, names: list[Hashable], wanted: str | None) -> list[Hashable]:
    """Where nodes have both numbers and labels, the ids are those that the user or the opinions use."""
    ids, others = listing.ids, listing.other_ids
    if wanted and not (ids := others.get(wanted) or listing.names_in(_attribute(listing, wanted))):
        raise refusal(listing.name, f"the attribute {quoted(wanted)} does not name every node differently")
    if names and len(others) > 1:
        title = max(others, key=lambda t: ((find_nodes(others[t], names) >= 0).sum(), others[t] is ids))
        if (ids := others[title]) is not listing.ids:
            note(listing.name, f"nodes go by their {title}, as in the opinions")
    if listing.from_file and (fault := rounding_fault([*ids, *listing.attributes.get("name", [])])):
        warn(listing.name, fault)
    return ids


def _bare_values(stated: Stated, listing: Listing, options: ReadOptions) -> Stated:
    """One column holds a label or a number for each node, perhaps below a header; or it holds ids."""
    values, texts = stated.values, list(map(as_text, stated.values.values))
    is_said = options.opinion_map or options.opinion_range or options.categories
    is_scale = is_said or all(as_number(t) in (-1, 0, 1) for t in texts)
    if len(texts) == len(values) and not is_scale and (find_nodes(listing.ids, texts) >= 0).mean() > 0.5:
        raise refusal(stated.name, f"{examples(texts)} are node ids, not opinions; {SIDES_HINT}")
    is_sole_word = not is_number(as_text(values.cell(0))) and values.codes[0] not in values.codes[1:]
    if stated.title or len(values) != len(listing.ids) + 1 or not is_sole_word:
        return stated
    note(stated.name, f"took {quoted(values.cell(0))} for the header")
    return replace(stated, values=values.only(slice(1, None)), place=lambda row: stated.place(row + 1))


def _from_nodes(listing: Listing, options: ReadOptions, required: bool) -> Stated | None:
    """None only if none are ``required`` and no attribute is plainly meant."""
    if options.opinion_column is not None and listing.attributes:
        return _from_attribute(listing, options.opinion_column, options)
    required |= bool(
        options.opinion_column or options.opinion_map or options.opinion_range or options.categories
    )
    layout, titles = attribute_layout(listing.name, listing.attributes), list(listing.attributes)
    record("opinions", layout)
    likely = opinion_columns.likely_opinions(
        layout, free := [p for p in layout.filled() if titles[p] != SIDE]
    )
    if len(likely) == 1 and (required or vocabulary.opinion_rank(titles[likely[0]])):
        note(listing.name, f"opinions from the attribute {quoted(titles[likely[0]])}")
        return _from_attribute(listing, [titles[likely[0]]], options)
    hint = f"; --opinion-column takes one of the attributes {choices(layout, free)}"
    if required:
        raise refusal(listing.name, f"the nodes need opinions; add --opinions FILE{hint if free else ''}")
    if likely:
        note(listing.name, f"no attribute is taken for opinions{hint}")
    return None


def _from_attribute(listing: Listing, wanted: str | Sequence[str], options: ReadOptions) -> Stated:
    titles = [_attribute(listing, it) for it in dict.fromkeys(split_names(wanted, list(listing.attributes)))]
    name, ids = f"{listing.name}, attribute {examples(titles)}", listing.ids
    columns = [listing.attributes[title] for title in titles]
    if any(isinstance(cell, History) for cells in columns for cell in cells):
        histories = [[cell if isinstance(cell, History) else [cell] for cell in cells] for cells in columns]
        lengths = [max(map(len, own)) for own in zip(*histories, strict=True)]
        ids = [own for own, length in zip(ids, lengths, strict=True) for _ in range(length)]
        columns = [
            [
                cell
                for own, length in zip(cells, lengths, strict=True)
                for cell in [*own, *[None] * length][:length]
            ]
            for cells in histories
        ]
    values = (
        Column.side_by_side(list(map(column_of, columns))) if titles[1:] else vectors_of(name, columns[0])
    )
    topics = tuple(titles) if titles[1:] else ()
    layout = attribute_layout(listing.name, listing.attributes)
    at = {it: p for it in conditions_of(options) for p in layout.named(it) if ids is listing.ids}
    uses = dict.fromkeys(at.values(), "--where") | {
        layout.named(title)[0]: "opinions" for title in titles if layout.named(title)
    }
    record("opinions", layout, uses, opinion_column=titles)
    stated = Stated(name, ids, values, lambda row: f"{name} of node {quoted(ids[row])}", titles[0], topics)
    return replace(stated, tested={it: layout.read([p])[p] for it, p in at.items()})


def _attribute(listing: Listing, wanted: str) -> str:
    matches = [title for title in listing.attributes if title.casefold() == wanted.casefold()]
    if not matches:
        raise refusal(listing.name, str(unknown_name("node attribute", wanted, listing.attributes)))
    return wanted if wanted in matches else matches[0]


def _stated_apart(opinions: Any, graph: Table | Listing, options: ReadOptions) -> Stated | None:
    """Opinions that come apart from the graph."""
    if isinstance(opinions, Stated):
        return opinions
    if options.sides or isinstance(opinions, Table):
        known: Set[str] = _known(graph, bool(options.two_mode))
        known = AnyCase(known) if options.ignore_case else known
        return (opinion_columns.from_sides if options.sides else opinion_columns.from_table)(
            opinions, options, known
        )
    if isinstance(opinions, Listing):
        return _from_nodes(opinions, options, required=True)
    name, is_view = "the opinions", is_instance(opinions, "networkx.classes.reportviews", "NodeDataView")
    if is_instance(opinions, "pandas", "Series"):
        ids, values = opinions.index.tolist(), pandas_column(opinions)
        if opinions.dtype == object and any(map(np.ndim, opinions.iloc[:SAMPLE_ROWS])):
            values = vectors_of(name, opinions)
    elif isinstance(opinions, Mapping) or is_view:
        ids, values = list(dict(opinions)), vectors_of(name, dict(opinions).values())
    elif getattr(opinions, "ndim", 1) in (1, 2) and _is_sequence(opinions):
        cells = opinions.to_pylist() if hasattr(opinions, "to_pylist") else opinions
        cells = np.asarray(cells) if hasattr(cells, "__array__") and not np.ma.isMA(cells) else cells
        return Stated(name, None, vectors_of(name, cells), lambda row: f"{name}, position {row}")
    else:
        shape = f" of shape {opinions.shape}" if getattr(opinions, "shape", ()) else ""
        wanted = "a path, a mapping from ids, a vector or a matrix, a table or an attribute's name"
        raise InputError(f"the opinions must be {wanted}, not {type(opinions).__name__}{shape}")
    return Stated(name, ids, values, lambda row: f"{name}, at {quoted(ids[row])}")


def _lists_attributes(listing: Listing, value: Any) -> bool:
    names = value if isinstance(value, list | tuple) else []
    return bool(names) and all(isinstance(name, str) and name in listing.attributes for name in names)


def _is_sequence(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, Set | bytes) and not sparse.issparse(value)
