"""The ids and the opinions in a table of opinions, or the ids in a list of one side."""

import re
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping, Set
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ecdbench.core.model.arrays import Mask
from ecdbench.core.text import counted, examples, quoted
from ecdbench.io.readers.cells import as_number, as_text, folded, is_no_value, is_number, is_whole
from ecdbench.io.readers.ids import without_floats
from ecdbench.io.readers.notices import note, refusal
from ecdbench.io.readers.options import ReadOptions, conditions_of
from ecdbench.io.readers.roles import vocabulary
from ecdbench.io.readers.roles.headers import opinion_layout
from ecdbench.io.readers.roles.record import record
from ecdbench.io.readers.roles.times import with_time
from ecdbench.io.readers.roles.vocabulary import is_id, opinion_rank
from ecdbench.io.readers.tables.table import SAMPLE_ROWS, Column, Layout, Table, split_names

SIDES_HINT = "for a file of ids for each side, use --sides LEFT RIGHT"
_SUMMARY = re.compile(r"(grand )?(total|sum|mean|average)s?:?", re.IGNORECASE)


@dataclass(frozen=True)
class Stated:
    """Opinions as their input states them, one a row. Without ``ids``, their order tells whose they are."""

    name: str
    ids: list[Hashable] | None
    values: Column
    place: Callable[[int], str]
    title: str = ""
    topics: tuple[str, ...] = ()
    """Where a row has several opinions, their names. ``values`` then holds their columns side by side."""
    labels: dict[str, str] = field(default_factory=dict)
    by_vertex: bool = False
    """Whether it is a Pajek vector, whose order is that of the vertices whatever their labels."""
    times: tuple[str, Column] | None = None
    """In a series, the name and the cells of a column that may hold each row's period."""

    tested: dict[str, Column] = field(default_factory=dict)
    """The columns that ``--where`` names."""
    layout: Layout | None = None
    id_position: int = 0

    def only(self, kept: Mask) -> "Stated":
        rows = np.flatnonzero(kept).tolist()
        return replace(
            self,
            ids=self.ids and [self.ids[row] for row in rows],
            values=self.values.only(kept),
            place=lambda row: self.place(rows[row]),
            times=self.times and (self.times[0], self.times[1].only(kept)),
            tested={name: column.only(kept) for name, column in self.tested.items()},
        )

    def cell(self, row: int, topic: int) -> Any:
        codes = np.atleast_1d(self.values.codes[row])
        return self.values.values[codes[min(topic, len(codes) - 1)]]


def from_table(table: Table, options: ReadOptions, known: Set[str]) -> Stated:
    """``known`` has the ids of the graph, or the first cells of the edge table."""
    layout = with_time(opinion_layout(table, options, known.__contains__), options, of_edges=False)
    record("opinions", layout)
    candidates, chosen = _positions(layout, options, known)
    tested = {name: p for name in conditions_of(options) for p in layout.named(name)}
    labelling = [p for p in layout.filled() if p not in chosen and vocabulary.is_label(layout.names[p])]
    given = [options.id_column or "", *(split_names(options.opinion_column, layout.names) or [""])]
    by_number = all(map(is_whole, given))
    layout = replace(layout, may_differ=lambda row: by_number, claims=lambda row: row[0] in known)
    roles = f"opinions in {layout.titles(chosen)}"
    columns = layout.read([*chosen, *candidates, *labelling, *layout.time, *tested.values()], roles)
    columns |= {p: _labelled(columns[p], table.aliases.get(layout.names[p], {}), options) for p in chosen}
    uses = dict.fromkeys(tested.values(), "--where") | dict.fromkeys(chosen, "opinions")
    record("opinions", layout, uses, opinion_column=list(map(layout.key, chosen)))
    values, title = columns[chosen[0]], layout.names[chosen[0]]
    topics = tuple(map(layout.key, chosen)) if chosen[1:] else ()

    def opinions() -> Column:
        return Column.side_by_side([columns[p] for p in chosen]) if topics else columns[chosen[0]]

    if not candidates:
        is_vector = any(row[0].lower().startswith("*vertices") for row in table.head[: layout.start])
        return Stated(table.name, None, opinions(), table.place, title, topics, by_vertex=is_vector)
    if candidates[1:]:  # The first rows of two long tables may share no id, so the whole columns decide.
        candidates = _likely_ids(layout, {p: columns[p].values for p in candidates}, known)
    note(table.name, f"ids in {layout.title(id_at := candidates[0])}")
    record("opinions", layout, {id_at: "ids"}, id_column=layout.key(id_at))
    ids, junk = columns[id_at], columns[id_at].holds("", None)
    if nameless := [row for row in np.flatnonzero(junk).tolist() if is_number(as_text(values.cell(row)))]:
        raise refusal(table.place(nameless[0]), f"the opinion {quoted(values.cell(nameless[0]))} has no id")
    if layout.header and table.names is None:
        junk |= ids.holds(layout.names[id_at]) & values.holds(title)
    junk[-1] |= bool(_SUMMARY.fullmatch(str(ids.cell(-1)))) and ids.cell(-1) not in known
    if junk.any():
        note(table.name, f"skipped {counted(junk.sum(), 'row')} with no id, a total or the header again")
        columns = {p: column.only(~junk) for p, column in columns.items()}
    names, rows = _whole_ids(table, columns[id_at], known), np.flatnonzero(~junk)
    stated = Stated(table.name, names, opinions(), lambda row: table.place(int(rows[row])), title, topics)
    return replace(
        stated,
        labels=next((labels_of(names, columns[p].cells()) for p in labelling if p != id_at), {}),
        times=next(((layout.names[p], columns[p]) for p in layout.time), None),
        tested={name: columns[p] for name, p in tested.items()},
        layout=layout,
        id_position=id_at,
    )


