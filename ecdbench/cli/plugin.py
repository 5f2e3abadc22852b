"""``ecdbench plugin``: write a new plugin, or hold one to the contract."""

import argparse
import os
import shlex
import sys
from contextlib import closing
from importlib.util import find_spec
from pathlib import Path

from ecdbench.cli.parser import parser_for
from ecdbench.core.errors import InputError
from ecdbench.core.kinds import KINDS


def main(arguments: list[str]) -> int:
    parser = parser_for("plugin")
    actions = parser.add_subparsers(required=True, metavar="new|check")
    kinds = ", ".join(KINDS)

    summary = "write, in the folder NAME, a package with a working component and its test"
    new = actions.add_parser("new", help=summary, description=summary, allow_abbrev=False)
    new.add_argument("name", metavar="NAME", help="the component's name, as in scorer=NAME")
    new.add_argument("--kind", default="scorer", help=f"one of {kinds} (%(default)s)")
    new.set_defaults(action=_new)

    summary = "hold an installed component to the contract"
    check = actions.add_parser("check", help=summary, description=summary, allow_abbrev=False)
    check.add_argument("name", metavar="NAME", help="a component, or a package for all of its components")
    check.add_argument("--kind", help=f"only this one of {kinds}")
    check.add_argument(
        "--set", action="append", default=[], metavar="KEY=VALUE", help="set a parameter (repeatable)"
    )
    check.add_argument(
        "--time-limit",
        type=float,
        metavar="SECONDS",
        help="for each call (60, or 600 for a source); 0 for none, which lets a debugger in",
    )
    check.set_defaults(action=_check)

    options = parser.parse_args(arguments)
    return int(options.action(options))


def _new(options: argparse.Namespace) -> int:
    from ecdbench.testing.scaffold.package import trial_run, write_package

    source = write_package(options.name, options.kind, Path())
    python = shlex.quote(sys.executable)
    install = f"{python} -m pip install" if find_spec("pip") else f"uv pip install --python {python}"
    print(f"Wrote the {options.kind} {options.name} to {source}. Install it, check it and run it:\n")
    print(f"  {install} -e ./{options.name}")
    print(f"  ecdbench plugin check {options.name}")
    print(f"  {trial_run(options.name, options.kind)}")
    return 0


def _check(options: argparse.Namespace) -> int:
    """Exit status 1 for a violation, and 2 when something could not be checked."""
    from rich.console import Console
    from rich.text import Text

    from ecdbench.testing.contract import examine
    from ecdbench.testing.subjects import subjects_named
    from ecdbench.testing.supervision import Supervisor

    for setting in options.set:
        if "=" not in setting:
            raise InputError(f"--set takes KEY=VALUE, not {setting!r}")
    settings = dict(setting.split("=", 1) for setting in options.set)
    if options.time_limit is not None and not 0 <= options.time_limit <= 1e6:
        raise InputError(f"--time-limit must be from 0 to 1000000 seconds, not {options.time_limit:g}")
    findings = []
    with closing(Supervisor(settings, options.time_limit)) as supervisor:
        for subject in subjects_named(options.name, options.kind, settings):
            if options.time_limit == 0 or os.name != "posix":
                findings.append(examine(subject))
            else:
                with Console(stderr=True).status("") as status:
                    findings.append(supervisor.examine(subject, lambda label: status.update(Text(label))))
            print(findings[-1], flush=True)
    if any(each.violations for each in findings):
        return 1
    return 0 if all(each.answered for each in findings) else 2
