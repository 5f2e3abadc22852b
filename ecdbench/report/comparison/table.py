"""A table as content, which the terminal, Markdown, LaTeX and HTML each set in their own way."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

NOTHING = "–"
MOST_METHOD_COLUMNS = 8


def sentences(*parts: object) -> str:
    """Those that are not empty or false, as one text.

    >>> sentences("It is long.", 1 > 2 and "It is odd.", "It ends.")
    'It is long. It ends.'
    """
    return " ".join(str(part) for part in parts if part)


@dataclass(frozen=True)
class TableEntry:
    """``note`` and ``size`` stand beside ``text``, and ``interval`` beneath. A column sorts by ``value``."""

    text: str = ""
    value: float | None = None
    note: str = ""
    interval: str = ""
    best: bool = False
    troubled: bool = False
    size: str = ""


@dataclass(frozen=True)
class ReportTable:
    """The first ``labels`` columns hold names, and the others numbers. All text is plain.

    The columns of a ``whole`` table belong together, and a page should rather scale than part them.
    """

    title: str
    caption: str
    headers: list[str]
    rows: list[list[TableEntry]]
    labels: int = 1
    whole: bool = False
    headline: str = ""  # what the table shows, in a sentence
    comment: str = ""  # what that rests on
    folded: bool = False  # for look-up, and so only on the page

    @property
    def full_caption(self) -> str:
        """The caption where the best is bold and the intervals are shown."""
        entries = [entry for row in self.rows for entry in row]
        return sentences(
            self.caption,
            any(entry.interval for entry in entries) and "The ranges are 95% bootstrap intervals.",
            any(entry.best for entry in entries) and "The best is in bold.",
        )

    def upright(self) -> "ReportTable":
        """A table with a column for each method, or with a row for each where that is much narrower."""
        if len(self.headers) - 1 <= max(MOST_METHOD_COLUMNS, len(self.rows)):
            return self
        columns = list(zip(*self.rows, strict=True))
        rows = [[TableEntry(header), *column] for header, column in zip(self.headers, columns, strict=True)]
        return replace(self, headers=["method", *(entry.text for entry in columns[0])], rows=rows[1:])

    def part(self, columns: Iterable[int], rows: slice = slice(None)) -> "ReportTable":
        kept = list(columns)
        return replace(
            self,
            headers=[self.headers[column] for column in kept],
            rows=[[row[column] for column in kept] for row in self.rows[rows]],
            labels=sum(column < self.labels for column in kept),
        )

    def without_empty_columns(self) -> "ReportTable":
        return self.part(at for at in range(len(self.headers)) if any(row[at].text for row in self.rows))
