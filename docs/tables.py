"""Fills the manual's tables of results: ``python docs/tables.py STORE README.md docs/reference/results.md``.

A table stands between ``<!-- ranking NAME -->`` and ``<!-- end -->``. One experiment gives its ranking and
conclusion. Several give a column each, in the order of the first. ``NAME:QUANTITY`` says what to rank by.
"""

import re
import sys
from pathlib import Path

from ecdbench.core.errors import InputError
from ecdbench.report.comparison.markdown import escaped, table_text
from ecdbench.report.comparison.ranking_tables import ranking_table
from ecdbench.report.comparison.report import ReportContent
from ecdbench.report.comparison.table import NOTHING, Table, TableEntry, sentences
from ecdbench.store.store import Store

PLACE = re.compile(r"(<!-- ranking (.+?) -->\n).*?(?=<!-- end -->)", re.DOTALL)


def filled(page: str, store: Store) -> str:
    return PLACE.sub(lambda found: f"{found[1]}\n{_text(store, found[2].split())}\n\n", page)


def _text(store: Store, words: list[str]) -> str:
    tables = []
    for word in words:
        name, _, rank_by = word.partition(":")
        report = ReportContent.of_store(store, name, rank_by=rank_by or None)
        if report.warnings or len(report.rankings) != 1:
            raise InputError(sentences(f"{name} must have one ranking, of current runs.", *report.warnings))
        (ranking,) = report.rankings
        table = ranking_table(ranking, brief=True)
        if len(words) == 1:
            return f"{table_text(table)}\n\n{escaped(sentences(table.headline, *report.marks))}"
        header = table.headers[1] if ranking.means else f"mean rank by {ranking.quantity.noun}"
        tables.append((f"{name}: {header}", {row[0].text: row[1] for row in table.rows}))
    return table_text(_side_by_side(tables))


def _side_by_side(tables: list[tuple[str, dict[str, TableEntry]]]) -> Table:
    """A method's mark moves from its name to the number that it applies to."""
    rows: dict[str, list[TableEntry]] = {}
    for column, (_, entries) in enumerate(tables):
        for label, entry in entries.items():
            name, _, mark = label.removesuffix(")").partition(" (")
            row = rows.setdefault(name, [TableEntry(NOTHING)] * len(tables))
            row[column] = TableEntry(entry.text, best=entry.best, note=mark)
    headers = ["method", *(header for header, _ in tables)]
    return Table("", "", headers, [[TableEntry(name), *row] for name, row in rows.items()])


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    try:
        for path in map(Path, sys.argv[2:]):
            path.write_text(filled(path.read_text("utf-8"), Store(sys.argv[1])), "utf-8")
    except InputError as fault:
        sys.exit(f"error: {fault}")
