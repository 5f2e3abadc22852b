"""Stage 4, edges: which of those listed are ties. What could change that, and is not used, is named."""

from collections.abc import Mapping
from difflib import get_close_matches

import numpy as np

from ecdbench.core.model.arrays import Floats, Mask
from ecdbench.core.text import counted, examples, listed, quoted
from ecdbench.io.readers.cells import as_number, as_text, as_weight, folded, is_no_value
from ecdbench.io.readers.checking import far_off_cells
from ecdbench.io.readers.formats.listing import Listing
from ecdbench.io.readers.notices import note, refusal, typed, warn
from ecdbench.io.readers.options import ReadOptions
from ecdbench.io.readers.roles.ballots import ballots_of
from ecdbench.io.readers.roles.details import FEW_VALUES, Details, weights_of
from ecdbench.io.readers.roles.record import record
from ecdbench.io.readers.roles.vocabulary import CAST, POPULARITY, RELATION, TIE, opinion_rank, says, words
from ecdbench.io.readers.tables.table import Column, split_names
from ecdbench.io.readers.tables.typed_tables import column_of

_NEARLY_ALL = 0.9


def keep_ties(listing: Listing, details: Details, options: ReadOptions) -> None:
    """Leave the listing only its ties, with their weights and the direction that they declare."""
    layout, kept = details.layout, np.ones(len(listing.sources), dtype=bool)
    listing.columns, holds = layout.names, "edges" if listing.ends else "attributes"
    roles = {"direction": details.direction, "--where": details.conditions, "time": layout.time}
    roles["votes or counts" if options.two_mode else "weights"] = details.weight
    uses = {p: role for role, own in roles.items() for p in own}
    record(holds, layout, uses, weight_column=next(map(layout.key, details.weight), None))
    for p, wanted in details.conditions.items():
        aliases = layout.table.aliases.get(layout.names[p], {})
        passing = rows_where(layout.table.name, layout.title(p), details.columns[p], wanted, aliases)
        kept = _cut(details, kept, passing, p, examples(wanted, 6))
    kept = (_by_ballot if options.two_mode else _by_weight)(listing, details, kept, options)
    may_be_complete = not (options.weighted or options.two_mode)
    is_complete, is_even = _joins_all_pairs(listing, kept) if may_be_complete else (False, False)
    is_complete &= is_even or not layout.time  # All pairs may meet in time, though few in any period.
    if flag := _tie_column(details, kept) if is_complete and is_even and not details.weight else []:
        note(listing.name, f"it lists all pairs, and {layout.title(flag[0])} says which are ties")
        record(holds, layout, {flag[0]: "ties"}, weight_column=layout.key(flag[0]))
        kept = _cut(details, kept, _weights(details, flag[0], options, refusing=True) > 0, flag[0], "1")
    elif is_complete:
        columns = " or ".join(typed(layout.key(p)) for p in details.weight or details.numeric[:4])
        hint = f"; add --weighted, or keep its strong ties with --min-weight X and --weight-column {columns}"
        hint = hint if columns else ""
        warn(listing.name, f"the graph is complete or nearly so, which leaves no room for chambers{hint}")
    _name_unused(details, kept, [p for p in details.unused if p not in flag], options)
    for p in layout.time:
        listing.times = layout.names[p], details.columns[p]
    if not kept.all():
        listing.keep(kept)
    for p in details.direction:  # A graph with edges of both kinds is directed.
        kinds = details.columns[p].mapped(as_text).mapped(folded)
        undirected = kinds.holds("undirected", "mutual", 0, "" if listing.directed is False else None)[kept]
        listing.directed = not undirected.all()
        listing.mutual = undirected if listing.directed and undirected.any() else listing.mutual


def _by_weight(listing: Listing, details: Details, kept: Mask, options: ReadOptions) -> Mask:
    least = options.min_weight
    for p in details.weight:
        weights = _weights(details, p, options)
        heavy, rule = (weights > 0, "above 0") if least is None else (weights >= least, f"at least {least:g}")
        if not options.weighted:
            return _cut(details, kept, heavy, p, rule)
        _check_weights(listing, details, weights, kept if least is None else kept & heavy, least)
        listing.weights, heavy = weights, heavy & (weights > 0)
        note(listing.name, f"weights from {details.layout.title(p)}")
        return kept if heavy[kept].all() else _cut(details, kept, heavy, p, rule if least else "above 0")
    if options.weighted:
        listing.weights = np.ones(len(kept))
        note(listing.name, "no column is taken for weights, so an edge weighs as many as its rows")
    return kept


def _weights(details: Details, p: int, options: ReadOptions, refusing: bool = False) -> Floats:
    """In a column of 0 and 1, a missing code is no tie."""
    column, name = details.columns[p], details.layout.table.name
    weights = weights_of(column, details.place)
    numbers = {as_weight(as_text(value), True) or 0 for value in column.values[:FEW_VALUES]}
    codes = {as_number(code) or 0 for code in options.missing_codes or ()} - {0, 1}
    if len(column.values) <= FEW_VALUES and 0 in weights:
        if numbers - codes <= {0, 1}:
            weights[np.isin(weights, [*codes])] = 0
        elif fault := far_off_cells(numbers - codes):
            if refusing:
                raise refusal(
                    name, f"{details.layout.title(p)} is {fault} (--weight-column keeps them as ties)"
                )
            warn(name, f"{details.layout.title(p)} is {fault}")
    return weights


