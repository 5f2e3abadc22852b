"""Inputs that hold a graph for each period: a folder, a list or a mapping, and a dynamic GEXF file."""

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ecdbench.core.text import examples
from ecdbench.io.readers.cells import as_text
from ecdbench.io.readers.formats.listing import History, Listing, Spell
from ecdbench.io.readers.notices import refusal
from ecdbench.io.readers.series.periods import MOST_PERIODS, Step, periods_of

_CLUTTER = re.compile(
    r"[._~]|readme|licen[cs]e|citing|thumbs\.db|desktop\.ini|.*\.(md|html?|png|pdf)$", re.IGNORECASE
)
_BOUNDS = ("start", "startopen", "end", "endopen", "timestamp", "timestamps", "intervals")
_OF_OPINIONS = re.compile(r"opinion|leaning|nodes|vertices", re.IGNORECASE)


def is_folder(given: Any) -> bool:
    return isinstance(given, str | os.PathLike) and Path(given).expanduser().is_dir()


def files_in(folder: Any, besides: Sequence[Any] = ()) -> tuple[list[Path], list[Path]]:
    """The files of edges, and those that are named as opinions."""
    others = {Path(path).expanduser().resolve() for path in besides if isinstance(path, str | os.PathLike)}
    try:
        files = sorted(path for path in Path(folder).expanduser().iterdir() if path.is_file())
    except OSError as fault:
        raise refusal(str(folder), f"cannot read the folder ({fault.strerror})") from None
    if not (
        files := [path for path in files if not _CLUTTER.match(path.name) and path.resolve() not in others]
    ):
        raise refusal(str(folder), "the folder has no files; it needs one for each period")
    opinions = [path for path in files if _OF_OPINIONS.search(path.name)]
    return [path for path in files if path not in opinions], opinions


def by_period(files: list[Path]) -> dict[str, Path]:
    """A file's period is its name, less the extensions and the words that all the names share.

    >>> list(by_period([Path("edges_2020-11.csv.gz"), Path("edges_2020-12.csv")]))
    ['2020-11', '2020-12']
    """
    names = [re.sub(r"(\.[A-Za-z][A-Za-z0-9]*)+$", "", path.name) for path in files]
    if all(re.search(r"\d", name) for name in names):
        for words in (r"^\D*[-_. ]|^\D+", r"\D+$"):
            if len({"".join(re.findall(words, name)) for name in names}) == 1:
                names = [re.sub(words, "", name) for name in names]
    else:
        names = [re.sub(r"[-_ .]?(edges|opinions|nodes)[-_ .]?", "", name) or name for name in names]
    if len(set(names)) < len(names):
        twins = [path.name for path, name in zip(files, names, strict=True) if names.count(name) > 1]
        raise refusal(str(files[0].parent), f"{examples(twins)} name the same period; keep one file for each")
    return dict(zip(names, files, strict=True))


def listed_graphs(given: Any) -> dict[str, Any] | None:
    """By period, if ``given`` is several graphs and not the edges of one. A list counts from 1."""
    if isinstance(given, Mapping):
        return {as_text(period): graph for period, graph in given.items()}
    if not isinstance(given, list | tuple) or not given:
        return None
    first = given[0]
    is_edge = isinstance(first, list | tuple) and bool(first) and not isinstance(first[-1], list | tuple)
    return None if is_edge else {str(number): graph for number, graph in enumerate(given, start=1)}


def slices_of(listing: Listing, step: Step | None) -> dict[str, Listing]:
    """A dynamic graph in each period. An edge is there if it and both its nodes live at some time in it.

    Without a ``step``, a period is each time at which something starts, or ends and leaves another graph.
    """
    lives = listing.spells or {}
    histories = [
        cell
        for cells in (*listing.attributes.values(), *listing.edge_attributes.values())
        for cell in cells
        if isinstance(cell, History)
    ]
    spells = [
        spell for own in (*lives.values(), *(own for it in histories for own in it.spells)) for spell in own
    ]
    bounds = [(key, time) for spell in spells for key, time in spell.items() if "inf" not in time.lower()]
    if not (times := list(dict.fromkeys(time for _, time in bounds))):
        raise refusal(listing.name, "nothing in it has a start or an end, so it has no periods")
    periods = periods_of(listing.name, times, step)
    if (count := len(periods.names)) > MOST_PERIODS:
        raise refusal(listing.name, f"it has {count:,} different times; add --every to cut them into periods")
    position_of = dict(zip(times, periods.positions.tolist(), strict=True))

    def alive(own: Sequence[Spell]) -> Any:
        mask = np.full(count, not own)
        for spell in own:
            first = position_of.get(spell.get("start") or spell.get("startopen", ""), 0)
            last = position_of.get(spell.get("end") or spell.get("endopen", ""), count)
            opens = "startopen" in spell and not step and spell["startopen"] in position_of
            closes = "endopen" in spell and (not step or spell["endopen"] in periods.openers)
            mask[first + opens : last + (not closes)] = True
        return mask

    def at_each(cell: Any) -> list[Any]:
        """Where values overlap, the one that started last holds."""
        if not isinstance(cell, History):
            return [cell] * count
        values = np.full(count, None)
        for value, own in zip(cell, cell.spells, strict=True):
            values[alive(own)] = value
        return list(values)

    nodes = np.array([alive(lives.get(("node", own), ())) for own in listing.other_ids["id"]])
    edges = np.array(
        [alive(lives.get(("edge", edge), ())) for edge in range(len(listing.sources))], dtype=bool
    )
    edges = edges.reshape(-1, count) & nodes[listing.sources] & nodes[listing.targets]
    node_values, edge_values = (
        {
            title: [at_each(it) if isinstance(it, History) else it for it in cells]
            for title, cells in own.items()
        }
        for own in (listing.attributes, listing.edge_attributes)
    )
    starts = {position_of[time] for key, time in bounds if key.startswith("start")}
    slices = {}
    for at, name in enumerate(periods.names):
        if not edges[:, at].any() or not (
            step or at in starts or not at or (edges[:, at] != edges[:, at - 1]).any()
        ):
            continue
        rows = np.flatnonzero(edges[:, at])
        kept = np.union1d(listing.sources[rows], listing.targets[rows])
        slices[name] = replace(
            listing,
            ids=[listing.ids[node] for node in kept],
            sources=np.searchsorted(kept, listing.sources[rows]).astype(np.int32),
            targets=np.searchsorted(kept, listing.targets[rows]).astype(np.int32),
            attributes=_cells(node_values, kept, at),
            edge_attributes={
                t: cells for t, cells in _cells(edge_values, rows, at).items() if t not in _BOUNDS
            },
            other_ids={title: [ids[node] for node in kept] for title, ids in listing.other_ids.items()},
            spells=None,
        )
    return slices


def _cells(values: dict[str, list[Any]], rows: Any, at: int) -> dict[str, list[Any]]:
    return {
        title: [cells[row][at] if isinstance(cells[row], list) else cells[row] for row in rows]
        for title, cells in values.items()
    }
