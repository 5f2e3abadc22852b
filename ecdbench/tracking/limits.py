"""Fitting names and text into what MLflow accepts, so that no odd value can block a sync."""

import re
from collections.abc import Mapping
from typing import TypeVar

from ecdbench.store.plain import digest

Value = TypeVar("Value")

NAME_LENGTH = 250
TEXT_LENGTH = 5000


def fit_text(text: str, length: int = TEXT_LENGTH) -> str:
    """``text`` as valid Unicode without NUL, cut visibly if it is too long.

    >>> fit_text("abcdef", 4)
    'abc…'
    """
    text = text.encode(errors="backslashreplace").decode().replace("\0", "\\x00")
    return text if len(text) <= length else f"{text[: length - 1]}…"


def fit_keys(values: Mapping[str, Value]) -> dict[str, Value]:
    """``values`` under keys that MLflow allows. A changed key ends in a digest, to stay distinct.

    >>> list(fit_keys({"scorer.closed": 1, "note.hits@10": 2}))
    ['scorer.closed', 'note.hits_10_aa3e']
    """
    return {_fit_key(key): value for key, value in values.items()}


def _fit_key(key: str) -> str:
    allowed = re.sub(r"[^\w.\- ]", "_", key)[: NAME_LENGTH - 5]
    return key if allowed == key else f"{allowed}_{digest(key)[:4]}"
