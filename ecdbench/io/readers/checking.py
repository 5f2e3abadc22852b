"""The one check of what was read: could this be the network that was meant?

Each sign of a misreading stops with its likely cause and the option that mends it. Where the user has
settled the matter by an option, or the evidence is weak, it is a warning.
"""

import unicodedata
from collections.abc import Callable, Hashable, Iterator, Sequence, Set
from dataclasses import dataclass

import numpy as np

from ecdbench.core.model.arrays import Mask
from ecdbench.core.text import counted, examples, listed, quoted
from ecdbench.io.readers.cells import as_number, as_text, is_code, is_whole
from ecdbench.io.readers.formats.listing import Ends, Listing
from ecdbench.io.readers.ids import as_numbers, loose_spellings
from ecdbench.io.readers.notices import refusal, warn
from ecdbench.io.readers.options import ReadOptions
from ecdbench.io.readers.roles.vocabulary import are_two_kinds, is_thing, is_trait, names_people
from ecdbench.io.readers.tables.table import SAMPLE_ROWS
from ecdbench.io.readers.tables.typed_tables import column_of

_FEW_EDGES = 8  # In fewer, any shape may come about by chance.
_CODES = {
    str(number) for number in [*range(-999, 1000), 9999, -9999] if is_code(number) and not 0 < number < 10
}
_TWO_MODE = "add --two-mode to tie the people who share things"
_ONE_MODE = "--no-two-mode says that both ends are nodes of one network"


@dataclass(frozen=True)
class _Reading:
    """``ids`` are the listing's, then those that only the opinions have."""

    listing: Listing
    options: ReadOptions
    place: str
    ids: Sequence[Hashable]
    stated: Mask | None
    is_source: Mask
    is_target: Mask

    @property
    def lacking(self) -> Mask:
        """The nodes with edges and no opinion."""
        linked = self.is_source | self.is_target
        return np.zeros_like(linked) if self.stated is None else linked & ~self.stated

    @property
    def must_stop(self) -> bool:
        """Whether it would stop anyway, and offer ``--missing``."""
        return self.options.missing == "error" and bool(self.lacking.any())

    def named(self, nodes: Mask) -> list[Hashable]:
        return [self.ids[node] for node in np.flatnonzero(nodes).tolist()]


_Signs = Iterator[tuple[bool, str, str]]  # Whether it stops, its place, and what to say.


def check_network(
    listing: Listing, ids: Sequence[Hashable], stated: Mask | None, place: str, options: ReadOptions
) -> None:
    """``stated`` marks those of ``ids`` that have an opinion, which are from ``place``."""
    is_source, is_target = np.zeros((2, len(ids)), dtype=bool)
    is_source[listing.sources] = is_target[listing.targets] = True
    reading = _Reading(listing, options, place, ids, stated, is_source, is_target)
    checks: list[Callable[[_Reading], _Signs]] = [_few_values, _twins, _two_kinds, _other_ids, _codes]
    for stops, where, sign in (sign for check in checks for sign in check(reading)):
        if stops:
            raise refusal(where, sign)
        warn(where, sign)


def _few_values(reading: _Reading) -> _Signs:
    """A column that describes the rows, such as a school, was taken for an end."""
    ends, rows = reading.listing.ends, len(reading.listing.sources)
    if not ends or ends.are_settled or not ends.rivals or rows < _FEW_EDGES or reading.options.two_mode:
        return
    for name, key, count in zip(ends.names, ends.keys, ends.counts, strict=True):
        describes, is_outdone = is_trait(name), names_people(ends.rivals[0])
        is_rivalled = (ends.has_likely_rival and (is_outdone or describes)) or (
            is_outdone and rows == max(ends.counts)
        )
        are_few = 4 * count <= max(ends.counts) and is_rivalled
        if (name or ends.has_likely_rival) and not names_people(name) and (count == 1 or are_few):
            cause = (
                f"column {quoted(key)} holds {counted(count, 'value')}, so it is hardly an end of the edges"
            )
            others = examples([*(other for other in ends.keys if other != key), *ends.rivals], 8)
            hint = f"add --source-column and --target-column, from {others}"
            yield describes or is_outdone or ends.has_likely_rival, reading.listing.name, f"{cause}; {hint}"


