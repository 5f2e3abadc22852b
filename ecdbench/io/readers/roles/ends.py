"""Which columns hold the ends of the edges: those that hold the opinions' ids, or are named so, or lead."""

from collections import Counter
from shlex import quote

from ecdbench.core.text import examples
from ecdbench.io.readers.cells import is_date, is_no_value, is_number, is_whole, list_items
from ecdbench.io.readers.formats.listing import Ends
from ecdbench.io.readers.ids import whole_spelling
from ecdbench.io.readers.options import ReadOptions
from ecdbench.io.readers.roles import vocabulary
from ecdbench.io.readers.roles.headers import NodeTest
from ecdbench.io.readers.roles.two_mode import people_and_things, refuse_two_mode
from ecdbench.io.readers.roles.vocabulary import (
    EDGE_DETAIL,
    NO_ONE,
    NOMINATION,
    is_index,
    says,
)
from ecdbench.io.readers.tables.table import Column, Layout

_Hits = list[set[str]]  # For each column, those of its first cells that are the opinions' ids.


def end_columns(layout: Layout, options: ReadOptions, is_node: NodeTest) -> list[int]:
    """The position of the sources, then that of the targets, or several where a row has several."""
    source = layout.find(options.source_column, "--source-column")
    targets = layout.find_all(options.target_column, "--target-column")
    hits = [] if source and targets else _hits(layout, is_node)
    if options.two_mode and not (source and targets):
        if not (found := people_and_things(layout, hits, source, targets)):
            raise _question(layout, hits, "it is unclear which columns hold the people and the things")
        source, targets = found[:1], found[1:]
    elif targets and not source and (targets[1:] or says(layout.names[targets[0]], NOMINATION)):
        source = _respondent(layout, targets, hits)
    if not source or not targets:
        first, *others = _guessed(layout, hits, options)
        source = source or (others[:1] if first in targets else [first])
        targets = targets or ([first] if source[0] in others else others)
    if source[0] in targets:
        raise layout.refusal(f"{layout.title(source[0])} cannot hold both the sources and the targets")
    return source + targets


def described(
    layout: Layout, ends: list[int], pair: list[Column], is_node: NodeTest, options: ReadOptions
) -> Ends:
    """What the check needs to know of the table, once that is closed."""
    names, stated, (source, target) = layout.names, layout.stated, ends[:2]
    are_given = bool(options.source_column and options.target_column)
    named = [*vocabulary.named_ends(names), *vocabulary.numbered_ends(names), (source, source)]
    are_settled = are_given or (source, target) in named
    rivals = [] if are_settled or len(ends) == layout.width else _likely_ends(layout, _hits(layout, is_node))
    rivals = [
        p for p in rivals if len(stated[p]) > 2 and not says(names[p], EDGE_DETAIL | vocabulary.POPULARITY)
    ]
    rivals = [
        p
        for p in rivals
        if not (p in ends or (not p and is_index(names[p])) or vocabulary.opinion_rank(names[p]))
    ]
    rivals.sort(key=lambda p: not vocabulary.names_people(names[p]))
    ids = stated[source] | stated[target]
    return Ends(
        names=(names[source], names[target]),
        keys=(layout.key(source), layout.key(target)),
        counts=tuple(len(column.values) for column in pair),
        are_given=are_given,
        are_settled=are_settled,
        rivals=tuple(map(layout.key, rivals[:8])),
        has_likely_rival=any(
            len(stated[p] & ids) >= max(0.9 * len(stated[p]), 0.4 * len(ids)) for p in rivals
        ),
    )


def _hits(layout: Layout, is_node: NodeTest) -> _Hits:
    def names_nodes(cell: str) -> bool:
        return is_node(cell) or any(
            is_node(item.lstrip("@")) and not is_number(item) for item in list_items(cell) or ()
        )

    return [set(filter(names_nodes, cells)) for cells in layout.distinct]


def _respondent(layout: Layout, targets: list[int], hits: _Hits) -> list[int]:
    """The column with another id in each row, of which many are named in ``targets``."""
    names, stem = layout.names, vocabulary.series_of(layout.names[targets[0]])
    if not layout.header or vocabulary.named_ends(names):
        return []
    named = {whole_spelling(cell) for p in targets for cell in layout.stated[p]} - NO_ONE
    own = [
        p
        for p in layout.filled()
        if p not in targets and len(layout.distinct[p]) > 0.9 * len(layout.sample[p])
    ]
    own = [p for p in own if not (is_index(names[p]) or (stem and vocabulary.series_of(names[p]) == stem))]
    shared = {p: len(named.intersection(map(whole_spelling, layout.distinct[p]))) for p in own}
    best = sorted(own, key=lambda p: (not hits[p], p > targets[0], -shared[p]))[:1]
    return [p for p in best if (p < targets[0] or targets[1:]) and 2 * shared[p] >= len(named)]


