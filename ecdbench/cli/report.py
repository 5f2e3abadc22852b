"""``ecdbench report``: compare the runs of a store."""

import logging
from pathlib import Path

from ecdbench.cli.parser import Parser, add_store, parser_for
from ecdbench.core.errors import InputError
from ecdbench.store.store import Store

log = logging.getLogger(__name__)


def main(arguments: list[str]) -> int:
    flags = _parser().parse_args(arguments)
    # Imported after parsing, so that help and a mistyped flag are answered at once.
    from ecdbench.core.text import listed, printable
    from ecdbench.report.comparison.outputs import Outputs
    from ecdbench.report.comparison.report import ReportContent
    from ecdbench.report.comparison.terminal import print_report

    store = Store(flags.store)
    if not store.path.exists() and Store().path.exists() and flags.store in Store().experiments():
        raise InputError(f"{flags.store!r} is an experiment, not a store: use --experiment {flags.store}")
    outputs = Outputs(
        html=flags.html, csv=flags.csv, latex=flags.latex, markdown=flags.markdown, figures=flags.figures
    )
    outputs.check(store)
    report = ReportContent.of_store(
        store,
        flags.experiment,
        only_trials=flags.trials,
        rank_by=flags.rank_by,
        methods=flags.methods,
        instances=flags.instances,
        without=flags.without,
        names=dict(flags.rename),
    )
    if flags.experiment is None and len(names := store.experiments()) > 1:
        log.info("this covers the experiments %s; --experiment NAME picks one", printable(listed(names)))
    try:
        print_report(report)
    finally:  # A closed pipe must not cost the files.
        files = outputs.write(report)
        if files and not flags.no_tracking:
            _attach(store, flags.experiment, files)
    return 0


def _attach(store: Store, experiment: str | None, files: list[Path]) -> None:
    from ecdbench.tracking.sync import TrackingError, attach_report

    try:
        attach_report(store, experiment, files)
    except TrackingError as fault:
        log.warning("the report is written, but not attached to MLflow: %s", fault)


def _parser() -> Parser:
    parser = parser_for("report")
    add_store(parser)
    add = parser.add_argument
    add("--experiment", metavar="NAME", help="report on this experiment alone")
    add("--trials", action="store_true", help="show a tuning's trials, which are otherwise left out")
    add(
        "--rank-by",
        metavar="QUANTITY",
        help="such as isolation, group_f1, seconds or a measure; add :min or :max to say which is better",
    )
    for flag, effect in (
        ("--methods", "only these methods, in this order; '*' is all the others"),
        ("--instances", "only these instances, in this order"),
        ("--without", "leave out these methods or instances"),
    ):
        add(flag, nargs="+", action="extend", default=[], metavar="NAME", help=effect)
    add(
        "--rename",
        nargs=2,
        action="append",
        default=[],
        metavar=("OLD", "NEW"),
        help="show a method or an instance under another name; may be repeated",
    )
    add("--html", type=Path, metavar="FILE", help="one page with sortable tables and figures; works offline")
    add("--csv", type=Path, metavar="FILE", help="a row for each method on each instance")
    add("--latex", type=Path, metavar="FILE", help="booktabs tables, to compile or to \\input")
    add("--markdown", type=Path, metavar="FILE", help="the tables, and with --figures the figures")
    add("--figures", type=Path, metavar="DIR", help="each figure as PDF and PNG")
    add("--no-tracking", action="store_true", help="do not attach these files to MLflow")
    return parser
