"""The argument parser that the commands share."""

import argparse
import re
from pathlib import Path
from typing import Any, NoReturn

from ecdbench.cli.main import COMMANDS
from ecdbench.core.errors import InputError
from ecdbench.core.parameters import parameters_of


class _Store(argparse.Action):
    """The last of a repeated flag wins, as usual, unless that would drop a file."""

    def __call__(self, parser: Any, flags: argparse.Namespace, value: Any, flag: str | None = None) -> None:
        if self.type is Path and getattr(flags, self.dest, self.default) not in (self.default, value):
            hint = "; join the tables into one, or use --sides LEFT RIGHT for two files of ids"
            parser.error(
                f"{flag} is given twice, which would drop a file{hint if flag == '--opinions' else ''}"
            )
        setattr(flags, self.dest, value)


class Parser(argparse.ArgumentParser):
    """Reports a mistake in one line. Abbreviations are off, so that a new flag breaks no script."""

    def __init__(self, *arguments: Any, **keywords: Any) -> None:
        super().__init__(*arguments, **keywords)
        self.register("action", None, _Store)
        # As from Python 3.14, so that -99=NA is a value and no flag.
        self._negative_number_matcher = re.compile(r"-\.?\d")

    def error(self, message: str) -> NoReturn:
        if message.startswith("unrecognized arguments: -"):
            from difflib import get_close_matches

            flag = message.split()[2].partition("=")[0]
            for nearest in get_close_matches(flag, self._option_string_actions, n=1):
                message += f"; did you mean {nearest}?"
        raise InputError(f"{message} (see `{self.prog} --help`)")


def parser_for(command: str) -> Parser:
    summary = COMMANDS[command]
    return Parser(
        prog=f"ecdbench {command}", description=f"{summary[0].upper()}{summary[1:]}.", allow_abbrev=False
    )


def add_store(parser: Parser) -> None:
    from ecdbench.store.store import DEFAULT_STORE

    parser.add_argument(
        "store",
        nargs="?",
        default=DEFAULT_STORE,
        metavar="STORE",
        help=f"the folder of results ({DEFAULT_STORE})",
    )


def add_conditions(parser: Parser) -> None:
    """The store, and then the conditions that pick some of its runs."""
    add_store(parser)
    parser.add_argument(
        "conditions",
        nargs="*",
        metavar="KEY=VALUE",
        help="picks runs: by a setting of `ecdbench run`, or by seed, repetition, status or case",
    )


def store_and_conditions(flags: argparse.Namespace) -> tuple[str, list[str]]:
    from ecdbench.store.store import DEFAULT_STORE

    words = [flags.store, *flags.conditions]
    path = words.pop(0) if "=" not in flags.store or Path(flags.store).is_dir() else DEFAULT_STORE
    if stray := [word for word in words if "=" not in word]:
        raise InputError(f"cannot read {stray[0]!r}; name the store first, and then write KEY=VALUE")
    return path, words


def add_fields(group: Any, owner: type, metavars: dict[str, Any]) -> None:
    """Flags whose text the dataclass ``owner`` converts and checks."""
    for name, metavar in metavars.items():
        field = parameters_of(owner)[name]
        group.add_argument(
            f"--{name.replace('_', '-')}",
            metavar=metavar,
            nargs=len(metavar) if isinstance(metavar, tuple) else None,
            help=field.help if field.default is None else f"{field.help} ({field.default})",
        )


def add_switch(group: Any, flag: str, name: str, value: bool, help: str) -> None:
    group.add_argument(flag, dest=name, action="store_const", const=value, help=help)