def _twins(reading: _Reading) -> _Signs:
    """Ids that differ only in how they are spelled."""
    ids, lacking = reading.ids, reading.lacking
    if reading.options.ignore_case is None and (keys := loose_spellings(ids)) and len(set(keys)) < len(ids):
        first_of: dict[str, int] = {}
        pairs = [
            (first, node)
            for node, key in enumerate(keys)
            if (first := first_of.setdefault(key, node)) != node
        ]
        harmful = [pair for pair in pairs if lacking[pair[0]] != lacking[pair[1]]]
        one, other = sorted((harmful or pairs)[0], key=lambda node: not lacking[node])
        cause = f"{counted(len(pairs), 'pair')} of ids can be told apart only by case or @"
        hint = "add --ignore-case to match them; --no-ignore-case keeps them apart"
        example = f"ids are exact, so {quoted(ids[one])} is not {quoted(ids[other])}"
        yield bool(harmful) and reading.must_stop, reading.listing.name, f"{cause}, and {example}; {hint}"
    elif reading.must_stop and (unused := ids[len(reading.listing.ids) :]):
        spellings = {_without_zeros(name): name for name in unused}
        if twin := next((name for name in reading.named(lacking) if _without_zeros(name) in spellings), None):
            example = f"ids are exact, so {quoted(twin)} is not {quoted(spellings[_without_zeros(twin)])}"
            yield True, reading.place, f"{example}; spell them alike in both files"


def _without_zeros(name: Hashable) -> str:
    return unicodedata.normalize("NFKC", str(name)).lstrip("0").rstrip(".")


def _two_kinds(reading: _Reading) -> _Signs:
    """People and the things that they share, taken for nodes of one network."""
    listing, ends, stated = reading.listing, reading.listing.ends, reading.stated
    sides = reading.is_source, reading.is_target
    if (
        reading.options.two_mode is not None
        or len(listing.sources) < _FEW_EDGES
        or min(map(np.sum, sides)) < 2
    ):
        return
    names = ends.names if ends else ("", "")
    are_kinds, are_apart = are_two_kinds(*names), not (sides[0] & sides[1]).any()
    subject = (
        f"columns {quoted(ends.keys[0])} and {quoted(ends.keys[1])}" if ends else "the ends of its edges"
    )
    if ends and not are_apart and _are_numbered_alike(reading, ends, are_kinds):
        cause = f"{subject} {'are' if are_kinds else 'may be'} two kinds of thing that use the same numbers"
        is_cause = reading.must_stop and not all((side & reading.lacking).any() for side in sides)
        yield (
            is_cause or (are_kinds and not ends.are_given),
            listing.name,
            f"{cause}; {_TWO_MODE} ({_ONE_MODE})",
        )
    elif stated is not None and reading.lacking.sum() > 1 and stated[: len(listing.ids)].sum() > 1:
        has_some = [bool((stated & side).any()) for side in sides]
        if (are_apart and not all(has_some)) or (stated[listing.sources] != stated[listing.targets]).all():
            lacking = examples(reading.named(reading.lacking))
            hint = f"if {subject} are people and things, {_TWO_MODE}; if not, check the columns"
            if are_kinds and is_thing(names[has_some[1]]):
                hint = "the opinions are the things', and --missing propagate passes them on to the people"
            sign = f"no edge joins two nodes with opinions, as {lacking} have none; {hint} ({_ONE_MODE})"
            yield reading.options.missing != "propagate", listing.name, sign
    elif are_kinds and are_apart:
        yield (
            False,
            listing.name,
            f"{subject} are two kinds of thing, and both are taken for nodes; {_TWO_MODE}",
        )