def _labelled(column: Column, code_of: Mapping[str, str], options: ReadOptions) -> Column:
    """A survey's codes give way to their labels, where those are the categories or the keys of the map."""
    mapped, absent = (
        set(map(folded, options.opinion_map or ())),
        set(map(folded, options.missing_codes or ())),
    )
    wanted = {
        code: label
        for label, code in code_of.items()
        if options.categories or folded(label) in mapped | absent
    }
    return (
        column.mapped(lambda code: code if folded(code) in mapped | absent else wanted.get(code, code))
        if wanted
        else column
    )


def from_sides(tables: list[Any], options: ReadOptions, known: Set[str]) -> Stated:
    left, right = (_side(table, options, known) for table in tables)
    name, firsts = f"{tables[0].name} and {tables[1].name}", left[:1] + right[:1]
    if (
        left[1:]
        and right[1:]
        and (left[0] == right[0] or {it for it in left + right if it not in known} == {*firsts})
    ):
        note(name, f"took {examples(firsts)} for their headers")
        left, right = left[1:], right[1:]
    values = Column.of([-1] * len(left) + [1] * len(right))
    note(name, f"gave -1 to {counted(len(left), 'id')} and +1 to {len(right):,}")
    return Stated(name, left + right, values, lambda row: tables[int(row >= len(left))].name)


def _side(table: Any, options: ReadOptions, known: Set[str]) -> list[Hashable]:
    if not isinstance(table, Table):
        raise refusal(table.name, "it is a graph, and --sides takes lists of ids")
    if len(table.head) == 1 and not table.names:  # All on one line.
        return [it for cell in table.head[0] for it in (cell.split() if known >= {*cell.split()} else [cell])]
    layout = opinion_layout(table, options, known.__contains__)
    given = layout.find(options.id_column, "--id-column")
    at = (given or _likely_ids(layout, dict(enumerate(layout.distinct)), known))[0]
    ids = layout.read([at], f"ids in {layout.title(at)}")[at]
    return _whole_ids(table, ids.only(~ids.holds("", None)), known)


def labels_of(ids: Iterable[Hashable], cells: Iterable[object]) -> dict[str, str]:
    """By the text of each id. There are none if they are too much alike, as classes are, to be names."""
    labels = {as_text(name): as_text(cell) for name, cell in zip(ids, cells, strict=True)}
    are_names = 2 * len(set(labels.values())) > len(labels) and not set(labels.values()) <= {"", *labels}
    return labels if are_names else {}


def _whole_ids(table: Table, ids: Column, known: Set[str]) -> list[Hashable]:
    """``12.0`` is 12, unless the graph spells its ids so too."""
    is_respelled = table.from_file and not known >= set(ids.values[:SAMPLE_ROWS])
    return (without_floats(table.name, [ids])[0] if is_respelled else ids).cells()


def _positions(layout: Layout, options: ReadOptions, known: Set[str]) -> tuple[list[int], list[int]]:
    """The columns that may hold the ids, the likeliest first, and those that hold the opinions."""
    if len(layout.table.head) <= layout.start:
        raise layout.refusal("it has a header and no opinions")
    ids = layout.find(options.id_column, "--id-column")
    if {*ids} & {*(given := layout.find_all(options.opinion_column, "--opinion-column"))}:
        raise layout.refusal(f"{layout.title(ids[0])} cannot hold both the ids and the opinions")
    if not given and vocabulary.named_ends(layout.names):
        raise layout.refusal(f"its columns, {examples(layout.names, 6)}, are those of edges, not opinions")
    free = [p for p in layout.filled() if p not in ids + given]
    if not ids and len(free) > (not given):
        ids = _likely_ids(layout, {p: layout.distinct[p] for p in free}, known)[:3]
        free.remove(ids[0])
    if not given and (not free or (not ids and is_id(layout.names[free[0]]))):
        raise layout.refusal(f"it needs a column of ids and a column of opinions, but has one; {SIDES_HINT}")
    likely = given or ([p for p in free if not _is_numbering(layout, p)] if free[1:] else free)
    if not given and len(likely := likely_opinions(layout, likely) if likely[1:] else likely) != 1:
        # A frame of numbers whose ids are its index is a matrix with names.
        is_matrix = not layout.table.from_file and ids[:1] == [0] and not options.categories
        if not (is_matrix and all(is_number(cell) for p in free for cell in layout.stated[p])):
            hint = f"Add --opinion-column with one of {choices(layout, free)}, or with several of them"
            raise layout.refusal(f"which column holds the opinions? {hint}")
        likely = free
    if not given and (rivals := [p for p in free if p not in likely and _is_signed(layout, p)]):
        note(
            layout.table.name,
            f"{layout.titles(rivals)} could hold the opinions too; --opinion-column chooses",
        )
    return [p for p in ids if p not in likely], likely


