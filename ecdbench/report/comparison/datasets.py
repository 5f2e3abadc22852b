"""The networks behind a report: their sizes, where their opinions came from, and their measures."""

from collections import defaultdict
from dataclasses import dataclass

from ecdbench.analysis.cell import Known
from ecdbench.analysis.comparison import ComparedInstance, Comparison
from ecdbench.analysis.labels import renamed, value_text
from ecdbench.analysis.quantities import mean
from ecdbench.analysis.recorded import MeasureVersion
from ecdbench.analysis.settings import Settings, identity
from ecdbench.core.text import listed, number, percent, tally
from ecdbench.report.comparison.table import NOTHING, ReportTable, TableEntry, sentences
from ecdbench.store import record
from ecdbench.store.record import Record

BY_THE_SOURCE = "the source"
REPLACED = "replaced"
SMOOTH = "A smooth network has no groups, though neighbours agree. A gradual set is no false alarm there."
MOST_NAMED = 12


@dataclass(frozen=True, eq=False)
class DatasetSummary:
    """A source with its opinions, whatever was asked of it. ``networks`` are its distinct draws.

    ``generator`` made the opinions. It is empty where they came with the data, and None where no run says.
    """

    label: str
    source: str
    settings: Settings
    instances: list[ComparedInstance]
    runs: list[Record]
    networks: list[record.Instance]
    generator: str | None

    def mean_of(self, field: str) -> float | None:
        return mean(getattr(network, field) for network in self.networks)

    @property
    def edges(self) -> float | None:
        """A record counts an undirected edge in both directions."""
        return mean(network.edges / (1 if network.directed else 2) for network in self.networks)

    @property
    def opinions(self) -> str:
        if self.generator is None:
            return "unknown" if self.networks else "not loaded"
        if self.generator:
            return f"generated ({self.generator.removeprefix('the ')})"
        observed = mean(n.observed / n.nodes for n in self.networks if n.observed is not None)
        filled = f", {percent(1 - observed)} filled in" if observed is not None and observed < 1 else ""
        return f"own{filled}, shuffled" if self.settings["null_model"] == "shuffled" else f"own{filled}"

    def measured(self, measure: MeasureVersion) -> float | None:
        """The mean over the draws, each counted once."""
        draws = {run.instance.fingerprint: run for run in self.runs if run.instance and measure.in_run(run)}
        return mean(map(measure.value, draws.values()))


def datasets_of(comparison: Comparison) -> list[DatasetSummary]:
    groups = defaultdict(list)
    for instance in comparison.instances:
        groups[identity(instance.data), instance.dataset].append(instance)
    datasets = []
    for (_, label), instances in groups.items():
        runs = [run for instance in instances for cell in instance.cells.values() for run in cell.records]
        # The latest run of a draw comes last, and knows the most about it.
        built = sorted((run for run in runs if run.instance), key=lambda run: run.started)
        networks = list({run.instance.fingerprint: run.instance for run in built if run.instance}.values())
        settings = instances[0].data
        source = renamed(value_text(settings["source"]), comparison.names)
        generator = _generator(built[-1], settings) if built else None
        datasets.append(DatasetSummary(label, source, settings, instances, runs, networks, generator))
    return datasets


def _generator(run: Record, settings: Settings) -> str | None:
    if run.instance is None or run.instance.own_opinions is None:
        return None
    if not run.instance.own_opinions:
        return run.instance.generator or value_text(settings["opinions"])
    return BY_THE_SOURCE if run.instance.synthetic else run.instance.generator


def generated_opinions(datasets: list[DatasetSummary]) -> str:
    """A sentence that says which opinions were generated."""
    known = [dataset for dataset in datasets if dataset.generator is not None]
    generated = [dataset for dataset in known if dataset.generator]
    if not generated:
        return "No opinions were generated." if known else ""
    generators = listed(sorted({str(dataset.generator) for dataset in generated}))
    if len(generated) == len(known):
        return f"All opinions were generated, by {generators}."
    with_own = {dataset.source for dataset in known if not dataset.generator}
    names = {dataset.label if dataset.source in with_own else dataset.source: None for dataset in generated}
    return f"The opinions of {listed(list(names), MOST_NAMED)} were generated, by {generators}."


def datasets_table(datasets: list[DatasetSummary]) -> ReportTable:
    rows = list(map(_row, datasets))
    caption = sentences(
        generated_opinions(datasets),
        any(dataset.generator == "" for dataset in datasets) and "Own opinions came with the data.",
        any(len(dataset.networks) > 1 for dataset in datasets) and "The numbers are means over the draws.",
        any(row[6].text for row in rows) and "True groups are counted where some hold no chamber.",
        any(row[5].note for row in rows) and SMOOTH,
        any(row[5].text == REPLACED for row in rows)
        and "Where a source's opinions were replaced, its chambers may be gone, but F1 still counts them.",
    )
    headers = ["dataset", "nodes", "edges", "opinions", "mean opinion", "true chambers", "true groups"]
    return ReportTable("Datasets", caption, headers, rows).without_empty_columns()


def network_measures_table(datasets: list[DatasetSummary], measures: list[MeasureVersion]) -> ReportTable:
    rows = [
        [TableEntry(dataset.label), *(_measured(dataset, one) for one in measures)] for dataset in datasets
    ]
    caption = (
        "These are means over the draws. Such scores can be high by chance alone: run with "
        "null_model=shuffled to see what chance gives."
    )
    rows = [row for row in rows if any(entry.text for entry in row[1:])]
    return ReportTable(
        "Measures of the networks", caption, ["dataset", *(one.label for one in measures)], rows
    )


def _measured(dataset: DatasetSummary, measure: MeasureVersion) -> TableEntry:
    if (value := dataset.measured(measure)) is not None:
        return TableEntry(number(value), value)
    tried = list(filter(None, map(measure.in_run, dataset.runs)))
    return TableEntry("" if not tried else "failed" if any(each.error for each in tried) else "undefined")


def _row(dataset: DatasetSummary) -> list[TableEntry]:
    opinion, chambers, groups = map(dataset.mean_of, ("mean_opinion", "true_chambers", "true_groups"))
    truth = "unknown" if dataset.networks else NOTHING
    if chambers is not None:
        truth = tally(chambers) if chambers else "none"
    elif any(instance.known is Known.CHAMBERS for instance in dataset.instances):
        truth = "known" if dataset.generator in (None, "", BY_THE_SOURCE) else REPLACED
    return [
        TableEntry(dataset.label),
        _count(dataset.mean_of("nodes")),
        _count(dataset.edges, "directed" if dataset.mean_of("directed") else ""),
        TableEntry(dataset.opinions),
        TableEntry("" if opinion is None else f"{opinion:+z.2f}", opinion),
        TableEntry(truth, chambers, "smooth" if dataset.mean_of("smooth") else ""),
        TableEntry(tally(groups) if groups and groups != chambers else "", groups),
    ]


def _count(value: float | None, note: str = "") -> TableEntry:
    return TableEntry(NOTHING) if value is None else TableEntry(f"{value:,.0f}", value, note)
