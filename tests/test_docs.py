"""The manual's commands and examples run."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
# The plugin guide builds a package from its blocks, and has a test of its own.
RUNNABLE = [page for page in PAGES if page.name != "plugins.md"]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)


def script_of(page):
    """The page's ``sh`` blocks as one script, which runs the ``python`` blocks so far wherever they end."""
    blocks = [
        (language, code) for language, code in BLOCK.findall(page.read_text()) if language in ("sh", "python")
    ]
    script, python = "", ""
    for (language, code), (following, _) in zip(blocks, [*blocks[1:], ("", "")], strict=False):
        if language == "sh":
            script += code
            continue
        python += code
        if following != "python":
            script += f"python - <<'END_OF_EXAMPLES'\n{python}END_OF_EXAMPLES\n"
    return script


@pytest.mark.parametrize("page", [page for page in RUNNABLE if script_of(page)], ids=lambda page: page.name)
def test_examples_run(page, tmp_path):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(
        ["bash", "-euo", "pipefail", "-c", script_of(page)],
        cwd=tmp_path,
        env={**os.environ, "PATH": path},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout + done.stderr
