"""The report as GitHub-flavoured Markdown."""

import os
import re
from pathlib import Path
from urllib.parse import quote

from ecdbench.io.writers.destinations import text_output
from ecdbench.report.comparison.report import FORMAT, ReportContent
from ecdbench.report.comparison.sections import SECTIONS
from ecdbench.report.comparison.table import ReportTable, TableEntry, sentences

# Also the marks by which GitHub makes formulas, emoji and links of plain text. Within a word, _ is inert.
_ACTIVE = re.compile(r"[\\`*\[\]<>|&~$#@]|(?<![^\W_])_|_(?![^\W_])|:(?=\S)|(?<=www)\.")
_LIST_MARK = re.compile(r"^(\d*)([-+.)])(?=\s)")


def write_markdown(path: Path, report: ReportContent, pictures: dict[Path, tuple[str, str]]) -> None:
    """``pictures`` gives the title and the caption of each image file to show."""
    blocks = []
    for picture, (title, caption) in pictures.items():
        address = quote(Path(os.path.relpath(picture.resolve(), path.resolve().parent)).as_posix())
        blocks += [f"## {escaped(title)}", f"![{escaped(title)}]({address})", escaped(caption)]
    with text_output(path) as stream:
        stream.write(markdown_text(report) + "".join(f"\n{block}\n" for block in blocks))


def markdown_text(report: ReportContent) -> str:
    blocks = [f"<!-- ecdbench report, format {FORMAT} -->", f"# {escaped(report.title)}"]
    blocks.append(escaped(f"{report.extent}. {report.generated_opinions}".strip()))
    blocks += (f"**Warning.** {escaped(warning)}" for warning in report.warnings)
    for section in SECTIONS:
        own = section.blocks(report)
        if own and isinstance(own[0], str):
            blocks.append(f"## {section.title}")
        for block in own:
            blocks += [escaped(block)] if isinstance(block, str) else _titled(block)
    return "\n\n".join(blocks) + "\n"


def escaped(text: str) -> str:
    r"""
    >>> print(escaped("a_b | <i> *c* _d_"))
    a_b \| \<i\> \*c\* \_d\_
    """
    return _LIST_MARK.sub(r"\1\\\2", _ACTIVE.sub(r"\\\g<0>", text))


def table_text(table: ReportTable) -> str:
    alignments = [":--" if column < table.labels else "--:" for column in range(len(table.headers))]
    rows = [map(escaped, table.headers), alignments, *(map(_entry, row) for row in table.rows)]
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def _titled(table: ReportTable) -> list[str]:
    texts = filter(None, (sentences(table.headline, table.comment), table.full_caption))
    return [f"## {escaped(table.title)}", table_text(table), *map(escaped, texts)]


def _entry(entry: TableEntry) -> str:
    text = f"**{escaped(entry.text)}**" if entry.best else escaped(entry.text)
    interval, note = entry.interval and f"\\[{entry.interval}\\]", entry.note and f"({entry.note})"
    return sentences(text, interval, entry.size, note)
