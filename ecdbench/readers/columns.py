"""Guessing which columns hold the sources, the targets, the ids and the opinions."""

from collections.abc import Container, Mapping, Sequence
from itertools import pairwise

from ecdbench.errors import InputError
from ecdbench.readers import vocabulary
from ecdbench.readers.cells import as_number, is_date, is_no_value, is_number, is_whole
from ecdbench.readers.options import ReadOptions
from ecdbench.readers.table import Layout, Row
from ecdbench.readers.wording import examples


def end_columns(place: str, layout: Layout, sample: list[Row], options: ReadOptions) -> tuple[int, int]:
    """The positions of the sources and the targets."""
    source = _given(place, layout, options.source_column, "--source-column")
    target = _given(place, layout, options.target_column, "--target-column")
    if source is None or target is None:
        first, second = _guessed_ends(place, layout, sample)
        if source is None:
            source = second if target == first else first
        if target is None:
            target = first if source == second else second
    if source == target:
        raise InputError(f"{place}: {layout.title(source)} cannot hold both the sources and the targets")
    return source, target


def id_and_opinion_columns(
    place: str, layout: Layout, sample: list[Row], ids: Container[str], options: ReadOptions
) -> tuple[int | None, int]:
    """The positions of the ids, None if the table has none, and of the opinions."""
    names = layout.names or [""] * layout.width
    id_at = _given(place, layout, options.id_column, "--id-column")
    opinion_at = _given(place, layout, options.opinion_column, "--opinion-column")
    free = [position for position in _filled(layout, sample) if position not in (id_at, opinion_at)]
    if id_at is None and len(free) > (opinion_at is None):
        id_at = _guessed_ids(layout, sample, free, ids)
        free.remove(id_at)
    if opinion_at is None:
        if not free or (id_at is None and vocabulary.is_id(names[free[0]])):
            raise InputError(f"{place}: it needs a column of ids and a column of opinions, but has only one")
        if len(free) > 1:
            free = [position for position in free if not _is_numbering(layout, sample, position)]
        if len(free) > 1:
            free = likely_opinions({position: (names[position], sample[position]) for position in free})
        if len(free) != 1:
            choices = examples(filter(None, names), 12) or f"1 to {layout.width}"
            raise InputError(
                f"{place}: which column holds the opinions? Add --opinion-column with one of {choices}"
            )
        opinion_at = free[0]
    if id_at == opinion_at:
        raise InputError(f"{place}: {layout.title(opinion_at)} cannot hold both the ids and the opinions")
    return id_at, opinion_at


def likely_opinions(columns: Mapping[int, tuple[str, Row]]) -> list[int]:
    """Of these names and first cells, those best named as opinions, else all that could be opinions."""
    ranks = {position: vocabulary.opinion_rank(name) for position, (name, _) in columns.items()}
    if best := max(ranks.values(), default=0):
        return [position for position, rank in ranks.items() if rank == best]
    drawing = vocabulary.drawing_names([name for name, _ in columns.values()])
    return [
        p for p, (name, cells) in columns.items() if name not in drawing and _could_be_opinions(name, cells)
    ]


def _could_be_opinions(name: str, cells: Row) -> bool:
    filled = [cell for cell in cells if not is_no_value(cell)]
    distinct = set(filled)
    if len(distinct) < 2 or vocabulary.is_id(name) or vocabulary.is_description(name):
        return False
    is_label = name.lower() == "label"
    is_free_text = len(distinct) > 2 and not any(map(is_number, distinct))
    return len(distinct) <= 0.8 * len(filled) or not (is_label or is_free_text)


def _given(place: str, layout: Layout, wanted: str | None, option: str) -> int | None:
    return None if wanted is None else vocabulary.position_of(place, layout, wanted, option)


def _filled(layout: Layout, sample: list[Row]) -> list[int]:
    return [p for p, cells in enumerate(sample) if any(cells) or (layout.names and layout.names[p])]


