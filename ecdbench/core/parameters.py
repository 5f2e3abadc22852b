"""Dataclass fields as typed, bounded and documented parameters."""

import copy
import dataclasses
import math
import numbers
import operator
import os
import types
import typing
from collections.abc import Iterator, Sequence
from dataclasses import MISSING, dataclass
from functools import cache, partial
from pathlib import Path
from typing import Any, Literal, TypeVar, Union

from ecdbench.core.errors import InputError, unknown_name

Value = TypeVar("Value")

_BOUNDS = {"at_least": operator.ge, "above": operator.gt, "at_most": operator.le, "below": operator.lt}
_TYPE_WORDS = {bool: "true or false", int: "a whole number", float: "a number", str: "text", Path: "a path"}
_PLURALS = {bool: "truth values", int: "whole numbers", float: "numbers", str: "texts", Path: "paths"}
_LISTS = (list, tuple, Sequence)


def parameter(
    default: Value,
    help: str,
    *,
    at_least: float | None = None,
    above: float | None = None,
    at_most: float | None = None,
    below: float | None = None,
    added: bool = False,
) -> Value:
    """Declare a component's parameter. Its value is converted and checked before a sweep starts.

    The field may be a ``bool``, ``int``, ``float``, ``str`` or ``Path``, a ``Literal`` of choices, a list or
    tuple of these, or any of them ``| None``. In a list, the bounds hold for each item.

    Args:
        default: The value when none is given. It may be a list.
        help: One line for ``ecdbench list``.
        at_least: The least value allowed.
        above: A number that the value must exceed.
        at_most: The greatest value allowed.
        below: A number that the value must stay under.
        added: Marks a parameter that came after runs were stored. At its default it is left out of records,
            so those runs keep their names.

    Returns:
        A dataclass field.
    """
    bounds = {"at_least": at_least, "above": above, "at_most": at_most, "below": below}
    given = {name: bound for name, bound in bounds.items() if bound is not None}
    metadata = {"help": help, "bounds": given, "added": added}
    if type(default).__hash__ is None:  # It can be changed, so each instance gets its own.
        return dataclasses.field(default_factory=partial(copy.deepcopy, default), metadata=metadata)
    return dataclasses.field(default=default, metadata=metadata)


@dataclass(frozen=True)
class Parameter:
    """One field of a component or of the problem."""

    name: str
    type: Any
    default: Any  # dataclasses.MISSING when a value must be given
    help: str
    bounds: dict[str, float]
    added: bool = False

    @property
    def choices(self) -> tuple[Any, ...]:
        """The values of a ``Literal`` field; empty for any other."""
        literals = [option for option in _alternatives(self.type) if typing.get_origin(option) is Literal]
        return tuple(choice for literal in literals for choice in typing.get_args(literal))

    def accept(self, value: Any, label: str) -> Any:
        """``value``, which may be text, as this field's type. ``label`` names the field in errors."""
        options = _alternatives(self.type)
        says_none = isinstance(value, str) and value.lower() in ("none", "null") and value not in self.choices
        if types.NoneType in options and (value is None or (says_none and str not in options)):
            return None
        for option in options:
            try:
                converted = _convert(value, option)
            except (TypeError, ValueError, OverflowError):
                continue
            self._check_bounds(converted, label)
            return converted
        if self.choices:
            raise unknown_name(label, str(value), map(str, self.choices))
        raise InputError(f"{label} must be {' or '.join(map(_in_words, options))}, not {value!r}")

    def _check_bounds(self, value: Any, label: str) -> None:
        for number in _numbers_in(value):
            if not all(_BOUNDS[name](number, bound) for name, bound in self.bounds.items()):
                wanted = (f"{name.replace('_', ' ')} {bound:g}" for name, bound in self.bounds.items())
                which = label if number is value else f"each item of {label}"
                raise InputError(f"{which} must be {' and '.join(wanted)}, not {number!r}")


