from ecdbench.core.text import printable
from ecdbench.report.comparison.charts.selection import charts_of
from ecdbench.report.comparison.page import write_page
from ecdbench.report.comparison.report import ReportContent
from ecdbench.store.record import Status
from tests.support.browser import LAPTOP, PHONE, fits, opened
from tests.support.records import AWKWARD, run, table


def test_tables_sort_by_value_with_failures_last(tmp_path):
    write_page(tmp_path / "report.html", ReportContent.of(table(a=[10.0, None, 9.0, 0.5], b=[1.0] * 4)), [])
    with opened(tmp_path / "report.html") as page:
        grid = page.get_by_role("table", name="Isolation", exact=True)

        def sorted_by(header):
            grid.get_by_role("button", name=header).last.click()
            return grid.locator("td.label").all_inner_texts()

        assert sorted_by("instance") == ["s0", "s1", "s2", "s3"]
        assert sorted_by("a") == ["s3", "s2", "s0", "s1"]
        assert sorted_by("a") == ["s0", "s2", "s3", "s1"]
        assert grid.locator("th[aria-sort=descending]").all_inner_texts() == ["a"]
        page.get_by_role("button", name="Success rate").click()
        assert page.get_by_role("table", name="Success rate").is_visible()
        assert not grid.is_visible()


def test_labels_stay_text_and_the_page_fits(tmp_path, awkward_report):
    write_page(tmp_path / "report.html", awkward_report, charts_of(awkward_report))
    with opened(tmp_path / "report.html") as page:
        assert page.locator("h1").inner_text() == awkward_report.title
        assert set(map(printable, AWKWARD)) <= set(page.locator("#failures td").all_text_contents())
        assert (page.locator("script").count(), page.locator("img").count()) == (1, 3)
        assert fits(page, LAPTOP)
        assert fits(page, PHONE)


def test_a_store_of_nothing_but_skips(tmp_path):
    report = ReportContent.of([run(Status.SKIPPED, network=False, reason="no such file")])
    write_page(tmp_path / "report.html", report, charts_of(report))
    assert "no such file" in (tmp_path / "report.html").read_text("utf-8")
