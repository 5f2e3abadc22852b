"""Every public name has a docstring that describes its parameters, its result and its attributes."""

import inspect
import re
from dataclasses import dataclass, fields, is_dataclass
from functools import cached_property

from sphinx.pycode import ModuleAnalyzer

import ecdbench
import ecdbench.testing


def section(documented, title):
    found = re.search(rf"^{title}:\n((?:    .*\n?|\n)+)", inspect.getdoc(documented) or "", re.MULTILINE)
    return found[1] if found else ""


def described(documented, title):
    return set(re.findall(r"^    \**(\w+):", section(documented, title), re.MULTILINE))


def gaps_of_function(name, function):
    if not inspect.getdoc(function):
        yield f"{name} has no docstring"
    signature = inspect.signature(function)
    parameters, arguments = set(signature.parameters) - {"self", "cls"}, described(function, "Args")
    yield from (f"{name} does not describe {parameter}" for parameter in sorted(parameters - arguments))
    yield from (f"{name} has no parameter {argument}" for argument in sorted(arguments - parameters))
    # The summary of a method without parameters is its result.
    if parameters and signature.return_annotation not in (None, "None") and not section(function, "Returns"):
        yield f"{name} does not describe its result"


def gaps_of_class(name, owner):
    if not owner.__doc__ or owner.__doc__.startswith(f"{owner.__name__}("):  # A dataclass makes one up.
        yield f"{name} has no docstring"
    ours = [base for base in owner.__mro__ if base is owner or base.__module__.startswith("ecdbench")]
    known = set().union(*(described(base, "Attributes") | described(base, "Args") for base in ours))
    for base in ours:  # An attribute may have a docstring below it.
        attributes = ModuleAnalyzer.for_module(base.__module__).find_attr_docs()
        known |= {attribute for scope, attribute in attributes if scope == base.__name__}
    if is_dataclass(owner):
        known |= {field.name for field in fields(owner) if field.metadata}  # parameter() has the help.
    elif "__init__" in vars(owner):
        parameters = {parameter for parameter in inspect.signature(owner).parameters if parameter[0] != "_"}
        yield from (f"{name} does not describe {parameter}" for parameter in sorted(parameters - known))
    members = {member for base in ours for member in (*vars(base), *inspect.get_annotations(base))}
    for member in sorted(member for member in members - known if not member.startswith("_")):
        value = getattr(owner, member, None)
        if isinstance(value, property | cached_property):
            if not any(vars(base)[member].__doc__ for base in ours if member in vars(base)):
                yield f"{name}.{member} has no docstring"
        elif inspect.isroutine(value):
            yield from gaps_of_function(f"{name}.{member}", value)
        else:
            yield f"{name} does not describe the attribute {member}"


def gaps(name, value):
    if inspect.isclass(value):
        return list(gaps_of_class(name, value))
    return list(gaps_of_function(name, value)) if inspect.isfunction(value) else []


def test_public_names_are_documented():
    public = [
        (name, getattr(module, name)) for module in (ecdbench, ecdbench.testing) for name in module.__all__
    ]
    assert [gap for name, value in public for gap in gaps(name, value)] == []


def test_each_kind_of_gap_is_seen():
    @dataclass
    class Sketchy:
        size: int

        def grown(self, by) -> int:
            """A larger size.

            Args:
                factor: It was renamed.
            """

        @property
        def empty(self): ...

    assert gaps("Sketchy", Sketchy) == [
        "Sketchy has no docstring",
        "Sketchy.empty has no docstring",
        "Sketchy.grown does not describe by",
        "Sketchy.grown has no parameter factor",
        "Sketchy.grown does not describe its result",
        "Sketchy does not describe the attribute size",
    ]