def parameters_of(owner: type) -> dict[str, Parameter]:
    """The fields that the dataclass ``owner`` takes, by name."""
    return dict(_parameters_of(owner))


@cache
def _parameters_of(owner: type) -> dict[str, Parameter]:
    if not dataclasses.is_dataclass(owner):
        return {}
    hints = typing.get_type_hints(owner)
    return {
        field.name: Parameter(
            name=field.name,
            type=hints[field.name],
            default=field.default if field.default_factory is MISSING else field.default_factory(),
            help=field.metadata.get("help", ""),
            bounds=field.metadata.get("bounds", {}),
            added=field.metadata.get("added", False),
        )
        for field in dataclasses.fields(owner)
        if field.init
    }


def check_fields(instance: Any, prefix: str) -> None:
    """Convert and check every field of a dataclass instance, frozen or not, in place."""
    for name, field in parameters_of(type(instance)).items():
        object.__setattr__(instance, name, field.accept(getattr(instance, name), f"{prefix}.{name}"))


def _alternatives(annotation: Any) -> tuple[Any, ...]:
    is_union = typing.get_origin(annotation) in (Union, types.UnionType)
    return typing.get_args(annotation) if is_union else (annotation,)


def _convert(value: Any, wanted: Any) -> Any:
    origin, arguments = typing.get_origin(wanted), typing.get_args(wanted)
    if origin is Literal:
        return arguments[[str(choice) for choice in arguments].index(str(value))]
    if wanted is bool:
        return bool(["false", "true"].index(str(value).lower()))
    if wanted in (int, float):
        return _number(value, wanted)
    if wanted in (str, Path):
        if isinstance(value, bool) or not isinstance(value, str | os.PathLike | numbers.Real):
            raise TypeError
        return wanted(str(value))
    if (origin or wanted) in _LISTS:
        items, item_type = _items(value), _item_type(wanted)
        item_types = arguments if item_type is None else [item_type] * len(items)
        converted = [_convert(item, each) for item, each in zip(items, item_types, strict=True)]
        return tuple(converted) if (origin or wanted) is tuple else converted
    if wanted is not Any and isinstance(wanted, type) and not isinstance(value, wanted):
        raise TypeError
    return value


def _item_type(wanted: Any) -> Any:
    """The one type of all items; None for a tuple of fixed length."""
    arguments = typing.get_args(wanted) or (Any, ...)
    return None if typing.get_origin(wanted) is tuple and arguments[-1] is not Ellipsis else arguments[0]


def _in_words(wanted: Any) -> str:
    if (typing.get_origin(wanted) or wanted) in _LISTS:
        item_type, arguments = _item_type(wanted), typing.get_args(wanted)
        if item_type is None:
            alike = _PLURALS.get(arguments[0]) if len(set(arguments)) == 1 else None
            return f"a list of {len(arguments)} {alike or 'items'}"
        return f"a list of {_PLURALS.get(item_type, 'items')}"
    return "null" if wanted is types.NoneType else _TYPE_WORDS.get(wanted, str(wanted))


def _numbers_in(value: Any) -> Iterator[Any]:
    if isinstance(value, list | tuple):
        for item in value:
            yield from _numbers_in(item)
    elif isinstance(value, numbers.Real):
        yield value


def _items(value: Any) -> list[Any]:
    if isinstance(value, numbers.Real):  # Hydra reads sizes=5 as a number.
        return [value]
    if not isinstance(value, str):
        return list(value)
    return [item.strip() for item in value.strip("[]() ").split(",") if item.strip()]


def _number(value: Any, wanted: type) -> int | float:
    if isinstance(value, bool) or not isinstance(value, str | numbers.Real):
        raise TypeError
    if wanted is int and str(value).isdecimal():  # Exact, however long.
        return int(str(value))
    number = float(value)
    if math.isnan(number) or (wanted is int and not number.is_integer()):
        raise ValueError
    return int(number) if wanted is int else number
