"""Several networks from a folder or a pattern: what ``*`` matches in one path fills it in the others."""

import glob
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from ecdbench.core.errors import InputError

_STARS = re.compile(r"(\*\*/|\*+)")
_NO_DATA = re.compile(r"\.|(readme|licen[cs]e)(\.\w+)?$", re.IGNORECASE)


@dataclass(frozen=True)
class Match:
    """One network: what tells it from the others, and its path for each key."""

    label: str
    paths: dict[str, str]


def matches(patterns: Mapping[str, str], folder: Path) -> list[Match]:
    """The networks that the first of ``patterns`` finds from ``folder``, sorted."""
    (lead_key, lead), *others = ((key, _tidy(pattern)) for key, pattern in patterns.items())
    for key, other in others:
        if other == lead:
            raise InputError(f"{key} names the same files as {lead_key}; give each a pattern of its own")
        if len(_STARS.findall(other)) > len(_STARS.findall(lead)):
            raise InputError(f"{key} has more stars than {lead_key}, whose matches fill them")
    # Of nets/*.csv, the files that nets/*_opinions.csv describes more closely are no graphs.
    claimed = {path for _, other in others if len(other) > len(lead) for path in _found(other, folder)}
    found = []
    for path, stars in _found(lead, folder).items():
        if path not in claimed and not (Path(lead).name.startswith("*") and _NO_DATA.match(Path(path).name)):
            label = path[stars.start(1) : stars.end(stars.re.groups)].strip("/") or Path(path).name
            found.append(
                Match(label, {lead_key: path} | {key: _filled(other, stars) for key, other in others})
            )
    if not found:
        raise InputError(
            f"{lead_key}={lead} matches nothing" + ("" if Path(lead).is_absolute() else f" in {folder}")
        )
    return found


def pattern_for(key: str, text: str, folder: Path) -> str:
    """The pattern that the folder ``text`` stands for: its files, which must all be of one type."""
    place = folder / _tidy(text)
    if any(place.glob("*/run.json")):  # What `export --all` wrote.
        return f"{_tidy(text)}/*"
    endings = sorted({_ending(path) for path in _data_files(place, "*")})
    if len(endings) == 1:
        return f"{_tidy(text)}/*{endings[0]}"
    if endings:
        choices = [f"*{ending}" for ending in endings]
        trouble = "files of several types"
    else:
        choices = sorted({f"*/{path.name}" for path in _data_files(place, "*/*")})
        trouble = "no files of its own"
    hint = f"; choose with a pattern, such as '{key}={_tidy(text)}/{choices[0]}'" if choices else ""
    raise InputError(f"{key}={text} is a folder with {trouble}{hint}")


def _data_files(place: Path, pattern: str) -> list[Path]:
    return [path for path in place.glob(pattern) if path.is_file() and not _NO_DATA.match(path.name)]


def _ending(path: Path) -> str:
    """
    >>> _ending(Path("v1.2.csv")), _ending(Path("v1.2.csv.gz"))
    ('.csv', '.csv.gz')
    """
    return "".join(path.suffixes[-2:]) if path.suffix in (".gz", ".bz2", ".xz", ".zip") else path.suffix


def _tidy(pattern: str) -> str:
    return os.path.normpath(Path(pattern).expanduser())


def _found(pattern: str, folder: Path) -> dict[str, re.Match[str]]:
    """Only stars are special, since brackets and question marks occur in files' names."""
    pieces = _STARS.split(pattern)
    wild, regular = pieces.copy(), pieces.copy()
    wild[::2], regular[::2] = map(glob.escape, pieces[::2]), map(re.escape, pieces[::2])
    regular[1::2] = ["((?:[^/]+/)*)" if star == "**/" else "([^/]*)" for star in pieces[1::2]]
    paths = sorted(glob.glob("".join(wild), root_dir=folder, recursive=True))  # noqa: PTH207 - no hidden files
    return {path: stars for path in paths if (stars := re.fullmatch("".join(regular), path))}


def _filled(pattern: str, stars: re.Match[str]) -> str:
    texts = iter(stars.groups())
    return _STARS.sub(lambda _: next(texts), pattern)
