import runpy
from dataclasses import replace
from pathlib import Path

from markdown_it import MarkdownIt

from ecdbench.core.text import printable
from ecdbench.report.comparison.markdown import write_markdown
from ecdbench.report.comparison.report import ReportContent
from tests.support.records import AWKWARD, runs, stored, table


def test_labels_stay_text(tmp_path, awkward_report):
    write_markdown(tmp_path / "report.md", awkward_report, {})
    _, *tokens = MarkdownIt("commonmark").enable("table").parse((tmp_path / "report.md").read_text("utf-8"))
    pieces = [piece for token in tokens for piece in token.children or ()]
    assert {piece.type for piece in pieces} == {"text", "strong_open", "strong_close"}
    assert {awkward_report.title, *map(printable, AWKWARD)} <= {piece.content for piece in pieces}


def test_cells_and_pictures(tmp_path):
    report = ReportContent.of(runs([0.1, 0.1, 0.1, None], {"detector": "a"}) + runs([0.2], {"detector": "b"}))
    write_markdown(tmp_path / "report.md", report, {tmp_path / "my figures" / "x.png": ("Title", "Caption.")})
    text = (tmp_path / "report.md").read_text("utf-8")
    assert r"| karate | **0.100** \[0.100–0.100\] n=12 (3/4) | 0.200 n=12 |" in text
    assert "![Title](my%20figures/x.png)" in text


def test_the_manuals_tables_are_filled_from_a_store(tmp_path):
    filled = runpy.run_path(Path(__file__).parents[3] / "docs" / "tools" / "results.py")["filled"]
    other = [replace(each, experiment="other", seed=1) for each in table(a=[0.5], c=[0.1])]
    store = stored(tmp_path, [*table(a=[0.1], b=[0.2]), *other])
    page = filled(
        "<!-- ranking default -->\nstale\n<!-- end -->\n<!-- ranking default other -->\n<!-- end -->", store
    )
    assert "stale" not in page
    assert "| a | **1.00** | 0.100 | 12 |" in page
    assert "a ranks first by isolation" in page
    assert "| a | **1.00** | 2.00 |\n| b | 2.00 | – |\n| c | – | **1.00** |" in page
    assert filled(page, store) == page
