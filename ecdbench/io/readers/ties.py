"""Stage 4, edges: which of those listed are ties. What could change that, and is not used, is named."""

from difflib import get_close_matches
from shlex import quote

import numpy as np

from ecdbench.core.model.arrays import Floats, Mask
from ecdbench.core.text import counted, examples, listed, printable, quoted
from ecdbench.io.readers.cells import as_text, as_weight, folded, is_no_value
from ecdbench.io.readers.formats.listing import Listing
from ecdbench.io.readers.notices import note, refusal, warn
from ecdbench.io.readers.options import ReadOptions
from ecdbench.io.readers.roles.details import FEW_VALUES, Details, weights_of
from ecdbench.io.readers.roles.vocabulary import POPULARITY, RELATION, TIE, says, words

_NEARLY_ALL = 0.9


def keep_ties(listing: Listing, details: Details, options: ReadOptions) -> None:
    """Leave the listing only its ties, with their weights and the direction that they declare."""
    least = options.min_weight
    layout, kept = details.layout, np.ones(len(listing.sources), dtype=bool)
    for p, wanted in details.conditions.items():
        kept = _where(details, kept, p, wanted)
    for p in details.weight:
        weights = weights_of(details.columns[p], details.place)
        heavy, rule = (weights > 0, "above 0") if least is None else (weights >= least, f"at least {least:g}")
        if options.weighted:
            _check_weights(listing, details, weights, kept if least is None else kept & heavy, least)
            listing.weights, heavy = weights, heavy & (weights > 0)
            note(layout.table.name, f"weights from {layout.title(p)}")
        if not (options.weighted and heavy[kept].all()):
            kept = _cut(details, kept, heavy, p, rule if least or not options.weighted else "above 0")
    if options.weighted and not details.weight:
        listing.weights = np.ones(len(kept))
        note(listing.name, "it has no column of weights, so an edge weighs as many as its rows")
    is_complete, is_even = (False, False) if options.weighted else _joins_all_pairs(listing, kept)
    is_complete &= is_even or not layout.time  # All pairs may meet in time, though few in any period.
    if flag := _tie_column(details, kept) if is_complete and is_even and not details.weight else []:
        note(listing.name, f"it lists all pairs, and {layout.title(flag[0])} says which are ties")
        kept = _cut(details, kept, weights_of(details.columns[flag[0]], details.place) > 0, flag[0], "1")
    elif is_complete:
        columns = " or ".join(_typed(layout.key(p)) for p in details.weight or details.numeric[:4])
        hint = (
            f"; add --weighted, or keep its strong ties with --min-weight X and --weight-column {columns}"
            if columns
            else ""
        )
        warn(listing.name, f"the graph is complete or nearly so, which leaves no room for chambers{hint}")
    _name_unused(details, kept, [p for p in details.unused if p not in flag])
    for p in layout.time:
        listing.times = layout.names[p], details.columns[p]
    if not kept.all():
        listing.keep(kept)
    for p in details.direction:  # A graph with edges of both kinds is directed.
        kinds = details.columns[p].mapped(as_text).mapped(folded)
        undirected = kinds.holds("undirected", "mutual", 0, "" if listing.directed is False else None)[kept]
        listing.directed = not undirected.all()
        listing.mutual = undirected if listing.directed and undirected.any() else listing.mutual


def _check_weights(
    listing: Listing, details: Details, weights: Floats, kept: Mask, least: float | None
) -> None:
    lacking = np.isnan(weights)
    if least is None and details.layout.names[details.weight[0]] == "weight":
        lacking[list(listing.unweighed)] = True
    if not (faults := kept & (lacking | (weights < 0) | np.isinf(weights))).any():
        return
    row = int(faults.argmax())
    ends = " to ".join(quoted(listing.ids[nodes[row]]) for nodes in (listing.sources, listing.targets))
    cause = f"the edge from {ends} has {'no weight' if lacking[row] else f'the weight {weights[row]:g}'}"
    effect = (
        "gives an edge without one the weight 1" if lacking[row] and weights[row] == 1 else "drops such edges"
    )
    hint = "correct it" if weights[row] == np.inf else f"--min-weight 0 {effect}"
    count = f"{np.count_nonzero(faults):,} of {counted(np.count_nonzero(kept), 'row')}"
    raise refusal(
        details.place(row),
        f"{cause}, but --weighted needs finite weights of 0 or more, which {count} lack; {hint}",
    )


def _cut(details: Details, kept: Mask, passing: Mask, position: int, rule: str) -> Mask:
    rule = f"where {details.layout.title(position)} is {rule}"
    if not (rest := kept & passing).any():
        raise details.layout.refusal(f"no edge is left {rule}")
    note(details.layout.table.name, f"kept {rest.sum():,} of {counted(kept.sum(), 'row')}, {rule}")
    return rest


