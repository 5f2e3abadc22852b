"""A run's settings, sorted into what they describe, and the ways in which several runs' settings differ."""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping
from typing import Any

Settings = dict[str, Hashable]
Identity = frozenset[tuple[str, Hashable]]
# A key, and for a parameter the component that owns it: two detectors may each have a `seed_ratio`.
Difference = tuple[str, Hashable]

DATA = ("source", "opinions", "null_model")
METHOD = ("detector", "scorer", "expander", "refiner")
METRICS = ("homogeneity", "isolation")
GOAL = (*METRICS, "problem", "top")
CODE = "code"  # among the settings of a method that has been edited since: how many versions ago
_ORDER = {kind: position for position, kind in enumerate((*DATA, *GOAL, *METHOD))}


def kind_of(key: str) -> str:
    return key.partition(".")[0]


def section(settings: Mapping[str, Any], kinds: tuple[str, ...]) -> Settings:
    """The settings of these kinds, with hashable values."""
    return {key: hashable(value) for key, value in settings.items() if kind_of(key) in kinds}


def identity(settings: Settings) -> Identity:
    return frozenset(settings.items())


def without(settings: Settings, keys: Iterable[str]) -> Settings:
    dropped = set(keys)
    return {key: value for key, value in settings.items() if key not in dropped}


def owned(settings: Settings, key: str) -> Difference:
    return key, settings.get(kind_of(key)) if "." in key else None


def differences(group: Iterable[Settings]) -> set[Difference]:
    """What two members of ``group`` both have and disagree on."""
    values = defaultdict(set)
    for settings in group:
        for key, value in settings.items():
            values[owned(settings, key)].add(value)
    return {difference for difference, seen in values.items() if len(seen) > 1}


def varying(group: Iterable[Mapping[str, Any]]) -> list[str]:
    """The keys of those differences, in order: the axes of a sweep, as its records show them."""
    comparable = ({key: hashable(value) for key, value in settings.items()} for settings in group)
    return ordered_keys({key for key, _ in differences(comparable)})


def shared(group: list[Settings]) -> Settings:
    """The settings that every member of ``group`` has, with one value."""
    return {
        key: value
        for key, value in group[0].items()
        if all(key in other and other[key] == value for other in group)
    }


def ordered_keys(keys: Iterable[str]) -> list[str]:
    """Data, goal and method, each component before its parameters."""
    return sorted(keys, key=lambda key: (_ORDER.get(kind_of(key), len(_ORDER)), key))


def natural_order(settings: Settings) -> list[Any]:
    """A sort key by names and then parameters, under which sbm5k precedes sbm10k and 0.5 precedes 10."""
    keys = sorted(
        ordered_keys(settings), key=lambda key: (kind_of(key) != "source", key == "null_model", "." in key)
    )
    return [(key != "refiner", key, _value_order(key, settings[key])) for key in keys]


def is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def _value_order(key: str, value: Any) -> tuple[Any, ...]:
    if is_number(value):
        return 0, value
    pieces = re.split(r"([0-9]{1,18})", "" if value == "none" and "." not in key else str(value))
    return 1, [int(piece) if position % 2 else piece for position, piece in enumerate(pieces)]


def hashable(value: Any) -> Hashable:
    if isinstance(value, dict):
        return tuple((name, hashable(item)) for name, item in sorted(value.items()))
    return tuple(map(hashable, value)) if isinstance(value, list | tuple) else value
