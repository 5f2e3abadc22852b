"""UCINET's DL: numbered nodes, then a matrix, pairs or lists. igraph reads no weighted matrix of it."""

import re
from collections.abc import Iterator
from itertools import groupby

from ecdbench.core.text import quoted
from ecdbench.io.readers import limits
from ecdbench.io.readers.cells import is_whole
from ecdbench.io.readers.formats.listing import Listing, ListingBuilder
from ecdbench.io.readers.formats.pajek import Rows, add_edges, add_nodes, matrix_rows
from ecdbench.io.readers.tables.table import Row

_SECTION = re.compile(r"\b(?:(row|col|level|matrix)\w* +)?(labels|data)( +embedded)? *:", re.IGNORECASE)
_EMBEDDED = re.compile(r"\b(?:(row|col)\w* +)?labels\s+embedded", re.IGNORECASE)
_FORMS = {
    "full": "fu[a-z]*|fm",
    "lower": "lo[a-z]*|lh",
    "upper": "up[a-z]*|uh",
    "arcs": "edgelist1|el1",
    "arcslist": "nodelist1|nl1",
    "counted": "nodelist1b|nl1b",
}


def read_dl(name: str, text: str) -> Listing:
    builder, (opening, *parts) = ListingBuilder(name, weighs_one=True), _SECTION.split(text)
    found = zip(*[iter(parts)] * 4, strict=True)
    sections = {(kind or word).lower(): body for kind, word, embedded, body in found if not embedded}
    header = text.removesuffix(data := sections.get("data", ""))
    given = dict(re.findall(r"\b(n[rcm]?|format|diagonal)[\s=]+(\w+)", opening.lower()))
    size, wanted = given.get("n", given.get("nr", "")), given.get("format", "full")
    if not (form := next((form for form, names in _FORMS.items() if re.fullmatch(names, wanted)), None)):
        read = "fullmatrix, lowerhalf, upperhalf, edgelist1, nodelist1 and nodelist1b"
        raise builder.refusal(0, f"the DL format {quoted(wanted)} is not read; those that are, are {read}")
    if given.get("nc", size) != size:
        raise builder.refusal(
            0, "DL is read with one set of nodes; save two-mode data as CSV, and add --two-mode"
        )
    if len(embedded := {side.lower() for side in _EMBEDDED.findall(header)}) == 1 and "" not in embedded:
        raise builder.refusal(
            0, "DL with the labels of only its rows or only its columns embedded is not read"
        )
    if not is_whole(size) or int(size) < 1 or not data.strip(", \t\n"):
        raise builder.refusal(0, "the number of nodes or the data is missing; the file may be truncated")
    limits.check_declared(name, int(size), len(text))
    lines = enumerate(data.split("\n"), start=header.count("\n") + 1)
    rows = [(line, row) for line, content in lines if (row := _fields(content))]
    labels = _fields(_EMBEDDED.sub("", sections.get("labels", sections.get("row", ""))))
    number_of = {label: str(at + 1) for at, label in enumerate(labels)} if embedded else None
    if is_matrix := form in ("full", "lower", "upper"):
        levels = list(_matrices(builder, rows, int(size), form, given.get("diagonal") != "absent", number_of))
    else:
        groups = (list(group) for is_end, group in groupby(rows, lambda row: row[1] == ["!"]) if not is_end)
        levels = [_lists(builder, group, form, number_of) for group in groups]
    if is_whole(given.get("nm", "")) and is_matrix and len(levels) != int(given["nm"]):
        raise builder.refusal(0, f"it declares {given['nm']} matrices and holds {len(levels):,}")
    labelled = [(1, [str(at + 1), label]) for at, label in enumerate(number_of or labels)]
    count = len(add_nodes(builder, int(size), labelled))
    relations = dict(enumerate(_fields(sections.get("level", sections.get("matrix", ""))), start=1))
    for number, level in enumerate(levels, start=1):
        add_edges(
            builder,
            level,
            count,
            {"relation": relations.get(number, number)},
            form in ("arcslist", "counted"),
        )
    listing = builder.finish(False if form in ("lower", "upper") else None, "listed", usual_ids="label")
    listing.is_matrix, listing.aliases = is_matrix, {"relation": {str(k): v for k, v in relations.items()}}
    return listing


def _fields(text: str) -> Row:
    return [inside or bare for inside, bare in re.findall(r'"([^"]*)"|([^\s,]+)', text)]


def _number(label: str, number_of: dict[str, str]) -> str:
    return number_of.setdefault(label, str(len(number_of) + 1))


def _lists(builder: ListingBuilder, rows: Rows, form: str, number_of: dict[str, str] | None) -> Rows:
    """With a number for each label, and each row led by its node."""
    for at, (line, row) in enumerate(rows, start=1):
        if form == "counted" and row[0] != str(len(row) - 1):
            raise builder.refusal(line, "in nodelist1b, a row starts with the number of nodes that follow")
        ends = slice(int(form == "counted"), 2 if form == "arcs" else None)
        if number_of is not None:
            row[ends] = [_number(label, number_of) for label in row[ends]]
        if form == "counted":
            row[0] = str(at)
    return rows


def _matrices(
    builder: ListingBuilder,
    rows: Rows,
    size: int,
    form: str,
    diagonal: bool,
    number_of: dict[str, str] | None,
) -> Iterator[Rows]:
    """The edges of each matrix. Rows may be wrapped, so only the count of cells tells where one ends."""
    cells, at, heading = [cell for _, row in rows for cell in row], 0, list[str]()
    while at < len(cells):
        edges, start = [], at
        if number_of is not None and (not heading or cells[at : at + size] == heading):
            heading, at = cells[at : at + size], at + size
        numbers = [_number(label, number_of) for label in heading] if number_of is not None else []
        for u in range(size):
            source = str(u + 1)
            if number_of is not None and at < len(cells):
                source, at = number_of.get(cells[at], cells[at]), at + 1
            span = range(u if form == "upper" else 0, u + 1 if form == "lower" else size)
            if at + len(span) - (not diagonal) > len(cells) or (size == 1 and not diagonal):
                cause = (
                    f"the matrix is not {size:,} by {size:,} numbers, as only {len(cells) - start:,} follow"
                )
                raise builder.refusal(rows[-1][0], f"{cause}; the file may be truncated")
            columns = [
                numbers[v] if numbers else str(v + 1) for v in span if diagonal or str(v + 1) != source
            ]
            edges += matrix_rows(builder, 0, source, columns, cells[at : at + len(columns)])
            at += len(columns)
        yield edges