def _where(details: Details, kept: Mask, position: int, wanted: list[str]) -> Mask:
    texts = details.columns[position].mapped(as_text)
    column = texts.mapped(folded)
    if absent := [value for value in wanted if folded(value) not in column.values]:
        cause = f"{details.layout.title(position)} is never {quoted(absent[0])}"
        hint = "".join(f"; did you mean {quoted(v)}?" for v in get_close_matches(absent[0], texts.values, 1))
        raise details.layout.refusal(f"{cause}; it holds {examples(texts.values, FEW_VALUES)}{hint}")
    return _cut(details, kept, column.holds(*map(folded, wanted)), position, examples(wanted, 6))


def _joins_all_pairs(listing: Listing, kept: Mask) -> tuple[bool, bool]:
    """Whether these rows join nearly all pairs, and list them equally often, as no log of events does."""
    count = len(listing.ids)
    if count < 4 or np.count_nonzero(kept) < (enough := _NEARLY_ALL * count * (count - 1) / 2):
        return False, False
    cells = listing.sources[kept].astype(np.int64) * count + listing.targets[kept]
    rows = np.bincount(cells, minlength=count**2).reshape(count, count)
    either_way = np.triu(rows + rows.T, 1)
    is_even = any(it.sum() >= _NEARLY_ALL * it.max() * np.count_nonzero(it) for it in (rows, either_way))
    return bool(np.count_nonzero(either_way) >= enough), is_even


def _tie_column(details: Details, kept: Mask) -> list[int]:
    """The column of 0 and 1 in a table of all pairs, if it has one."""
    names, unused = details.layout.names, [p for p in details.numeric if p in details.unused]
    flags = [p for p in unused if p in details.columns and not says(names[p], POPULARITY | {"same"})]
    flags = [
        p for p in flags if {as_weight(value, True) for value in _values(details, p, kept)} - {None} == {0, 1}
    ]
    # A flag such as same_party is no tie, and beside a measure of agreement no flag need be one.
    is_alone = all(p in details.columns for p in unused)
    likely = [p for p in flags if says(names[p], TIE)] or (flags if is_alone else [])
    if flags and len(likely) != 1:
        hints = " or ".join(f"--where {_typed(f'{details.layout.key(p)}=1')}" for p in likely or flags)
        raise details.layout.refusal(f"it lists all pairs; choose ties with {hints}, or --weight-column")
    return likely


def _name_unused(details: Details, kept: Mask, unused: list[int]) -> None:
    layout, name, others = details.layout, details.layout.table.name, []
    if not details.weight and (weights := [layout.title(p) for p in details.named_weights if p in unused]):
        note(name, f"edge weights are not used ({listed(weights)}); --weighted uses them")
    for p in unused:
        title, values, is_weight = layout.names[p], _values(details, p, kept), p in details.named_weights
        numbers = [n for it in values if p in details.numeric and (n := as_weight(it, True)) is not None]
        low, high = min(numbers, default=1), max(numbers, default=1)
        if numbers and low >= 0 and (says(title, POPULARITY) or "count" in words(title)[1:]):
            continue  # A post that no one liked is still a tie.
        if low < 0 < high or (low <= 0 and (is_weight or says(title, TIE))):
            hint = f"if they are no ties, add --weight-column {_typed(layout.key(p))}"
            warn(name, f"rows with 0 or less in {layout.title(p)} count as edges like any other; {hint}")
        elif p in details.columns and not is_weight and 1 < len(values) <= FEW_VALUES:
            kinds, example = f"{layout.title(p)} ({examples(values, 4)})", _typed(f"{title}={values[0]}")
            if says(title, RELATION):
                warn(name, f"the kinds of edge in {kinds} are merged; to keep one, add --where {example}")
            elif 2 * len(values) <= np.count_nonzero(kept):
                others.append(kinds)
    if others:
        note(name, f"not used: {listed(others)}; --where COLUMN=VALUE keeps only some rows")


def _values(details: Details, p: int, kept: Mask) -> list[str]:
    """Those of the kept rows if the column was read, else those that were seen of it."""
    later = [row[p] for row in details.layout.table.telling if len(row) == details.layout.width]
    cells = details.columns[p].only(kept).values if p in details.columns else details.layout.sample[p] + later
    texts = dict.fromkeys(map(as_text, cells))
    return [text for text in texts if not is_no_value(text) or (text == "-" and "+" in texts)]


def _typed(argument: str) -> str:
    return quote(printable(argument))
