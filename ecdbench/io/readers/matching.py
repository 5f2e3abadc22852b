"""Stage 4, nodes: which ids are one node, and which nodes and rows of opinions the options leave."""

from collections import Counter
from dataclasses import replace

import numpy as np

from ecdbench.core.model.arrays import Mask, Nodes
from ecdbench.core.text import counted, examples, quoted
from ecdbench.io.readers.cells import as_text
from ecdbench.io.readers.formats.listing import Listing
from ecdbench.io.readers.ids import find_nodes, loose
from ecdbench.io.readers.notices import note
from ecdbench.io.readers.options import ReadOptions, conditions_of
from ecdbench.io.readers.projection import keep_people
from ecdbench.io.readers.roles.opinion_columns import Stated
from ecdbench.io.readers.tables.table import Column
from ecdbench.io.readers.ties import rows_where


def match_nodes(listing: Listing, stated: Stated | None, options: ReadOptions) -> Stated | None:
    """Leave the listing the nodes that are meant, and return the rows of opinions that are."""
    if options.ignore_case:
        stated = _in_one_spelling(listing, stated)
    names = stated.ids if stated and stated.ids else []
    if options.two_mode:
        given = [name for name, cell in zip(names, _is_given(stated), strict=False) if cell]
        things = keep_people(listing, given, options)
        if (
            stated
            and names
            and things
            and (is_thing := find_nodes(things, names) >= 0).any()
            and not is_thing.all()
        ):
            note(stated.name, f"left out {counted(is_thing.sum(), 'row')} of things")
            stated = stated.only(~is_thing)
    if stated and names:
        for name in stated.tested:
            stated = _where(listing, stated, name, conditions_of(options)[name])
    return stated


def _is_given(stated: Stated | None) -> list[bool]:
    if stated is None:
        return []
    is_given = np.array([bool(as_text(value)) for value in stated.values.values], dtype=bool)
    return list(map(any, is_given[stated.values.codes].reshape(len(stated.values), -1).tolist()))


def _in_one_spelling(listing: Listing, stated: Stated | None) -> Stated | None:
    """That of the opinions if they have one, so that the order of the rows changes nothing."""
    names = stated.ids if stated and stated.ids else []
    spelling: dict[str, str] = {}
    for ids in (names, listing.ids):
        for name in sorted((it for it in ids if isinstance(it, str)), key=lambda it: (it[:1] == "@", it)):
            spelling.setdefault(loose(name), name)
    ids, names = (
        [spelling[loose(it)] if isinstance(it, str) else it for it in own] for own in (listing.ids, names)
    )
    if changed := [(old, new) for old, new in zip(listing.ids, ids, strict=True) if old != new]:
        example = f"such as {quoted(changed[0][0])} for {quoted(changed[0][1])}"
        note(listing.name, f"matched {counted(len(changed), 'id')} whatever their case or @, {example}")
    merged, listing.ids = Column.of(ids), ids
    listing.renumber(merged.codes, np.unique(merged.codes, return_index=True)[1].tolist())
    return replace(stated, ids=names) if stated and names else stated


def _where(listing: Listing, stated: Stated, name: str, wanted: list[str]) -> Stated:
    """The rows that have a wanted value. A node without such a row goes, unless its edges have the value."""
    assert stated.ids is not None
    is_of_edges = name.casefold() in map(str.casefold, listing.columns)
    aliases = stated.layout.table.aliases.get(name, {}) if stated.layout else {}
    passes = rows_where(
        stated.name, f"column {quoted(name)}", stated.tested[name], wanted, aliases, is_of_edges
    )
    if not passes.any():  # The column only has the name of one of the edges'.
        return stated
    nodes, count = find_nodes(listing.ids, stated.ids), len(listing.ids)

    def among(positions: Nodes) -> Mask:
        return np.bincount(positions[positions >= 0], minlength=count) > 0

    gone = among(nodes[~passes]) & ~among(nodes[passes]) if is_of_edges else ~among(nodes[passes])
    if is_of_edges:
        is_linked = among(listing.sources) | among(listing.targets)
        gone &= ~is_linked
        if max(Counter(stated.ids).values()) == 1:
            passes |= (nodes >= 0) & is_linked[nodes]
    edges = len(listing.sources)
    listing.keep_nodes(~gone)
    lost = (
        f"; {counted(edges - len(listing.sources), 'edge')} went with the others" if not is_of_edges else ""
    )
    rule = f"where column {quoted(name)} is {examples(wanted, 6)}"
    note(stated.name, f"kept {passes.sum():,} of {counted(len(passes), 'row')}, {rule}{lost}")
    return stated.only(passes)
