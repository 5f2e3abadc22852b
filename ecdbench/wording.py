"""Counts and values, as messages and labels spell them."""

import json
from collections.abc import Iterable
from itertools import islice
from typing import SupportsInt


def counted(count: SupportsInt, noun: str) -> str:
    """
    >>> counted(1, "row"), counted(1200, "row")
    ('1 row', '1,200 rows')
    """
    return f"{int(count):,} {noun}{'' if count == 1 else 's'}"


def quoted(value: object) -> str:
    """A user's value, cut short and with its control characters spelled out."""
    text = repr(value)
    return text if len(text) <= 60 else f"{text[:56]}...{text[-1]}"


def examples(values: Iterable[object], most: int = 3) -> str:
    """
    >>> examples("abcd")
    "'a', 'b', 'c', ..."
    """
    first = [quoted(value) for value in islice(values, most + 1)]
    return ", ".join(first if len(first) <= most else [*first[:most], "..."])


def as_typed(value: object) -> str:
    """A setting as the command line spells it.

    >>> as_typed("exact"), as_typed(True), as_typed(None), as_typed([0, 1.5])
    ('exact', 'true', 'null', '[0,1.5]')
    """
    if isinstance(value, str):
        return value
    return json.dumps(value, separators=(",", ":"), ensure_ascii=False, default=str)
