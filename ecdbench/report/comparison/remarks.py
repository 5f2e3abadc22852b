"""What the tables do not show, and a reader should know. A warning asks for something to be run again."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

from ecdbench.analysis.cell import Known
from ecdbench.analysis.comparison import Comparison
from ecdbench.analysis.labels import EARLIER_CODE, EARLIER_DATA, value_text
from ecdbench.analysis.recorded import MeasureVersion
from ecdbench.analysis.settings import METHOD, differences, ordered_keys, section
from ecdbench.core.text import counted, listed, printable, shortened
from ecdbench.store.provenance import differing_origins
from ecdbench.store.record import Record


def warnings(comparison: Comparison, measures: list[MeasureVersion]) -> Iterator[str]:
    yield from _edits(comparison)
    tested = [
        run
        for run in comparison.records
        if run.top != "all" and run.chamber and run.chamber.evidence is not None
    ]
    if len({run.code.get("evidence") for run in tested}) > 1:
        yield (
            "The evidence of some runs comes from an earlier test against chance. Repeat the `ecdbench run` "
            "that made them, which tests them again and runs no unchanged method."
        )
    changed = [instance for instance in comparison.instances if instance.outdated == EARLIER_DATA]
    if changed:
        methods = {method.label: None for instance in changed for method in instance.cells}
        yield (
            f"Rows marked '{EARLIER_DATA}' ran on a network or a truth that has changed since, and are not "
            f"ranked. Run those methods again: {listed(list(methods))}."
        )
    for name in dict.fromkeys(measure.name for measure in measures if "@" in measure.label):
        yield (
            f"The measure {printable(name)} was edited between runs, and each version has a column. Repeat "
            f"`ecdbench run` with measures={printable(name)}, which runs no method again."
        )


def remarks(comparison: Comparison) -> Iterator[str]:
    if following := _following(comparison):
        yield f"Some settings have another value on each dataset, and count as the same choice: {following}."
    uneven = []
    for instance in comparison.instances:
        runs = [run for cell in instance.cells.values() for run in cell.records]
        if any(run.status.failed for run in runs) and len({(r.timeout, r.memory_limit) for r in runs}) > 1:
            uneven.append(instance.label)
    if uneven:
        yield f"Runs failed on {listed(uneven)}, where time or memory limits were not all equal."
    yield from _unscored(comparison)
    yield from _unmeasured(comparison)
    yield from _missing_values(comparison)
    yield from differing_origins(comparison.records)


def left_out(whole: Comparison, shown: Comparison, trials: int, others: int) -> Iterator[str]:
    if trials and others:
        yield f"This leaves out {counted(trials, 'run')} of a tuning's trials; --trials shows them."
    elif trials:
        yield "These are a tuning's trials. They are not ranked, because the best of many may be luck."
    fewer = {
        "method": len(whole.methods) - len(shown.methods),
        "instance": len(whole.instances) - len(shown.instances),
    }
    if counts := [counted(count, noun) for noun, count in fewer.items() if count]:
        yield f"The choice for this report leaves out {listed(counts)}."


def _unscored(comparison: Comparison) -> Iterator[str]:
    behind = [
        (method.label, instance.label)
        for instance, method, cell in comparison.cells
        for run in cell.records
        if instance.known is Known.CHAMBERS and run.status.finished and not (run.match or run.timeline_score)
    ]
    if behind:
        methods, instances = (_unmarked(labels) for labels in zip(*behind, strict=True))
        yield (
            f"There is no F1 for {counted(len(behind), 'run')} of {methods}, from before the chambers of "
            f"{instances} were known. Repeating `ecdbench run` scores them, and runs no method again."
        )


def _unmeasured(comparison: Comparison) -> Iterator[str]:
    """Where a measure's mean stands beside means of more runs than it covers."""
    runs = [run for run in comparison.records if run.status.finished]
    taken = Counter(name for run in runs for name, one in run.measures.items() if one.of == "chamber")
    if partial := sorted(name for name, count in taken.items() if count < len(runs)):
        lacking = sum(not run.measures.keys() >= set(partial) for run in runs)
        yield printable(
            f"The means of {listed(partial)} leave out {counted(lacking, 'run')} that did not take them. "
            f"Repeat `ecdbench run` with 'measures=[{','.join(partial)}]', which runs no method again."
        )


def _missing_values(comparison: Comparison) -> Iterator[str]:
    reasons = defaultdict(list)
    for run in comparison.records:
        for name, measured in run.measures.items():
            if reason := measured.error or measured.undefined:
                reasons[name, "failed" if measured.error else "is undefined"].append(reason)
    for (name, fate), own in sorted(reasons.items()):
        yield printable(f"The measure {name} {fate} in {counted(len(own), 'run')}: {shortened(own[0], 200)}")


def _edits(comparison: Comparison) -> Iterator[str]:
    """For each edited component, the runs that are behind."""
    behind: dict[tuple[str, str], list[tuple[str, str, Record]]] = defaultdict(list)
    for instance, method, cell in comparison.cells:
        for kind in (*method.edited, *instance.edited):
            for run in cell.records:
                behind[kind, run.components[kind].name].append((method.label, instance.label, run))
    for (kind, name), runs in sorted(behind.items()):
        methods = _unmarked(method for method, _, _ in runs)
        instances = _unmarked(instance for _, instance, _ in runs)
        experiments = sorted({run.experiment for *_, run in runs})
        fate = "are kept apart" if kind in METHOD else "are not ranked"
        cause = _cause(kind, name, comparison.records)
        yield printable(
            f"The {kind} {name} {cause}, and only some of its runs were repeated. "
            f"The runs marked '{EARLIER_CODE}' {fate}: "
            f"{counted(len(runs), 'run')} of {methods} on {instances}. To rerun just those, repeat "
            "the `ecdbench run` that made them, in the "
            f"experiment{'s' if len(experiments) > 1 else ''} {listed(experiments)}."
        )


def _cause(kind: str, name: str, records: Iterable[Record]) -> str:
    codes = {run.code.get(kind, "") for run in records if run.settings.get(kind) == name}
    if len(codes) == 1:
        return "is now judged otherwise, or uses a file that has changed"
    return "has been revised" if any(code.startswith("revision") for code in codes) else "was edited"


def _unmarked(labels: Iterable[str]) -> str:
    return listed(list(dict.fromkeys(label.partition(f" ({EARLIER_CODE})")[0] for label in labels)))


def _following(comparison: Comparison) -> str:
    values = defaultdict(set)
    conditions = {key for key, _ in differences(instance.settings for instance in comparison.instances)}
    for instance, method, cell in comparison.cells:
        for key in method.following:
            values[key].add(value_text(section(cell.records[0].settings, METHOD).get(key, "default")))
        for key in conditions & set(instance.settings) - set(instance.data) - set(instance.goal):
            values[key].add(value_text(instance.settings[key]))
    return "; ".join(f"{printable(key)} ({listed(sorted(values[key]))})" for key in ordered_keys(values))
