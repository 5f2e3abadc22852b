"""The tables of results: every cell in detail, a grid for each quantity, and the runs that gave no answer."""

from collections import defaultdict
from dataclasses import replace

from ecdbench.analysis.cell import Cell, Known
from ecdbench.analysis.comparison import ComparedInstance, ComparedMethod, Comparison
from ecdbench.analysis.quantities import SIZE, SUCCESS, Quantity
from ecdbench.core.text import decimal, listed, printable, shortened
from ecdbench.report.comparison.statistics import isolation_interval
from ecdbench.report.comparison.table import NOTHING, ReportTable, TableEntry, sentences
from ecdbench.store.record import Status

FAILURES = {
    Status.TIMEOUT: ("T", "timed out"),
    Status.EXCEPTION: ("E", "raised an exception"),
    Status.CRASH: ("C", "crashed"),
    Status.OUT_OF_MEMORY: ("M", "ran out of memory"),
    Status.NONSENSE: ("N", "gave a nonsense answer"),
    Status.SKIPPED: ("S", "skipped"),
}


def details(comparison: Comparison, quantities: list[Quantity]) -> ReportTable:
    """A row for each method on each instance."""
    shown = [quantity for quantity in quantities if quantity is not SUCCESS]
    after_size = [quantity.name for quantity in shown].index("size") + 1
    rows = []
    for instance in comparison.instances:
        columns = {quantity.name: _entries(quantity, instance) for quantity in shown}
        for method, cell in instance.cells.items():
            valid = TableEntry(_valid(cell), SUCCESS.of(cell), _marks(cell), troubled=bool(cell.failures))
            valid = TableEntry("skipped") if _all_skipped(cell) else valid
            numbers = [
                column[method] if column[method].value is not None or name == "isolation" else TableEntry()
                for name, column in columns.items()
            ]
            numbers.insert(after_size, TableEntry(_interval(cell), (isolation_interval(cell) or [None])[0]))
            rows.append([TableEntry(instance.label), TableEntry(method.label), valid, *numbers])
    headers = [quantity.header for quantity in shown]
    headers.insert(after_size, "95% CI")
    headers = ["instance", "method", "valid", *headers]
    table = ReportTable("Every method on every instance", "", headers, rows, labels=2, folded=True)
    table = table.without_empty_columns()
    caption = sentences(
        SUCCESS.meaning,
        "Isolation and size are means over the valid runs' first chambers, and lower isolation is better.",
        "95% CI" in table.headers and "CI is the bootstrap interval of that isolation.",
        *(one.meaning for one in shown if one.header in table.headers and not one.meaning.startswith("The ")),
        _legend(comparison.instances),
    )
    return replace(table, caption=caption)


def grid(comparison: Comparison, quantity: Quantity) -> ReportTable:
    """Instances by methods, or the other way round when that is narrower. A cell never run is blank.

    An instance has no row where the quantity means nothing, as F1 does without a truth.
    """
    instances = [one for one in comparison.instances if any(map(quantity.applies, one.cells.values()))]
    rows, blank = [], TableEntry()
    for instance in instances:
        entries = _entries(quantity, instance)
        for method, cell in instance.cells.items():
            entries[method] = _annotated(entries[method], quantity, cell)
        rows.append(
            [TableEntry(instance.label), *(entries.get(method, blank) for method in comparison.methods)]
        )
    parts = [
        quantity.meaning,
        quantity.best and f"{'Lower' if quantity.best is min else 'Higher'} is better.",
    ]
    if quantity.name == "isolation":
        parts.append("It is that of a run's first chamber, whose mean size is n.")
        if any(SUCCESS.of(cell) not in (None, 1) for _, _, cell in comparison.cells):
            parts.append("Where some runs found none, a fraction counts those that did.")
    headers = ["instance", *(method.label for method in comparison.methods)]
    return ReportTable(quantity.title, sentences(*parts, _legend(instances)), headers, rows).upright()


