"""``ecdbench merge``: join stores."""

import shlex

from ecdbench.cli.parser import parser_for
from ecdbench.core.text import counted
from ecdbench.store.merging import merge
from ecdbench.store.provenance import differing_origins
from ecdbench.store.store import MARKER, Store

_IN_WORDS = {
    "added": "new",
    "present": "already there",
    "replaced": "in place of an earlier or failed run",
    "kept": "behind a later or finished run",
    "damaged": "damaged",
}


def main(arguments: list[str]) -> int:
    parser = parser_for("merge")
    parser.epilog = (
        "An input file is known by its content, not its path. Where two stores have the same run, an answer "
        "beats a failure and then the later wins; the other is kept in superseded/."
    )
    parser.add_argument(
        "stores", nargs="+", metavar="STORE", help="the folders of results, which are only read"
    )
    parser.add_argument("--into", required=True, metavar="STORE", help="a store to add to, or a new folder")
    flags = parser.parse_intermixed_args(arguments)
    into = Store(flags.into)
    sources = [Store(path) for path in flags.stores]
    former = into.records(members=False) if (into.path / MARKER).exists() else []
    outcomes = merge(sources, into)
    for path, counts in zip(flags.stores, outcomes, strict=True):
        tally = [f"{counts[outcome]:,} {words}" for outcome, words in _IN_WORDS.items() if counts[outcome]]
        print(f"{path}: {', '.join(tally) or 'nothing to add'}")
    if any(counts["replaced"] + counts["kept"] + counts["damaged"] for counts in outcomes):
        print(f"What does not count is kept in {into.path / 'superseded'}.")
    # Also those that another has replaced, since that may be why their answers differ.
    everything = [*former, *(record for store in sources for record in store.records(members=False))]
    for sentence in differing_origins({record.attempt: record for record in everything}.values()):
        print(sentence)
    print(
        f"{flags.into} has {counted(len(into.records(members=False)), 'run')}. "
        f"`ecdbench sync {shlex.quote(flags.into)}` logs them to MLflow."
    )
    return 0
