"""The sections of a report, in their order. Every format sets this one list in its own way."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace

from ecdbench.core.text import listed, printable
from ecdbench.report.comparison import ranking_tables, result_tables
from ecdbench.report.comparison.report import ReportContent
from ecdbench.report.comparison.table import Table, sentences


@dataclass(frozen=True)
class Section:
    name: str
    title: str
    content: Callable[[ReportContent], Iterable[Table | str | None]]

    def blocks(self, report: ReportContent, *, folded: bool = False) -> list[Table | str]:
        """Its tables and paragraphs. Only a page has room for the tables that are ``folded`` away."""
        found = filter(None, self.content(report))
        return [one for one in found if isinstance(one, str) or (one.rows and (folded or not one.folded))]


def _rankings(report: ReportContent) -> Iterator[Table | None]:
    yield report.ranks_by_goal
    for ranking in report.main_rankings:
        table = ranking_tables.ranking_table(ranking)
        yield replace(table, comment=sentences(*report.marks, table.comment))
        yield ranking_tables.findings_table(ranking, report.chamber_measures)
        if 1 < len(ranking.tested_pairs) == ranking.pairs:
            yield ranking_tables.pairs_table(ranking)
    yield report.ranks_by_instance


def _notes(report: ReportContent) -> list[str]:
    machines = report.provenance.machines
    made = sentences(report.provenance, machines and printable(f"They ran on {listed(machines)}."))
    return [*report.remarks, made]


RANKING = Section("ranking", "Ranking", _rankings)
RESULTS = Section("results", "Results", lambda report: report.grids)
DATASETS = Section("datasets", "Datasets", lambda report: report.dataset_tables)
FAILURES = Section("failures", "Failures", lambda report: [result_tables.failures(report.comparison)])
NOTES = Section("notes", "Notes", _notes)
SECTIONS = (RANKING, RESULTS, DATASETS, FAILURES, NOTES)
