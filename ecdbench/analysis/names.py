"""What each run's method and instance are called, in reports, MLflow and tables alike."""

from collections.abc import Iterable
from dataclasses import dataclass

from ecdbench.analysis.comparison import compare
from ecdbench.store.record import Record


@dataclass(frozen=True)
class Names:
    """``run`` joins the two, and starts with one that varies."""

    method: str
    instance: str
    run: str


def names_of(records: Iterable[Record]) -> dict[str, Names]:
    """By attempt. A name holds what tells it from the others among ``records``."""
    comparison = compare(records)
    instance_first = len(comparison.methods) == 1 < len(comparison.instances)
    names: dict[str, Names] = {}
    for instance, method, cell in comparison.cells:
        run = f"{instance.label}: {method.label}" if instance_first else f"{method.label} on {instance.label}"
        names |= dict.fromkeys(
            (each.attempt for each in cell.records), Names(method.label, instance.label, run)
        )
    return names
