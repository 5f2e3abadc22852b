"""Component classes made from a function or from an instance, so that the rest need know only classes."""

import copy
import dataclasses
import inspect
import typing
from collections.abc import Callable
from contextlib import suppress
from dataclasses import MISSING, dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ecdbench.core.components import Component, Expander, Measure, Scorer
from ecdbench.core.errors import InputError
from ecdbench.core.kinds import KINDS
from ecdbench.core.model.network import Network
from ecdbench.core.parameters import Parameter

_SCALARS = (bool, int, float, str, Path, np.bool_, np.integer, np.floating)
_BY_NAME = (inspect.Parameter.POSITIONAL_OR_KEYWORD, inspect.Parameter.KEYWORD_ONLY)


@dataclass(frozen=True)
class Template:
    """An instance without its simple attributes. Those become parameters, so they tell instances apart."""

    instance: Any
    attributes: dict[str, Any]  # the type of each

    @classmethod
    def of(cls, instance: Component) -> tuple["Template", dict[str, Any]]:
        """The template, and the parameters that make ``instance`` of it."""
        fixed = {
            name: value.item() if isinstance(value, np.generic) else value
            for name, value in getattr(instance, "__dict__", {}).items()
            if isinstance(value, _SCALARS) and _may_be_parameter(name, KINDS[instance.kind])
        }
        bare = copy.copy(instance)
        for name in fixed:
            del vars(bare)[name]
        return cls(bare, {name: _type_of(value) for name, value in fixed.items()}), fixed

    def filled(self, values: dict[str, Any]) -> Any:
        """A copy, so that no run sees another's state."""
        try:
            instance = copy.deepcopy(self.instance)
        except TypeError:  # It holds a lock, a connection or a module, which the copies must share.
            instance = copy.copy(self.instance)
        for name, value in values.items():
            object.__setattr__(instance, name, value)
        return instance


def class_for(kind: str, target: Any) -> Any:
    """``target`` as a component class of this kind."""
    if isinstance(target, type):
        return target
    interface = KINDS[kind]
    return (
        _of_template(interface, target) if isinstance(target, Template) else _of_function(interface, target)
    )


def is_setting(value: Any) -> bool:
    """Whether a record can hold ``value`` as a parameter."""
    if type(value) in (list, tuple):
        return all(map(is_setting, value))
    return value is None or isinstance(value, _SCALARS)


def _of_template(interface: type[Component], template: Template) -> type:
    namespace = {name: getattr(template.instance, name) for name in dir(interface) if name[0] != "_"}
    namespace["__doc__"] = template.instance.__doc__
    namespace["__new__"] = lambda cls, /, **values: template.filled(values)
    fields = list(template.attributes.items())
    return dataclasses.make_dataclass(
        type(template.instance).__name__, fields, bases=(interface,), namespace=namespace
    )


def _of_function(interface: Any, function: Callable[..., Any]) -> type:
    """The function is the kind's one method. Its further arguments are the parameters."""
    (method,) = interface.__abstractmethods__
    wanted = list(inspect.signature(getattr(interface, method)).parameters)[1:]
    signature = inspect.signature(function, follow_wrapped=not _names_its_arguments(function))
    try:
        handed = signature.bind_partial(*wanted).arguments
    except TypeError:
        raise InputError(f"it must take ({', '.join(wanted)}), not {signature}") from None
    hints = _hints(function, signature)
    fields = [
        (name, hint, dataclasses.field(default_factory=MISSING if default is MISSING else _copier(default)))
        for name, argument in signature.parameters.items()
        for default in [MISSING if argument.default is argument.empty else argument.default]
        if name not in handed and argument.kind in _BY_NAME and _may_be_parameter(name, interface)
        if (hint := _parameter_type(hints.get(name), default)) is not None
    ]

    def call(self: Any, *arguments: Any) -> Any:
        return function(*arguments, **{name: getattr(self, name) for name, *_ in fields})

    namespace: dict[str, Any] = {method: call, "__doc__": inspect.getdoc(function) or " "}
    namespace["understands"] = getattr(function, "understands", interface.understands)
    if interface is Measure:
        first = next(iter(handed))
        namespace["of"] = "network" if first == "network" or hints.get(first) is Network else "chamber"
        namespace["stronger"] = getattr(function, "stronger", None)
    return dataclasses.make_dataclass(
        interface.__name__, fields, bases=(interface,), namespace=namespace, kw_only=True
    )


def _names_its_arguments(function: Callable[..., Any]) -> bool:
    """A decorator that passes on ``*args`` takes what the function under it takes; another may not."""
    return inspect.isfunction(function) and function.__code__.co_argcount > 0


def _hints(function: Callable[..., Any], signature: inspect.Signature) -> dict[str, Any]:
    with suppress(Exception):
        return typing.get_type_hints(function)
    annotations = {name: argument.annotation for name, argument in signature.parameters.items()}
    return {
        name: hint
        for name, hint in annotations.items()
        if hint is not inspect.Parameter.empty and not isinstance(hint, str)
    }


def _parameter_type(hint: Any, default: Any) -> Any:
    """None for an argument that stays the function's own affair, such as one whose default is an array."""
    if default is MISSING:
        return Any if hint is None else hint
    if hint in (Scorer, Expander) or not is_setting(default):
        return None
    if hint is not None:
        with suppress(InputError):  # Python does not hold a default to its annotation.
            Parameter("", hint, default, "", {}).accept(default, "")
            return hint
    return _type_of(default)


def _type_of(value: Any) -> Any:
    if isinstance(value, bool | np.bool_):
        return bool
    if isinstance(value, int | np.integer):
        return int | float  # Whoever writes `alpha=1` may try 0.5 next.
    if isinstance(value, float | np.floating):
        return Any if np.isnan(value) else float
    return next((known for known in (str, Path, tuple, list) if isinstance(value, known)), Any)


def _may_be_parameter(name: str, interface: type[Component]) -> bool:
    return not name.startswith("_") and not hasattr(interface, name)


def _copier(value: Any) -> Any:
    return lambda: copy.deepcopy(value)
