"""``ecdbench measure``: is this network polarised?"""

import json
import logging
import shlex
from pathlib import Path
from typing import TYPE_CHECKING

from ecdbench.cli.parser import Parser, parser_for
from ecdbench.cli.reading_flags import (
    add_reading_flags,
    input_files,
    parse_with_reading_flags,
    reading_options,
)
from ecdbench.cli.streams import printing_to_stderr
from ecdbench.core.errors import InputError

if TYPE_CHECKING:
    from ecdbench.detection.polarisation import Polarisation

log = logging.getLogger(__name__)

JSON_FORMAT = 1


def main(arguments: list[str]) -> int:
    flags = parse_with_reading_flags(_parser(), arguments)
    for setting in flags.set:
        if "=" not in setting:
            raise InputError(f"--set takes KEY=VALUE, not {setting!r}")
    # Imported after parsing, so that help and a mistyped flag are answered at once.
    from ecdbench.api.measuring import measure
    from ecdbench.io.writers.destinations import check_destinations

    check_destinations([flags.html] if flags.html else [], input_files(flags))
    with printing_to_stderr():
        result = measure(
            flags.edges,
            flags.opinions,
            flags.measures,
            shuffles=flags.shuffles,
            seed=flags.seed,
            settings=dict(setting.split("=", 1) for setting in flags.set),
            **reading_options(flags),
        )
    try:
        if flags.html:
            from ecdbench.report.network.measures import write_measures_page

            write_measures_page(flags.html, result, shlex.join(["ecdbench", "measure", *arguments]))
            log.info("wrote %s", flags.html)
    finally:  # A file that cannot be written must not cost the answer.
        print(_as_json(result) if flags.json else f"{result}\n`ecdbench list measure` explains each measure.")
    return 0


def _parser() -> Parser:
    parser = parser_for("measure")
    add_reading_flags(parser)

    group = parser.add_argument_group("measures")
    group.add_argument(
        "--measures", metavar="A,B", help="names from `ecdbench list measure` (all that are of a network)"
    )
    group.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="set a measure's parameter, as in rwc.hubs=5; repeatable",
    )
    group.add_argument(
        "--shuffles",
        metavar="N",
        help="shuffles of the opinions; 0 for none (99, or fewer on a large network)",
    )
    group.add_argument("--seed", metavar="N", default=0, help="seed of all randomness (0)")

    group = parser.add_argument_group("output")
    group.add_argument("--json", action="store_true", help="print JSON instead of the summary")
    group.add_argument("--html", type=Path, metavar="FILE", help="write a page that shows the result")
    return parser


def _as_json(result: "Polarisation") -> str:
    graph, observed = result.network.graph, result.network.observed
    answer = {
        "format": JSON_FORMAT,
        "network": {
            "nodes": graph.node_count,
            "edges": graph.edge_count,
            "directed": graph.directed,
            "observed": graph.node_count if observed is None else int(observed.sum()),
            "features": list(result.network.features),
        },
        "polarised": result.polarised,
        "verdict": result.verdict,
        "grounds": result.grounds,
        "measures": {
            name: {
                "value": figure.value,
                "chance": figure.chance,
                "chance_range": [min(values), max(values)] if (values := figure.chance_values) else None,
                "shuffles": len(values),
                "p_value": figure.p_value,
                "undefined": figure.undefined,
                "withheld": list(figure.withheld),
            }
            for name, figure in result.measures.items()
        },
    }
    return json.dumps(answer)
