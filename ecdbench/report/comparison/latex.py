"""The report as LaTeX tables, in a file that compiles alone and can also be ``\\input`` into a paper."""

import math
import re
import unicodedata
from collections.abc import Iterator
from pathlib import Path

from ecdbench.core.text import shortened
from ecdbench.io.writers.destinations import text_output
from ecdbench.report.comparison.report import FORMAT, ReportContent
from ecdbench.report.comparison.sections import FAILURES, SECTIONS
from ecdbench.report.comparison.table import ReportTable, TableEntry, sentences

MOST_COLUMNS = 7
MOST_LINES = 48
MOST_WAITING = 12  # LaTeX holds only so many floats that it has not placed.
LONGEST_LABEL = 90

_OPENING = rf"""% ecdbench report, format {FORMAT}
% Compile this file with pdflatex, or \input it into a paper that loads booktabs and graphicx.
\ifcsname section\endcsname
  \def\ecdbenchend{{}}
\else
  \documentclass{{article}}
  \usepackage[margin=2cm]{{geometry}}
  \usepackage{{booktabs,graphicx}}
  \def\ecdbenchend{{\end{{document}}}}
  \begin{{document}}
\fi
"""
_SYMBOLS = {
    **{character: f"\\{character}" for character in "&%$#_{}"},
    **{character: f"{{{character}}}" for character in "[]*"},  # After a row's end these would be arguments.
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
    "`": r"\textasciigrave{}",
    "–": "--",
    "×": r"$\times$",
    "ß": r"\ss{}",
    "ø": r"\o{}",
    "ł": r"\l{}",
}
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0308\u030a\u030c\u0327", "`'^~\"rvc", strict=True))


def write_latex(path: Path, report: ReportContent) -> None:
    with text_output(path) as stream:
        stream.write(latex_text(report))


def latex_text(report: ReportContent) -> str:
    """A table may be copied on its own, so each caption says which opinions were generated."""
    blocks = [block for section in SECTIONS if section is not FAILURES for block in section.blocks(report)]
    *tables, last = (block for block in blocks if isinstance(block, ReportTable))
    notes = sentences(*report.warnings, *(block for block in blocks if isinstance(block, str)))
    floats = [text for table in tables for text in _floats(table, report.generated_opinions)]
    floats += _floats(last, notes)
    pieces = [
        f"\n{text}\n" + ("" if number % MOST_WAITING else "\\clearpage\n")
        for number, text in enumerate(floats, start=1)
    ]
    return f"{_OPENING}{''.join(pieces)}\n\\ecdbenchend\n"


def escaped(text: str) -> str:
    r"""``text`` in ASCII that needs no package. A character that pdflatex lacks becomes its code point.

    >>> print(escaped("a_b&c% é 中"))
    a\_b\&c\% \'{e} {[}U+4E2D{]}
    """
    # Two hyphens would join into a dash.
    return "{}".join("".join(map(_character, piece)) for piece in re.split("(?<=-)(?=-)", text))


def _character(character: str) -> str:
    if character in _SYMBOLS or character.isascii():
        return _SYMBOLS.get(character, character)
    letter, *accents = list(unicodedata.normalize("NFD", character))
    if letter.isascii() and letter.isalpha() and len(accents) == 1 and accents[0] in _ACCENTS:
        return f"\\{_ACCENTS[accents[0]]}{{{letter}}}"
    return f"{{[}}U+{ord(character):04X}{{]}}"


def _floats(table: ReportTable, remark: str) -> Iterator[str]:
    """The table in parts that each fit a page."""
    lines_a_row = 2 if any(entry.interval for row in table.rows for entry in row) else 1
    caption = sentences(f"{table.title}.", table.headline, table.comment, table.full_caption)
    caption = caption if remark in caption else f"{caption} {remark}"
    most_columns = len(table.headers) if table.whole else MOST_COLUMNS
    for columns in _even_parts(range(table.labels, len(table.headers)), most_columns):
        for rows in _even_parts(range(len(table.rows)), MOST_LINES // lines_a_row):
            yield _float(table.part([*range(table.labels), *columns], slice(rows.start, rows.stop)), caption)
            caption = f"{table.title}, continued."


def _even_parts(whole: range, most: int) -> list[range]:
    size = math.ceil(len(whole) / math.ceil(len(whole) / most))
    return [whole[start : start + size] for start in range(0, len(whole), size)]


def _float(table: ReportTable, caption: str) -> str:
    lines = [
        r"\begin{table}[htbp]",
        rf"\caption{{{escaped(caption)}}}",
        r"\centering\footnotesize\smallskip",
        r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
        rf"\begin{{tabular}}{{{'l' * table.labels}{'r' * (len(table.headers) - table.labels)}}}",
        r"\toprule",
        _line([_header(header) for header in table.headers]),
        r"\midrule",
    ]
    for row in table.rows:
        lines.append(_line([_entry(entry) for entry in row]))
        if any(entry.interval for entry in row):
            intervals = [rf"{{\tiny {escaped(entry.interval)}}}" if entry.interval else "" for entry in row]
            lines[-1] += "[-2pt]"
            lines.append(_line(intervals) + "[1pt]")
    return "\n".join([*lines, r"\bottomrule", r"\end{tabular}}", r"\end{table}"])


def _header(header: str) -> str:
    words = [escaped(word) for word in shortened(header, LONGEST_LABEL).split()]
    if len(header) <= 14 or len(words) < 2:
        return " ".join(words)
    return r"\shortstack[r]{" + r"\\".join(words) + "}"


def _entry(entry: TableEntry) -> str:
    text = escaped(shortened(entry.text, LONGEST_LABEL))
    text = rf"\textbf{{{text}}}" if entry.best else text
    text = rf"{text}~{{\tiny {escaped(entry.size)}}}" if entry.size else text
    return rf"{{\tiny ({escaped(entry.note)})}}~{text}" if entry.note else text


def _line(cells: list[str]) -> str:
    return " & ".join(cells) + r" \\"
