"""Ids: their order, the ways in which other programs respell them, and finding a node by one."""

import re
from collections.abc import Hashable, Iterable, Iterator, Sequence, Set
from decimal import Decimal
from itertools import repeat, tee
from typing import Any

import numpy as np

from ecdbench.core.model.arrays import Nodes
from ecdbench.core.text import quoted
from ecdbench.io.readers.cells import EXACT_BELOW, as_text, is_whole
from ecdbench.io.readers.notices import note, refusal
from ecdbench.io.readers.tables.table import Column

_FLOAT = re.compile(r"-?(0|[1-9][0-9]{0,30})(?:\.0+|(?:\.([0-9]+))?[eE]\+([0-9]{1,3}))")
_SHORTENED_FROM = 11  # The exponent from which a spreadsheet saves a number rounded, as it shows it.


def sorted_order(ids: Sequence[Any]) -> Nodes:
    """The positions of ``ids`` by number if all are whole numbers, else by text; other objects stay put.

    >>> sorted_order(["10", "9", "007"]).tolist(), sorted_order(["10", "9", "a"]).tolist()
    ([2, 1, 0], [0, 1, 2])
    """
    if isinstance(ids, range) and ids.step > 0:
        return np.arange(len(ids), dtype=np.int32)
    order, are_texts = list(range(len(ids))), all(map(isinstance, ids, repeat(str)))
    are_whole = all(map(is_whole, ids)) if are_texts else all(isinstance(n, int | np.integer) for n in ids)
    numbers = list(map(int, ids)) if are_whole else []
    if are_texts and len(set(numbers)) < len(ids):
        order.sort(key=ids.__getitem__)
    return np.array(sorted(order, key=numbers.__getitem__) if numbers else order, dtype=np.int32)


def find_nodes(ids: Sequence[Hashable], names: Sequence[Hashable]) -> Nodes:
    """The position of each name among ``ids``, or -1. Failing that, 7, "7" and "7.0" name one node."""
    node_of = dict(zip(ids, range(len(ids)), strict=True))
    nodes = np.array(list(map(node_of.get, names, repeat(-1))), dtype=np.int32)
    if absent := np.flatnonzero(nodes < 0).tolist():
        node_of = {text: node for own, node in node_of.items() if (text := as_text(own)) != own} | node_of
        texts = (as_text(names[position]) for position in absent)
        nodes[absent] = [node_of.get(text, node_of.get(whole_spelling(text), -1)) for text in texts]
    return nodes


def as_numbers(ids: Sequence[Hashable]) -> list[int]:
    """The ids as numbers, if all are different whole numbers; else none."""
    texts = list(map(as_text, ids))
    numbers = list(map(int, texts)) if all(map(is_whole, texts)) else []
    return numbers if len(set(numbers)) == len(ids) else []


def loose(text: str) -> str:
    return text.casefold().removeprefix("@")


def loose_spellings(ids: Sequence[Any]) -> list[str]:
    """:func:`loose` of each id; or none, if that changes none or they are not all text."""
    try:
        whole = "\n".join(ids)
    except TypeError:
        return []
    loosely = f"\n{whole}".casefold().replace("\n@", "\n")[1:]
    keys = [] if loosely == whole else loosely.split("\n")
    return keys if len(keys) in (0, len(ids)) else list(map(loose, ids))


class AnyCase(Set[str]):
    """A set of ids that holds every spelling of them."""

    def __init__(self, ids: Iterable[str]) -> None:
        self._keys = set(map(loose, ids))

    def __contains__(self, name: object) -> bool:
        return isinstance(name, str) and loose(name) in self._keys

    def __iter__(self) -> Iterator[str]:
        return iter(self._keys)

    def __len__(self) -> int:
        return len(self._keys)


def whole_spelling(text: str) -> str:
    """The digits of a whole number that was written as a float, if none can have been lost; else ``text``.

    >>> whole_spelling("12.0"), whole_spelling("1e+05"), whole_spelling("1.23457E+18")
    ('12', '100000', '1.23457E+18')
    """
    found = _FLOAT.fullmatch(text)
    return text if not found or _is_rounded(found) or Decimal(text) % 1 else str(int(Decimal(text)))


def rounding_fault(names: Iterable[Hashable]) -> str | None:
    """What to say if one of ``names`` has lost digits."""
    floats = filter(None, (_FLOAT.fullmatch(name) for name in names if isinstance(name, str)))
    found = next(filter(_is_rounded, floats), None)
    return found and f"the id {quoted(found[0])} has been rounded as a float; export the ids again as text"


def without_floats(place: str, columns: list[Column]) -> list[Column]:
    """Columns of whole numbers in digits, where pandas, R or NumPy wrote some as ``12.0`` or ``1e+05``."""
    if all("".join(column.values).isdigit() for column in columns):
        return columns
    others, floats = tee(text for column in columns for text in column.values if not is_whole(text))
    if not all(map(_FLOAT.fullmatch, others)) or not (spelling := {t: whole_spelling(t) for t in floats}):
        return columns
    if fault := rounding_fault(spelling):
        raise refusal(place, fault)
    respelled = [column.mapped(lambda text: spelling.get(text, text)) for column in columns]
    merges = any(len(set(a.values)) > len(set(b.values)) for a, b in zip(columns, respelled, strict=True))
    if merges or not all(map(is_whole, spelling.values())):
        return columns
    note(place, f"read ids such as {quoted(next(iter(spelling)))} as whole numbers")
    return respelled


def _is_rounded(found: re.Match[str]) -> bool:
    decimals, exponent = len(found[2] or ""), int(found[3] or 0)
    return abs(float(found[0])) >= EXACT_BELOW or exponent >= max(_SHORTENED_FROM, decimals + 1)