def _are_numbered_alike(reading: _Reading, ends: Ends, are_kinds: bool) -> bool:
    """Whether each end has a numbering of its own, by their names or since both count up from 1."""
    listing, sides = reading.listing, (reading.is_source, reading.is_target)
    fewer, more = sorted(int(side.sum()) for side in sides)
    may_differ = 1.5 * fewer <= more and not all(map(names_people, ends.names))
    if not (are_kinds or may_differ) or not as_numbers(listing.ids[:SAMPLE_ROWS]):
        return False
    # In one network few nodes name themselves, but user 3 reads outlet 3 as readily as any other.
    has_loops = (listing.sources == listing.targets).any()
    is_one_sided = reading.stated is not None and any((side == reading.stated).all() for side in sides)
    are_unlike = (
        is_one_sided and all(name.lower().endswith("id") for name in ends.names) and not ends.are_settled
    )
    if not (are_kinds or has_loops or are_unlike) or not len(numbers := np.array(as_numbers(listing.ids))):
        return False
    if are_kinds:  # Long ids that both ends share are no coincidence.
        return bool(numbers.max() <= 100 * len(numbers))
    return all(
        own.min() in (0, 1) and own.max() <= 1.1 * len(own)
        for own in (numbers[it[: len(numbers)]] for it in sides)
    )


def _other_ids(reading: _Reading) -> _Signs:
    """Opinions whose ids are not those of the edges."""
    listing, count = reading.listing, len(reading.listing.ids)
    if reading.stated is None or not (added := reading.ids[count:]):
        return
    if 2 * (shared := int(reading.stated[:count].sum())) < min(count, shared + len(added)):
        own = examples(listing.ids[node] for node in np.flatnonzero(~reading.stated[:count]))
        mismatch = f"they share {counted(shared, 'id')}: the first has {own} and the second {examples(added)}"
        hint = "check --id-column, --source-column and --target-column"
        yield not shared, f"{listing.name} and {reading.place}", f"{mismatch}; {hint}"
    if len(added) == 1 == count - shared:
        mine, theirs = (sorted(as_numbers(ids)) for ids in (listing.ids, reading.named(reading.stated)))
        for step, word in [(1, "plus"), (-1, "minus")]:
            if mine and [number + step for number in mine] == theirs:
                risk = "If one file counts from 0 and the other from 1, every opinion goes to the wrong node"
                sign = f"its ids are those of {listing.name} {word} 1. {risk}: renumber one of them"
                yield reading.must_stop, reading.place, sign


def _codes(reading: _Reading) -> _Signs:
    """A code for "no one" among the targets, taken for a popular node without an opinion."""
    if (
        reading.stated is None
        or not reading.listing.ends
        or not (lacking := reading.lacking & ~reading.is_source).any()
    ):
        return
    if codes := [text for text in map(str, reading.named(lacking)) if text in _CODES]:
        numbers = [
            int(text)
            for text in map(as_text, reading.named(reading.stated | reading.is_source))
            if is_whole(text)
        ]
        span = range(min(numbers, default=0), max(numbers, default=-2) + 2)
        if codes := sorted((code for code in codes if int(code) not in span), key=int):
            cause = f"the targets {listed(codes)} have no opinion and lie far from the other ids"
            hint = f"for a code that stands for no one, add --missing-codes {','.join(codes)}"
            yield reading.must_stop, reading.listing.name, f"{cause}; {hint}"


def check_cells(listing: Listing, options: ReadOptions) -> None:
    """Before its edges are chosen: a matrix must be square, and one of 0 and 1 may hold codes such as 9."""
    if listing.two_mode and not options.two_mode:
        raise refusal(listing.name, f"{listing.two_mode}; {_TWO_MODE}")
    cells = listing.edge_attributes.get("weight", ())
    if not listing.is_matrix or len({*map(as_text, cells[:SAMPLE_ROWS])}) > 12:
        return
    is_meant = options.weighted or options.weight_column or options.min_weight is not None or options.two_mode
    column = column_of(cells).only(listing.sources != listing.targets) if len(cells) else column_of(())
    numbers = {as_number(value) or 0 for value in column.values}
    if (fault := far_off_cells(numbers)) and not is_meant:
        raise refusal(
            listing.name, f"it is a matrix {fault} (--min-weight 1 says that every such cell is a tie)"
        )


def far_off_cells(numbers: Set[float]) -> str:
    """What to say if all but a few codes are 0 or 1. RSiena writes 10 for a tie that cannot exist."""
    codes = sorted(number for number in numbers if abs(number) >= 9 and (is_code(number) or number == 10))
    if not codes or numbers - {0, *codes} != {1}:
        return ""
    shown = ",".join(f"{code:g}" for code in codes)
    hint = f"for a code that stands for no answer, add --missing-codes {shown}"
    return f"of 0 and 1, but for the far-off {shown}; {hint}"
