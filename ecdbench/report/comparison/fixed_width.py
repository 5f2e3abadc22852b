"""Setting a table in a fixed width. A number is never cut or wrapped: labels wrap, and columns move down."""

from collections.abc import Iterator
from itertools import zip_longest

from rich.cells import cell_len
from rich.console import Console
from rich.text import Text

from ecdbench.report.comparison.table import ReportTable, TableEntry

LABEL_WIDTH = 18  # the least that a long label is given before it wraps
SHORT_HEADER = 8  # is never wrapped
WIDEST_GAP = 3


def blocks(console: Console, table: ReportTable, width: int) -> list[Text]:
    """A table with one label column, in as few blocks as fit ``width``."""
    beside = list(_blocks(console, table, width, stacked=False))
    if len(beside) == 1:
        return beside
    return min(beside, list(_blocks(console, table, width, stacked=True)), key=len)


def _blocks(console: Console, table: ReportTable, width: int, *, stacked: bool) -> Iterator[Text]:
    labels = [Text(row[0].text) for row in table.rows]
    columns = range(1, len(table.headers))
    numbers = [_aligned([row[column] for row in table.rows], stacked) for column in columns]
    headers = [Text(header, style="dim") for header in table.headers]
    needed = [
        max(min(_header_width(header), width // 2), *map(_widest_line, column))
        for header, column in zip(table.headers[1:], numbers, strict=True)
    ]
    longest_label = max(text.cell_len for text in (headers[0], *labels))
    unwrapped = [max(least, header.cell_len) for least, header in zip(needed, headers[1:], strict=True)]
    if longest_label + sum(unwrapped) + 2 * len(unwrapped) <= width:
        needed = unwrapped
    least_label = min(longest_label, max(LABEL_WIDTH, longest_label // 2), width // 2)
    start = 0
    while start < len(needed):
        end = start + 1
        while end < len(needed) and least_label + sum(needed[start : end + 1]) + end + 1 - start <= width:
            end += 1
        room = width - sum(needed[start:end])
        label_width = max(min(longest_label, room - (end - start)), 4)
        gap = max(min((room - label_width) // (end - start), WIDEST_GAP), 1)
        widths = [label_width, *needed[start:end]]
        rows = [[headers[0], *headers[1 + start : 1 + end]], *zip(labels, *numbers[start:end], strict=True)]
        header, *body = (_lines(console, list(row), widths, gap) for row in rows)
        rule = ("─" if console.encoding.startswith("utf") else "-") * (sum(widths) + gap * (end - start))
        yield Text("\n").join([*header, Text(rule, style="dim"), *(line for row in body for line in row)])
        start = end


def _header_width(text: str) -> int:
    return cell_len(text) if len(text) <= SHORT_HEADER else max(map(cell_len, text.split()), default=0)


def _widest_line(text: Text) -> int:
    return max(map(cell_len, text.plain.split("\n")))


def _aligned(entries: list[TableEntry], stacked: bool) -> list[Text]:
    """A note stands before its number and a size after it, or both beneath, so that the numbers align."""
    blank = " " if any(entry.best for entry in entries) else ""
    size_width = max(len(entry.size) for entry in entries)
    texts = []
    for entry in entries:
        text = Text(f"{entry.text}*", style="bold green") if entry.best else Text(entry.text + blank)
        if stacked and entry.size:
            text = Text.assemble(text, "\n", (entry.size, "dim"), blank)
        elif size_width and not stacked:
            text = Text.assemble(text, " ", (entry.size.ljust(size_width), "dim"))
        if entry.note:
            note = Text(
                entry.note if stacked else f"({entry.note})", style="yellow" if entry.troubled else "dim"
            )
            text = Text.assemble(text, "\n", note, blank) if stacked else Text.assemble(note, " ", text)
        texts.append(text)
    return texts


def _lines(console: Console, row: list[Text], widths: list[int], gap: int) -> list[Text]:
    wrapped = [_wrapped(console, text, width) for text, width in zip(row, widths, strict=True)]
    lines = []
    for label, *numbers in zip_longest(*wrapped, fillvalue=Text()):
        line = Text.assemble(label, " " * (widths[0] - label.cell_len))
        for number, width in zip(numbers, widths[1:], strict=True):
            line.append(" " * (gap + width - number.cell_len)).append(number)
        line.rstrip()
        lines.append(line)
    return lines


def _wrapped(console: Console, text: Text, width: int) -> list[Text]:
    if _widest_line(text) <= width:
        return list(text.split()) if "\n" in text.plain else [text]
    lines = list(text.wrap(console, width, overflow="fold"))
    for line in lines:
        line.rstrip()
    return lines
