"""The fingerprint of an object in memory: its code, and every value that the code can reach.

A pickle will not do, since it differs from one process to the next. It holds the names of a notebook's cells,
line numbers, random ids of classes, and sets in the order of their hashes.
"""

import dis
import hashlib
import inspect
import io
import pickle
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import Field
from enum import Enum, EnumType
from functools import cached_property
from importlib.util import resolve_name
from pathlib import PurePath
from types import CodeType, FunctionType, ModuleType
from typing import Any, TypeVar, cast

import numpy as np

from ecdbench.sweeps.fingerprints import Fingerprint, chance_revision, modules_fingerprint
from ecdbench.sweeps.inline.pickling import Pickler, has_importable_name, is_kernel, pickler
from ecdbench.sweeps.inline.source import instructions, names_in, source_of
from ecdbench.sweeps.modules import spec_of

_ATOMS = (type(None), bool, int, float, complex, str, type(...), type(NotImplemented))
# What says where a class was written, or appears in it by mere use.
_INCIDENTAL = {
    *("__module__", "__firstlineno__", "__doc__", "__dict__", "__weakref__"),
    *("__slotnames__", "__annotations__", "_abc_impl"),
}
_CLASS_MAKERS = ("collections", "dataclasses", "namedtuple_")


class Unpicklable(Exception):
    """Something that cannot be sent to another process. ``trail`` has the names that lead to it."""

    def __init__(self, value: Any, trail: list[str], fault: Exception) -> None:
        way = f"it uses {', which uses '.join(trail)}, which holds" if trail else "it holds"
        super().__init__(f"{way} a {type(value).__name__} ({fault})")


def object_fingerprint(value: Any) -> Fingerprint:
    """It covers the user's own modules that ``value`` uses, as a plugin's fingerprint does."""
    with pickler(io.BytesIO()) as reducer:
        former, walk = _Walk(reducer), _PortableWalk(reducer)
        released = _hashed(former.digest(value), modules_fingerprint(former.modules).released)
        own, used = walk.digest(value), modules_fingerprint(walk.modules)
    return Fingerprint(_hashed(own, used.current), released, used.modules)


class _Walk:
    """Takes objects apart as the pickler does, so that what is sent is what is hashed.

    Releases 0.1 and 0.2 stored its digests, so it must go on giving the same ones.
    """

    def __init__(self, reducer: Pickler) -> None:
        self.modules: set[str] = set()
        self._reducer = reducer
        self._seen: dict[int, tuple[Any, str]] = {}  # The object is kept, so that its id stays its own.
        self._trail: list[str] = []

    def digest(self, value: Any) -> str:
        if type(value) in _ATOMS:
            return hex(value) if type(value) is int else ascii(value)
        if id(value) not in self._seen:
            self._seen[id(value)] = value, f"<cycle {len(self._trail)}>"
            self._seen[id(value)] = value, _hashed(type(value).__name__, *self._parts(value))
        return self._seen[id(value)][1]

    def _parts(self, value: Any) -> list[Any]:
        kind = type(value)
        if kind in (bytes, bytearray, pickle.PickleBuffer):
            return [bytes(value)]
        if kind in (list, tuple):
            return list(map(self.digest, value))
        if isinstance(value, set | frozenset):
            return [self.digest([kind, getattr(value, "__dict__", None)]), *sorted(map(self.digest, value))]
        if kind is TypeVar:
            return [value.__name__]
        if kind is dict:
            return [self.digest(each) for item in value.items() for each in item]
        if kind is np.ndarray:
            content = self.digest(value.tolist()) if value.dtype.hasobject else value.tobytes()
            return [repr((value.dtype, value.shape)), content]
        if kind is CodeType:
            return self._code(value)
        if is_kernel(value) and not has_importable_name(value):
            return [self.digest([value.py_func, value.targetoptions, repr(value.locals)])]
        reduced = self._reduced(value)
        if isinstance(value, ModuleType):
            self.modules.add(value.__name__)
            return [value.__name__, *([] if len(reduced[1]) == 1 else self._named(reduced[1][1]))]
        if isinstance(reduced, str):
            module = getattr(value, "__module__", None) or ""
            self.modules.add(module)
            return [module.partition(".")[0], reduced]
        if isinstance(value, FunctionType):
            return self._function(value)
        if isinstance(value, type) and len(reduced) > 2:
            return [value.__name__, self.digest([type(value), value.__bases__]), *self._named(vars(value))]
        maker, arguments, state, items, pairs = (*reduced, None, None, None)[:5]
        if isinstance(state, dict):  # A cached property's value is there or not by mere use.
            state = {
                name: each
                for name, each in state.items()
                if not isinstance(getattr(kind, str(name), None), cached_property)
            }
        return [self.digest([maker, arguments, state, list(items or ()), list(pairs or ())])]

    def _reduced(self, value: Any) -> Any:
        """The pickler's recipe for ``value``, or the name by which it is imported."""
        try:
            reduced = self._reducer.reducer_override(value)
            if reduced is not NotImplemented:
                return reduced
            if isinstance(value, FunctionType | type):
                return value.__qualname__
            reduce = self._reducer.dispatch_table.get(type(value))
            return reduce(value) if reduce else value.__reduce_ex__(4)
        except Exception as fault:
            raise Unpicklable(value, self._trail, fault) from fault

    def _function(self, function: FunctionType) -> list[str]:
        enclosed: dict[str, Any] = {}
        for name, cell in zip(function.__code__.co_freevars, function.__closure__ or (), strict=True):
            with suppress(ValueError):  # It is not bound yet.
                enclosed[name] = cell.cell_contents
        steps = instructions(function.__code__)
        outer = {
            step.argval: function.__globals__[step.argval]
            for step in steps
            if step.opname in ("LOAD_GLOBAL", "LOAD_NAME") and step.argval in function.__globals__
        }
        modules = {each.__name__ for each in (outer | enclosed).values() if isinstance(each, ModuleType)}
        modules.update(_imported(steps, function.__globals__.get("__package__")))
        names = names_in(function.__code__)
        self.modules.update(found for module in modules for found in _with_submodules(module, names))
        own = [function.__code__, function.__defaults__, function.__kwdefaults__, vars(function)]
        return [self.digest(own), *self._named(enclosed), *self._named(outer)]

    def _code(self, code: CodeType) -> list[Any]:
        counts = (code.co_argcount, code.co_posonlyargcount, code.co_kwonlyargcount, code.co_flags)
        names = (code.co_names, code.co_varnames, code.co_freevars, code.co_cellvars)
        described = repr((counts, names)) + chance_revision(code.co_names)
        return [code.co_code, code.co_exceptiontable, described, self.digest(code.co_consts)]

    def _named(self, values: Any) -> list[str]:
        parts = []
        for name in sorted(values.keys() - _INCIDENTAL):
            self._trail.append(name)
            parts += [name, self.digest(values[name])]
            self._trail.pop()
        return parts