def _guessed(layout: Layout, hits: _Hits, options: ReadOptions) -> list[int]:
    names, free = layout.names, layout.filled()
    if layout.header:
        free = free[len(free) > 2 and is_index(names[free[0]]) :]
        free = [p for p in free if not says(names[p], EDGE_DETAIL)] or free
    free = free[len(free) > 2 and all(map(is_date, layout.sample[free[0]])) :]
    # Small numbers are ids by chance in a column of weights, flags or row numbers.
    is_sure = not any(is_number(cell) and len(cell) < 6 for cells in hits for cell in cells)
    # Not all nodes need have opinions, so a column is measured against the one with the most ids.
    shares = {p: len(hits[p]) / len(layout.stated[p] | hits[p]) for p in layout.filled() if hits[p]}
    shares = {p: share for p, share in shares.items() if is_sure or p in free}
    naming = [p for p in shares if 2 * shares[p] >= shares[max(shares, key=lambda q: len(hits[q]))]]
    if not (pairs := vocabulary.named_ends(names)) and (nominations := _nominations(layout, hits)):
        return nominations
    pairs = [pair for pair in pairs + vocabulary.numbered_ends(names) if not _are_flags(layout, free, *pair)]
    best = max(pairs, key=lambda pair: min(len(hits[p]) for p in pair), default=())
    if is_sure and len(naming) == 2 and not any(hits[p] for p in best):
        return naming
    if best:
        return list(best)
    # The first two stand if they share nodes. Others must be of about one size, as ends and weights are not.
    counts, first_two = [len(hits[p]) for p in naming], [layout.stated[p] for p in free[:2]]
    stand = set.intersection(*first_two) and any(hits[p] for p in free[:2])
    leading = naming if naming[1:] and not stand and 4 * min(counts) >= max(counts) else free
    if not (is_sure and len(naming) > 2) and options.two_mode is None:
        refuse_two_mode(layout, free, leading[:2])
    is_lone = len(naming) == 1 and (bool(layout.header) or naming[0] not in free[:2])
    is_lone &= all(layout.stated[p].isdisjoint(layout.stated[q]) for p in naming for q in {*free} - {p})
    if len(free) > 2 and (is_lone or (is_sure and len(naming) > 2 and layout.header)):
        cause = f"node ids are in {layout.titles(naming)}"
        if is_lone and not any(says(names[p], vocabulary.REFERENCE) for p in free):
            if any(
                vocabulary.is_thing(names[p]) and len(layout.distinct[p]) < len(layout.sample[p])
                for p in free
            ):
                plain = "--source-column and --target-column name the ends of plain edges"
                raise layout.refusal(f"{cause} alone; add --two-mode to tie those who share things ({plain})")
            cause += " (for people and things, add --two-mode)"
        raise _question(layout, hits, cause if is_lone else f"{cause} (targets may be several, as in A,B)")
    return _leading(layout, leading, hits)


def _nominations(layout: Layout, hits: _Hits) -> list[int]:
    """A respondent's column and those of the people whom they name, such as Friend1, Friend2 and so on."""
    series: dict[str, list[int]] = {}
    for p in layout.filled()[not layout.header :]:
        stem = vocabulary.series_of(name := layout.names[p]) or ("named" if says(name, NOMINATION) else "")
        if not layout.header or (stem and not says(name, EDGE_DETAIL)):
            series.setdefault(stem, []).append(p)
    waves: dict[tuple[str, str], list[int]] = {}
    for stem, group in series.items():
        for p, wave in zip(group, vocabulary.wave_of([layout.names[p] for p in group]), strict=True):
            waves.setdefault((stem, wave), []).append(p)
    found = list(
        filter(None, (_with_respondent(layout, group, hits) for group in waves.values() if group[1:]))
    )
    if len(found) > 1:
        choices = " or ".join(quote(",".join(map(layout.key, ends[1:]))) for ends in found[:4])
        flags = f"--source-column {quote(layout.key(found[0][0]))} and --target-column with {choices}"
        raise layout.refusal(f"a row is a respondent and several waves or kinds of nominations; add {flags}")
    return found[0] if found else []


