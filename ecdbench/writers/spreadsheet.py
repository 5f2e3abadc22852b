"""Text that a spreadsheet will not run."""

import re

_PLAIN_NUMBER = re.compile(r"[+-]?[0-9]+(\.[0-9]+)?")


def as_text_cell(text: str) -> str:
    """``text`` for a CSV cell, behind an apostrophe where a spreadsheet would take it for a formula.

    >>> as_text_cell("=1+1"), as_text_cell("@ann"), as_text_cell("-7"), as_text_cell("ann")
    ("'=1+1", "'@ann", '-7', 'ann')
    """
    is_formula = text.lstrip().startswith(("=", "+", "-", "@")) and not _PLAIN_NUMBER.fullmatch(text)
    return f"'{text}" if is_formula or text.startswith(("\t", "\r")) else text
