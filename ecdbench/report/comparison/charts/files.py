"""Figures as files."""

from pathlib import Path

from ecdbench.core.errors import InputError
from ecdbench.io.atomic import atomic_path
from ecdbench.report.style.charts import Chart

FORMATS = ("pdf", "png")


def figure_paths(folder: Path, chart: Chart) -> list[Path]:
    return [folder / f"{chart.name}.{file_format}" for file_format in FORMATS]


def write_figures(folder: Path, charts: list[Chart]) -> list[Path]:
    """Write each chart as PDF and PNG, and return the files. Other files in ``folder`` are left alone."""
    written = []
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for chart in charts:
            for path in figure_paths(folder, chart):
                with atomic_path(path) as draft:
                    draft.write_bytes(chart.render(path.suffix[1:]))
                written.append(path)
    except OSError as fault:
        raise InputError(f"cannot write figures to {folder}: {fault.strerror or fault}") from None
    return written
