"""Which of two records of one run counts."""

from collections import defaultdict
from dataclasses import replace
from typing import Any

from ecdbench.store.plain import digest
from ecdbench.store.record import Record


def in_place_of(other: Record, record: Record) -> Record:
    """``record`` under the name of ``other``, a run on the same content under other paths."""
    if record.case == other.case:
        return record
    inputs = other.inputs if [*other.inputs.values()] == [*record.inputs.values()] else record.inputs
    return replace(record, components=other.components, inputs=inputs, by_content=other.by_content).rekeyed()


def precedence(record: Record) -> tuple[bool, str, str]:
    """An answer beats a failure, and then the later wins."""
    return record.status.finished, record.started, record.attempt


def without_repeated(records: list[Record]) -> list[Record]:
    """Drop each record that was run again after a component gained or lost a parameter.

    The later run is another case by name, but it agrees on every setting that both have.
    """
    groups: dict[Any, dict[frozenset[str], list[Record]]] = defaultdict(lambda: defaultdict(list))
    for record in records:
        names = frozenset((kind, part.name) for kind, part in record.components.items())
        added = digest({key: record.settings[key] for key in record.added})  # Lacking one is a value too.
        groups[names, added, record.seed, record.repetition][frozenset(record.settings)].append(record)
    outgrown = {
        old.attempt
        for shapes in groups.values()
        for old_shape, olds in shapes.items()
        for new_shape, news in shapes.items()
        if old_shape != new_shape
        for old in olds
        for new in news
        if new.started > old.started
        and all(old.settings[name] == new.settings[name] for name in old_shape & new_shape)
    }
    return [record for record in records if record.attempt not in outgrown]
