"""``ecdbench run``: Hydra's command line."""

import logging
import os
import re
import shlex
import sys
from argparse import Namespace
from typing import TYPE_CHECKING

from hydra._internal.utils import get_args_parser

from ecdbench.cli.parser import Parser
from ecdbench.core.errors import InputError
from ecdbench.core.parameters import parameters_of
from ecdbench.io.readers.options import ReadOptions
from ecdbench.sweeps.planning.composer import Composer, one_line_errors

if TYPE_CHECKING:
    from ecdbench.sweeps.sweep import SweepResult

log = logging.getLogger(__name__)

SWITCHES = {"directed": "directed=true", "undirected": "directed=false", "reverse": "reverse=true"}


def main(arguments: list[str]) -> int:
    parser = Parser(prog="ecdbench run", parents=[get_args_parser()], add_help=False)
    _refuse_reading_flags(arguments)
    flags = parser.parse_intermixed_args(arguments)
    commands = (flags.run, flags.multirun, flags.cfg, flags.info, flags.shell_completion)
    if sum(map(bool, commands)) > 1:
        raise InputError("choose one of --run, --multirun, --cfg, --info and --shell-completion")
    if flags.resolve and not (flags.cfg or flags.help):
        raise InputError("--resolve goes with --cfg or --help")
    if flags.experimental_rerun:
        raise InputError("to rerun, repeat the command; force=true also redoes what the store has")

    folders = [folder for folder in (flags.config_dir, flags.config_path) if folder]
    composer = Composer(
        flags.config_name or ("config" if flags.config_path else None), folders, flags.overrides
    )
    hydra, name, overrides = composer.hydra, composer.config_name, flags.overrides
    if not (flags.help or flags.hydra_help or flags.cfg or flags.info or flags.shell_completion):
        return _sweep(composer, flags)

    with one_line_errors():
        if flags.help:
            hydra.app_help(name, parser, flags)
        elif flags.hydra_help:
            hydra.hydra_help(name, parser, flags)
        elif flags.cfg:
            hydra.show_cfg(name, overrides, flags.cfg, flags.package, flags.resolve)
        elif flags.info:
            hydra.show_info(flags.info, name, overrides)
        else:
            if "COMP_LINE" in os.environ:  # Hydra expects the overrides right after the program's name.
                os.environ["COMP_LINE"] = re.sub(r"^(\S+) +run\b", r"\1", os.environ["COMP_LINE"])
            hydra.shell_completion(name, overrides)
    return 0


def _refuse_reading_flags(arguments: list[str]) -> None:
    """A reader's notices advise the flags of ``detect``."""
    for flag in (argument.partition("=")[0] for argument in arguments if argument.startswith("--")):
        name = flag[2:].replace("-", "_")
        if name in SWITCHES or name in (*parameters_of(ReadOptions), "opinions"):
            raise InputError(f"in a sweep, {flag} is written source.{SWITCHES.get(name, f'{name}=VALUE')}")


def _sweep(composer: Composer, flags: Namespace) -> int:
    """The exit status is 1 when a run failed or did not take place."""
    from ecdbench.sweeps.sweep import run_sweep

    def show(outcome: "SweepResult") -> None:
        print(outcome.summary, flush=True)
        if outcome.tuned:
            given = {"--config-dir": flags.config_dir, "-cp": flags.config_path, "-cn": flags.config_name}
            start = ["ecdbench", "run", "-m", *(f"{flag}={value}" for flag, value in given.items() if value)]
            print(outcome.tuned.text(lambda axes: shlex.join([*start, *(axis.line for axis in axes)])))
        elif outcome.records:
            _show_ranking(outcome)
        sys.stdout.flush()

    return 0 if run_sweep(composer, flags.overrides, multirun=flags.multirun, show=show).succeeded else 1


def _show_ranking(outcome: "SweepResult") -> None:
    from ecdbench.report.comparison.report import ReportContent
    from ecdbench.report.comparison.terminal import print_leaderboard
    from ecdbench.store.store import Store
    from ecdbench.store.tunings import tuned_in

    tuned = tuned_in(outcome.store)
    try:
        report = ReportContent.of(outcome.records, rank_by=outcome.rank_by, tuned=tuned)
    except InputError as fault:  # A quantity that cannot be ranked by must not cost a sweep its ranking.
        log.warning("rank_by is ignored: %s", fault)
        report = ReportContent.of(outcome.records, tuned=tuned)
    command = [
        "ecdbench",
        "report",
        *([] if outcome.store.path == Store().path else [str(outcome.store.path)]),
    ]
    if len(outcome.experiments) == 1 and outcome.experiments != outcome.store.experiments():
        command += ["--experiment", *outcome.experiments]
    if len(outcome.records) > 1:
        print(f"For every instance, and the tests: {shlex.join(command)}")
    print_leaderboard(report)
