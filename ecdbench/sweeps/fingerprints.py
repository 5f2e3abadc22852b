"""Digests of a user's code and of input files, by which an edit makes runs due again."""

import ast
import hashlib
import sys
from collections.abc import Callable, Container, Iterable, Iterator
from functools import cache
from importlib import invalidate_caches
from importlib.metadata import entry_points
from importlib.util import resolve_name
from pathlib import Path
from typing import Any, NamedTuple

from ecdbench.core.referee.revisions import EVIDENCE
from ecdbench.store.contents import ABSENT
from ecdbench.store.plain import digest
from ecdbench.sweeps.modules import folder_of, is_own, library_folders, spec_of


def file_digest(path: Path) -> str:
    """The SHA-256 of a file, a digest of all the files in a folder, or ``ABSENT``."""
    try:
        if path.is_dir():
            files = filter(Path.is_file, path.rglob("*"))
            return digest({file.relative_to(path).as_posix(): file_digest(file) for file in files})
        status = path.stat()
        return _hashed(path, status.st_size, status.st_mtime_ns, status.st_ctime_ns)
    except OSError:
        return ABSENT


@cache
def _hashed(path: Path, *_version: int) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


class Fingerprint(NamedTuple):
    """``current`` ignores comments, layout and Python's version. Releases 0.1 and 0.2 wrote ``released``."""

    current: str
    released: str
    modules: frozenset[str] = frozenset()  # the user's own that it covers


class _Module(NamedTuple):
    syntax: str
    content: str
    imports: tuple[str, ...] = ()


@cache
def class_fingerprint(component: type) -> Fingerprint:
    """A digest of a component's module and of all the user's code that it imports, however indirectly."""
    defining = {each.__module__ for each in component.__mro__ if _is_outside_code(each.__module__)}
    modules = _own_modules(defining, packages=map(_top, defining))
    return _fingerprint(modules, lambda digests: digest([component.__qualname__, digests]))


def modules_fingerprint(names: Iterable[str]) -> Fingerprint:
    """The same for those of these modules that are a plugin's or the user's own."""
    return _fingerprint(_own_modules(name for name in names if name and spec_of(name)), digest)


def _fingerprint(modules: set[str], joined: Callable[[dict[str, str]], str]) -> Fingerprint:
    current = joined({name: _read_module(name).syntax for name in modules})
    released = joined({name: _read_module(name).content for name in modules})
    return Fingerprint(current, released, frozenset(modules))


def _own_modules(names: Iterable[str], packages: Iterable[str] = ()) -> set[str]:
    """These modules and all that they import, as far as they are of ``packages``, of a plugin, or no library.

    Imports are read from the source, so those inside functions count too.
    """
    packages = {*packages, *plugin_packages()}
    folders = {folder_of(package) for package in packages} - {None, *library_folders()}
    found, waiting = set[str](), list(names)
    while waiting:
        name = waiting.pop()
        if name in found or not _is_outside_code(name):
            continue
        if _top(name) in packages or folder_of(_top(name)) in folders or is_own(name):
            found.add(name)
            waiting += _read_module(name).imports
    return found


def syntax_of(node: Any) -> Any:
    """A syntax tree as plain values, without docstrings and without what differs between Pythons."""
    if isinstance(node, list):
        return [syntax_of(each) for each in node if not _is_remark(each)]
    if not isinstance(node, ast.AST):
        return hex(node) if type(node) is int else ascii(node)
    fields = {name: each for name, each in ast.iter_fields(node) if each is not None and each != []}
    if isinstance(node, ast.JoinedStr):
        fields["values"] = [each for each in node.values if getattr(each, "value", None) != ""]
    return [type(node).__name__, {name: syntax_of(each) for name, each in fields.items()}]


def chance_revision(names: Container[str]) -> str:
    """Code that calls the test against chance may answer otherwise once that test is revised."""
    return f" evidence {EVIDENCE}" if EVIDENCE > 1 and "test_chance" in names else ""


def forget_code() -> None:
    """Look at the files afresh. Within one sweep the first look holds, as its workers' imports do."""
    invalidate_caches()
    for remembered in (class_fingerprint, _read_module, spec_of):
        remembered.cache_clear()


@cache
def _read_module(name: str) -> _Module:
    spec = spec_of(name)
    if spec is None or spec.origin is None:
        return _Module(ABSENT, ABSENT)
    content = file_digest(Path(spec.origin))
    try:
        tree = ast.parse(Path(spec.origin).read_bytes())
        syntax, imported = digest(syntax_of(tree)), tuple(_imports(tree, spec.parent or ""))
    except (OSError, SyntaxError, ValueError, ImportError, RecursionError):  # Compiled or broken.
        return _Module(content, content)
    chance = chance_revision({node.attr for node in ast.walk(tree) if isinstance(node, ast.Attribute)})
    return _Module(syntax + chance, content + chance, imported)


def _is_remark(node: Any) -> bool:
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)


def _imports(tree: ast.AST, package: str) -> Iterator[str]:
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            for alias in node.names:
                steps = alias.name.split(".")  # `import a.b` gives access to `a` as well.
                yield from (".".join(steps[: depth + 1]) for depth in range(len(steps)))
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            for alias in node.names:
                yield f"{module}.{alias.name}" if spec_of(f"{module}.{alias.name}") else module


def _top(name: str) -> str:
    return name.partition(".")[0]


def _is_outside_code(name: str) -> bool:
    return _top(name) not in ("ecdbench", "__main__") and _top(name) not in sys.stdlib_module_names


@cache
def plugin_packages() -> set[str]:
    return {_top(point.module) for point in entry_points(group="ecdbench")}
