"""A table as content, which the terminal, Markdown, LaTeX and HTML each set in their own way."""

from dataclasses import dataclass, replace

NOTHING = "–"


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
class Table:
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

    def transposed(self, corner: str) -> "Table":
        """With the names of the one label column as headers."""
        columns = list(zip(*self.rows, strict=True))
        rows = [[TableEntry(header), *column] for header, column in zip(self.headers, columns, strict=True)]
        return replace(self, headers=[corner, *(entry.text for entry in columns[0])], rows=rows[1:])

    def part(self, columns: range, rows: slice = slice(None)) -> "Table":
        """These columns of these rows, after the label columns."""
        kept = [*range(self.labels), *columns]
        return replace(
            self,
            headers=[self.headers[column] for column in kept],
            rows=[[row[column] for column in kept] for row in self.rows[rows]],
        )

    def without_empty_columns(self) -> "Table":
        kept = [column for column in range(len(self.headers)) if any(row[column].text for row in self.rows)]
        return replace(
            self,
            headers=[self.headers[column] for column in kept],
            rows=[[row[column] for column in kept] for row in self.rows],
            labels=sum(column < self.labels for column in kept),
        )
