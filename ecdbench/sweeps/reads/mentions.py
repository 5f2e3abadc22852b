"""Files that code merely names. Compiled libraries and other programs read without Python seeing it."""

# Any text may come here, and pathlib raises for one that is too long or names no user's home.
# ruff: noqa: PTH111, PTH112

import inspect
import os
import re
import shlex
import sys
from collections.abc import Collection, Container, Iterable, Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

from ecdbench.core.registry.adapters import Template
from ecdbench.core.registry.entry import Entry
from ecdbench.sweeps.inline.source import names_in

LARGEST_SCRIPT = 200_000  # bytes
LONGEST_COLLECTION = 1_000


def named_by(entry: Entry, modules: Container[str]) -> list[Path]:
    """The files among the texts and paths that a component's code can reach in the user's ``modules``."""
    names, folders = set[str](), {Path()}
    seen: dict[int, Any] = {}
    waiting: list[Any] = [entry.component]
    parameters = entry.parameters
    while waiting:
        value = waiting.pop()
        if isinstance(value, str | Path):
            names.add(str(value))
        elif id(value) not in seen:
            seen[id(value)] = value
            waiting += _reached_from(value, entry.component, parameters, modules)
            if isinstance(value, FunctionType) and _is_users(value, modules):
                folders.add(Path(value.__code__.co_filename).parent)
    folders |= {
        folder / name for folder in folders for name in names if name and os.path.isdir(folder / name)
    }
    return _files(folders, names)


def named_in(texts: Iterable[str], folder: Path) -> list[Path]:
    """The files among a command's words, in order. A word may be a command itself, as after ``sh -c``."""
    words = []
    for text in texts:
        words.append(text)
        with suppress(ValueError):
            words += shlex.split(text)
    return _files([folder], [name for word in words for name in (word, word.partition("=")[2])])


def named_in_script(script: Path, folder: Path) -> set[Path]:
    """The files that a script in any language names, and those that the scripts among them name."""
    found, waiting = set[Path](), [script]
    while waiting:
        current = waiting.pop()
        with suppress(OSError, UnicodeError):
            text = current.read_text() if current.stat().st_size < LARGEST_SCRIPT else ""
            words = {*re.findall(r"[\w./~-]+", text), *re.findall(r"""["']([^"'\n]+)["']""", text)}
            # An import names a script of the same language without its suffix.
            words |= {word.replace(".", "/").lstrip("/") + script.suffix for word in words}
            new = {*_files([folder, current.parent], words)} - found
            found |= new
            waiting += [path for path in new if path.suffix == script.suffix]
    return found


def _files(folders: Iterable[Path], names: Collection[str]) -> list[Path]:
    paths = (folder / os.path.expanduser(name) for folder in folders for name in names)
    return list(filter(os.path.isfile, dict.fromkeys(paths)))


def _reached_from(
    value: Any, component: type, parameters: Container[str], modules: Container[str]
) -> Iterator[Any]:
    """A parameter's default is left out, since the run's own value counts."""
    if isinstance(value, dict):
        value = list(value.values()) if len(value) <= LONGEST_COLLECTION else []
    if isinstance(value, list | tuple | set | frozenset):
        yield from value if len(value) <= LONGEST_COLLECTION else ()
    elif isinstance(value, CodeType):
        yield value.co_consts
    elif isinstance(value, FunctionType) and not value.__code__.co_qualname.startswith("__create_fn__"):
        for cell in value.__closure__ or ():
            with suppress(ValueError):  # It is not bound yet.
                yield cell.cell_contents
        if _is_users(value, modules):
            arguments = inspect.signature(value, follow_wrapped=False).parameters
            yield [each.default for name, each in arguments.items() if name not in parameters]
            names = names_in(value.__code__) - {"__file__"}
            outer = [value.__globals__[name] for name in names if name in value.__globals__]
            imported = [each for each in outer if isinstance(each, ModuleType) and each.__name__ in modules]
            yield [value.__code__, *outer, *(vars(module).get(name) for module in imported for name in names)]
    elif isinstance(value, partial):
        yield value.func, value.args, value.keywords
    elif isinstance(value, Template):
        yield value.instance
    elif value is component or _is_users(value if isinstance(value, type) else type(value), modules):
        yield value.__bases__ if isinstance(value, type) else type(value)
        attributes = getattr(value, "__dict__", {}).items()
        yield from (each for name, each in attributes if name[:2] == "__" and callable(each))
        yield from (each for name, each in attributes if name[:2] != "__" and name not in parameters)
    else:
        for wrapped in ("__wrapped__", "__func__", "fget", "func"):
            with suppress(Exception):
                if callable(inner := getattr(value, wrapped, None)) and not isinstance(value, ModuleType):
                    yield inner


def _is_users(value: FunctionType | type, modules: Container[str]) -> bool:
    """A script's and a notebook's code arrives in a worker without its module."""
    return (
        value.__module__ in modules or value.__module__ == "__main__" or value.__module__ not in sys.modules
    )
