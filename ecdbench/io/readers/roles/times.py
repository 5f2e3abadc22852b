"""The column of periods or dates, where the input is a series. No other role may take it."""

from dataclasses import replace

from ecdbench.core.text import examples
from ecdbench.io.readers.options import ReadOptions, SeriesOptions
from ecdbench.io.readers.roles.vocabulary import TIME, words
from ecdbench.io.readers.tables.table import Layout


def with_time(layout: Layout, options: ReadOptions, *, of_edges: bool) -> Layout:
    """Edges must have one, unless their file is one period. Opinions without one are fixed."""
    if not isinstance(options, SeriesOptions) or (of_edges and options.is_one_period):
        return layout
    wanted = (options.time_column or "").casefold()
    if of_edges and wanted:
        return replace(layout, time=layout.find(options.time_column, "--time-column"))
    named = [p for p, name in enumerate(layout.names) if wanted and name.casefold() == wanted]
    likely = named or [p for p, name in enumerate(layout.names) if words(name) and {*words(name)} <= TIME]
    if of_edges and len(likely) != 1:
        if not (columns := examples(map(layout.key, likely or layout.filled()), 8)):
            raise layout.refusal("its edges have no periods; give a folder with a file for each period")
        raise layout.refusal(f"which column holds the periods? Add --time-column with one of {columns}")
    return replace(layout, time=likely if len(likely) == 1 else [])
