"""The one check of what was read: could this be the network that was meant?

Each sign of a misreading stops with its likely cause and the option that mends it. Where the user has
settled the matter by an option, or the evidence is weak, it is a warning.
"""

import unicodedata
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ecdbench.core.model.arrays import Mask
from ecdbench.core.text import counted, examples, quoted
from ecdbench.io.readers.cells import as_number, as_text, is_code
from ecdbench.io.readers.formats.listing import Listing
from ecdbench.io.readers.ids import as_numbers, loose_spellings
from ecdbench.io.readers.notices import refusal, typed, warn
from ecdbench.io.readers.options import ReadOptions
from ecdbench.io.readers.roles.vocabulary import is_heading, is_thing, names_people
from ecdbench.io.readers.tables.table import SAMPLE_ROWS
from ecdbench.io.readers.tables.typed_tables import column_of

_FEW_EDGES = 8  # In fewer, any shape may come about by chance.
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
    checks: list[Callable[[_Reading], _Signs]] = [_few_values, _twins, _two_kinds, _other_ids]
    for stops, where, sign in (sign for check in checks for sign in check(reading)):
        if stops:
            raise refusal(where, sign)
        warn(where, sign)


def _few_values(reading: _Reading) -> _Signs:
    """A column that describes the rows, such as a school, was taken for an end."""
    ends, rows = reading.listing.ends, len(reading.listing.sources)
    if (
        not ends
        or ends.are_given
        or ends.are_named
        or not ends.rivals
        or rows < _FEW_EDGES
        or reading.options.two_mode
    ):
        return
    for name, key, count in zip(ends.names, ends.keys, ends.counts, strict=True):
        is_outdone = 4 * count <= max(ends.counts) and names_people(ends.rivals[0]) and not names_people(name)
        if name and (count == 1 or (is_outdone and max(ends.counts) >= rows)):
            cause = (
                f"column {quoted(key)} holds {counted(count, 'value')}, so it is hardly an end of the edges"
            )
            others = [other for other in ends.keys if other != key] + list(ends.rivals)
            yield (
                True,
                reading.listing.name,
                f"{cause}; add --source-column and --target-column, from {examples(others, 8)}",
            )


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
    listing, ends, options = reading.listing, reading.listing.ends, reading.options
    if options.two_mode is not None or len(listing.sources) < _FEW_EDGES:
        return
    source, target = ends.names if ends else ("", "")
    are_kinds = (names_people(source) and is_thing(target)) or (is_thing(source) and names_people(target))
    subject = (
        f"columns {quoted(ends.keys[0])} and {quoted(ends.keys[1])}" if ends else "the ends of its edges"
    )
    are_apart = not (reading.is_source & reading.is_target).any()
    if ends and not are_apart and (stops := _share_numbers(reading, are_kinds)) is not None:
        cause = f"{subject} {'are' if stops else 'may be'} two kinds of thing that use the same numbers"
        stops = (stops and not ends.are_given) or (are_kinds and reading.must_stop)
        yield stops, listing.name, f"{cause}; {_TWO_MODE} ({_ONE_MODE})"
    elif (
        reading.stated is not None
        and np.count_nonzero(reading.lacking) > 1
        and reading.stated[: len(listing.ids)].any()
    ):
        from_stated, to_stated = reading.stated[listing.sources], reading.stated[listing.targets]
        if (from_stated != to_stated).all() or (are_apart and not (from_stated.any() and to_stated.any())):
            lacking = examples(reading.named(reading.lacking))
            cause = f"no edge joins two nodes with opinions, as {lacking} have none"
            hint = f"if {subject} are people and things, {_TWO_MODE}; if not, check the columns"
            if are_kinds and is_thing(source if from_stated.any() else target):
                hint = "the opinions are the things', and --missing propagate passes them on to the people"
            yield options.missing != "propagate", listing.name, f"{cause}; {hint} ({_ONE_MODE})"
    elif are_kinds and are_apart:
        yield (
            False,
            listing.name,
            f"{subject} are two kinds of thing, which are both taken for nodes; {_TWO_MODE}",
        )


def _share_numbers(reading: _Reading, are_kinds: bool) -> bool | None:
    """Whether each end has a numbering of its own: surely, perhaps (False), or not at all (None)."""
    listing, ends = reading.listing, reading.listing.ends
    assert ends is not None
    fewer, more = sorted(int(end.sum()) for end in (reading.is_source, reading.is_target))
    if not (are_kinds or 3 <= 1.5 * fewer <= more) or not as_numbers(listing.ids[:SAMPLE_ROWS]):
        return None
    has_loops = bool((listing.sources == listing.targets).any())
    names = [name for name in ends.names if len(name) > 2 and not ends.are_named]
    are_unlike = len(names) == 2 and not all(is_heading(name) or names_people(name) for name in names)
    if not (are_kinds or has_loops or are_unlike) or not (numbers := as_numbers(listing.ids)):
        return None
    if are_kinds:  # Long ids that both ends share are no coincidence.
        return True if max(numbers) <= 100 * len(numbers) else None
    for end in (reading.is_source, reading.is_target):
        own = [numbers[node] for node in np.flatnonzero(end).tolist()]
        if min(own) not in (0, 1) or max(own) > 1.1 * len(own):
            return None
    return has_loops and are_unlike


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
    # RSiena writes 10 for a tie that cannot exist.
    codes = sorted(number for number in numbers if abs(number) >= 9 and (is_code(number) or number == 10))
    if codes and numbers - {*codes} == {1} and not is_meant:
        shown = ",".join(f"{code:g}" for code in codes)
        cause = f"it is a matrix of 0 and 1, but for the far-off {shown}"
        hint = f"for a code that stands for no answer, add --missing-codes {typed(shown)}"
        raise refusal(listing.name, f"{cause}; {hint} (--min-weight 1 says that every such cell is a tie)")
