"""One registered component, and how to build it from settings."""

import inspect
import pkgutil
from collections.abc import Mapping
from dataclasses import MISSING, Field, dataclass
from functools import cached_property
from typing import Any

from ecdbench.core.components import Component, Expander, Scorer
from ecdbench.core.errors import InputError, unknown_name
from ecdbench.core.kinds import KINDS
from ecdbench.core.parameters import Parameter, parameters_of


@dataclass(frozen=True, eq=False)
class Entry:
    """A component's name and the package that registered it."""

    kind: str
    name: str
    target: Any  # the class, or the text "module:Class"
    package: str
    version: str
    fallback: bool = False  # whether any other component of this name takes its place

    @property
    def label(self) -> str:
        return f"{self.kind} {self.name!r} of {self.package}"

    @cached_property
    def component(self) -> type[Component]:
        """The class, imported now if it was registered as text. A faulty one is an ``InputError``."""
        label = self.label
        try:
            found = self._load()
            parameters_of(found)
        except (Exception, SystemExit) as fault:
            cause = fault if isinstance(fault, InputError) else f"{type(fault).__name__}: {fault}"
            raise InputError(f"{label} failed to load: {cause}") from fault
        interface = KINDS[self.kind]
        if not (isinstance(found, type) and issubclass(found, interface)):
            raise InputError(f"{label} must be a class that inherits from ecdbench.{interface.__name__}")
        if inspect.isabstract(found):
            lacking = ", ".join(sorted(getattr(found, "__abstractmethods__", ())))
            raise InputError(f"{label} does not define {lacking}")
        if any(isinstance(value, Field) for value in vars(found).values()):
            raise InputError(f"{label} has parameters, so it needs the decorator @dataclass")
        return found

    def _load(self) -> Any:
        return pkgutil.resolve_name(self.target) if isinstance(self.target, str) else self.target

    @property
    def help(self) -> str:
        return inspect.getdoc(self.component) or ""

    @property
    def slots(self) -> dict[str, str]:
        """The fields that another group fills, each with that group's kind."""
        fields = parameters_of(self.component).values()
        return {field.name: field.type.kind for field in fields if field.type in (Scorer, Expander)}

    @property
    def parameters(self) -> dict[str, Parameter]:
        """The fields that a user sets."""
        slots = self.slots
        return {name: field for name, field in parameters_of(self.component).items() if name not in slots}

    def complete(self, settings: Mapping[str, Any]) -> dict[str, Any]:
        """Every parameter's value: ``settings``, converted and checked, over the defaults."""
        parameters = self.parameters
        for name in settings:
            if name not in parameters:
                raise unknown_name(f"{self.kind}={self.name} parameter", name, parameters)
        values = {}
        for name, field in parameters.items():
            value = settings.get(name, field.default)
            if value is MISSING:
                raise InputError(f"{self.kind}={self.name} needs a value for {self.kind}.{name}")
            values[name] = field.accept(value, f"{self.kind}.{name}")
        return values

    def build(self, settings: Mapping[str, Any], parts: Mapping[str, Component] | None = None) -> Any:
        """A new instance. ``parts`` holds, by kind, the components for its slots."""
        filled = {name: parts[kind] for name, kind in self.slots.items()} if parts else {}
        return self.component(**self.complete(settings), **filled)
