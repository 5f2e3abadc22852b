"""The files of a report: checking where they go, and writing them."""

import logging
import os
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from ecdbench.core.errors import InputError
from ecdbench.core.text import counted
from ecdbench.io.writers.destinations import check_destinations
from ecdbench.report.comparison.csv_table import write_csv
from ecdbench.report.comparison.latex import write_latex
from ecdbench.report.comparison.markdown import write_markdown
from ecdbench.report.comparison.report import ReportContent
from ecdbench.store.store import MARKER, Store

log = logging.getLogger(__name__)


@dataclass(frozen=True, kw_only=True)
class Outputs:
    """The files that were asked for, and the folder for the figures."""

    html: Path | None = None
    csv: Path | None = None
    latex: Path | None = None
    markdown: Path | None = None
    figures: Path | None = None

    def check(self, store: Store) -> None:
        """Refuse what cannot be written, or would overwrite a part of the store."""
        files = [path for path in (self.html, self.csv, self.latex, self.markdown) if path]
        check_destinations(files, [])
        for path in [*files, *filter(None, [self.figures])]:
            if _is_kept_by(store, path.resolve()):
                raise InputError(f"cannot write {path}: it belongs to the store; choose another name")
        if self.figures:
            folder = self.figures.resolve()
            existing = next(path for path in (folder, *folder.parents) if path.exists())
            if not existing.is_dir() or folder in map(Path.resolve, files):
                raise InputError(f"cannot write figures to {self.figures}: a file is in the way")
            if not os.access(existing, os.W_OK | os.X_OK):
                raise InputError(f"cannot write figures to {self.figures}: permission denied")

    def write(self, report: ReportContent) -> list[Path]:
        """Returns every file written."""
        return list(self._write(report))

    def _write(self, report: ReportContent) -> Iterator[Path]:
        for path, write in ((self.csv, write_csv), (self.latex, write_latex)):
            if path:
                write(path, report)
                yield _announced(path)
        pictures = {}
        if self.html or self.figures:  # Matplotlib takes a second to import.
            from ecdbench.report.comparison.charts.files import figure_paths, write_figures
            from ecdbench.report.comparison.charts.selection import charts_of
            from ecdbench.report.comparison.page import write_page

            charts = charts_of(report)
            if self.figures:
                yield from write_figures(self.figures, charts)
                log.info("wrote %s to %s, as PDF and PNG", counted(len(charts), "figure"), self.figures)
                pictures = {figure_paths(self.figures, c)[-1]: (c.title, c.caption) for c in charts}
            if self.html:
                write_page(self.html, report, charts)
                yield _announced(self.html)
        if self.markdown:
            write_markdown(self.markdown, report, pictures)
            yield _announced(self.markdown)


def _announced(path: Path) -> Path:
    log.info("wrote %s", path)
    return path


def _is_kept_by(store: Store, path: Path) -> bool:
    """A report may lie in the store's folder, but not in place of what the store and MLflow keep there."""
    inside = path.relative_to(store.path).parts if path.is_relative_to(store.path) else ()
    return bool(inside) and (
        inside[0] in (MARKER, "records", "experiments", "superseded") or inside[0].startswith("mlflow")
    )
