"""Values as strict JSON, and their digests."""

import hashlib
import json
import math
import numbers
import os
import sys
from collections.abc import Mapping
from decimal import Decimal
from enum import Enum
from typing import Any


def plain(value: Any) -> Any:
    """``value`` in JSON's own types. Strict JSON has no infinity, so that becomes the text ``float`` reads.

    >>> plain({"range": (0, math.inf)})
    {'range': [0, 'inf']}
    """
    if isinstance(value, Enum):
        raise TypeError("an enumeration would not read back as itself")
    if value is None or isinstance(value, str | bool):
        return value
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, numbers.Real):
        return float(value) if math.isfinite(value) else str(float(value))
    if isinstance(value, Mapping):
        return {str(name): plain(item) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    raise TypeError(f"a {type(value).__name__} cannot be stored")


def plain_notes(notes: Mapping[str, Any]) -> dict[str, Any]:
    """A whole number that is too large for a float would break every table, so it becomes text.

    >>> plain_notes({"subsets": 10**400, "rounds": 3})
    {'subsets': '1.000000e+400', 'rounds': 3}
    """
    return {
        name: f"{Decimal(note):.6e}"
        if isinstance(note, int) and abs(note) > sys.float_info.max
        else plain(note)
        for name, note in notes.items()
    }


def digest(value: Any) -> str:
    """32 hex digits that depend on a plain ``value`` alone, and not on the order of its keys."""
    text = json.dumps(value, sort_keys=True, separators=(",", ":"), allow_nan=False)
    return hashlib.sha256(text.encode()).hexdigest()[:32]