def failures(comparison: Comparison) -> ReportTable:
    """The runs that gave no answer. Alike causes share a row, and failures come before skips."""
    causes: dict[tuple[Status, str], list[tuple[str, str]]] = defaultdict(list)
    for instance, method, cell in comparison.cells:
        for status in cell.failures:
            runs = [run for run in cell.records if run.status is status]
            causes[status, runs[0].reason] += [(instance.label, method.label)] * len(runs)
    rows = []
    for (status, reason), places in sorted(causes.items(), key=lambda item: item[0][0] is Status.SKIPPED):
        where, who = (list(dict.fromkeys(labels)) for labels in zip(*places, strict=True))
        methods = "all methods" if len(who) == len(comparison.methods) > 1 else listed(who, 3)
        texts = listed(where, 3), methods, FAILURES[status][1], shortened(printable(reason), 400)
        rows.append([*map(TableEntry, texts), TableEntry(f"{len(places):,}", len(places))])
    caption = "A run without an answer ranks last. An instance that could not be built is not ranked."
    return ReportTable(
        "Runs without an answer", caption, ["instance", "method", "outcome", "reason", "runs"], rows, labels=4
    )


def winners(quantity: Quantity, instance: ComparedInstance) -> set[ComparedMethod]:
    """The methods whose value reads the same as the best. None win when all do, or unopposed."""
    values = {method: v for method, cell in instance.cells.items() if (v := quantity.of(cell)) is not None}
    if quantity.best is None or not values or not instance.is_judged_by(quantity):
        return set()
    if quantity.partial:
        reliable = {method for method in values if _is_reliable(instance, instance.cells[method])}
        values = {method: values[method] for method in reliable or values}
    best = quantity.text(quantity.best(values.values()))
    found = {method for method, value in values.items() if quantity.text(value) == best}
    is_contested = len(instance.cells) > 1 if quantity.partial else len(found) < len(values)
    return found if is_contested else set()


def _is_reliable(instance: ComparedInstance, cell: Cell) -> bool:
    should_find_none = instance.question.allows_none and instance.known is Known.NO_CHAMBER
    delivered = len(cell.counted) - cell.unanswered if should_find_none else len(cell.chambers)
    return 2 * delivered >= len(cell.counted)


def _entries(quantity: Quantity, instance: ComparedInstance) -> dict[ComparedMethod, TableEntry]:
    best = winners(quantity, instance)
    return {
        one: number_entry(quantity, quantity.of(cell), best=one in best)
        for one, cell in instance.cells.items()
    }


def number_entry(quantity: Quantity, value: float | None, *, best: bool = False) -> TableEntry:
    return TableEntry(NOTHING if value is None else quantity.text(value), value, best=best)


def _annotated(entry: TableEntry, quantity: Quantity, cell: Cell) -> TableEntry:
    if _all_skipped(cell):
        return TableEntry("skipped")
    is_isolation = quantity.name == "isolation"
    counts = quantity is SUCCESS or (is_isolation and SUCCESS.of(cell) != 1)
    note = f"{_valid(cell) if counts and cell.counted else ''} {_marks(cell)}".strip()
    size = SIZE.of(cell) if is_isolation else None
    beside = "" if size is None else f"n={SIZE.text(size)}"
    interval = _interval(cell) if is_isolation else ""
    return replace(entry, note=note, interval=interval, troubled=bool(cell.failures), size=beside)


def _all_skipped(cell: Cell) -> bool:
    return cell.failures.get(Status.SKIPPED) == len(cell.records)


def _valid(cell: Cell) -> str:
    return f"{len(cell.chambers)}/{len(cell.counted)}" if cell.counted else NOTHING


def _interval(cell: Cell) -> str:
    return "–".join(map(decimal, isolation_interval(cell) or ()))


def _marks(cell: Cell) -> str:
    return " ".join(f"{count}×{FAILURES[status][0]}" for status, count in cell.failures.items())


def _legend(instances: list[ComparedInstance]) -> str:
    cells = [cell for instance in instances for cell in instance.cells.values() if not _all_skipped(cell)]
    seen = {status for cell in cells for status in cell.failures}
    marks = [f"{letter} ({meaning})" for status, (letter, meaning) in FAILURES.items() if status in seen]
    return f"Runs without an answer are marked {listed(marks)}." if marks else ""
