"""A table that says which group each id is in: a truth, or the answer of an outside program."""

import csv
import os
from collections import defaultdict
from collections.abc import Hashable, Sequence
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any

import numpy as np

from ecdbench.core.model.arrays import Nodes
from ecdbench.core.text import counted, examples
from ecdbench.io.readers.cells import as_text, is_no_value
from ecdbench.io.readers.formats.opening import open_file
from ecdbench.io.readers.ids import find_nodes, whole_spelling
from ecdbench.io.readers.notices import refusal, warn
from ecdbench.io.readers.options import ReadOptions
from ecdbench.io.readers.tables.table import Layout, Table

_ID_TITLES = ("id", "node", "user", "name")
_GROUP_TITLES = ("chamber", "group", "community", "cluster", "label")


def read_groups(
    path: str | os.PathLike[str], ids: Sequence[Hashable], *, strict: bool = True, encoding: str | None = None
) -> dict[str, Nodes]:
    """Read a table of ``id,chamber``, in any format that a table of opinions may have.

    Args:
        path: The table. It has two columns, or a header that names these two. An id may be in several
            groups, and a label that is empty, ``NA`` or ``-1`` puts it in none.
        ids: The id of each node, such as ``graph.ids``.
        strict: Whether to refuse any id that is not among ``ids``. Otherwise such ids are left out with a
            warning, unless they are the majority.
        encoding: The encoding of text that is not Unicode.

    Returns:
        The nodes of each group by its label, in the order of the rows. It is empty if there are no rows.
    """
    path = Path(path).expanduser()
    pairs = _as_exported(path) or _as_any_table(path, ids, encoding)
    rows = [
        (name, label)
        for name, cell in pairs
        if not (is_no_value(label := whole_spelling(as_text(cell))) or label == "-1")
    ]
    nodes = find_nodes(ids, [name for name, _ in rows])
    if absent := [rows[row][0] for row in np.flatnonzero(nodes < 0)]:
        cause = f"the network lacks {counted(len(absent), 'id')} ({examples(absent)})"
        if strict or 2 * len(absent) > len(rows):
            raise refusal(str(path), f"{cause}; its own look like {examples(ids)}")
        warn(str(path), f"{cause}, which are left out")
    members = defaultdict(list)
    for (_, label), node in zip(rows, nodes.tolist(), strict=True):
        if node >= 0:
            members[label].append(node)
    return {label: np.unique(np.array(group, dtype=np.int32)) for label, group in members.items()}


def _as_exported(path: Path) -> list[tuple[Any, Any]]:
    """The rows of a plain ``id,chamber`` CSV file, in which not even a line with ``#`` is a comment."""
    with suppress(OSError, ValueError, csv.Error), path.open(newline="", encoding="utf-8-sig") as file:
        rows = filter(None, csv.reader(file, strict=True))
        if next(rows, None) in (["id", "chamber"], ["id", "group"]):
            return [(name, label) for name, label in rows]
    return []


def _as_any_table(path: Path, ids: Sequence[Hashable], encoding: str | None) -> list[tuple[Any, Any]]:
    with ExitStack() as stack:
        table = open_file(path, "opinions", ReadOptions(encoding=encoding), stack)
        if not isinstance(table, Table):
            raise refusal(table.name, "it is a graph, and not a table of id,chamber")
        layout, positions = _layout(table, ids)
        return list(zip(*(column.cells() for column in layout.read(positions).values()), strict=True))


def _layout(table: Table, ids: Sequence[Hashable]) -> tuple[Layout, list[int]]:
    """Where the rows start, and the positions of the ids and the labels."""
    first = table.names or table.head[0]
    titles = [title.casefold() for title in first]
    named = [
        next((titles.index(title) for title in wanted if title in titles), -1)
        for wanted in (_ID_TITLES, _GROUP_TITLES)
    ]
    if min(named) < 0 and len(first) != 2:
        raise refusal(table.name, f"it needs the two columns id and chamber, but starts {examples(first, 6)}")
    if table.names is not None:
        layout = Layout(table, first, 0, len(first))
    else:
        recurs = any(row[1:2] == first[1:2] for row in table.head[1:])
        has_header = min(named) >= 0 or not (
            recurs or find_nodes(ids, first[:1])[0] >= 0 or first[1].isdigit()
        )
        layout = Layout(table, first if has_header else None, int(has_header), len(first))
    return layout, named if min(named) >= 0 else [0, 1]
