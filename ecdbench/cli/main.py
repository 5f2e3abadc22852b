"""The ``ecdbench`` program: picks the command, and turns errors into one line."""

import atexit
import gc
import io
import logging
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from ecdbench.core.errors import ContractError, InputError, Skipped, unknown_name

# A command's module is imported only when it runs, so that help is instant.
COMMANDS = {
    "detect": "find the echo chambers in your own network",
    "measure": "say whether a network is polarised, beside what chance gives",
    "track": "follow the groups and chambers of a network through time",
    "inspect": "show how your files are read, and search nothing",
    "run": "run one combination of components, or with -m a sweep",
    "report": "compare the runs of a store: terminal, HTML, CSV, LaTeX",
    "export": "write a run's edges, opinions, truth and members as plain files",
    "merge": "join stores into one",
    "remove": "take runs out of an experiment",
    "ui": "open the MLflow UI on a store",
    "sync": "bring MLflow up to date with a store's records",
    "list": "show the components, their parameters and their packages",
    "data": "list or fetch the public datasets",
    "plugin": "create or check a plugin",
}


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status: 2 for bad input, 130 when interrupted."""
    command, *rest = list(sys.argv[1:] if arguments is None else arguments) or ["--help"]
    _prepare_streams()
    _collect_garbage_seldom()
    try:
        status = _dispatch(command, rest)
        sys.stdout.flush()
        return status
    except (InputError, Skipped) as fault:
        print(f"ecdbench: error: {fault}", file=sys.stderr)
        return 2
    except ContractError as fault:
        print(f"ecdbench: error: a plugin's answer makes no sense: {fault}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("ecdbench: interrupted", file=sys.stderr)
        return 130
    except BrokenPipeError:  # The reader, such as `head`, has seen enough.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141


def _dispatch(command: str, arguments: list[str]) -> int:
    if command in ("-h", "--help", "help"):
        print(
            "usage: ecdbench COMMAND [options]\n\nDetect echo chambers, and benchmark the methods that do.\n"
        )
        print("commands:", *(f"  {name:9}{summary}" for name, summary in COMMANDS.items()), sep="\n")
        print("\n`ecdbench COMMAND --help` describes a command, and `ecdbench --version` shows the version.")
        return 0
    if command == "--version":
        from importlib.metadata import version

        print(f"ecdbench {version('ecdbench')}")
        return 0
    if command == "-sc":  # Hydra's tab completion calls the bare program.
        command, arguments = "run", [command, *arguments]
    if command not in COMMANDS:
        raise unknown_name("command", command, COMMANDS)
    return int(import_module(f"ecdbench.cli.{command}").main(arguments))


def _collect_garbage_seldom() -> None:
    """Importing Numba and SciPy makes many lasting objects, which the collector would keep rescanning."""
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)


def _prepare_streams() -> None:
    """Send notices to standard error, and let no id fail to print."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    notices = logging.StreamHandler(sys.stderr)
    notices.setFormatter(logging.Formatter("ecdbench: %(message)s"))
    for package in ("ecdbench", "ecdbench_plugins"):
        logger = logging.getLogger(package)
        logger.handlers = [notices]
        logger.setLevel(logging.INFO)
        logger.propagate = False
