"""Short names for methods, instances and goals, made of what tells them apart."""

from collections import Counter
from collections.abc import Hashable, Sequence
from pathlib import PurePath

from ecdbench.presentation.text import printable, shortened
from ecdbench.report.settings import METHOD, Difference, Settings, differences, kind_of, ordered_keys, owned

LONGEST_VALUE = 60


def method_labels(methods: Sequence[Settings]) -> list[str]:
    """
    >>> seeded = {"detector": "seeded", "scorer": "jho", "expander": "sse"}
    >>> method_labels([seeded | {"scorer.closed": True}, seeded | {"scorer.closed": False}])
    ['seeded closed=true', 'seeded closed=false']
    >>> method_labels([seeded, seeded | {"scorer": "degree"}])
    ['jho', 'degree']
    """
    differing = differences(methods)
    kinds = {key for key, _ in differing} & set(METHOD) if len(methods) > 1 else set(METHOD)
    labels = []
    for settings in methods:
        shown = kinds & set(settings)
        if not shown & {"scorer", "expander"}:
            shown.add("detector")
        if settings.get("refiner") == "none":
            shown.discard("refiner")
        names = "+".join(value_text(settings[kind]) for kind in METHOD if kind in shown & set(settings))
        labels.append(" ".join([names, *_parameters(settings, differing, methods)]).strip())
    return distinct(labels)


def instance_label(settings: Settings, differing: set[Difference], peers: Sequence[Settings]) -> str:
    """The source, and whatever else of ``settings`` is among the ``differing``."""
    names = [
        value_text(settings[key])
        for key in ordered_keys(settings)
        if "." not in key and (key == "source" or (key, None) in differing)
    ]
    return " ".join([*names, *_parameters(settings, differing, peers)])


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


def _parameters(settings: Settings, differing: set[Difference], peers: Sequence[Settings]) -> list[str]:
    keys = [key for key in ordered_keys(settings) if "." in key and owned(settings, key) in differing]
    owners = Counter(key.partition(".")[2] for key in {key for key, _ in differing})
    texts = []
    for key in keys:
        name = key.partition(".")[2]
        value = _file_name(key, settings[key], peers) if kind_of(key) == "source" else settings[key]
        texts.append(
            f"{printable(name if owners[name] == 1 else key)}={shortened(value_text(value), LONGEST_VALUE)}"
        )
    return texts


def _file_name(key: str, value: Hashable, peers: Sequence[Settings]) -> Hashable:
    """Of an absolute path, the shortest end that no other value of ``key`` shares."""
    if not isinstance(value, str) or not PurePath(value).is_absolute():
        return value
    parts = PurePath(value).parts
    others = [PurePath(str(other)).parts for other in {peer.get(key) for peer in peers} - {value}]
    for length in range(1, len(parts)):
        if all(other[-length:] != parts[-length:] for other in others):
            return "/".join(parts[-length:])
    return value
