"""``compare``: the report of ``ecdbench report``, as an object."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ecdbench.api.results import record_of
from ecdbench.core.errors import InputError
from ecdbench.report.comparison.csv_table import csv_rows
from ecdbench.report.comparison.latex import latex_text
from ecdbench.report.comparison.outputs import Outputs
from ecdbench.report.comparison.report import ReportContent
from ecdbench.report.comparison.terminal import terminal_text
from ecdbench.store.experiments import Wishes
from ecdbench.store.store import DEFAULT_STORE, Store
from ecdbench.store.tunings import tuned_in

if TYPE_CHECKING:
    from pandas import DataFrame

Place = str | os.PathLike[str]


class Report:
    """What :func:`compare` returns. It shows as a page in a notebook, and as text when printed."""

    def __init__(self, _content: ReportContent, _stores: Sequence[Store], /) -> None:
        self._content, self._stores = _content, _stores

    def __repr__(self) -> str:
        return terminal_text(self._content)

    def _repr_html_(self) -> str:
        from ecdbench.report.comparison.page import page_text
        from ecdbench.report.style.pages import framed

        return framed(page_text(self._content))

    def latex(self) -> str:
        """Returns the tables as LaTeX for booktabs, to compile or to ``\\input``."""
        return latex_text(self._content)

    def table(self) -> "DataFrame":
        """Returns a row for each method on each instance, with the columns of ``ecdbench report --csv``."""
        import pandas

        return pandas.DataFrame(csv_rows(self._content))

    def write(
        self,
        *,
        html: Place | None = None,
        csv: Place | None = None,
        latex: Place | None = None,
        markdown: Place | None = None,
        figures: Place | None = None,
    ) -> list[Path]:
        """Write the report as files.

        Args:
            html: One page, with sortable tables and the figures.
            csv: A row for each method on each instance.
            latex: Tables for booktabs.
            markdown: The tables, with links to the figures if those are written too.
            figures: A folder, for each figure as PDF and PNG.

        Returns:
            Every file that was written.
        """
        places = {"html": html, "csv": csv, "latex": latex, "markdown": markdown, "figures": figures}
        if not any(places.values()):
            raise InputError("name what to write, as in write(latex='table.tex')")
        outputs = Outputs(**{name: Path(place).expanduser() for name, place in places.items() if place})
        for store in self._stores:
            outputs.check(store)
        return outputs.write(self._content)


def compare(
    runs: Any = DEFAULT_STORE,
    *,
    title: str = "Results",
    rank_by: str | None = None,
    methods: Sequence[str] = (),
    instances: Sequence[str] = (),
    without: Sequence[str] = (),
    names: Mapping[str, str] | None = None,
) -> Report:
    """Compare methods, as ``ecdbench report`` does.

    Args:
        runs: The path of a store, or any rows of the tables that :func:`run` and :func:`results` give.
        title: The report's heading.
        rank_by: A quantity such as ``"f1"`` or ``"size:max"``. By default it follows the question asked.
        methods: Names or patterns of the methods to show, in their order. By default all are shown.
        instances: The same for the instances.
        without: Names or patterns of methods and instances to leave out.
        names: Maps a name in the report to the one to show.

    Returns:
        The report, to print, to show in a notebook, or to write as files.
    """
    choices: dict[str, Any] = {
        "rank_by": rank_by,
        "methods": methods,
        "instances": instances,
        "without": without,
        "names": names,
    }
    if isinstance(runs, str | os.PathLike):
        return Report(ReportContent.of_store(Store(runs), None, title=title, **choices), [Store(runs)])
    if not hasattr(runs, "columns"):
        raise InputError(f"runs must be a store's path or a table of runs, not a {type(runs).__name__}")
    if not len(runs):
        raise InputError("there are no runs to compare")
    shown = Wishes(measures=[str(column).removeprefix("measure.") for column in runs.columns])
    stores, records, ranked = {}, {}, set()
    for row in runs.to_dict("records"):
        record, store = record_of(row, members=False)
        stores[store.path], records[record.attempt] = store, shown.seen(record)
        ranked |= set() if row.get("trial") is True else {record.case}
    trials = {record.case for record in records.values()} - ranked
    tuned = set().union(*map(tuned_in, stores.values()))
    content = ReportContent.of(records.values(), title, trials=trials, tuned=tuned, **choices)
    return Report(content, list(stores.values()))
