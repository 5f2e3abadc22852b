"""``ecdbench export``: a run's network and answer as plain files."""

import logging
import re
from collections.abc import Sequence
from pathlib import Path

from ecdbench.analysis.selecting import differences, selected
from ecdbench.cli.parser import Parser, add_conditions, parser_for, store_and_conditions
from ecdbench.core.errors import InputError
from ecdbench.core.text import counted, listed, printable
from ecdbench.store.record import Record
from ecdbench.store.store import Store

log = logging.getLogger(__name__)


def main(arguments: list[str]) -> int:
    flags = _parser().parse_intermixed_args(arguments)
    # Imported after parsing, so that help and a mistyped flag are answered at once.
    from ecdbench.api.exporting import check_folder, export_run

    path, words = store_and_conditions(flags)
    store = Store(path)
    check_folder(flags.to)
    records = selected(store.records(flags.experiment, members=False), words)
    if not records:
        raise InputError(f"there are no runs to export in {store.path}; `ecdbench run` makes some")
    if len(records) > 1 and not flags.all:
        hints = "; ".join(f"{key} is {listed(values, 4)}" for key, values in differences(records).items())
        raise InputError(
            f"{len(records):,} runs match: add --all, or pick one with KEY=VALUE ({printable(hints)})"
        )
    failures = 0
    for record, name in zip(records, _folder_names(records) if flags.all else [""], strict=True):
        try:
            files = export_run(store.read(record.case) or record, store, flags.to / name)
        except InputError as fault:
            if not flags.all:
                raise
            log.error("%s is left out: %s", name, fault)
            failures += 1
        else:
            print(f"{flags.to / name}: {', '.join(files)}")
    if failures:
        log.error("%s could not be exported", counted(failures, "run"))
    return int(failures > 0)


def _folder_names(records: Sequence[Record]) -> list[str]:
    """Names that any file system takes. The start of the case tells apart what the words do not."""
    names = []
    for record in records:
        words = [record.labels.get(kind, record.components[kind].name) for kind in ("source", "detector")]
        safe = [re.sub(r"[^A-Za-z0-9_]+", "_", word)[:60] for word in words]
        names.append("-".join([*safe, record.combination[:8], str(record.repetition)]))
    return names


def _parser() -> Parser:
    parser = parser_for("export")
    parser.epilog = "Example: ecdbench export source=karate detector=jecho repetition=0 --to karate"
    add_conditions(parser)
    add = parser.add_argument
    add("--to", required=True, type=Path, metavar="FOLDER", help="a new folder for the files")
    add("--experiment", metavar="NAME", help="look in this experiment alone")
    add("--all", action="store_true", help="export every run that matches, each into a folder of its own")
    return parser
