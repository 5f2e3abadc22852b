import os
import re
import shlex
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import IO, ClassVar, Literal

from numpy.random import Generator

from ecdbench import (
    ContractError,
    InputError,
    Network,
    Nodes,
    Skipped,
    Task,
    parameter,
    read_groups,
    write_tables,
)
from ecdbench_plugins.algorithms.whole_graph import WholeGraphDetector

# Characters from the end of the standard error: in the message, and in the details of a run.
QUOTED, KEPT = 600, 6_000

# The guard's input closes when the run ends in any way, even by SIGKILL at a limit. It then kills the
# program's process group, whose number it has read, and removes the folder.
GUARD = """
import os, shutil, sys
try:
    os.killpg(int(sys.stdin.read()), 9)
except (OSError, ValueError):
    pass
shutil.rmtree(sys.argv[1], ignore_errors=True)
"""


@dataclass(kw_only=True)
class Command(WholeGraphDetector):
    """A program in any language, which reads the network from two tables and writes its sets to a third.

    In ``run``, ``{edges}`` and ``{opinions}`` stand for the tables that ``ecdbench export`` writes, and
    ``{out}`` for the program's table of ``id,chamber``. ``{seed}``, ``{directed}`` and each setting of the
    problem, such as ``{min_size}``, are filled in too. No shell is involved.

    >>> Command(run="Rscript 'my method.R' {edges} --to={out}").words()
    ['Rscript', 'my method.R', '{edges}', '--to={out}']
    """

    needs_warm_up: ClassVar[bool] = False

    run: str | list[str] | None = parameter(
        None, "the command, as in 'python mine.py {edges} {opinions} {out}'"
    )
    again: bool = parameter(False, "for further chambers, run it again on the nodes that are left")
    reads: tuple[Literal["weights", "topics", "categories"], ...] = parameter(
        (), "what the tables may hold beyond plain edges and one opinion: weights, topics, categories"
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        # Which of these hold depends on the program, and not on this class.
        vars(self).update(exhaustive=not self.again, understands=frozenset(self.reads))
        if self.run is not None and not any("{out}" in word for word in self.words()):
            raise InputError("detector.run must tell the program where to write: add {out} to it")

    def words(self) -> list[str]:
        """The program and its arguments. Text is split as a shell would split it."""
        try:
            words = shlex.split(self.run) if isinstance(self.run, str) else self.run or []
        except ValueError as fault:
            raise InputError(f"cannot split detector.run into words: {str(fault).lower()}") from None
        return [os.path.expanduser(word) for word in words]  # noqa: PTH111 - Path would tidy what is no path

    def propose(self, network: Network, task: Task, rng: Generator) -> list[Nodes]:
        if self.run is None:
            raise Skipped("it needs a program: add \"detector.run='PROGRAM {edges} {opinions} {out}'\"")
        with _guarded_folder() as (folder, guard):
            ids, out = write_tables(network, folder), folder / "out.csv"
            values = asdict(task.problem) | {
                "max_size": task.problem.max_size or network.graph.node_count,
                "directed": bool(network.graph.directed),
                "seed": int(rng.integers(2**31)),
                **{name: folder / f"{name}.csv" for name in ("edges", "opinions")},
                "out": out,
            }
            words = [_filled(word, values) for word in self.words()]
            began = time.perf_counter()
            status, errors = _run(words, guard)
            task.note("program_seconds", time.perf_counter() - began)
            if status:
                raise _failure(InputError, f"{words[0]} {_ending(status)}", errors)
            if not out.is_file():
                raise _failure(ContractError, f"{words[0]} wrote nothing to {{out}}", errors)
            try:
                return list(read_groups(out, ids).values()) if _has_text(out) else []
            except InputError as fault:
                raise ContractError(str(fault).replace(str(out), "{out}")) from None


def _filled(word: str, values: dict[str, object]) -> str:
    """Braces around anything else stay, since the word may be a line of code.

    >>> _filled("{print $1}/{seed}/{directed}", {"seed": 7, "directed": True})
    '{print $1}/7/true'
    """

    def spelled(found: re.Match[str]) -> str:
        value = values.get(found[1], found[0])
        return str(value).lower() if isinstance(value, bool) else str(value)

    return re.sub(r"\{(\w+)\}", spelled, word)


@contextmanager
def _guarded_folder() -> Iterator[tuple[Path, IO[bytes]]]:
    """A new folder, and the input of its guard."""
    folder = tempfile.mkdtemp(prefix="ecdbench-command-")
    command = [sys.executable, "-I", "-S", "-c", GUARD, folder]
    with subprocess.Popen(command, stdin=subprocess.PIPE, bufsize=0, process_group=0) as guard:
        assert guard.stdin is not None
        yield Path(folder), guard.stdin


def _run(words: Sequence[str], guard: IO[bytes]) -> tuple[int, str]:
    """The exit status and the end of the standard error."""
    # Not a pipe, which a child that is left behind would hold open.
    with tempfile.TemporaryFile() as errors:
        try:
            program = subprocess.Popen(
                words, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, stderr=errors, process_group=0
            )
        except OSError as fault:
            hint = f"; write ./{words[0]}" if "/" not in words[0] and Path(words[0]).is_file() else ""
            raise InputError(f"cannot start {words[0]}: {fault.strerror}{hint}") from None
        guard.write(b"%d" % program.pid)
        status = program.wait()
        errors.seek(max(errors.seek(0, os.SEEK_END) - KEPT, 0))
        return status, errors.read(KEPT).decode(errors="replace").strip()


def _ending(status: int) -> str:
    return (
        f"exited with status {status}"
        if status > 0
        else f"died of signal {-status} ({signal.strsignal(-status)})"
    )


def _failure(kind: type[Exception], what: str, errors: str) -> Exception:
    if len(errors) <= QUOTED:
        return kind(f"{what}: {errors}" if errors else what)
    failure = kind(f"{what}: …{errors[-QUOTED:]}")
    failure.add_note(errors)
    return failure


def _has_text(path: Path) -> bool:
    with path.open("rb") as file:
        return any(line.strip() for line in file)
