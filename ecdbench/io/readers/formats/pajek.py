"""Pajek's networks and projects, and UCINET's DL: numbered vertices, then pairs, lists or a matrix.

networkx takes a project's partition for more nodes, and igraph skips it. igraph reads no weighted DL matrix.
"""

import html
import math
import re
from itertools import groupby

import numpy as np

from ecdbench.core.text import quoted
from ecdbench.io.readers import limits
from ecdbench.io.readers.cells import as_number, is_no_value, is_number, is_whole
from ecdbench.io.readers.formats.listing import Fields, Listing, ListingBuilder
from ecdbench.io.readers.tables.separators import split_on_spaces
from ecdbench.io.readers.tables.table import Row

_Rows = list[tuple[int, Row]]  # Each with its line.
_EDGES = ("arcs", "edges", "arcslist", "edgeslist", "matrix")
_DL_SECTION = re.compile(r"\b(?:(row|col|level|matrix)\w* +)?(labels|data)(?: +embedded)? *:", re.IGNORECASE)
_DL_FORMS = {"matrix": "fu|fm|lo|lh|up|uh", "arcs": "edgelist1|el1", "arcslist": "nodelist1|nl1"}


def read_pajek(name: str, text: str) -> Listing:
    """Partitions and vectors become attributes of the nodes."""
    builder, title, nodes = ListingBuilder(name, weighs_one=True), None, list[Fields]()
    for (line, (word, *arguments)), *rows in _sections(text):
        keyword = word[1:].lower()
        if keyword in ("partition", "vector", "permutation", "cluster", "hierarchy"):
            title = " ".join(arguments or [keyword]) if keyword in ("partition", "vector") else ""
        elif keyword == "vertices" and title is not None:
            values, count = [cell for _, row in rows for cell in row], len(nodes)
            if title and (size := len(values)) != count:
                raise builder.refusal(line, f"{size:,} values follow for the network's {count:,} vertices")
            for fields, value in zip(nodes, values if title else [], strict=False):
                fields[title] = value
        elif keyword in ("network", "vertices") and nodes:
            raise builder.refusal(line, "a second network starts here; keep one in a file")
        elif keyword == "vertices":
            nodes = _add_nodes(builder, "".join(arguments[:1]), line, rows)
        elif keyword in _EDGES and nodes:
            relation = {"relation": arguments[-1]} if arguments else {}  # As in *Arcs :2 "kin"
            _add_edges(builder, keyword, rows, len(nodes), {"directed": "edges" not in keyword, **relation})
        elif keyword in _EDGES or nodes:  # Anything else may stand above the network.
            raise builder.refusal(line, f"*{keyword} is unknown or comes before *Vertices")
    # In a project, the numbers are what ties the network to its partitions and to other copies.
    return builder.finish(None, "listed" if title is None else "kept", usual_ids="label")


def read_dl(name: str, text: str) -> Listing:
    builder, (opening, *parts) = ListingBuilder(name, weighs_one=True), _DL_SECTION.split(text)
    sections = {(kind or word).lower(): body for kind, word, body in zip(*[iter(parts)] * 3, strict=True)}
    header = text.removesuffix(data := sections.get("data", ""))
    given = dict(re.findall(r"\b(n[rcm]?|format|diagonal)[\s=]+(\w+)", opening.lower()))
    size, wanted = given.get("n", given.get("nr", "")), given.get("format", "full")
    form = next((form for form, spellings in _DL_FORMS.items() if re.match(spellings, wanted)), None)
    if not form or given.get("nc", size) != size or not data.strip(", \t\n"):
        raise builder.refusal(0, "DL is read with one set of nodes, as a matrix, edgelist1 or nodelist1")
    lines = enumerate(data.split("\n"), start=header.count("\n") + 1)
    rows = [(line, row) for line, content in lines if (row := _dl_fields(content))]
    labels = _dl_fields(sections.get("labels", sections.get("row", "")))
    if re.search(r"labels\s+embedded", header, re.IGNORECASE):
        labels, rows = _without_labels(rows, form)
    nodes = _add_nodes(builder, size, 1, [(1, [str(at + 1), label]) for at, label in enumerate(labels)])
    relations = dict(enumerate(_dl_fields(sections.get("level", sections.get("matrix", ""))), start=1))
    levels = [list(group) for is_end, group in groupby(rows, lambda row: row[1] == ["!"]) if not is_end]
    if form == "matrix":  # Rows may be wrapped, and each relation has its matrix.
        limits.check_rows(name, len(nodes) ** 2)
        half, cells = {"l": np.tril, "u": np.triu}.get(wanted[0], np.copy), [c for _, r in rows for c in r]
        is_given = half(~np.eye(len(nodes), dtype=bool) | (given.get("diagonal") != "absent")).ravel()
        remaining, count = iter(cells), math.ceil(len(cells) / (is_given.sum() or 1))
        levels = [[(0, [next(remaining, "cut") if it else "0" for it in is_given])] for _ in range(count)]
    for number, level in enumerate(levels, start=1):
        _add_edges(builder, form, level, len(nodes), {"relation": relations.get(number, number)})
    return builder.finish(False if wanted[0] in "lu" else None, "listed", usual_ids="label")