def _with_respondent(layout: Layout, group: list[int], hits: _Hits) -> list[int]:
    columns, known = [layout.stated[p] - NO_ONE for p in group], set[str]().union(*hits)
    named = set[str]().union(*columns)
    rows = [[c for c in row if c in named] for row in zip(*(layout.sample[p] for p in group), strict=True)]
    are_numbers, has_gaps = all(map(is_number, named)), any(map(is_no_value, layout.sample[group[-1]]))
    is_said = all(says(layout.names[p], NOMINATION) for p in group)
    # Answers to a row of questions repeat themselves, and the people whom one respondent names do not.
    repeat = sum(len(set(row)) < len(row) for row in rows) > len(rows) / 10
    is_shown = (layout.header and (is_said or has_gaps)) or (group[2:] and (has_gaps or named <= known))
    if repeat or (are_numbers and not is_shown):
        return []
    # A column of numbers might as well number the edges, unless it is plainly about the same nodes.
    least = 0.5 if not are_numbers or (is_said and group[2:]) else 0.7 if is_said or has_gaps else 0.99
    is_trait = {p: 3 * len(layout.distinct[p]) < len(named) for p in {*layout.filled()} - {*group}}
    for p in sorted(is_trait, key=lambda p: (is_trait[p], is_index(layout.names[p]), p)):
        own = layout.distinct[p]
        are_nodes = len(own & (named | known)) > len(own) * least
        are_alike = all(2 * len(cells & (own | known)) >= len(cells) for cells in columns)
        if are_nodes and ((is_said and p < group[0]) or (are_alike and len(own) > 0.9 * len(rows))):
            return [p, *group]
    return []


def _leading(layout: Layout, free: list[int], hits: _Hits) -> list[int]:
    """The first two of these columns, unless what they hold speaks against that."""
    if len(layout.filled()) < 2:
        cause = f"an edge has two ends, but there is only one column, of {examples(layout.sample[0])}"
        raise layout.refusal(f"{cause}; if something else separates the fields, add --separator")
    while layout.header and free[1:] and _are_flags(layout, free, *free[:2]):
        free = free[2:]
    if len(free) < 2:
        raise _question(layout, hits, "only one column seems to hold ids")
    free = free[len(free) > 2 and _starts_with_row_numbers(layout, free, hits) :]
    first, second, *later = (set(layout.sample[p]) for p in free)
    # The first may be a wave, a time or a post's id. Weights share a few numbers with the ids by chance.
    fits = [_overlap(second, cells) if "" not in cells else 0 for cells in later] or [0]
    is_plain = fits[0] >= 0.1 and (layout.header or not all(map(is_number, later[0])))
    is_strong = max(fits) >= 0.5 and 5 < len(second) < 0.9 * len(layout.sample[0])
    is_flag = layout.header and second == {"0", "1"} and len(first) > 4
    named = [c for p in free[2:] if says(layout.names[p], vocabulary.REFERENCE) for c in layout.stated[p]]
    is_post = layout.names[free[0]].lower() == "id" and not (first & second or all(map(is_number, named)))
    is_post |= any(says(layout.names[p], vocabulary.POST) for p in free[:2])
    fits_later = (is_plain or is_strong) and max(fits) >= 4 * _overlap(first, second)
    if free[2:] and (is_flag or is_post or fits_later):
        raise _question(layout, hits, "its first two columns do not seem to be the ends of edges")
    return free[:2]


def _starts_with_row_numbers(layout: Layout, free: list[int], hits: _Hits) -> bool:
    """Whether 1, 2, 3 ... before two more columns numbers the rows, or is the sources of a ring or a tree."""
    first, second, third = (set(layout.sample[p]) for p in free[:3])
    is_named, counts_up = vocabulary.numbering(layout.names[free[0]], layout.sample[free[0]])
    if is_named or not counts_up or vocabulary.is_id(layout.names[free[0]]):
        return is_named
    early = _overlap(first, second)
    are_whole = all(map(is_whole, second | third)) and len(second) > 1 < len(third - {"-1", "0"})
    may_number = are_whole and (early < 0.1 or _overlap(second, third) >= early / 4)
    if may_number and early >= 0.5:
        raise _question(layout, hits, "the first column counts up, and may hold row numbers or sources")
    return may_number or not (all(map(is_whole, second)) or all(map(is_number, third)))


def _overlap(one: set[str], other: set[str]) -> float:
    return len(one & other) / len(one | other)


def _are_flags(layout: Layout, free: list[int], one: int, other: int) -> bool:
    """Whether two columns have too few values to be the ends, where two others could be."""
    return len(free) > 3 and len(layout.distinct[one] | layout.distinct[other]) <= 2 < len(layout.sample[one])


def _likely_ends(layout: Layout, hits: _Hits) -> list[int]:
    """All columns, with those first that name the most nodes or share the most values with others."""
    seen = Counter(cell for cells in layout.stated for cell in cells)
    shared = [sum(seen[cell] > 1 for cell in cells) for cells in layout.stated]
    refers = [says(name, vocabulary.REFERENCE) - (name.lower() == "id") for name in layout.names]
    return sorted(layout.filled(), key=lambda p: (-len(hits[p]), -shared[p], -refers[p]))


def _question(layout: Layout, hits: _Hits, cause: str) -> Exception:
    likely = examples(map(layout.key, _likely_ends(layout, hits)), 8)
    return layout.refusal(f"{cause}; add --source-column and --target-column, from {likely}")
