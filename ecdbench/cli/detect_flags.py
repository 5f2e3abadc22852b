"""The flags of ``ecdbench detect``, and the arguments of ``ecdbench.detect`` that they stand for."""

import argparse
from pathlib import Path
from typing import Any

from ecdbench.cli.parser import Parser, add_fields, add_switch, parser_for
from ecdbench.cli.reading_flags import add_reading_flags, parse_with_reading_flags, reading_options
from ecdbench.core.errors import InputError
from ecdbench.core.model.problem import Problem
from ecdbench.core.parameters import parameters_of

PROBLEM_FLAGS = {"max_spread": "X", "min_extremism": "X", "min_size": "N", "max_size": "N"}


def parse_detect_flags(arguments: list[str]) -> argparse.Namespace:
    flags = parse_with_reading_flags(_parser(), arguments)
    if flags.groups and str(flags.top).lower() != "all":
        raise InputError("--groups needs --all, which finds the groups; --members writes the chambers")
    return flags


def add_method_flags(parser: Parser, default: str) -> Any:
    """The problem and the method. Gives the group of the method's flags."""
    group = parser.add_argument_group("what counts as a chamber")
    add_fields(group, Problem, PROBLEM_FLAGS)
    add_switch(group, "--allow-disconnected", "connected", False, "accept a set that falls into pieces")

    group = parser.add_argument_group("method")
    group.add_argument(
        "--method",
        metavar="NAME",
        help=f"a detector from `ecdbench list detector` ({default})",
    )
    group.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="choose a component or set its parameter, as in detector.effort=4; repeatable",
    )
    group.add_argument("--seed", metavar="N", help="seed of all randomness (0)")
    return group


def _parser() -> Parser:
    parser = parser_for("detect")
    add_reading_flags(parser)
    group = add_method_flags(parser, "anneal; with --all, census")
    how_many = group.add_mutually_exclusive_group()
    how_many.add_argument(
        "--all",
        dest="top",
        action="store_const",
        const="all",
        help="find every like-minded group that is beyond chance, and the chamber at its core",
    )
    how_many.add_argument(
        "--top", metavar="K", help="find the K most isolated disjoint sets, chance or not (1)"
    )
    group.add_argument(
        "--significance", metavar="N", help="rerun on N shuffles of the opinions for a p-value"
    )

    group = parser.add_argument_group("output")
    group.add_argument("--json", action="store_true", help="print JSON instead of the summary")
    group.add_argument("--members", type=Path, metavar="FILE", help="write the chambers' members as CSV")
    group.add_argument(
        "--groups", type=Path, metavar="FILE", help="with --all, write the groups' members as CSV"
    )
    group.add_argument("--export", type=Path, metavar="FILE", help="write the network as .graphml or .gexf")
    group.add_argument("--html", type=Path, metavar="FILE", help="write a page that shows the result")
    return parser


def detect_arguments(flags: argparse.Namespace) -> dict[str, Any]:
    """The keyword arguments for the flags that were given."""
    names = ["method", "top", "seed", "significance", *parameters_of(Problem)]
    arguments = {name: getattr(flags, name) for name in names if getattr(flags, name) is not None}
    settings = {}
    for assignment in flags.set:
        key, equals, value = assignment.partition("=")
        if not equals:
            raise InputError(f"--set takes KEY=VALUE, not {assignment!r}")
        settings[key.strip()] = value.strip()
    for key, name in (("seed", "seed"), ("detector", "method")):
        if key in settings and arguments.setdefault(name, settings[key]) != settings.pop(key):
            raise InputError(f"--{name} and --set {key}= disagree; give one of them")
    return {**arguments, **reading_options(flags), "settings": settings}
