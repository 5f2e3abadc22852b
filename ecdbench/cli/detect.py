"""``ecdbench detect``: the chambers in one network."""

import logging
import shlex

from ecdbench.cli.detect_flags import detect_arguments, parse_detect_flags
from ecdbench.cli.reading_flags import input_files
from ecdbench.cli.streams import printing_to_stderr

log = logging.getLogger(__name__)


def main(arguments: list[str]) -> int:
    flags = parse_detect_flags(arguments)
    # Imported after parsing, so that help and a mistyped flag are answered at once.
    from ecdbench.api.detecting import detect
    from ecdbench.cli.detect_json import as_json
    from ecdbench.cli.detect_output import as_summary, notices
    from ecdbench.io.writers.destinations import check_destinations
    from ecdbench.io.writers.export import check_export_name, write_export
    from ecdbench.io.writers.members import check_members_name, write_groups, write_members

    outputs = [path for path in (flags.members, flags.groups, flags.export, flags.html) if path]
    check_destinations(outputs, input_files(flags))
    for table in filter(None, (flags.members, flags.groups)):
        check_members_name(table)
    if flags.export:
        check_export_name(flags.export)

    with printing_to_stderr():
        detection = detect(flags.edges, flags.opinions, **detect_arguments(flags))
    for notice in notices(detection, summarised=not flags.json):
        log.warning("%s", notice)
    try:
        if flags.members:
            write_members(flags.members, detection.network, detection.chambers)
        if flags.groups:
            write_groups(flags.groups, detection.network, detection.groups, detection.chambers)
        if flags.export:
            write_export(flags.export, detection.network, detection.chambers, detection.groups)
        if flags.html:
            from ecdbench.report.network.page import write_page

            write_page(flags.html, detection, shlex.join(["ecdbench", "detect", *arguments]))
    finally:  # A file that cannot be written must not cost the answer, nor a closed pipe the files.
        print(as_json(detection) if flags.json else as_summary(detection))
    for path in outputs:
        log.info("wrote %s", path)
    return 0