class _PortableWalk(_Walk):
    """The same under every Python: source in place of bytecode, and no method that Python writes."""

    def _parts(self, value: Any) -> list[Any]:
        if isinstance(value, PurePath):
            return [ascii(str(value))]
        if isinstance(value, Enum):
            return [self.digest([type(value), value.name])]
        if isinstance(value, EnumType) and not has_importable_name(value):
            members = {name: each.value for name, each in cast(Any, value).__members__.items()}
            methods = {name: each for name, each in vars(value).items() if name[0] != "_"}
            return [value.__name__, *self._named(methods | members)]
        if isinstance(value, Field):
            return [self.digest([value.default, value.default_factory, value.init, value.kw_only])]
        if type(value).__name__ == "_DataclassParams":
            return [repr((value.eq, value.order, value.frozen))]
        return super()._parts(value)

    def _code(self, code: CodeType) -> list[Any]:
        source = source_of(code)
        return [source + chance_revision(names_in(code))] if source else super()._code(code)

    def _named(self, values: Any) -> list[str]:
        return super()._named({name: each for name, each in values.items() if not _is_generated(name, each)})


def _is_generated(name: str, value: Any) -> bool:
    """Whether Python has added this to a class: to any, to a dataclass or to a named tuple."""
    if name in ("__static_attributes__", "__replace__", "__orig_bases__", "__parameters__"):
        return True
    if type(value).__name__ == "_tuplegetter":
        return True
    if not (name.startswith("_") and isinstance(value, FunctionType | staticmethod | classmethod)):
        return False
    function = inspect.unwrap(cast(Any, value))
    code = getattr(function, "__code__", None)
    home = getattr(function, "__globals__", {}).get("__name__", "")
    return bool(code and code.co_qualname.startswith("__create_fn__")) or home.startswith(_CLASS_MAKERS)


def _imported(steps: list[dis.Instruction], package: str | None) -> Iterator[str]:
    """The modules of the import statements among these instructions."""
    for position, step in enumerate(steps):
        if step.opname == "IMPORT_NAME":
            level, members = (before.argval for before in steps[position - 2 : position])
            with suppress(ImportError):
                yield resolve_name("." * level + step.argval, package)
            if not members:  # `import a.b` gives access to `a` as well.
                yield step.argval.partition(".")[0]


def _with_submodules(module: str, names: set[str]) -> Iterator[str]:
    """``module``, and those below it that code can reach through these names."""
    yield module
    for name in names:
        if "." not in name and spec_of(f"{module}.{name}"):
            yield from _with_submodules(f"{module}.{name}", names)


def _hashed(*parts: str | bytes) -> str:
    digest = hashlib.sha256()
    for part in parts:
        content = part.encode() if isinstance(part, str) else part
        digest.update(b"%d:" % len(content))
        digest.update(content)
    return digest.hexdigest()[:32]
