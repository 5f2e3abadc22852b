"""Pajek's networks and projects: numbered vertices, then pairs, lists or a matrix.

networkx takes a project's partition for more nodes, and igraph skips it.
"""

import html
import re

from ecdbench.core.text import quoted
from ecdbench.io.readers import limits
from ecdbench.io.readers.cells import as_number, is_no_value, is_number, is_whole
from ecdbench.io.readers.formats.listing import SIDE, Fields, Listing, ListingBuilder
from ecdbench.io.readers.tables.separators import split_on_spaces
from ecdbench.io.readers.tables.table import Row

Rows = list[tuple[int, Row]]  # Each with its line.
_EDGES = ("arcs", "edges", "arcslist", "edgeslist", "matrix")


def read_pajek(name: str, text: str) -> Listing:
    """Partitions and vectors become attributes of the nodes."""
    builder, title, nodes = ListingBuilder(name, weighs_one=True), None, list[Fields]()
    sections, first_mode = _sections(text), 0
    relations = _relations(sections)
    for (line, (word, *arguments)), *rows in sections:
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
            size, *more = [int(cell) if is_whole(cell) else 0 for cell in arguments] or [0]
            if size < 1:
                raise builder.refusal(line, "the number of vertices is missing")
            limits.check_declared(f"{name}, line {line}", size, len(text))
            nodes, first_mode = add_nodes(builder, size, rows), more[0] if more and 0 < more[0] < size else 0
            for at, fields in enumerate(nodes if first_mode else []):
                fields[SIDE] = int(at >= first_mode)
        elif keyword in _EDGES and nodes:
            shared: Fields = {"directed": "edges" not in keyword}
            if arguments:  # As in *Arcs :2 "kin"
                shared["relation"] = relations.get(arguments[0], arguments[-1])
            rows = _matrix(builder, line, rows, len(nodes), first_mode) if keyword == "matrix" else rows
            add_edges(builder, rows, len(nodes), shared, keyword.endswith("list"), relations)
        elif keyword in _EDGES or nodes:  # Anything else may stand above the network.
            raise builder.refusal(line, f"{quoted('*' + keyword)[1:-1]} is unknown or comes before *Vertices")
    # In a project, the numbers are what ties the network to its partitions and to other copies.
    listing = builder.finish(None, "listed" if title is None else "kept", usual_ids="label")
    listing.is_matrix = any(section[0][1][0].lower() == "*matrix" for section in sections)
    listing.aliases = {"relation": relations}
    return listing


def _relations(sections: list[Rows]) -> dict[str, str]:
    """What each relation is called, by its number with and without the colon."""
    names: dict[str, str] = {}
    for (_, (_, *arguments)), *_ in sections:
        if arguments and arguments[0].startswith(":") and (arguments[1:] or arguments[0] not in names):
            names[arguments[0]] = names[arguments[0][1:]] = arguments[-1].removeprefix(":")
    return names


def _sections(text: str) -> list[Rows]:
    """The rows from each keyword to the next."""
    sections: list[Rows] = [[]]
    for line, content in enumerate(text.split("\n"), start=1):
        if row := [] if content.lstrip().startswith(("%", "#")) else split_on_spaces(content):
            if row[0].startswith("*"):
                sections.append([])
            sections[-1].append((line, row))
    return sections[1:]


def add_nodes(builder: ListingBuilder, size: int, rows: Rows) -> list[Fields]:
    nodes = [builder.add_node(str(number + 1), {}) for number in range(size)]
    for line, row in rows:
        fields = nodes[int(_vertex(builder, line, row[0], len(nodes))) - 1]
        # igraph and Pajek write a quote as &#34;, and leave & itself alone.
        fields["label"] = re.sub(r"&#\w{1,7};", lambda found: html.unescape(found[0]), "".join(row[1:2]))
        # networkx writes two coordinates, a shape, and then its attributes as pairs.
        if row[5:] and not is_number(row[4]):
            fields.update(zip(row[5::2], row[6::2], strict=False))
    return nodes


def _matrix(builder: ListingBuilder, line: int, rows: Rows, count: int, first_mode: int) -> Rows:
    """In a two-mode network, it has a row for each of the first mode and a column for each of the second."""
    cells, height, width = [cell for _, row in rows for cell in row], first_mode or count, count - first_mode
    if len(cells) == count**2:
        height = width = count
    if len(cells) != height * width:
        raise builder.refusal(rows[0][0] if rows else line, f"the matrix is not {height} by {width} numbers")
    columns = [str(v + 1) for v in range(count - width, count)]
    parts = ((str(u + 1), cells[u * width : (u + 1) * width]) for u in range(height))
    return [edge for source, part in parts for edge in matrix_rows(builder, line, source, columns, part)]


def matrix_rows(builder: ListingBuilder, line: int, source: str, targets: Row, cells: Row) -> Rows:
    """One row of a matrix as a list of edges would give it."""
    given = [
        (v, cell) for v, cell in zip(targets, cells, strict=True) if cell != "0" and not is_no_value(cell)
    ]
    if stray := next((cell for _, cell in given if not is_number(cell)), None):
        raise builder.refusal(line, f"the matrix holds {quoted(stray)}, which is not a number")
    return [(line, [source, target, cell]) for target, cell in given if as_number(cell)]


def add_edges(
    builder: ListingBuilder,
    rows: Rows,
    count: int,
    shared: Fields,
    are_lists: bool,
    relations: Fields | None = None,
) -> None:
    for line, row in rows:
        fields = shared
        if relations is not None and (prefix := re.fullmatch(r"(\d+):(\d*)", row[0])):  # As in 2: 1 3
            fields = shared | {"relation": relations.get(prefix[1], prefix[1])}
            row = [prefix[2], *row[1:]] if prefix[2] else row[1:]
        ends, more = (row, []) if are_lists else (row[:2], row[2:])
        if len(row) < 2 - are_lists:
            raise builder.refusal(line, "the edge has no target; the file may be truncated")
        source, *targets = (_vertex(builder, line, cell, count) for cell in ends)
        if more and is_number(more[0]):
            fields = dict(zip(["weight", *more[1::2]], more[::2], strict=False)) | fields
        for target in targets:
            builder.add_edge(source, target, fields)


def _vertex(builder: ListingBuilder, line: int, cell: str, count: int) -> str:
    if not is_whole(cell) or not 1 <= int(cell) <= count:
        raise builder.refusal(line, f"{quoted(cell)} is not a vertex number from 1 to {count:,}")
    return str(int(cell))
