"""The user's choice of methods and instances: which, in what order, and under what names."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from fnmatch import fnmatchcase
from typing import TypeVar

from ecdbench.analysis.comparison import ComparedInstance, ComparedMethod, Comparison
from ecdbench.analysis.labels import renamed
from ecdbench.core.errors import InputError, unknown_name
from ecdbench.core.text import printable

Item = TypeVar("Item", bound=ComparedMethod | ComparedInstance)


def chosen(
    comparison: Comparison,
    methods: Sequence[str],
    instances: Sequence[str],
    without: Sequence[str],
    names: Mapping[str, str],
) -> Comparison:
    """Patterns may use a name as it was, or as ``names`` makes it. No label changes through a selection."""
    names = _checked(names, [item.label for item in _items(comparison)])
    dropped = set(_picked("method or instance", _items(comparison), without, names))
    kept = [m for m in _picked("method", comparison.methods, methods or ["*"], names) if m not in dropped]
    rows = [
        i for i in _picked("instance", comparison.instances, instances or ["*"], names) if i not in dropped
    ]
    rows = [instance for instance in rows if any(method in instance.cells for method in kept)]
    if not rows:
        raise InputError("no run is left: none of the chosen methods ran on a chosen instance")
    named = {method: _named(method, names) for method in kept if any(method in row.cells for row in rows)}
    shown = [
        replace(row, label=renamed(row.label, names), dataset=renamed(row.dataset, names)) for row in rows
    ]
    for items in (named.values(), shown):
        label, count = Counter(item.label for item in items).most_common(1)[0]
        if count > 1:
            raise InputError(f"two methods or instances would be called {label!r}; give each its own name")
    return replace(comparison, instances=shown, names=names).with_methods(named)


def _items(comparison: Comparison) -> list[ComparedMethod | ComparedInstance]:
    return [*comparison.methods, *comparison.instances]


def _checked(names: Mapping[str, str], labels: list[str]) -> dict[str, str]:
    for old, new in names.items():
        if not isinstance(new, str) or not new.strip():
            raise InputError(f"the new name of {old!r} must be text, not {new!r}")
        if not old or all(renamed(label, {old: ""}) == label for label in labels):
            raise unknown_name("method or instance", old, labels)
    return {old: printable(new) for old, new in names.items()}


def _named(method: ComparedMethod, names: Mapping[str, str]) -> ComparedMethod:
    label = renamed(method.label, names)
    return method if label == method.label else replace(method, label=label, csv_label=label)


def _picked(
    what: str, items: Sequence[Item], patterns: Sequence[str], names: Mapping[str, str]
) -> list[Item]:
    """In the order of the patterns. ``*`` stands for those that no other pattern picks."""
    spellings = {item: (item.label, renamed(item.label, names)) for item in items}
    matches: list[list[Item] | None] = []
    waiting = [patterns] if isinstance(patterns, str) else list(patterns)
    while waiting:
        pattern = waiting.pop(0)
        if pattern == "*":
            matches.append(None)
        elif found := _matching(pattern, spellings):
            matches.append(found)
        elif pattern.strip(",").count(","):
            waiting[:0] = filter(None, map(str.strip, pattern.split(",")))
        else:
            raise unknown_name(what, pattern, (label for _, label in spellings.values()))
    picked = {item for found in matches for item in found or ()}
    rest = [item for item in items if item not in picked]
    return list(dict.fromkeys(item for found in matches for item in found or rest))


def _matching(pattern: str, spellings: Mapping[Item, tuple[str, str]]) -> list[Item]:
    """Those of that very name; else those that fit it as a glob, or that hold all its words."""
    if exact := [item for item, labels in spellings.items() if pattern in labels]:
        return exact
    words = _words(pattern)
    return [
        item
        for item, labels in spellings.items()
        if any(fnmatchcase(label, pattern) or (words and words <= _words(label)) for label in labels)
    ]


def _words(label: str) -> set[str]:
    return set(re.findall(r"[^ +]+", label))
