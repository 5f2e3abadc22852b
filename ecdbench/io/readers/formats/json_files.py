"""JSON: graphs as networkx, D3, Cytoscape and Gephi write them, and tables with an object for each row."""

import json
import re
from typing import Any

from ecdbench.core.text import examples
from ecdbench.io.readers import limits
from ecdbench.io.readers.formats.listing import Fields, Listing, ListingBuilder
from ecdbench.io.readers.notices import library_faults, refusal
from ecdbench.io.readers.tables.table import SAMPLE_ROWS, Table
from ecdbench.io.readers.tables.typed_tables import TypedTable, column_of

_DECODER = json.JSONDecoder(parse_float=str, parse_constant=str)  # As text, no id loses a digit.
_SPACE = re.compile(r"(?:[\s\x1e,]++|(?:#|//|```).*+)*+")  # What may stand between two values.


def read_json(name: str, text: str) -> Listing | Table:
    values, lines = _values(name, text)
    if values[1:]:
        return _table(name, values, "JSON Lines", lines)
    whole = values[0]
    if isinstance(whole, list) and not (whole and isinstance(whole[0], dict) and "data" in whole[0]):
        return _table(name, whole, "JSON")
    whole = whole if isinstance(whole, dict) else {"elements": whole}
    if whole and not any(isinstance(value, list | dict) for value in whole.values()):
        return _table(name, [{"id": key, "opinion": value} for key, value in whole.items()], "JSON")
    with library_faults(name, "JSON graph"):
        return _graph(name, whole)


def _values(name: str, text: str) -> tuple[list[Any], list[int]]:
    """Each value at the top, and the line where it starts."""
    values, lines, start, end = [], [1], 0, 0
    while (space := _SPACE.match(text, end)) and space.end() < len(text):
        lines.append(lines[-1] + text.count("\n", start, start := space.end()))
        try:
            value, end = _DECODER.raw_decode(text, start)
        except (ValueError, RecursionError) as fault:
            line = getattr(fault, "lineno", lines[-1])
            raise refusal(f"{name}, line {line}", "the JSON is truncated or damaged") from None
        values.append(value)
    return values, lines[1:]


def _table(name: str, rows: list[Any], form: str, lines: list[int] | None = None) -> Table:
    has_names = all(isinstance(row, dict) for row in rows)
    if not all(rows) or not rows or not (has_names or all(isinstance(row, list) for row in rows)):
        raise refusal(name, "a table in JSON needs an object or a list for each row; else use CSV")
    with library_faults(name, "JSON"):
        rows = [_unnested(row if has_names else dict(enumerate(row))) for row in rows]
    keys = list(dict.fromkeys(key for row in rows for key in row))
    limits.check_cells(name, len(keys) * len(rows), sum(map(len, rows)))
    first = [[row.get(key) for row in rows[:SAMPLE_ROWS]] for key in keys]
    table = TypedTable(
        name, keys if has_names else None, first, lambda p: column_of(row.get(keys[p]) for row in rows), form
    )
    table.row_numbers = lines or table.row_numbers
    return table


def _unnested(row: Fields, prefix: str = "") -> Fields:
    """``{"user": {"id": 7}}`` has the column ``user.id``."""
    flat: Fields = {}
    for key, value in row.items():
        flat |= _unnested(value, f"{prefix}{key}.") if isinstance(value, dict) else {f"{prefix}{key}": value}
    return flat


def _graph(name: str, whole: Fields) -> Listing:
    builder, (nodes, edges, declared) = ListingBuilder(name), _parts(name, whole)
    is_named = not any("id" in node or "key" in node for node in nodes)
    ids = [node.pop("id", node.pop("key", node.get("name", at))) for at, node in enumerate(nodes)]
    ends = [(e.pop("source", e.pop("from", None)), e.pop("target", e.pop("to", None))) for e in edges]
    named, texts = {end for pair in ends for end in pair}, set(map(str, ids))
    # D3's links may give positions in the list of nodes, and then 3 is not the node named "3".
    may_be_positions = not named <= set(ids) and set(map(str, named)) <= set(map(str, range(len(ids))))
    if may_be_positions and (is_named or 0 in named or not set(map(str, named)) <= texts):
        ends = [(ids[int(source)], ids[int(target)]) for source, target in ends]
    if all(str(node.get("value")) == str(own) for own, node in zip(ids, nodes, strict=True)):
        nodes = [
            {k: v for k, v in node.items() if k != "value"} for node in nodes
        ]  # networkx repeats the id.
    for own, fields in zip(ids, nodes, strict=True):
        builder.add_node(str(own), fields)
    is_mixed = any("undirected" in fields for fields in edges)
    for pair, fields in zip(ends, edges, strict=True):
        if is_mixed:
            fields["directed"] = not fields.pop("undirected", declared is False)
        source, target = (None if end is None else str(end) for end in pair)
        builder.add_edge(source, target, fields)
    return builder.finish(declared)


def _parts(name: str, whole: Fields) -> tuple[list[Fields], list[Fields], bool | None]:
    """The nodes, the edges and the declared direction, wherever the writer keeps them."""
    is_wrapped = "nodes" not in whole and isinstance(whole.get("graph"), dict) and "nodes" in whole["graph"]
    whole = whole["graph"] if is_wrapped else whole
    graph: Any = whole.get("elements", whole)
    if isinstance(graph, list):
        items = _flat(graph)
        graph = {
            "nodes": [it for it in items if "source" not in it],
            "edges": [it for it in items if "source" in it],
        }
    nodes, edges = graph.get("nodes"), graph.get("links", graph.get("edges"))
    if "adjacency" in graph:
        lists = zip(nodes, graph["adjacency"], strict=True)
        edges = [{"source": u["id"], "target": v.pop("id"), **v} for u, others in lists for v in others]
    if not nodes or edges is None:
        cause = "a graph in JSON needs lists of 'nodes' and 'links' or 'edges'"
        raise refusal(name, f"{cause}, and this has {examples(graph, 6) or 'no keys'}; else use CSV")
    nodes = [{"id": key, **fields} for key, fields in nodes.items()] if isinstance(nodes, dict) else nodes
    kind: Any = (whole.get("options") or {}).get("type")
    directed = whole.get("directed", {"directed": True, "mixed": True, "undirected": False}.get(kind))
    return _flat(nodes), _flat(edges), directed if isinstance(directed, bool) else None


def _flat(items: Any) -> list[Fields]:
    """Cytoscape keeps the fields under ``data``, Gephi under ``attributes`` and JGF under ``metadata``."""
    return [
        {**it.pop("data", {}), **it.pop("attributes", {}), **it.pop("metadata", {}), **it} for it in items
    ]
