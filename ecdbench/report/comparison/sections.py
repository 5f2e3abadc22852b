"""The sections of a report, in their order. Every format sets this one list in its own way."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace

from ecdbench.report.comparison import datasets, ranking_tables, remarks, result_tables
from ecdbench.report.comparison.provenance import provenance_text
from ecdbench.report.comparison.ranking import rank_each_instance
from ecdbench.report.comparison.report import ReportContent
from ecdbench.report.comparison.table import ReportTable, sentences


@dataclass(frozen=True)
class Section:
    name: str
    title: str
    content: Callable[[ReportContent], Iterable[ReportTable | str | None]]

    def blocks(self, report: ReportContent, *, folded: bool = False) -> list[ReportTable | str]:
        """Its tables and paragraphs. Only a page has room for the tables that are ``folded`` away."""
        found = filter(None, self.content(report))
        return [one for one in found if isinstance(one, str) or (one.rows and (folded or not one.folded))]


def _rankings(report: ReportContent) -> Iterator[ReportTable | None]:
    if len(report.rankings) > 1:
        yield ranking_tables.ranks_by_goal(report.comparison, report.rankings)
    for ranking in report.main_rankings:
        table = ranking_tables.ranking_table(ranking)
        yield replace(table, comment=sentences(*report.marks, table.comment))
        yield ranking_tables.findings_table(ranking, report.chamber_measures)
        if 1 < len(ranking.tested_pairs) == ranking.pairs:
            yield ranking_tables.pairs_table(ranking)
        if len(report.rankings) == 1 and not ranking.tested and (own := rank_each_instance(ranking)):
            yield ranking_tables.ranks_by_instance(own)


def _datasets(report: ReportContent) -> Iterator[ReportTable]:
    yield datasets.datasets_table(report.datasets)
    yield datasets.network_measures_table(report.datasets, report.network_measures)


def _notes(report: ReportContent) -> list[str]:
    marks = [] if report.main_rankings else report.marks  # Else they stand below the ranking.
    return [*marks, *remarks.remarks(report.comparison), *report.left_out, provenance_text(report.records)]


RANKING = Section("ranking", "Ranking", _rankings)
RESULTS = Section("results", "Results", lambda report: report.grids)
DATASETS = Section("datasets", "Datasets", _datasets)
FAILURES = Section("failures", "Failures", lambda report: [result_tables.failures(report.comparison)])
NOTES = Section("notes", "Notes", _notes)
SECTIONS = (RANKING, RESULTS, DATASETS, FAILURES, NOTES)
