"""Short names for methods, instances and goals, made of what tells them apart."""

import re
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from pathlib import PurePath

from ecdbench.analysis.settings import (
    CODE,
    METHOD,
    Difference,
    Settings,
    differences,
    ordered_keys,
    owned,
)
from ecdbench.core.text import printable, shortened

LONGEST_VALUE = 60
EARLIER_CODE, EARLIER_DATA = "earlier code", "earlier data"


def method_labels(methods: Sequence[Settings], *, components_first: bool = False) -> list[str]:
    """Components that all share come last, so that a name that is cut short still tells variants apart.

    >>> seeded = {"detector": "seeded", "scorer": "jho", "expander": "sse"}
    >>> method_labels([seeded | {"scorer.closed": True}, seeded | {"scorer.closed": False}])
    ['closed=true seeded', 'closed=false seeded']
    >>> method_labels([seeded, seeded | {"scorer": "degree"}])
    ['jho', 'degree']
    """
    differing = differences(methods)
    kinds = {key for key, _ in differing} & set(METHOD) if len(methods) > 1 else set(METHOD)
    components = []
    for settings in methods:
        shown = kinds & set(settings)
        if not shown & {"scorer", "expander"}:
            shown.add("detector")
        if settings.get("refiner") == "none":
            shown.discard("refiner")
        components.append("+".join(value_text(settings[k]) for k in METHOD if k in shown & set(settings)))
    labels = []
    for names, settings in zip(components, methods, strict=True):
        words = _parameters(settings, differing)
        words.insert(0 if components_first or len(set(components)) > 1 else len(words), names)
        labels.append(" ".join([*words, f"({EARLIER_CODE})"] if CODE in settings else words).strip())
    return distinct(labels)


def instance_labels(instances: Sequence[Settings], differing: set[Difference]) -> list[str]:
    """For each, its source and whatever else of it is among the ``differing``."""
    texts = {value for settings in instances for value in settings.values() if isinstance(value, str)}
    file_names = short_paths(text for text in texts if PurePath(text).is_absolute())
    labels = []
    for settings in instances:
        names = [
            f"top={settings[kind]}" if kind == "top" else value_text(settings[kind])
            for kind in ordered_keys(settings)
            if kind == "source" or ("." not in kind and kind != "null_model" and (kind, None) in differing)
        ]
        brief = {
            key: file_names.get(value, value) if "." in key and isinstance(value, str) else value
            for key, value in settings.items()
        }
        null = [value_text(settings["null_model"])] if settings.get("null_model", "none") != "none" else []
        labels.append(" ".join([*names, *_parameters(brief, differing), *null]))
    return labels


def renamed(label: str, names: Mapping[str, str]) -> str:
    """``label`` with each old name replaced where it stands as whole words.

    >>> [renamed(label, {"jho": "JHO"}) for label in ("jho+sse", "jho k=1", "jho_appr")]
    ['JHO+sse', 'JHO k=1', 'jho_appr']
    """
    if not names:
        return label
    old = "|".join(map(re.escape, sorted(names, key=len, reverse=True)))
    return re.sub(f"(?<![^ +])(?:{old})(?![^ +])", lambda match: names[match[0]], label)


def value_text(value: Hashable) -> str:
    """A value as one would type it in an override."""
    if value is None or isinstance(value, bool):
        return {None: "null", True: "true", False: "false"}[value]
    if isinstance(value, tuple):
        return f"[{','.join(map(value_text, value))}]"
    return printable(f"{value:.12g}" if isinstance(value, float) else value)


def assignments(settings: Settings) -> str:
    return " ".join(f"{printable(key)}={value_text(settings[key])}" for key in ordered_keys(settings))


def distinct(labels: Sequence[str]) -> list[str]:
    """``labels``, with a number after each repeat."""
    seen: Counter[str] = Counter()
    numbered = []
    for label in labels:
        seen[label] += 1
        numbered.append(label if seen[label] == 1 else f"{label} #{seen[label]}")
    return numbered


def _parameters(settings: Settings, differing: set[Difference]) -> list[str]:
    """Without their kind, unless two kinds have a parameter of that name."""
    owners = Counter(key.partition(".")[2] for key in {key for key, _ in differing})
    texts = []
    for key in ordered_keys(settings):
        if (name := key.partition(".")[2]) and owned(settings, key) in differing:
            value = shortened(value_text(settings[key]), LONGEST_VALUE)
            texts.append(f"{printable(name if owners[name] == 1 else key)}={value}")
    return texts


def short_paths(paths: Iterable[str]) -> dict[str, str]:
    """For each path, the shortest end that no other shares.

    >>> short_paths(["a/edges.csv", "b/edges.csv", "b/other.csv"])
    {'a/edges.csv': 'a/edges.csv', 'b/edges.csv': 'b/edges.csv', 'b/other.csv': 'other.csv'}
    """
    parts = {text: PurePath(text).parts for text in paths}
    ends = {text: [own[-length:] for length in range(1, len(own) + 1)] for text, own in parts.items()}
    uses = Counter(end for own in ends.values() for end in own)
    return {
        text: next((PurePath(*end).as_posix() for end in own if uses[end] == 1), text)
        for text, own in ends.items()
    }
