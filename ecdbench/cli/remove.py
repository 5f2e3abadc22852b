"""``ecdbench remove``: take runs out of an experiment."""

import logging

from ecdbench.analysis.selecting import selected
from ecdbench.cli.parser import Parser, add_conditions, parser_for, store_and_conditions
from ecdbench.core.errors import InputError
from ecdbench.core.text import counted, printable
from ecdbench.store.experiments import trials_in
from ecdbench.store.removing import forget_if_empty, other_holders, remove
from ecdbench.store.store import Store
from ecdbench.tracking.connection import Destination
from ecdbench.tracking.sync import TrackingError, sync_to

log = logging.getLogger(__name__)


def main(arguments: list[str]) -> int:
    flags = _parser().parse_intermixed_args(arguments)
    path, conditions = store_and_conditions(flags)
    store, experiment = Store(path), flags.experiment
    held = store.cases(experiment)
    if flags.all == bool(conditions or flags.trials):
        raise InputError("say which runs to remove: KEY=VALUE, --trials, or else --all")
    cases = sorted(trials_in(store, [experiment]).intersection(held)) if flags.trials else held
    if conditions and cases:
        records = filter(None, (store.read(case, members=False) for case in cases))
        cases = [record.case for record in selected(list(records), conditions)]
    shared = len(other_holders(store, experiment).keys() & set(cases))
    if not flags.dry_run:
        remove(store, experiment, cases)
    verb, stay, move = (
        ("Would remove", "would stay", "would move") if flags.dry_run else ("Removed", "stay", "moved")
    )
    print(f"{verb} {len(cases):,} of the {counted(len(held), 'run')} of {printable(experiment)}.")
    if shared:
        print(f"Runs that {stay} in other experiments: {shared:,}.")
    if len(cases) > shared:
        print(f"Records that {move} to {store.path / 'superseded'}: {len(cases) - shared:,}.")
    if flags.dry_run:
        return 0
    destination = Destination.from_environment(store)
    try:
        if destination.uri or destination.database.exists():
            sync_to(destination, experiment)
    except TrackingError as fault:  # An emptied experiment stays, so that a later sync can empty MLflow's.
        log.error("error: %s", fault)
        return 1
    forget_if_empty(store, experiment)
    return 0


def _parser() -> Parser:
    parser = parser_for("remove")
    parser.epilog = (
        "Example: ecdbench remove --experiment truth detector=mine. A run that another experiment holds "
        "stays there, and any other moves to superseded/ in the store. MLflow follows."
    )
    add_conditions(parser)
    add = parser.add_argument
    add("--experiment", required=True, metavar="NAME", help="the experiment to take the runs out of")
    add("--trials", action="store_true", help="only the trials of a tuning")
    add("--all", action="store_true", help="every run, and the experiment with them")
    add("--dry-run", action="store_true", help="count the runs, and remove none")
    return parser
