"""What a user can tell the readers, where their guesses are not enough."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from ecdbench.core.errors import InputError
from ecdbench.core.parameters import parameter, parameters_of
from ecdbench.io.readers.cells import as_text

_MAP_ENTRY = r"(.*?)=([^=,]*)(?:,|$)"
_SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "\\t": "\t", "space": " "}


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """How to read a graph and its opinions. What is left at ``None`` is worked out from the input.

    A column is given by its name, or by its position counted from 1. Several are given as a list, as
    ``"A,B,C"``, or as a pattern such as ``"dim*"``.

    >>> ReadOptions(opinion_map="left=-1, right=1").opinion_map
    {'left': -1.0, 'right': 1.0}
    """

    opinion_column: str | Sequence[str] | None = parameter(
        None, "column or node attribute that holds the opinions, or several, as in A,B,C or 'dim*'"
    )
    opinion_map: str | Mapping[Any, float | None] | None = parameter(
        None, "opinion of each label, as in 'left=-1,centre=0,right=1'"
    )
    opinion_range: tuple[float, float] | None = parameter(None, "ends of the scale, which become -1 and 1")
    missing: Literal["error", "drop", "neutral", "propagate"] = parameter(
        "error", "what to do with nodes that have edges and no opinion"
    )
    directed: bool | None = parameter(None, "whether edges have a direction")
    reverse: bool = parameter(False, "turn every edge around, as follower and retweet lists need")
    source_column: str | None = parameter(None, "column of the edge table that holds the sources")
    target_column: str | None = parameter(None, "column of the edge table that holds the targets, or several")
    id_column: str | None = parameter(None, "column of the opinion table that holds the ids")
    header: bool | None = parameter(None, "whether the edge table's first row names its columns")
    separator: str | None = parameter(None, "what separates fields: one character, 'tab' or 'space'")
    encoding: str | None = parameter(None, "encoding of text that is not Unicode, such as cp1251")
    weight_column: str | None = parameter(
        None, "column of the weights; values above 0 mark the ties", added=True
    )
    min_weight: float | None = parameter(None, "keep the edges that weigh at least this", added=True)
    where: str | Mapping[str, Any] | Sequence[str] | None = parameter(
        None, "keep the edges and opinions with this value in this column, as in wave=1", added=True
    )
    repeated_opinions: Literal["error", "mean", "first", "last"] = parameter(
        "error", "what to do with several opinions for one id", added=True
    )
    sides: tuple[Path, Path] | None = parameter(None, "two files of ids, with opinions -1 and 1", added=True)
    weighted: bool = parameter(False, "use the edges' weights; repeated rows add up", added=True)
    categories: bool = parameter(
        False, "the opinions are unordered words or codes, such as parties", added=True
    )
    missing_codes: str | Sequence[str] | None = parameter(
        None, "values that stand for no answer, as in 9,-99", added=True
    )
    drop_isolates: bool = parameter(False, "leave out the nodes that have no edge", added=True)
    two_mode: bool | None = parameter(
        None,
        "the edges join people to things, and people who share things or vote alike are tied",
        added=True,
    )
    ignore_case: bool | None = parameter(None, "match ids whatever their case or leading @", added=True)

    def __post_init__(self) -> None:
        for name, field in parameters_of(ReadOptions).items():
            object.__setattr__(self, name, field.accept(getattr(self, name), name))
        checks = {"opinion_map": _as_map, "where": _as_where, "separator": _as_separator}
        for name, check in (checks | {"missing_codes": _as_codes}).items():
            if getattr(self, name) is not None:
                object.__setattr__(self, name, check(getattr(self, name)))
        if self.encoding is not None and not is_encoding(self.encoding):
            raise InputError(f"unknown encoding {self.encoding!r}; try cp1252, cp1251, shift_jis or utf-16")
        if self.opinion_column is not None and not self.opinion_column:
            raise InputError("opinion_column names no column")
        if self.categories and self.repeated_opinions == "mean":
            raise InputError("categories have no mean; give --repeated-opinions first or last")
        if self.opinion_range is not None:
            low, high = self.opinion_range
            if low == high or not math.isfinite(high - low):
                raise InputError(f"opinion_range needs two different finite ends, not {low:g} and {high:g}")


@dataclass(frozen=True, kw_only=True)
class SeriesOptions(ReadOptions):
    """How to read a series. ``is_one_period`` is set for each of its files, where it has several."""

    time_column: str | None = parameter(None, "column that holds each edge's period or date")
    every: str | None = parameter(None, "cut dates into periods of this length, as in 7d, week or month")
    is_one_period: bool = False


def conditions_of(options: ReadOptions) -> Mapping[str, list[str]]:
    """The values that ``where`` allows in each column."""
    return options.where if isinstance(options.where, Mapping) else {}


def _as_map(given: object) -> dict[str, float | None]:
    # A label may hold commas: it runs up to the next ``=``.
    if isinstance(given, str) and re.fullmatch(f"(?>{_MAP_ENTRY})+[, ]*", given):
        pairs = re.findall(_MAP_ENTRY, given)
    elif isinstance(given, Mapping):
        pairs = list(given.items())
    else:
        raise InputError(f"opinion_map must look like 'left=-1,centre=0,right=1', not {given!r}")
    opinion_of: dict[str, float | None] = {}
    for label, number in pairs:
        try:
            opinion = None if as_text(number).upper() in ("", "NA", "NAN") else float(number)
        except (TypeError, ValueError):
            raise InputError(f"opinion_map must give {label!r} a number or NA, not {number!r}") from None
        if opinion_of.setdefault(as_text(label), opinion) != opinion:
            raise InputError(f"opinion_map gives {label!r} two opinions")
    return opinion_of


def _as_where(given: Any) -> dict[str, list[str]]:
    """The values that each column may have."""
    conditions: dict[str, list[str]] = {}
    for item in given.items() if isinstance(given, Mapping) else _several(given):
        column, *value = item if isinstance(given, Mapping) else str(item).split("=", 1)
        if not value:
            raise InputError(f"where must look like COLUMN=VALUE, not {item!r}")
        conditions.setdefault(as_text(column), []).extend(map(as_text, _several(value[0])))
    return conditions


def _as_codes(given: str | Sequence[str]) -> list[str]:
    return [as_text(code) for code in (given.split(",") if isinstance(given, str) else given)]


def _several(given: Any) -> list[Any]:
    return list(given) if isinstance(given, Sequence | set) and not isinstance(given, str) else [given]


def _as_separator(given: str) -> str:
    separator = _SEPARATORS.get(given.lower(), given)
    if len(separator) != 1 or not separator.isascii() or separator in '"\r\n\0':
        raise InputError(f"separator must be one ASCII character, 'tab' or 'space', not {given!r}")
    return separator


def is_encoding(name: str) -> bool:
    try:
        "".encode(name)  # Also refuses codecs that are not for text, such as zlib.
    except (LookupError, ValueError):
        return False
    return True
