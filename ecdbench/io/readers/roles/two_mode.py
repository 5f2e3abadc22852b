"""Recognising a table of people and things, and finding the two in a long one."""

from itertools import combinations

from ecdbench.core.text import listed, quoted
from ecdbench.io.readers.cells import is_date, is_number
from ecdbench.io.readers.roles import vocabulary
from ecdbench.io.readers.roles.ballots import are_ballots, ballot_column
from ecdbench.io.readers.roles.vocabulary import EDGE_DETAIL, SESSION, is_thing, names_people, says, series_of
from ecdbench.io.readers.roles.wide import MANY_COLUMNS, body_of, cell_columns
from ecdbench.io.readers.tables.table import Layout


def people_and_things(
    layout: Layout, hits: list[set[str]], person: list[int], things: list[int]
) -> list[int]:
    """The people's column, then the things' or a series of them. Either may be given. Empty if in doubt."""
    names, given = layout.names, person + things
    free = [
        p for p in layout.filled() if p not in given and not (layout.header and vocabulary.is_index(names[p]))
    ]
    free = [p for p in free if not (says(names[p], EDGE_DETAIL) or is_date(layout.sample[p][0]))] or free
    if len(free + given) > 2:
        unfit = ballot_column(layout, free) + [p for p in free if says(names[p], SESSION)]
        free = [p for p in free if p not in unfit and (len(layout.distinct[p]) > 1 or is_thing(names[p]))]
    free = next(([p for p in pair if p in free] for pair in vocabulary.named_ends(names)), free)
    free = free if layout.header else free[: 2 - len(given)]

    def likelihood(p: int) -> tuple[int, ...]:
        # Of two columns of numbers, both may hold ids by chance, and then the source is the person.
        return not is_thing(names[p]), bool(hits[p]), names_people(names[p]), len(hits[p]) if free[2:] else 0

    def is_one(columns: list[int]) -> bool:
        return len({series_of(names[p]) or p for p in columns}) == 1

    person = person or sorted(free, key=likelihood, reverse=True)[:1]
    if not things and not is_one(things := [p for p in free if p not in person]):
        counts = [p for p in things if names[p].endswith("s") and all(map(is_number, layout.stated[p]))]
        named = [p for p in things if is_thing(names[p]) and p not in counts] or things
        # A thing that has only one row ties no one.
        things = [p for p in named if len(layout.distinct[p]) < len(layout.sample[p])] or named
        things = things if is_one(things) else []
    return person + things if person and things else []


def refuse_two_mode(layout: Layout, free: list[int], pair: list[int]) -> None:
    """A roll call has a row for each member and vote, or a row for each member and a column for each vote."""
    said = [p for p in free if says(layout.names[p], vocabulary.VOTE)]
    is_long = len(said) > 1 and layout.stated[pair[0]].isdisjoint(layout.stated[pair[-1]])
    if is_long or set(said) & set(pair) or _is_wide(layout, free):
        constant = [quoted(layout.key(p)) for p in free[:2] if len(layout.distinct[p]) == 1]
        cause = f"{listed(constant)} each hold one value, and " if constant[1:] else ""
        cause += "it is no edge list but a roll-call table, or one of people and things"
        raise layout.refusal(f"{cause}; add --two-mode to have it projected onto the people")


def _is_wide(layout: Layout, free: list[int]) -> bool:
    if len(free) < 3 or len(layout.sample[0]) < 4:
        return False
    body, rows = body_of(layout)
    others = [{*body[p]} for p in free if not are_ballots({*body[p]})]
    if len(free) - len(others) > max(2, len(others)) and all(
        a.isdisjoint(b) for a, b in combinations(others, 2)
    ):
        return True
    # Counts look like ids and weights. So the top row must name the things, and they must be many or rare.
    cells, first, second = cell_columns(layout), body[free[0]], body[free[1]]
    are_named = len({layout.names[p] or layout.sample[p][0] for p in cells}) == len(cells)
    is_rare = (
        cells == free[1:] and len({*first}) == rows and 0.1 < (len(second) - second.count("0")) / rows < 0.75
    )
    are_many = len(cells) > max(MANY_COLUMNS, 3 * (len(free) - len(cells))) and len({*first} & {*second}) < 10
    return are_named and (is_rare or are_many)
