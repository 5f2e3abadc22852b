from markdown_it import MarkdownIt

from ecdbench.core.text import printable
from ecdbench.report.comparison.markdown import write_markdown
from ecdbench.report.comparison.report import ReportContent
from tests.support.records import AWKWARD, runs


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
