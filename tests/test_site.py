"""The site builds without a broken link, and works from a folder with no network."""

import re
import subprocess
import sys

import pytest

import ecdbench
from ecdbench.cli.main import COMMANDS
from ecdbench.core.kinds import KINDS
from ecdbench.core.registry.plugins import installed
from tests.support.browser import browser_page
from tests.test_docs import ROOT


def build(source, folder):
    command = [sys.executable, "-m", "sphinx", "--quiet", "--fail-on-warning", "--conf-dir", ROOT / "docs"]
    return subprocess.run([*command, source, folder], capture_output=True, text=True)


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    built = build(ROOT / "docs", folder)
    assert built.returncode == 0, built.stderr
    return folder


def test_a_broken_link_fails_the_build(tmp_path):
    (tmp_path / "index.md").write_text("# Here\n\n[a](gone.md) [b](index.md#there) ![c](gone.png)")
    built = build(tmp_path, tmp_path / "site")
    assert built.returncode != 0
    assert [name for name in ("gone.md", "there", "gone.png") if name not in built.stderr] == []


def test_the_reference_has_all_that_the_code_knows(site):
    components = [installed().entry(kind, name) for kind in KINDS for name in installed().names(kind)]
    expected = {
        "api": [f'id="ecdbench.{name}"' for name in ecdbench.__all__],
        "commands": [*(f"ecdbench {name}<" for name in COMMANDS), "--opinion-map", "memory_limit"],
        "components": [f"<h3>{entry.name}<" for entry in components if entry.package == "ecdbench"],
        "presets": [f">{path.stem}<" for path in (ROOT / "conf").glob("*/*.yaml")],
    }
    for page, texts in expected.items():
        html = (site / "reference" / f"{page}.html").read_text("utf-8")
        assert [text for text in texts if text not in html] == []


def test_no_page_loads_anything_from_outside(site):
    outside = re.compile(r"""(?:\bsrc=|<link [^>]*href=|url\(|@import )["']?(?:https?:)?//""")
    files = [*site.rglob("*.html"), *site.rglob("*.css")]
    assert [file.name for file in files if outside.search(file.read_text("utf-8"))] == []


def test_search_works_from_a_file(site):
    with browser_page() as (page, complaints, requests):
        page.goto((site / "index.html").as_uri())
        page.fill("input[name=q]", "assortativity")
        page.press("input[name=q]", "Enter")
        page.wait_for_selector("ul.search a[href*='measures.html']")
    assert complaints == []
    assert [address for address in requests if not address.startswith(("data:", site.as_uri()))] == []
