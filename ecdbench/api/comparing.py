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
from ecdbench.store.store import DEFAULT_STORE, Store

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
        """The tables for booktabs, to compile or to ``\\input``."""
        return latex_text(self._content)

    def table(self) -> "DataFrame":
        """A row for each method on each instance: the columns of ``ecdbench report --csv``."""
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
        """Write these files, and into the folder ``figures`` each figure. Returns all that was written."""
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

    ``runs`` is the path of a store, or any rows of the tables that :func:`run` and :func:`results` give.
    ``rank_by`` is a figure such as ``"f1"``. ``methods`` and ``instances`` select and order by name or
    pattern, and ``without`` leaves out. ``names`` maps a name in the report to the one to show.
    """
    if isinstance(runs, str | os.PathLike):
        stores = [Store(runs)]
        records = stores[0].records(members=False)
    elif hasattr(runs, "columns"):
        found = [record_of(row, members=False) for row in runs.to_dict("records")]
        stores = list({store.path: store for _, store in found}.values())
        records = list({record.attempt: record for record, _ in found}.values())
    else:
        raise InputError(f"runs must be a store's path or a table of runs, not a {type(runs).__name__}")
    if not records:
        raise InputError("there are no runs to compare")
    methods, instances, without = (
        [each] if isinstance(each, str) else each for each in (methods, instances, without)
    )
    content = ReportContent.of(
        records,
        title,
        rank_by=rank_by,
        methods=methods,
        instances=instances,
        without=without,
        names=names or {},
    )
    return Report(content, stores)
