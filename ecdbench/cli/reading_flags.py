"""The flags that say which network to read and how, for every command that takes one."""

import argparse
from pathlib import Path
from typing import Any

from ecdbench.cli.parser import Parser, add_fields, add_switch
from ecdbench.core.errors import InputError
from ecdbench.core.parameters import parameters_of
from ecdbench.io.readers.options import ReadOptions

READING_FLAGS = {
    "opinion_column": "NAME[,NAME...]",
    "opinion_map": "MAP",
    "opinion_range": ("LO", "HI"),
    "missing": "{error,drop,neutral,propagate}",
    "missing_codes": "A,B",
    "repeated_opinions": "{error,mean,first,last}",
    "weight_column": "NAME",
    "min_weight": "X",
    "source_column": "NAME",
    "target_column": "NAME",
    "id_column": "NAME",
    "separator": "CHARACTER",
    "encoding": "NAME",
}


def add_reading_flags(parser: Parser) -> None:
    parser.add_argument("edges", type=Path, metavar="EDGES", help="edge list, table or graph file")

    group = parser.add_argument_group("input")
    group.add_argument("--opinions", type=Path, metavar="FILE", help="table of ids and opinions")
    fields = parameters_of(ReadOptions)
    group.add_argument("--sides", type=Path, nargs=2, metavar=("LEFT", "RIGHT"), help=fields["sides"].help)
    add_fields(group, ReadOptions, READING_FLAGS)
    group.add_argument(
        "--where", action="append", metavar="COLUMN=VALUE", help=f"{fields['where'].help}; repeatable"
    )
    direction = group.add_mutually_exclusive_group()
    add_switch(direction, "--directed", "directed", True, "an edge u,v means that u influences v")
    add_switch(direction, "--undirected", "directed", False, "every edge goes both ways")
    for name in ("reverse", "weighted", "categories", "drop_isolates"):
        add_switch(group, f"--{name.replace('_', '-')}", name, True, fields[name].help)
    for name in ("two_mode", "ignore_case", "header"):
        flag = f"--{name.replace('_', '-')}"
        group.add_argument(flag, action=argparse.BooleanOptionalAction, help=fields[name].help)


def parse_with_reading_flags(parser: Parser, arguments: list[str]) -> argparse.Namespace:
    _, extra = parser.parse_known_args(arguments)
    if len(extra) == 1 and Path(extra[0]).is_file():
        raise InputError(
            f"{parser.prog.split()[-1]} takes one graph file; give opinions as --opinions {extra[0]}"
        )
    return parser.parse_args(arguments)


def reading_options(flags: argparse.Namespace) -> dict[str, Any]:
    """The fields of ``ReadOptions`` that were given."""
    return {name: value for name in parameters_of(ReadOptions) if (value := getattr(flags, name)) is not None}


def as_flags(options: dict[str, Any]) -> list[str]:
    """The arguments that give these fields of ``ReadOptions``."""
    arguments = []
    for name, value in options.items():
        flag = f"--{name.replace('_', '-')}"
        if isinstance(value, bool):
            arguments.append(flag if value else "--undirected" if name == "directed" else f"--no-{flag[2:]}")
        elif name in ("sides", "opinion_range"):
            arguments += [flag, *map(str, value)]
        else:
            texts = value if name == "where" else [",".join(value) if isinstance(value, list) else value]
            arguments += [
                it for text in texts for it in ([f"{flag}={text}"] if text[:1] == "-" else [flag, text])
            ]
    return arguments


def input_files(flags: argparse.Namespace) -> list[Path]:
    """The files that will be read, which no output may replace."""
    return [path for path in (flags.edges, flags.opinions, *(flags.sides or ())) if path]
