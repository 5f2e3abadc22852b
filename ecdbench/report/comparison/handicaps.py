"""Marks on the methods that did not compete on equal terms."""

from collections import defaultdict
from collections.abc import Container, Iterable
from dataclasses import replace

from ecdbench.analysis.comparison import ComparedMethod, Comparison
from ecdbench.core.text import listed
from ecdbench.store.record import Record
from ecdbench.store.tunings import tuning_key

TUNED, PLAIN = "tuned", "plain"


def withheld_from(runs: Iterable[Record]) -> list[str]:
    return sorted({feature for run in runs for feature in run.withheld})


def is_tuned(runs: Iterable[Record], tuned: Container[str]) -> bool:
    return bool(tuned) and any(tuning_key(run) in tuned for run in runs)


def with_marks(comparison: Comparison, tuned: Container[str]) -> tuple[Comparison, list[str]]:
    """The methods with their marks, and a sentence on each mark."""
    runs: dict[ComparedMethod, list[Record]] = defaultdict(list)
    for _, method, cell in comparison.cells:
        runs[method] += cell.records
    marked, blind = {}, defaultdict(list)
    for method in comparison.methods:
        marks = [TUNED] if is_tuned(runs[method], tuned) else []
        if withheld := withheld_from(runs[method]):
            marks.append(PLAIN)
            blind[listed(withheld)].append(method.label)
        marked[method] = replace(method, label=f"{method.label} ({', '.join(marks)})") if marks else method
    notes = []
    if is_tuned(comparison.records, tuned):
        notes.append(
            f"A method marked ({TUNED}) was chosen by tuning on these very networks, so they flatter it. "
            "Compare it on other seeds or sources."
        )
    if blind:
        parts = "; ".join(f"{listed(names, 12)} ran without {features}" for features, names in blind.items())
        notes.append(f"A method marked ({PLAIN}) saw a plainer network than it was judged on: {parts}.")
    return comparison.with_methods(marked), notes
