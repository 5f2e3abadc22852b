"""Cells that list several nodes, as people type them and as programming languages print them."""

import re
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ecdbench.core.model.arrays import Nodes
from ecdbench.io.readers.cells import as_text, is_no_value, list_items
from ecdbench.io.readers.roles.headers import NodeTest
from ecdbench.io.readers.tables.table import Column

Splitter = Callable[[str], list[str]]

_ITEM = r"""[^{0}{1}\s'"\[\]](?:[^{0}]*[^{0}\s'"\]])?"""  # Between separators, less the @ of a mention.
_TYPED = [re.compile(_ITEM.format(marks, at)).findall for at in ("", "@") for marks in (",;|", " ")]
_RANGE = re.compile(r"(\d{1,9}):(\d{1,9})")  # R prints c(3, 4, 5) so.


def splitter_of(cells: Sequence[Any], is_node: NodeTest, are_things: bool = False) -> Splitter | None:
    """How to split these cells, if they are lists. The things of two-mode data are known to no one."""
    texts = [
        text for text in map(as_text, cells) if not (text.isalnum() or is_no_value(text) or is_node(text))
    ]
    printed = [items for items in map(list_items, texts) if items is not None]
    is_r = any(text.startswith("c(") or text.endswith("(0)") for text in texts)
    if printed and (
        is_r or 2 * len(printed) > len(cells) or any(len(it) > 1 and all(map(is_node, it)) for it in printed)
    ):
        items = [item for own in printed for item in own]
        has_marks = any(is_node(item[1:]) and not is_node(item) for item in items if item[:1] == "@")
        return lambda text: [
            item.removeprefix("@" if has_marks else "") for item in _printed_items(text, is_r)
        ]
    for items_of in _TYPED:
        if any(len(items) > 1 and all(map(is_node, items)) for items in map(items_of, texts)):
            return items_of
    items = [item for text in texts for item in _TYPED[0](text)]
    are_lists = any(re.search("[;|]", text) and "/" not in text for text in texts) or len({*items}) < len(
        {*texts}
    )
    return _TYPED[0] if are_things and are_lists else None


def _printed_items(text: str, is_r: bool) -> list[str]:
    if is_r and (ends := _RANGE.fullmatch(text)) and 0 < int(ends[2]) - int(ends[1]) < 1000:
        return list(map(str, range(int(ends[1]), int(ends[2]) + 1)))
    return [text] if (items := list_items(text)) is None else items


def one_a_row(columns: Sequence[Column], splitters: Sequence[Splitter | None]) -> tuple[Nodes, Column]:
    """Every item of these columns, and the row that it comes from. An empty list gives an empty cell."""
    rows, codes, code_of = [], [], dict[Any, int]()
    for column, split in zip(columns, splitters, strict=True):
        lists = [(split(as_text(value)) or [""]) if split else [value] for value in column.values]
        items = np.array(
            [code_of.setdefault(item, len(code_of)) for own in lists for item in own], dtype=np.int32
        )
        lengths = np.array(list(map(len, lists)))
        counts, starts = lengths[column.codes], (np.cumsum(lengths) - lengths)[column.codes]
        rows.append(np.repeat(np.arange(len(column), dtype=np.int32), counts))
        codes.append(items[np.repeat(starts - np.cumsum(counts) + counts, counts) + np.arange(counts.sum())])
    return np.concatenate(rows), Column(list(code_of), np.concatenate(codes))
