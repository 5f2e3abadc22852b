"""Self-contained HTML pages. Templates escape every value, and the page's policy forbids the network."""

import base64
import hashlib
import html
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from ecdbench.core import text
from ecdbench.io.writers.destinations import text_output

FORMAT = 1
_PACKAGE = Path(__file__).parents[2]


def write_html(path: Path, template: str, **values: Any) -> None:
    page = html_text(template, **values)
    with text_output(path) as stream:
        stream.write(page)


def html_text(template: str, **values: Any) -> str:
    """Fill ``template``, which is named from the package's root and extends ``report/style/frame.jinja``."""
    script = (_PACKAGE / "report" / "style" / "page.js").read_text(encoding="utf-8")
    return (
        _environment()
        .get_template(template)
        .render(
            values,
            script=script,
            script_digest=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
            release=version("ecdbench"),
            page_format=FORMAT,
        )
    )


def framed(page: str, height: int = 700) -> str:
    """``page`` for a notebook, in a frame that keeps its style and its script to itself."""
    # Without a base, the page's own links would lead to the notebook's address.
    page = page.replace("<head>", '<head><base href="about:srcdoc">', 1)
    style = f"width: 100%; height: {height}px; border: 0"
    return f'<iframe srcdoc="{html.escape(page)}" sandbox="allow-scripts" style="{style}"></iframe>'


@cache
def _environment() -> Environment:
    """It keeps the templates that it has compiled, which takes longer than to fill them."""
    environment = Environment(
        loader=FileSystemLoader(_PACKAGE),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    for wording in (
        text.printable,
        text.decimal,
        text.duration,
        text.percent,
        text.probability,
        text.counted,
    ):
        environment.filters[wording.__name__] = wording
    return environment
