"""What every output of a report is made from."""

from collections.abc import Container, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ecdbench.analysis import recorded
from ecdbench.analysis.comparison import Comparison, compare
from ecdbench.analysis.quantities import ISOLATION, MEMORY, SIZE, TIME, Quantity
from ecdbench.core.errors import InputError
from ecdbench.core.text import counted, printable
from ecdbench.report.comparison import datasets, remarks, result_tables
from ecdbench.report.comparison.choice import chosen
from ecdbench.report.comparison.handicaps import with_marks
from ecdbench.report.comparison.ranking import Ranking, rank
from ecdbench.report.comparison.table import ReportTable
from ecdbench.store.experiments import records_of, trials_in, wishes_of
from ecdbench.store.record import Record
from ecdbench.store.store import Store
from ecdbench.store.tunings import tuned_in

FORMAT = 1


@dataclass(frozen=True)
class ReportContent:
    """``left_out`` says what the report does not show, and ``marks`` explains those on the methods."""

    title: str
    comparison: Comparison
    measures: list[recorded.MeasureVersion]
    rankings: list[Ranking]
    asked_for: Quantity | None
    left_out: list[str]
    marks: list[str]
    tuned: Container[str]

    @classmethod
    def of(
        cls,
        records: Iterable[Record],
        title: str = "Results",
        *,
        rank_by: str | None = None,
        methods: Sequence[str] = (),
        instances: Sequence[str] = (),
        without: Sequence[str] = (),
        names: Mapping[str, str] | None = None,
        trials: Container[str] = (),
        tuned: Container[str] = (),
    ) -> "ReportContent":
        """The choices have the names of ``ecdbench report``'s flags.

        The cases in ``trials`` are shown only where there is nothing else, and are never ranked.
        """
        runs = list(records)
        ranked = [run for run in runs if not (trials and run.case in trials)]
        comparison = whole = compare(ranked or runs)
        if methods or instances or without or names:
            comparison = chosen(whole, methods, instances, without, names or {})
        comparison, marks = with_marks(comparison, tuned)
        measures = recorded.measures_of(comparison.records)
        quantity = recorded.named(rank_by, measures, "rank_by") if rank_by else None
        if quantity and quantity.name != ISOLATION.name and not comparison.gives(quantity):
            raise InputError(f"cannot rank by {printable(rank_by)}: no run has recorded it")
        rankings = rank(comparison, quantity) if ranked else []
        left_out = list(remarks.left_out(whole, comparison, len(runs) - len(ranked), len(ranked)))
        if ranked and not rankings and len(comparison.methods) > 1:
            also = f" and recorded the {quantity.noun}" if quantity else ""
            left_out.append(f"There is no ranking: no two methods ran on the same network{also}.")
        return cls(printable(title), comparison, measures, rankings, quantity, left_out, marks, tuned)

    @classmethod
    def of_store(
        cls, store: Store, experiment: str | None, *, only_trials: bool = False, **choices: Any
    ) -> "ReportContent":
        """Unless told otherwise, one experiment is ranked by what its sweep was."""
        names = store.experiments() if experiment is None else [experiment]
        records, trials = records_of(store, experiment, members=False), trials_in(store, names)
        records = [record for record in records if record.case in trials] if only_trials else records
        if not records:
            what = "trials of a tuning" if only_trials else "runs"
            raise InputError(f"there are no {what} to report in {store.path}; `ecdbench run` makes some")
        title = names[0] if len(names) == 1 and names != ["default"] else store.path.name
        choices = {"title": title, "trials": trials, "tuned": tuned_in(store)} | choices
        if len(names) == 1 and not choices.get("rank_by") and (wished := wishes_of(store, names[0]).rank_by):
            with suppress(InputError):  # The sweep has said so.
                return cls.of(records, **dict[str, Any](choices, rank_by=wished))
        return cls.of(records, **choices)

    @property
    def records(self) -> list[Record]:
        return self.comparison.records

    @property
    def extent(self) -> str:
        methods, instances = self.comparison.methods, self.comparison.instances
        return (
            f"{counted(len(self.records), 'run')} of {counted(len(methods), 'method')} "
            f"on {counted(len(instances), 'instance')}"
        )

    @cached_property
    def ranked_by(self) -> list[Quantity]:
        found = [self.asked_for] if self.asked_for else [ranking.quantity for ranking in self.rankings]
        return list(dict.fromkeys(found))

    @cached_property
    def quantities(self) -> list[Quantity]:
        """Those that the tables show, the most telling first."""
        questions = dict.fromkeys(instance.question for instance in self.comparison.instances)
        measures = [measure.quantity for measure in self.measures if measure.of == "chamber"]
        by_name: dict[str, Quantity] = {}
        for each in (*self.ranked_by, *(q for one in questions for q in one.shown), *measures, TIME, MEMORY):
            if each.name in (ISOLATION.name, SIZE.name) or self.comparison.gives(each):
                by_name.setdefault(each.name, each)
        return list(by_name.values())

    @property
    def chamber_measures(self) -> list[Quantity]:
        return [quantity for quantity in self.quantities if quantity.name.startswith("measure.")]

    @property
    def network_measures(self) -> list[recorded.MeasureVersion]:
        return [measure for measure in self.measures if measure.of == "network"]

    @cached_property
    def datasets(self) -> list[datasets.DatasetSummary]:
        return datasets.datasets_of(self.comparison)

    @cached_property
    def generated_opinions(self) -> str:
        return datasets.generated_opinions(self.datasets)

    @cached_property
    def grids(self) -> list[ReportTable]:
        """Size has none of its own, unless it is ranked by: it stands in that of isolation."""
        own = [each for each in self.quantities if each.name != "size" or each in self.ranked_by]
        return [result_tables.grid(self.comparison, quantity) for quantity in own]

    @property
    def main_rankings(self) -> list[Ranking]:
        """Those worth a table of their own: the only one, or those with more to show than mean ranks."""
        return [
            ranking
            for ranking in self.rankings
            if len(self.rankings) == 1 or ranking.tested or ranking.nulls or ranking.question.allows_none
        ]

    @cached_property
    def warnings(self) -> list[str]:
        return list(remarks.warnings(self.comparison, self.measures))
