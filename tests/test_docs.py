"""The manual's commands and examples run, and print what it shows."""

import re
from pathlib import Path

import pytest

from tests.support.environment import shell_in_new_environment

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
# The page on plugins builds a package from its blocks, and has a test of its own.
RUNNABLE = [page for page in PAGES if page.name != "plugins.md"]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)


def script_of(page):
    """The page's ``sh`` blocks as one script, which runs the ``python`` blocks so far wherever they end.

    A ``python`` block that opens with a comment such as ``# mine.py`` is saved under that name instead.
    """
    blocks = [block for block in BLOCK.findall(page.read_text()) if block[0] in ("sh", "python")]
    script, python = "", ""
    for (language, code), (following, _) in zip(blocks, [*blocks[1:], ("", "")], strict=False):
        if language == "sh":
            script += re.sub(r"(?m)^(.*?) +# This one fails\.$", r"if \1; then false; fi", code)
        elif saved := re.match(r"# (\w+\.py)\n", code):
            script += f"cat > {saved[1]} <<'END_OF_FILE'\n{code}END_OF_FILE\n"
        else:
            python += code
        if language == "python" and following != "python":
            script += (
                f"cat > examples.py <<'END_OF_EXAMPLES'\n{python}END_OF_EXAMPLES\npython -u examples.py\n"
            )
    return script


def output_of(page, folder):
    shell = shell_in_new_environment(folder / "environment")
    (folder / "docs").symlink_to(ROOT / "docs")
    return shell(f"export COLUMNS=100\nexec 2>&1\n{script_of(page)}", folder)


def steady(text):
    """Without what differs between machines: times, and with them the widths of tables."""
    return " ".join(re.sub(r"[\d.]+ m?s\b\*?|─+", "", text).split())


def not_printed(shown, output):
    """The passages of ``shown`` that ``output`` lacks, or has out of order. ``...`` stands for any text."""
    lacking, rest = [], steady(output)
    for passage in map(steady, shown.split("...")):
        if passage in rest:
            rest = rest[rest.index(passage) + len(passage) :]
        else:
            lacking.append(passage)
    return lacking


@pytest.mark.parametrize("page", [page for page in RUNNABLE if script_of(page)], ids=lambda page: page.name)
def test_examples_run_and_print_what_the_guide_shows(page, tmp_path):
    output = output_of(page, tmp_path)
    if page.parent.name == "guide":
        shown = "...".join(text for language, text in BLOCK.findall(page.read_text()) if language == "text")
        assert not_printed(shown, output) == [], output


def test_a_changed_number_is_seen_and_a_changed_time_is_not():
    assert not_printed("2 groups in 0.1 s\n...\nevidence 11", "2 groups in 95 ms\nand\nevidence 12") == [
        "evidence 11"
    ]
