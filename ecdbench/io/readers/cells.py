"""What one cell says."""

import math
import numbers
import re
import unicodedata

_PADDING = " \t\n\r\f\v\0\x1a\xa0\u2007\u2009\u200b\u202f\u3000\ufeff"
_NUMBER = re.compile(r"[+-]?([0-9]++[.,]?[0-9]*+|[.,][0-9]++)([eE][+-]?[0-9]++)?( *+%)?")
_HEXADECIMAL = re.compile(r"[+-]?0x[0-9a-f](\.[0-9a-f]*)?p[+-]?[0-9]{1,3}")  # As graph-tool writes floats.
_TRUTHS = {"true": 1.0, "yes": 1.0, "false": 0.0, "no": 0.0}
_MARKS = {"t": 1.0, "y": 1.0, "x": 1.0, "+": 1.0, "f": 0.0, "n": 0.0, "-": -1.0}
is_date = re.compile(r"(\d{4}-\d\d-\d\d|\d\d?/\d\d?/\d{2,4}|\d\d?\.\d\d?\.\d{4})([ T]\d.*)?").fullmatch
_LIST = re.compile(
    r"(?:character|integer|numeric|logical)\(0\)|(?:Any|String|Int64)?\[(.*)\]|\{(.*)\}|(?:c|list|set)?\((.*)\)",
    re.DOTALL,
)
_ITEM = re.compile(r"""'([^']*+)'|"([^"]*+)"|([^,\s][^,]*+)""")
_DASHES = str.maketrans("−–", "--")
_NO_VALUE = {"", "-", ".", "?", "na", "n/a", "#n/a", "<na>", "nan", "none", "null", "unknown", "\\n"}
# Spreadsheets keep 15 digits, so a larger floating-point number may not be the one that was typed.
EXACT_BELOW = 10**15


def tidy(text: str) -> str:
    """``text`` without padding, and with each accented letter in its one-character form."""
    text = text.strip(_PADDING)
    return text if text.isascii() else unicodedata.normalize("NFC", text)


def all_tidy(texts: list[str]) -> list[str]:
    """:func:`tidy` of each text. One look at them all usually shows that there is nothing to do.

    >>> all_tidy(["ann", "bo"]), all_tidy(["ann ", "bo lee"])
    (['ann', 'bo'], ['ann', 'bo lee'])
    """
    whole = "".join(texts)
    if whole.isascii() and not any(mark in whole for mark in _PADDING):
        return texts
    return list(map(tidy, texts))


def as_text(value: object) -> str:
    """A typed cell as a text file would hold it.

    >>> as_text(7.0), as_text(0.5), as_text(None), as_text(" ann")
    ('7', '0.5', '', 'ann')
    """
    if isinstance(value, str):
        return tidy(value)
    if isinstance(value, bytes):
        return tidy(value.decode(errors="backslashreplace"))
    if isinstance(value, numbers.Real) and not isinstance(value, numbers.Integral):
        number = float(value)
        if math.isnan(number):
            return ""
        return str(int(number)) if number.is_integer() and abs(number) < EXACT_BELOW else repr(number)
    return "" if value is None else str(value)


def as_number(text: str) -> float | None:
    """The number that ``text`` spells, with a decimal point or comma.

    >>> as_number("−0,25"), as_number("1e-1"), as_number("0x1p-1"), as_number("left")
    (-0.25, 0.1, 0.5, None)
    """
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).translate(_DASHES)
    if _NUMBER.fullmatch(text):
        # 35% is 35, not 0.35: then a wrong or absent --opinion-range is an error, not a misreading.
        return float(text.replace(",", ".").rstrip("%"))
    return float.fromhex(text) if _HEXADECIMAL.fullmatch(text) else None


def as_weight(text: str, marks: bool = False) -> float | None:
    """A number, where true and yes are 1, and false and no are 0. ``marks`` such as Y and N may be ids."""
    return (_MARKS if marks and text.lower() in _MARKS else _TRUTHS).get(text.lower(), as_number(text))


def folded(text: str) -> str | float:
    """``text`` in any case, or its number in any spelling. A long one is an id, which a float would round."""
    number = None if is_whole(text) and len(text) > 15 else as_weight(text)
    return text.casefold() if number is None else number


def is_number(text: str) -> bool:
    return as_number(text) is not None


def is_fraction(text: str) -> bool:
    """Whether ``text`` lies strictly between −1 and 1 and is not 0, as opinions do and ids do not."""
    return bool(re.match(r"-?0[.,]0*[1-9]", text))


def is_whole(text: str) -> bool:
    """Whether ``text`` is a plain whole number, short enough for any id."""
    digits = text.removeprefix("-")
    return digits.isdigit() and digits.isascii() and len(digits) <= 40


def list_items(text: str) -> list[str] | None:
    """The items of a list as Python, NumPy, JSON, R, Julia or SQL prints it; None for any other text.

    >>> [list_items(text) for text in ("['ann', 'bo lee']", "c(1L, 2L)", "[3 4]", "character(0)", "ann")]
    [['ann', 'bo lee'], ['1', '2'], ['3', '4'], [], None]
    """
    if not (found := _LIST.fullmatch(text)):
        return None
    inside = re.sub(r"np\.\w+\(([^()]*)\)", r"\1", found[1] or found[2] or found[3] or "")
    # Without commas or quotes, NumPy has printed it. R marks a whole number with L.
    items = _ITEM.findall(inside) if re.search("[,'\"]", inside) else [("", "", it) for it in inside.split()]
    return [tidy(single or double or re.sub(r"^(\d+)L$", r"\1", bare)) for single, double, bare in items]


def is_code(number: float) -> bool:
    """Whether surveys write ``number`` for a missing answer, as they do 9, 98 and −1."""
    return number % 1 == 0 and bool(re.fullmatch(r"-[1-9]|-?(9+[5-9]?|8+|77+|66+)", f"{number:.0f}"))


def is_no_value(text: str) -> bool:
    """Whether ``text`` is how some program writes a missing value. Ids are never tested for this."""
    return text.lower() in _NO_VALUE