def _dl_fields(text: str) -> Row:
    return [inside or bare for inside, bare in re.findall(r'"([^"]*)"|([^\s,]+)', text)]


def _without_labels(rows: _Rows, form: str) -> tuple[Row, _Rows]:
    """The labels that are embedded in the data, and the data as it would be without."""
    if form == "matrix":
        cells = {row[0]: row[1:] for _, row in rows[1:]}
        return rows[0][1], [(0, cells.get(label, [])) for label in rows[0][1]]
    number_of: dict[str, str] = {}
    for _, row in rows:
        ends = slice(0 if row == ["!"] else 2 if form == "arcs" else None)
        row[ends] = [number_of.setdefault(label, str(len(number_of) + 1)) for label in row[ends]]
    return list(number_of), rows


def _sections(text: str) -> list[_Rows]:
    """The rows from each keyword to the next."""
    sections: list[_Rows] = [[]]
    for line, content in enumerate(text.split("\n"), start=1):
        if row := [] if content.lstrip().startswith(("%", "#")) else split_on_spaces(content):
            if row[0].startswith("*"):
                sections.append([])
            sections[-1].append((line, row))
    return sections[1:]


def _add_nodes(builder: ListingBuilder, size: str, first_line: int, rows: _Rows) -> list[Fields]:
    if not is_whole(size):
        raise builder.refusal(first_line, "the number of vertices is missing")
    limits.check_nodes(f"{builder.name}, line {first_line}", int(size))
    nodes = [builder.add_node(str(number + 1), {}) for number in range(int(size))]
    for line, row in rows:
        fields = nodes[int(_vertex(builder, line, row[0], len(nodes))) - 1]
        # igraph and Pajek write a quote as &#34;, and leave & itself alone.
        fields["label"] = re.sub(r"&#\w{1,7};", lambda found: html.unescape(found[0]), "".join(row[1:2]))
        # networkx writes two coordinates, a shape, and then its attributes as pairs.
        if row[5:] and not is_number(row[4]):
            fields.update(zip(row[5::2], row[6::2], strict=False))
    return nodes


def _add_edges(builder: ListingBuilder, form: str, rows: _Rows, count: int, shared: Fields) -> None:
    if form == "matrix":
        cells = [0 if is_no_value(cell) else as_number(cell) for _, row in rows for cell in row]
        if len(cells) != count**2 or None in cells:
            raise builder.refusal(rows[0][0] if rows else 0, f"the matrix is not {count} by {count} numbers")
        for at, cell in enumerate(cells):
            if cell:
                builder.add_edge(str(at // count + 1), str(at % count + 1), {**shared, "weight": cell})
        return
    for line, row in rows:
        ends, more = (row, []) if form.endswith("list") else (row[:2], row[2:])
        if len(row) < 2 and not form.endswith("list"):
            raise builder.refusal(line, "the edge has no target; the file may be truncated")
        source, *targets = (_vertex(builder, line, cell, count) for cell in ends)
        has_weight = more and is_number(more[0])
        own = dict(zip(["weight", *more[1::2]], more[::2], strict=False)) if has_weight else {}
        for target in targets:
            builder.add_edge(source, target, own | shared if own else shared)


def _vertex(builder: ListingBuilder, line: int, cell: str, count: int) -> str:
    if not is_whole(cell) or not 1 <= int(cell) <= count:
        raise builder.refusal(line, f"{quoted(cell)} is not a vertex number from 1 to {count:,}")
    return str(int(cell))
