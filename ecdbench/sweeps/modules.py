"""Where modules lie, found without importing them, and whether they are the user's own or a library's."""

import site
import sys
import sysconfig
from contextlib import suppress
from functools import cache
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path
from types import ModuleType

_LIBRARY_FOLDER_NAMES = {"site-packages", "dist-packages"}

_first_seen: dict[str, tuple[ModuleSpec, int]] = {}


@cache
def spec_of(name: str) -> ModuleSpec | None:
    """What a new process with this one's search path would find."""
    parent, _, child = name.rpartition(".")
    above = spec_of(parent) if parent else None
    if parent and (above is None or not above.submodule_search_locations):
        return None
    places = list(above.submodule_search_locations or ()) if above else None
    for finder in sys.meta_path:
        with suppress(Exception):
            # Under its whole name, a namespace package would need its parent imported.
            if found := finder.find_spec(child if finder is PathFinder else name, places):
                spec = ModuleSpec(name, None, origin=found.origin)
                spec.submodule_search_locations = found.submodule_search_locations
                return spec
    return None


def folder_of(package: str) -> Path | None:
    """The folder that holds a top-level module or package."""
    spec = spec_of(package)
    if spec is None:
        return None
    place = next(iter(spec.submodule_search_locations or ()), spec.origin)
    return Path(place).parent if place else None


def is_own(name: str) -> bool:
    """Whether a module is used where its author edits it: an editable install, or a folder on the path."""
    spec = spec_of(name)
    if spec is None or spec.origin is None or not Path(spec.origin).is_file():
        return False
    folder = Path(spec.origin).absolute().parents
    depth = name.count(".") + bool(spec.submodule_search_locations)
    return not _holds_libraries(folder[min(depth, len(folder) - 1)])


def is_importable(module: ModuleType) -> bool:
    """Whether a worker can import it. It cannot a script, nor a file that was loaded by its path."""
    file = getattr(module, "__file__", None)
    # A module that starts a sweep while it is imported would start it again in the worker.
    if module.__name__ == "__main__" or getattr(module.__spec__, "_initializing", False):
        return False
    if file is None or not file.endswith(".py") or lies_in_library(file):
        return True
    spec = spec_of(module.__name__)
    return spec is not None and Path(spec.origin or "").resolve() == Path(file).resolve()


def edited_since_import() -> list[str]:
    """The user's modules whose file has changed since an earlier call saw them loaded, and not reloaded."""
    edited = []
    for name, module in list(sys.modules.items()):
        spec = vars(module).get("__spec__") if isinstance(module, ModuleType) else None
        if not (spec and spec.has_location) or name == "__main__" or name.partition(".")[0] == "ecdbench":
            continue
        with suppress(OSError):
            if not lies_in_library(spec.origin):
                content = Path(spec.origin).read_bytes()
                if name not in _first_seen or _first_seen[name][0] is not spec:  # A reload makes a new spec.
                    _first_seen[name] = spec, hash(content)
                if _first_seen[name][1] != hash(content):
                    edited.append(name)
    return edited


@cache
def library_folders() -> set[Path]:
    folders = [*site.getsitepackages(), site.getusersitepackages()]
    return set(map(Path, [*folders, sysconfig.get_path("purelib"), sysconfig.get_path("stdlib")]))


@cache
def lies_in_library(file: str) -> bool:
    return any(map(_is_library_folder, Path(file).parents))


def _is_library_folder(folder: Path) -> bool:
    return folder in library_folders() or folder.name in _LIBRARY_FOLDER_NAMES


@cache
def _holds_libraries(folder: Path) -> bool:
    """``pip install --target`` fills a folder of any name, and leaves its lists of files there."""
    return _is_library_folder(folder) or any(folder.glob("*.dist-info/RECORD"))
