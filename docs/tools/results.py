"""Measures the manual's results: ``python docs/tools/results.py STORE [EXPERIMENT ...] [KEY=VALUE ...]``.

It runs what STORE lacks of the experiments, by default all, with any further settings of ``ecdbench run``.
Then it rewrites every table whose experiments STORE holds.

A table stands between ``<!-- ranking NAME -->`` and ``<!-- end -->``. One experiment gives its ranking and
conclusion. Several give a column each, in the order of the first. ``NAME:QUANTITY`` says what to rank by.
"""

import re
import subprocess
import sys
from pathlib import Path

import ecdbench
from ecdbench.core.errors import InputError, unknown_name
from ecdbench.report.comparison.markdown import escaped, table_text
from ecdbench.report.comparison.ranking_tables import ranking_table
from ecdbench.report.comparison.report import ReportContent
from ecdbench.report.comparison.table import NOTHING, ReportTable, TableEntry, sentences
from ecdbench.store.store import Store

DOCS = Path(__file__).parents[1]
PAGES = (DOCS.parent / "README.md", DOCS / "reference" / "results.md")
EXPERIMENTS = {
    "hard": "experiment=hard",
    "truth": "experiment=truth",
    "rich": "experiment=rich",
    "timelines": "experiment=timelines",
    "isolated": "experiment=truth top=1 null_model=none name=isolated",
    "real": "experiment=real",
}
PLACE = re.compile(r"(<!-- ranking (.+?) -->\n).*?(?=<!-- end -->)", re.DOTALL)


def filled(page: str, store: Store) -> str:
    def table(found: re.Match[str]) -> str:
        words = found[2].split()
        if not {word.partition(":")[0] for word in words} <= set(store.experiments()):
            print(f"The table of {found[2]} stays as it is, since the store lacks its runs.", file=sys.stderr)
            return found[0]
        return f"{found[1]}\n{_text(store, words)}\n\n"

    return PLACE.sub(table, page)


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


def _side_by_side(tables: list[tuple[str, dict[str, TableEntry]]]) -> ReportTable:
    """A method's mark moves from its name to the number that it applies to."""
    rows: dict[str, list[TableEntry]] = {}
    for column, (_, entries) in enumerate(tables):
        for label, entry in entries.items():
            name, _, mark = label.removesuffix(")").partition(" (")
            row = rows.setdefault(name, [TableEntry(NOTHING)] * len(tables))
            row[column] = TableEntry(entry.text, best=entry.best, note=mark)
    headers = ["method", *(header for header, _ in tables)]
    return ReportTable("", "", headers, [[TableEntry(name), *row] for name, row in rows.items()])


def main(path: str, *words: str) -> None:
    settings = [word for word in words if "=" in word]
    names = [word for word in words if "=" not in word] or list(EXPERIMENTS)
    for name in names:
        if name not in EXPERIMENTS:
            raise unknown_name("experiment", name, EXPERIMENTS)
    for name in names:
        command = ["run", *EXPERIMENTS[name].split(), f"store='{path}'", "tracking=false", *settings]
        # Status 1 means that some run failed, which is a result too.
        if subprocess.run([sys.executable, "-m", "ecdbench", *command]).returncode not in (0, 1):
            raise InputError(f"{name} did not finish")
    store = Store(path)
    runs = ecdbench.results(path)
    if lacking := sorted(set(runs.source[runs.nodes.isna()])):
        raise InputError(
            f"the tables need {', '.join(lacking)}, which could not be had: see `ecdbench data list`"
        )
    for page in PAGES:
        page.write_text(filled(page.read_text("utf-8"), store), "utf-8")


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    try:
        main(*sys.argv[1:])
    except InputError as fault:
        sys.exit(f"error: {fault}")