def _by_ballot(listing: Listing, details: Details, kept: Mask, options: ReadOptions) -> Mask:
    for p in details.weight:
        is_vote = says(details.layout.names[p], CAST)
        ballots, are_votes = ballots_of(listing.name, details.columns[p], is_vote, options)
        listing.weights = ballots if are_votes else None
        return _cut(details, kept, ballots > 0, p, "a vote" if are_votes else "above 0")
    return kept


def drop_missing_cells(listing: Listing, options: ReadOptions) -> None:
    """In a matrix, a missing code is no tie. One among its other numbers is meant for the opinions alone."""
    if not (options.missing_codes and listing.is_matrix and "weight" in listing.edge_attributes):
        return
    column = column_of(listing.edge_attributes["weight"])
    numbers = column.numbers()
    is_code = np.isin(numbers, [as_number(code) or 0 for code in options.missing_codes])
    is_code &= (numbers > numbers[~is_code].max(initial=0) + 1) | (numbers < numbers[~is_code].min(initial=0))
    if not (kept := ~is_code[column.codes]).all():
        note(listing.name, f"took {counted(np.count_nonzero(~kept), 'cell')} with a missing code for no tie")
        listing.keep(kept)
        listing.edge_attributes = {
            title: np.asarray(it)[kept] for title, it in listing.edge_attributes.items()
        }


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


def rows_where(
    place: str,
    title: str,
    cells: Column,
    wanted: list[str],
    aliases: Mapping[str, str],
    may_lack: bool = False,
) -> Mask:
    """The rows that hold one of the ``wanted`` values, in any case."""
    texts, others = cells.mapped(as_text), {folded(alias): folded(value) for alias, value in aliases.items()}
    column = texts.mapped(folded)
    keys = [key if key in column.values else others.get(key) for key in map(folded, wanted)]
    if not may_lack and (
        absent := [value for value, key in zip(wanted, keys, strict=True) if key not in column.values]
    ):
        hint = "".join(f"; did you mean {quoted(v)}?" for v in get_close_matches(absent[0], texts.values, 1))
        raise refusal(
            place,
            f"{title} is never {quoted(absent[0])}; it holds {examples(texts.values, FEW_VALUES)}{hint}",
        )
    return column.holds(*keys)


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
    numbers = {p: {as_weight(value, True) or 0 for value in _values(details, p, kept)} for p in flags}
    flags = [p for p in flags if numbers[p] == {0, 1} or (0 in numbers[p] and far_off_cells(numbers[p]))]
    # A flag such as same_party is no tie, and beside a measure of agreement no flag need be one.
    is_alone = all(p in details.columns for p in unused)
    likely = [p for p in flags if says(names[p], TIE)] or (flags if is_alone else [])
    if flags and len(likely) != 1:
        hints = " or ".join(f"--where {typed(f'{details.layout.key(p)}=1')}" for p in likely or flags)
        raise details.layout.refusal(f"it lists all pairs; choose ties with {hints}, or --weight-column")
    return likely


def _name_unused(details: Details, kept: Mask, unused: list[int], options: ReadOptions) -> None:
    """One line for each way in which they could matter, however many columns there are."""
    layout, name = details.layout, details.layout.table.name
    weights = [p for p in details.named_weights if p in unused and layout.stated[p] != {"1"}]
    if weights and not details.weight and not options.weighted:
        note(name, f"edge weights are not used ({layout.titles(weights)}); --weighted uses them")
    opinions = split_names(options.opinion_column, layout.names)
    signed, merged, others = [], {}, {}
    for p in unused:
        title, values, is_weight = layout.names[p], _values(details, p, kept), p in details.named_weights
        numbers = [n for it in values if p in details.numeric and (n := as_weight(it, True)) is not None]
        low, high = min(numbers, default=1), max(numbers, default=1)
        if numbers and low >= 0 and (says(title, POPULARITY) or "count" in words(title)[1:]):
            continue  # A post that no one liked is still a tie.
        if title in opinions or (
            opinion_rank(title) > 1 and title.lower() not in ("sentiment", "polarity", "stance")
        ):
            continue
        if (low < 0 < high or (low <= 0 and (is_weight or says(title, TIE)))) and not details.are_respondents:
            signed.append(p)
        elif p in details.columns and not is_weight and 1 < len(values) <= FEW_VALUES:
            if says(title, RELATION):
                merged[f"{layout.title(p)} ({examples(values, 4)})"] = typed(f"{title}={values[0]}")
            elif 2 * len(values) <= np.count_nonzero(kept):
                others[f"{layout.title(p)} ({examples(values, 4)})"] = ""
    if signed:
        hint = f"if they are no ties, add --weight-column {typed(layout.key(signed[0]))}"
        warn(name, f"rows with 0 or less in {layout.titles(signed)} count as edges like any other; {hint}")
    if merged:
        hint = f"to keep one, add --where {next(iter(merged.values()))}"
        warn(name, f"the kinds of edge in {listed(list(merged), 3)} are merged; {hint}")
    if others:
        note(name, f"not used: {listed(list(others), 3)}; --where COLUMN=VALUE keeps only some rows")


def _values(details: Details, p: int, kept: Mask) -> list[str]:
    """Those of the kept rows if the column was read, else those that were seen of it."""
    later = [row[p] for row in details.layout.table.telling if len(row) == details.layout.width]
    cells = details.columns[p].only(kept).values if p in details.columns else details.layout.sample[p] + later
    texts = dict.fromkeys(map(as_text, cells))
    return [text for text in texts if not is_no_value(text) or (text == "-" and "+" in texts)]
