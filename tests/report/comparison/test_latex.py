import shutil
import subprocess

import pytest

from ecdbench.report.comparison.latex import write_latex
from ecdbench.report.comparison.report import ReportContent
from tests.support.records import sweep, table

PAPER = r"""\documentclass[twocolumn]{article}\usepackage{booktabs,graphicx}
\begin{document}\input{tables}\typeout{THE PAPER GOES ON}\end{document}"""


def compiled(path):
    """The log of a run of pdflatex in which nothing ran off the page or was lost."""
    if not shutil.which("pdflatex"):
        pytest.skip("pdflatex is not on PATH")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", path.name]
    done = subprocess.run(command, cwd=path.parent, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout
    log = path.with_suffix(".log").read_text(errors="replace")
    assert "Float too large" not in log
    assert "Missing character" not in log
    return log


def test_the_best_is_bold_and_labels_are_escaped(tmp_path):
    write_latex(tmp_path / "tables.tex", ReportContent.of(table(**{"a_b&c%": [0.2], "z": [0.1]})))
    text = (tmp_path / "tables.tex").read_text("ascii")
    assert (
        "instance & a\\_b\\&c\\% & z \\\\\n\\midrule\n"
        "s0 & 0.200~{\\tiny n=12} & \\textbf{0.100}~{\\tiny n=12} \\\\\n\\bottomrule" in text
    )


def test_awkward_labels_compile_alone_and_in_a_paper(tmp_path, awkward_report):
    write_latex(tmp_path / "tables.tex", awkward_report)
    compiled(tmp_path / "tables.tex")
    (tmp_path / "paper.tex").write_text(PAPER)
    assert "THE PAPER GOES ON" in compiled(tmp_path / "paper.tex")


def test_a_wide_and_long_table_is_split_and_keeps_every_cell(tmp_path):
    axes = {"source.n": range(26), "detector.a_rather_long_name": range(16)}
    report = ReportContent.of(sweep(axes, repetitions=3))
    write_latex(tmp_path / "tables.tex", report)
    text = (tmp_path / "tables.tex").read_text()
    intervals = [entry.interval for row in report.grids[0].rows for entry in row if entry.interval]
    assert all(interval.replace("–", "--") in text for interval in intervals)
    assert "Overfull" not in compiled(tmp_path / "tables.tex")
