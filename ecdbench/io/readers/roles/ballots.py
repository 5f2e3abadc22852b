"""What the cells of two-mode data say: who has a thing, or how each voted on it."""

import numpy as np

from ecdbench.core.model.arrays import Floats
from ecdbench.core.text import examples
from ecdbench.io.readers.cells import as_text, as_weight, folded, is_code, is_no_value
from ecdbench.io.readers.notices import note, refusal
from ecdbench.io.readers.options import ReadOptions
from ecdbench.io.readers.roles.vocabulary import ABSENT, BALLOTS, CAST, NO, YES, is_key, says
from ecdbench.io.readers.tables.table import Column, Layout

_MOST_CHOICES = 10


def ballot_column(layout: Layout, free: list[int]) -> list[int]:
    """The column of a long table that holds the votes, if any."""

    def evidence(p: int) -> tuple[bool, bool, bool]:
        name, values = layout.names[p], {cell.lower() for cell in layout.stated[p]}
        is_said = says(name, CAST) and not is_key(name) and len(values) <= _MOST_CHOICES
        return bool(values & YES and values & NO), is_said and "vote" not in name.lower(), is_said

    return [p for p in sorted(free, key=evidence, reverse=True)[:1] if any(evidence(p))]


def ballots_of(place: str, cells: Column, is_vote: bool, options: ReadOptions) -> tuple[Floats, bool]:
    """For each cell a number for its choice, or 0 for none; and whether the cells are votes at all."""
    absent = set(map(folded, options.missing_codes or ()))
    keys = [_choice(text, absent) for text in map(as_text, cells.values)]
    rows = np.bincount(cells.codes.ravel(), minlength=len(keys)).tolist()
    count_of = dict.fromkeys(keys, 0)
    for key, count in zip(keys, rows, strict=True):
        count_of[key] += count
    given = {key for key, count in count_of.items() if count and key is not None}
    numbers = {key for key in given if isinstance(key, float)}
    strays = sorted(key for key in numbers - {-1} if is_code(key))
    commonest = sorted(given - {0, 9}, key=count_of.__getitem__)[-2:]
    choice_of: dict[object, object] = {key: key for key in given}
    if {*commonest} == {1, 6} and given <= {*range(10)}:  # Voteview's codes, with pairs and announcements.
        choice_of = {code: "yea (1 to 3)" if code < 4 else "nay (4 to 6)" for code in numbers if 0 < code < 7}
    elif strays and (is_vote or given - {*strays} <= {-1, 0, 1}):
        codes = ",".join(f"{code:g}" for code in strays)
        raise refusal(
            place, f"{codes} lies far from the other cells; if it means absent, add --missing-codes {codes}"
        )
    elif given == {0, 1} and (is_vote or count_of.get(None)):
        pass
    elif is_vote or given != numbers or -1 in given:
        choice_of.pop(0, None)
    else:
        return np.array([float(isinstance(key, float) and key > 0) for key in keys])[cells.codes], False
    choices = sorted(set(choice_of.values()), key=str)
    if len(choices) > _MOST_CHOICES:
        raise refusal(place, f"its cells are neither counts nor votes: they hold {examples(choices, 6)}")
    shown = examples((f"{it:g}" if isinstance(it, float) else it for it in choices), _MOST_CHOICES)
    note(place, f"the votes are {shown}; if one of them means absent, add it to --missing-codes")
    numbered = [choices.index(choice_of[key]) + 1.0 if key in choice_of else 0.0 for key in keys]
    return np.array(numbered)[cells.codes], True


def are_ballots(values: set[str]) -> bool:
    return all(value.lower() in BALLOTS or as_weight(value) in (-1, 0, 1, 2, 6, 7, 9) for value in values)


def _choice(text: str, absent: set[str | float]) -> str | float | None:
    word = text.lower()
    if is_no_value(text) or word in ABSENT or folded(text) in absent:
        return None
    return "yes" if word in YES else "no" if word in NO else 1.0 if word == "x" else folded(text)