def _likely_ids(layout: Layout, columns: Mapping[int, Collection[Any]], known: Set[str]) -> list[int]:
    """Those that name the most nodes come first. Row numbers name some by chance, so they give way."""
    matches = {}
    for p, values in columns.items():
        texts = values if layout.table.from_file else map(as_text, values)
        found = {text for text in texts if text in known or text.removesuffix(".0") in known}
        # Opinions of 0 and 1 may be ids too.
        is_chance = len(found) < len(values) and all(as_number(cell) in (-1, 0, 1) for cell in found)
        matches[p] = 0 if is_chance else len(found)

    def doubt(p: int) -> tuple[int, ...]:
        name, best = layout.names[p], max(matches.values())
        is_numbering = len(columns) > 2 and _is_numbering(layout, p)
        return 2 * matches[p] < best, not is_id(name), opinion_rank(name), is_numbering, -matches[p], not name

    return sorted(columns, key=doubt)


def likely_opinions(layout: Layout, free: list[int]) -> list[int]:
    """The columns that are best named as opinions, else all that could be opinions."""
    ranks = {p: opinion_rank(layout.names[p]) for p in free}
    best = max(ranks.values(), default=0)
    likely = [p for p in free if (ranks[p] == best if best else _could_be_opinions(layout, p))]
    if best != 1 or not all(any(map(is_number, layout.stated[p])) for p in likely):
        return likely
    # A name such as "score" says little beside another column of leanings.
    is_vague = all(layout.names[p].lower() in ("score", "value") for p in likely)
    rivals = [p for p in free if is_vague or vocabulary.says(layout.names[p], vocabulary.IDEAL_POINT)]
    is_party = any(vocabulary.says(layout.names[p], vocabulary.CATEGORY) for p in likely)
    return sorted({*likely, *(p for p in rivals if not is_party and _is_signed(layout, p))})


def _is_signed(layout: Layout, p: int) -> bool:
    """Whether a column holds numbers on both sides of zero, within [−1, 1] but for a bad cell or a code."""
    numbers = [as_number(cell) for cell in layout.sample[p] if not is_no_value(cell)]
    within = [number for number in numbers if number is not None and abs(number) <= 1]
    is_signed = len(within) >= max(0.9 * len(numbers), 1) and min(within) < 0 < max(within)
    return is_signed and _could_be_opinions(layout, p)


def choices(layout: Layout, free: list[int]) -> str:
    """These columns for a hint: first those named so, then leanings within [−1, 1], then a few sides."""

    def likelihood(p: int) -> tuple[int, ...]:
        numbers, rank = [as_number(value) for value in layout.stated[p]], opinion_rank(layout.names[p])
        is_within = len(numbers) > 1 and all(number is not None and abs(number) <= 1 for number in numbers)
        return (
            rank > 1,
            _is_signed(layout, p),
            rank,
            _could_be_opinions(layout, p),
            is_within,
            len(numbers) <= 7,
        )

    return examples(map(layout.key, sorted(free, key=likelihood, reverse=True)), 12)


def _could_be_opinions(layout: Layout, position: int) -> bool:
    name, distinct = layout.names[position], layout.stated[position]
    is_drawing = name.lower() in vocabulary.DRAWING and {"x", "y"} <= set(map(str.lower, layout.names))
    if len(distinct) < 2 or is_id(name) or is_drawing or vocabulary.says(name, vocabulary.DESCRIPTION):
        return False
    is_free_text = name.lower() == "label" or (len(distinct) > 2 and not any(map(is_number, distinct)))
    return not is_free_text or len(distinct) <= 0.8 * sum(not is_no_value(c) for c in layout.sample[position])


def _is_numbering(layout: Layout, p: int) -> bool:
    is_named, counts_up = vocabulary.numbering(layout.names[p], layout.sample[p])
    return (is_named or vocabulary.is_index(layout.names[p])) if layout.header else (p == 0 and counts_up)