def _guessed_ends(place: str, layout: Layout, sample: list[Row]) -> tuple[int, int]:
    names = layout.names or [""] * layout.width
    if pair := vocabulary.named_ends(names) or vocabulary.numbered_ends(names):
        return pair
    free = _filled(layout, sample)
    if layout.names:
        if len(free) > 2 and vocabulary.is_index(names[free[0]]):
            del free[0]
        about_nodes = [
            p for p in free if not vocabulary.is_edge_detail(names[p]) or vocabulary.is_id(names[p])
        ]
        if len(about_nodes) == 1 and len(free) > 1:
            raise InputError(
                f"{place}: of the columns {examples(names, 8)}, only one seems to hold ids; "
                "if two do, add --source-column and --target-column"
            )
        free = about_nodes or free
    if len(free) > 2 and all(map(is_date, sample[free[0]])):
        del free[0]
    if len(free) < 2:
        raise InputError(
            f"{place}: an edge needs a source and a target, but there is only one column, of "
            f"{examples(sample[0])}; if something else separates the fields, add --separator"
        )
    if len(free) > 2 and _starts_with_row_numbers(place, names[free[0]], [sample[p] for p in free[:3]]):
        del free[0]
    return free[0], free[1]


def _starts_with_row_numbers(place: str, name: str, columns: list[Row]) -> bool:
    """Whether 1, 2, 3 ... before two more columns numbers the rows, or is the sources of a ring or a tree."""
    if vocabulary.may_be_row_number(name) and _rises(columns[0]):
        return True
    if not _counts(columns[0]):
        return False
    first, second, third = map(set, columns)
    if not all(map(is_whole, second)):
        return not all(map(is_number, third))
    if not all(map(is_whole, third)) or len(third) == 1 or len(second) == 1:
        return False
    as_ends, as_numbering = _overlap(first, second), _overlap(second, third)
    if as_ends >= 0.1 and as_numbering < as_ends / 4:
        return False
    if as_ends < 0.5:
        return True
    raise InputError(
        f"{place}: the first column counts up, and may hold row numbers or sources; "
        "add --source-column and --target-column, with 2 and 3 or with 1 and 2"
    )


def _guessed_ids(layout: Layout, sample: list[Row], free: list[int], ids: Container[str]) -> int:
    """The column that names the most nodes. Row numbers name some by chance, so they give way."""
    names = layout.names or [""] * layout.width
    unique = [position for position in free if 2 * len(set(sample[position])) > len(sample[position])]
    matches = {position: _matches(sample[position], ids) if position in unique else 0 for position in free}
    best = max(matches.values())
    good = [position for position in free if 2 * matches[position] >= best]
    return min(
        good,
        key=lambda position: (
            not vocabulary.is_id(names[position]),
            vocabulary.opinion_rank(names[position]),
            len(free) > 2 and _is_numbering(layout, sample, position),
            -matches[position],
        ),
    )


def _matches(cells: Row, ids: Container[str]) -> int:
    """How many nodes the cells name, or 0 if they are opinions, of which 0 and 1 may be ids too."""
    found = {cell for cell in cells if cell in ids}
    is_chance = len(found) < len(set(cells)) and all(as_number(cell) in (-1, 0, 1) for cell in found)
    return 0 if is_chance else len(found)


def _is_numbering(layout: Layout, sample: list[Row], position: int) -> bool:
    if not layout.names:
        return position == 0 and _counts(sample[0])
    name = layout.names[position]
    return vocabulary.is_index(name) or (vocabulary.may_be_row_number(name) and _rises(sample[position]))


def _rises(cells: Sequence[str]) -> bool:
    return len(cells) > 2 and all(map(is_whole, cells)) and all(int(a) < int(b) for a, b in pairwise(cells))


def _counts(cells: Sequence[str]) -> bool:
    return _rises(cells) and cells[0] in ("0", "1") and int(cells[-1]) - int(cells[0]) == len(cells) - 1


def _overlap(one: set[str], other: set[str]) -> float:
    return len(one & other) / len(one | other)
