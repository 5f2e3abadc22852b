"""Stage 4, opinions: from the rows that state them to their nodes."""

from collections.abc import Hashable

import numpy as np

from ecdbench.core.model.arrays import Floats, Nodes
from ecdbench.core.text import counted, examples, quoted
from ecdbench.io.readers.cells import as_text, is_whole
from ecdbench.io.readers.formats.listing import Listing
from ecdbench.io.readers.ids import as_numbers, find_nodes
from ecdbench.io.readers.notices import note, refusal, typed, warn
from ecdbench.io.readers.roles.opinion_columns import Stated
from ecdbench.io.readers.roles.vocabulary import TIME, says

Ids = list[Hashable]
_REPEATS = "add --repeated-opinions mean, or first or last in the order of the rows"


def opinions_by_node(listing: Listing, stated: Stated, opinions: Floats, repeated: str) -> tuple[Ids, Floats]:
    """The listing's ids and then those that only the opinions have, and a row of opinions or NaN for each."""
    names = stated.ids or ids_in_order(listing, stated.name, len(opinions), stated.by_vertex)
    rows = np.flatnonzero(~np.isnan(opinions).all(axis=1))
    ids, nodes = listing.ids, rows.astype(np.int32)
    if names is not ids:
        ids, nodes = nodes_named(listing, [names[row] for row in rows.tolist()])
    by_node, step = np.full((len(ids), opinions.shape[1]), np.nan), -1 if repeated == "first" else 1
    by_node[nodes] = opinions[rows]
    is_repeated = np.bincount(nodes)[nodes] > 1
    rows, nodes, differing = rows[is_repeated], nodes[is_repeated], set[int]()
    for topic, column in enumerate(by_node.T):
        is_given = ~np.isnan(opinions[rows, topic])
        own_rows, own, values = rows[is_given], nodes[is_given], opinions[rows[is_given], topic]
        column[own[::step]] = values[::step]  # The last value that is assigned stays.
        several = own[differs := column[own] != values]
        if len(several) and repeated == "error":
            first, last = own_rows[differs][0], own_rows[own == several[0]][-1]
            here, there = (quoted(stated.cell(row, topic)) for row in (last, first))
            cause = f"{quoted(ids[several[0]])} has two opinions, {here} here and {there} at"
            hint = _told_apart(listing, stated) or _REPEATS
            raise refusal(stated.place(last), f"{cause} {stated.place(first)}; {hint}")
        if repeated == "mean":
            column[several] = np.bincount(own, values)[several] / np.bincount(own)[several]
        differing.update(several.tolist())
    if differing and (hint := _told_apart(listing, stated)) and _REPEATS not in hint:
        warn(stated.name, f"one id may stand for several people, as {hint}")
    if differing:
        note(stated.name, f"took the {repeated} of several opinions for {counted(len(differing), 'node')}")
    return ids, by_node


def _told_apart(listing: Listing, stated: Stated) -> str:
    """What to say if another column tells an id's rows apart, as when each school numbers its pupils."""
    if not (layout := stated.layout) or not layout.header:
        return ""
    ids, theirs = layout.sample[stated.id_position], set(map(str.casefold, listing.columns))
    for p in sorted(layout.filled(), key=lambda p: layout.names[p].casefold() not in theirs):
        name, cells, is_shared = layout.names[p], layout.sample[p], layout.names[p].casefold() in theirs
        is_kind = name not in (stated.title, *stated.topics, *stated.tested) and 0 < 3 * len(
            layout.stated[p]
        ) <= len(ids)
        if (
            name
            and is_kind
            and len(set(zip(ids, cells, strict=True))) == len(ids)
            and (is_shared or len(set(ids)) < len(ids))
        ):
            hint = f"{layout.title(p)} tells them apart; keep one with --where {typed(f'{name}={cells[0]}')}"
            return (
                hint
                if is_shared and not says(name, TIME)
                else f"{hint}. If they are the same people, {_REPEATS}"
            )
    return ""


def ids_in_order(listing: Listing, name: str, count: int, by_vertex: bool = False) -> Ids:
    """The id that each position of an array stands for."""
    ids, is_listed = listing.ids, listing.order != "none"
    numbers = next(filter(None, map(as_numbers, [ids, *listing.other_ids.values()])), [])
    lowest, highest = min(numbers, default=-1), max(numbers, default=-1)
    is_numbered = lowest in (0, 1) and highest - lowest + 1 == count
    if count != len(ids) if is_listed else not is_numbered:
        cause = f"{counted(count, 'value')} without ids cannot be matched to the {counted(len(ids), 'node')}"
        hint = "that needs as many nodes, numbered from 0 or from 1, so give each value its id"
        raise refusal(name, f"{cause} of {listing.name} ({examples(ids)}); {hint}")
    is_shuffled = is_numbered and numbers != sorted(numbers)
    if is_listed and is_shuffled and not listing.from_file and lowest == 0:
        order = f"the graph's order of nodes, {examples(ids)}"
        warn(name, f"taken in {order}, not by number; a mapping leaves no doubt")
    if is_listed and (by_vertex or not is_shuffled or not listing.from_file):
        return ids
    note(name, f"taken in the order of the ids {lowest} to {highest}")
    id_of = dict(zip(numbers, ids, strict=True))
    return [id_of.get(number, number) for number in range(lowest, highest + 1)]


def nodes_named(listing: Listing, names: Ids) -> tuple[Ids, Nodes]:
    count, nodes = len(listing.ids), find_nodes(listing.ids, names)
    added: dict[Hashable, int] = {}
    for row in np.flatnonzero(nodes < 0).tolist():
        nodes[row] = added.setdefault(_like_own_ids(listing, names[row]), count + len(added))
    return [*listing.ids, *added], nodes


def _like_own_ids(listing: Listing, name: Hashable) -> Hashable:
    if listing.from_file:
        return as_text(name)
    return int(name) if isinstance(listing.ids[0], int) and isinstance(name, str) and is_whole(name) else name
