"""``ecdbench track``: how the groups of a network change over time."""

import argparse
import logging
import shlex
from pathlib import Path

from ecdbench.cli.detect_flags import add_method_flags, detect_arguments
from ecdbench.cli.parser import Parser, add_fields, parser_for
from ecdbench.cli.reading_flags import add_reading_flags, input_files, parse_with_reading_flags
from ecdbench.cli.streams import printing_to_stderr
from ecdbench.core.errors import InputError
from ecdbench.io.readers.options import SeriesOptions

log = logging.getLogger(__name__)

TABLE_FLAGS = {
    "groups": "each group in each period",
    "members": "each member in each period",
    "events": "each event",
    "periods": "each period, with its network's measures",
}
# Flags of `detect` that have no meaning for a series, and what to say of them.
_NOT_HERE = {
    "top": "track follows every group that is beyond chance, so it takes no --top",
    "significance": "every timeline is tested against chance already, so track takes no --significance",
    "export": "--export is for one network; --members FILE writes a table that Gephi imports",
}


def main(arguments: list[str]) -> int:
    flags = parse_with_reading_flags(_parser(), arguments)
    for name, refusal in _NOT_HERE.items():
        if getattr(flags, name) not in (None, "all"):
            raise InputError(refusal)
    # Imported after parsing, so that help and a mistyped flag are answered at once.
    from ecdbench.api.timelines import track
    from ecdbench.cli.track_output import as_json, as_summary
    from ecdbench.detection.series.tables import TABLES
    from ecdbench.io.writers.destinations import check_destinations
    from ecdbench.io.writers.members import check_members_name, write_table

    tables = {name: path for name in TABLE_FLAGS if (path := getattr(flags, name))}
    outputs = [*tables.values(), *filter(None, [flags.html])]
    inputs = input_files(flags)
    check_destinations(
        outputs, [*inputs, *(file for path in inputs if path.is_dir() for file in path.glob("*"))]
    )
    for path in tables.values():
        check_members_name(path)

    flags.top = None
    own = {name: getattr(flags, name) for name in ("time_column", "every", "window", "measures")}
    with printing_to_stderr():
        history = track(
            flags.edges,
            flags.opinions,
            **detect_arguments(flags),
            **{name: value for name, value in own.items() if value is not None},
        )
    try:
        for name, path in tables.items():
            write_table(path, list(TABLES[name](history)))
        if flags.html:
            from ecdbench.report.series.page import write_page

            write_page(flags.html, history, shlex.join(["ecdbench", "track", *arguments]))
    finally:  # A file that cannot be written must not cost the answer, nor a closed pipe the files.
        for part in as_json(history) if flags.json else [as_summary(history)]:
            print(part, end="")
        print()
    for path in outputs:
        log.info("wrote %s", path)
    return 0


def _parser() -> Parser:
    parser = parser_for("track")
    parser.epilog = "EDGES may also be a dynamic GEXF file, or a folder with a file for each period."
    group = parser.add_argument_group("time")
    add_fields(group, SeriesOptions, {"time_column": "NAME", "every": "LENGTH"})
    group.add_argument(
        "--window", metavar="N", help="periods to pool in search of faint groups (3 or more); 1 pools none"
    )
    add_reading_flags(parser)
    group = add_method_flags(parser, "census")
    group.add_argument(
        "--measures", metavar="A,B", help="measures of each period's network (the three quick ones)"
    )
    parser.add_argument("--all", dest="top", action="store_const", const="all", help=argparse.SUPPRESS)
    for name in _NOT_HERE:
        parser.add_argument(f"--{name}", help=argparse.SUPPRESS)

    group = parser.add_argument_group("output")
    group.add_argument("--json", action="store_true", help="print JSON instead of the summary")
    for name, rows in TABLE_FLAGS.items():
        group.add_argument(f"--{name}", type=Path, metavar="FILE", help=f"write CSV with a row for {rows}")
    group.add_argument("--html", type=Path, metavar="FILE", help="write a page that shows the history")
    return parser
