"""Python's audit events, which tell of each file that is opened and each program that is started."""

import os
import shutil
import sys
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from types import FrameType
from typing import Any

from ecdbench.sweeps.fingerprints import plugin_packages
from ecdbench.sweeps.modules import lies_in_library, spec_of
from ecdbench.sweeps.reads.mentions import named_in

CLOCK_TICK = 0.02  # seconds by which a file's time may lag behind the clock

_NAMED = "ecdbench.named"
_FILE_EVENTS = {_NAMED, "open", "os.listdir", "os.scandir", "sqlite3.connect", "ctypes.dlopen", "exec"}
_PROGRAM_EVENTS = {"subprocess.Popen", "os.posix_spawn", "os.exec", "os.system"}
_CODE_LOADERS = ("importlib._bootstrap", "importlib.metadata", "zipimport", "linecache", "numba.core")
_SYSTEM = ("/proc/", "/sys/", "/dev/", "/etc/", "/usr/share/", "/usr/lib/", "/usr/bin/", "/bin/")
_NO_SCRIPTS = (".csv", ".tsv", ".txt", ".json", ".log", ".out")
_WRITING = os.O_WRONLY | os.O_TRUNC | os.O_APPEND | os.O_EXCL


@dataclass(frozen=True)
class Sighting:
    """A file as it was when first seen. Unless it is ``surely_read``, a change shows it to be an output."""

    stamp: tuple[int, int] | None
    surely_read: bool
    was_relative: bool


@dataclass
class Watch:
    """What a stretch of code has touched. Of a built-in, only the programs that it runs count."""

    of_users_code: bool = True
    began: float = field(default_factory=time.time)
    seen: dict[Path, Sighting] = field(default_factory=dict)
    written: set[Path] = field(default_factory=set)
    scripts: dict[Path, Path] = field(default_factory=dict)  # each with its working folder

    def see(self, named: Path, *, surely_read: bool) -> None:
        path = whole(named)
        stamp, known = stamp_of(path), self.seen.get(path)
        if known and known.surely_read:
            return
        if stamp and self.began - CLOCK_TICK <= stamp[0] / 1e9 <= time.time() + 1:
            self.written.add(path)  # by a program, or by compiled code
        elif surely_read or not known:
            self.seen[path] = Sighting(stamp, surely_read, not named.is_absolute())


_active: list[Watch] = []
on_import: dict[Path, Watch] = defaultdict(Watch)  # by the module's file


@cache
def start_listening() -> None:
    """For good, since a hook cannot be removed. Call it before the plugins are imported."""
    is_users(Path())  # Its first call reads files itself.
    sys.addaudithook(_hear)


@contextmanager
def heard_by(watch: Watch) -> Iterator[None]:
    """pandas and pyarrow may open a file in compiled code, which raises no event. But they expand ~ first."""
    expanduser = os.path.expanduser

    def announced(path: Any) -> Any:
        sys.audit(_NAMED, expanded := expanduser(path))
        return expanded

    _active.append(watch)
    os.path.expanduser = announced if watch.of_users_code else expanduser
    try:
        yield
    finally:
        os.path.expanduser = expanduser
        _active.remove(watch)


def is_users(path: Path) -> bool:
    """Whether it is no file of the system, of a library or of ecdbench. A plugin's data is the user's."""
    ours, plugins = _places("ecdbench", "ecdbench.datasets", "ecdbench_plugins"), _places(*plugin_packages())
    text = str(whole(path))
    if text.startswith(ours) or "__pycache__" in path.parts:
        return False
    return text.startswith(plugins) or not (text.startswith(_SYSTEM) or lies_in_library(text))


def whole(path: Path) -> Path:
    return Path(os.path.normpath(path.absolute()))


def stamp_of(path: Path) -> tuple[int, int] | None:
    with suppress(OSError, ValueError):
        status = path.stat()
        return status.st_mtime_ns, status.st_size
    return None


def _hear(event: str, arguments: tuple[Any, ...]) -> None:
    if event in _FILE_EVENTS or event in _PROGRAM_EVENTS:
        with suppress(Exception):  # A fault here would become the component's.
            caller = sys._getframe(1)
            watch = _watch_of(caller)
            if watch and event in _PROGRAM_EVENTS:
                _hear_program(watch, event, arguments)
            elif watch and watch.of_users_code and (event == "exec" or not _loads_code(caller)):
                _hear_file(watch, event, arguments)


def _watch_of(frame: FrameType | None) -> Watch | None:
    """That of the module being imported, if there is one. What a library does on import counts for nobody."""
    while frame:
        if frame.f_code.co_name == "<module>" and getattr(
            frame.f_globals.get("__spec__"), "_initializing", False
        ):
            file = Path(frame.f_code.co_filename)
            return on_import[whole(file)] if is_users(file) else None
        frame = frame.f_back
    return _active[-1] if _active else None


def _loads_code(frame: FrameType | None) -> bool:
    """Whether Python or Numba opens the file in search of code, and not for whoever called the library."""
    while frame and (
        frame.f_code.co_filename.startswith("<frozen") or lies_in_library(frame.f_code.co_filename)
    ):
        module = frame.f_globals.get("__name__", "")
        if frame.f_code.co_name == "<module>":
            break
        if frame.f_code.co_name != "get_data" and module.startswith(_CODE_LOADERS):
            return True
        frame = frame.f_back
    return False


def _hear_file(watch: Watch, event: str, arguments: tuple[Any, ...]) -> None:
    path = Path(os.fsdecode(arguments[0].co_filename if event == "exec" else arguments[0]))
    mode, flags = arguments[1:] if event == "open" else (None, os.O_RDWR)
    if not is_users(path):
        return
    if flags & _WRITING:
        watch.written.add(whole(path))
    elif path.is_dir() if event.endswith("dir") else path.is_file() or (mode and not path.exists()):
        watch.see(path, surely_read=event in ("exec", "ctypes.dlopen") or not flags & os.O_RDWR)


def _hear_program(watch: Watch, event: str, arguments: tuple[Any, ...]) -> None:
    """The program is an input, and so is the first file among its arguments if that may be its script."""
    given = ["/bin/sh", "-c", arguments[0]] if event == "os.system" else arguments[1]
    words = [os.fsdecode(word) for word in given]
    if words[:2] == ["/bin/sh", "-c"]:
        words = [words[2].split()[0], words[2]]
    folder = Path(os.fsdecode(arguments[2] or "")) if event == "subprocess.Popen" else Path()
    program = folder / words[0] if "/" in words[0] else Path(shutil.which(words[0]) or words[0])
    for position, path in enumerate(dict.fromkeys([program, *named_in(words[1:], folder)])):
        if path.is_file() and not path.samefile(sys.executable):  # A record has this Python's version.
            watch.see(path, surely_read=position < 2 and path.suffix not in _NO_SCRIPTS)
            if position < 2 and is_users(path):
                watch.scripts[whole(path)] = folder


@cache
def _places(*packages: str) -> tuple[str, ...]:
    """A package's folder, or a lone module's file."""
    specs = list(filter(None, map(spec_of, packages)))
    folders = [f"{folder}/" for spec in specs for folder in spec.submodule_search_locations or ()]
    return (*folders, *(spec.origin for spec in specs if spec.origin))
