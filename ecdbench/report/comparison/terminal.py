"""The report in a terminal or a pipe. Everything is printed as ``Text``, so no label is read as markup."""

import io
from dataclasses import replace
from itertools import groupby

from rich.console import Console
from rich.text import Text

from ecdbench.analysis.quantities import FALSE_ALARMS
from ecdbench.core.text import counted, decimal, printable
from ecdbench.report.comparison import ranking_tables, result_tables
from ecdbench.report.comparison.conclusion import omissions
from ecdbench.report.comparison.fixed_width import blocks
from ecdbench.report.comparison.report import ReportContent
from ecdbench.report.comparison.sections import FAILURES, RANKING, RESULTS, SECTIONS
from ecdbench.report.comparison.table import ReportTable, sentences
from ecdbench.store.record import Record

ONE_SCREEN = 30  # rows of details
MOST_GRID_ENTRIES = 1500
MOST_ROWS = 100
MOST_FAILURES = 8


def print_leaderboard(report: ReportContent) -> None:
    """What ends a sweep: whatever went wrong, then the ranking and its conclusion."""
    console = _Console(highlight=False)
    _print_failures(console, result_tables.failures(report.comparison))
    _print_warnings(console, report)
    left_out = (text for ranking in report.rankings for text in omissions(ranking))
    for sentence in dict.fromkeys([*left_out, *report.left_out, *report.marks]):
        _print_prose(console, sentence, "dim")
    if len(report.rankings) > 2:
        _print_table(console, ranking_tables.ranks_by_goal(report.comparison, report.rankings), brief=True)
    elif report.rankings:
        for ranking in report.rankings:
            _print_table(console, ranking_tables.ranking_table(ranking, brief=True), brief=True)
    else:
        _print_results(console, report, brief=True)


def print_report(report: ReportContent) -> None:
    _print(_Console(highlight=False), report)


def terminal_text(report: ReportContent) -> str:
    text = io.StringIO()
    _print(Console(file=text, width=100, color_system=None, force_jupyter=False), report)
    return text.getvalue()


def _print(console: Console, report: ReportContent) -> None:
    """The rankings and the warnings come last, where they stay on the screen."""
    console.print(Text(report.extent, style="bold"))
    for section in sorted(SECTIONS, key=lambda section: section is RANKING):
        if section is RESULTS:
            _print_results(console, report)
            continue
        for block in sorted(section.blocks(report), key=lambda one: bool(getattr(one, "headline", ""))):
            if isinstance(block, str):
                _print_prose(console, block, "dim")
            else:
                (_print_failures if section is FAILURES else _print_table)(console, block)
    _print_warnings(console, report)


def _print_warnings(console: Console, report: ReportContent) -> None:
    for warning in report.warnings:
        _print_prose(console, f"Warning. {warning}", "yellow")


class _Console(Console):
    def on_broken_pipe(self) -> None:
        raise BrokenPipeError  # Rich would exit with a status of its own.


def _print_results(console: Console, report: ReportContent, *, brief: bool = False) -> None:
    comparison = report.comparison
    if len(comparison.cells) <= ONE_SCREEN:
        _print_details(console, result_tables.details(comparison, report.quantities), brief)
    else:
        telling = [*(report.ranked_by or report.quantities[:1]), FALSE_ALARMS]
        telling += [] if report.main_rankings else report.chamber_measures  # Else the ranking has them.
        for quantity in dict.fromkeys(telling):
            if quantity in report.quantities and len(comparison.cells) <= MOST_GRID_ENTRIES:
                _print_table(console, result_tables.grid(comparison, quantity), brief=brief)
        _print_prose(console, "`ecdbench report --html FILE` gives every quantity on every instance.", "dim")
    if len(report.records) == 1:
        run = report.records[0]
        groups = run.groups and f"The run found {counted(len(run.groups), 'like-minded group')}."
        _print_prose(console, sentences(groups, _chamber_in_words(run)))


def _print_details(console: Console, details: ReportTable, brief: bool) -> None:
    """A table for each instance, which leaves the width to the numbers, or one for a lone method."""
    title, label = (1, 0) if len({row[1].text for row in details.rows}) == 1 < len(details.rows) else (0, 1)
    for heading, own in groupby(details.rows, lambda row: row[title].text):
        table = ReportTable(heading, "", ["", *details.headers[2:]], [[row[label], *row[2:]] for row in own])
        _print_table(console, table.without_empty_columns())
    _print_prose(console, "" if brief else _caption(details), "dim")


def _print_table(console: Console, table: ReportTable, *, brief: bool = False) -> None:
    if len(table.rows) > MOST_ROWS:
        title = f"{table.title}, the first {MOST_ROWS} rows of {len(table.rows):,}"
        table = replace(table, title=title, rows=table.rows[:MOST_ROWS])
    for position, block in enumerate(blocks(console, table, console.width)):
        _print_prose(console, f"{table.title}, continued" if position else table.title, "bold")
        console.print(block, soft_wrap=True)
    _print_prose(console, "" if brief else _caption(table), "dim")
    _print_prose(console, table.headline)


def _caption(table: ReportTable) -> str:
    has_best = table.caption and any(entry.best for row in table.rows for entry in row)
    return sentences(table.caption, has_best and "A star marks the best.", table.comment)


def _print_failures(console: Console, failures: ReportTable) -> None:
    _print_prose(console, failures.title if failures.rows else "", "bold")
    for where, who, outcome, reason, count in failures.rows[:MOST_FAILURES]:
        runs = f"{counted(count.value or 0, 'run')} {outcome.text}"
        console.print(Text.assemble(f"{who.text} on {where.text}: ", (runs, "yellow")))
        if reason.text:
            console.print(Text(f"  {reason.text}", style="dim"))
    if len(failures.rows) > MOST_FAILURES:
        console.print(Text(f"and {len(failures.rows) - MOST_FAILURES:,} more, which the HTML report lists"))


def _print_prose(console: Console, text: str, style: str = "") -> None:
    if text:
        console.print()
        console.print(Text(text, style=style), width=min(console.width, 100))


def _chamber_in_words(run: Record) -> str:
    if run.chamber:
        which = f"first of {len(run.further) + 1:,} chambers" if run.further else "chamber"
        return (
            f"The {which} has {counted(run.chamber.size, 'member')}, with mean opinion "
            f"{run.chamber.mean_opinion:+.3f}, spread {decimal(run.chamber.spread)} and extremism "
            f"{decimal(run.chamber.extremism)}."
        )
    if run.nearest_miss:
        misses = printable("; ".join(run.nearest_miss.misses))
        return (
            f"No valid chamber. The nearest miss has {counted(run.nearest_miss.size, 'node')}, but {misses}."
        )
    if not run.status.finished:
        return ""
    return "No chamber is beyond chance." if run.top == "all" else "No valid chamber was found."
