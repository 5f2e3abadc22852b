"""The whole network as GraphML or GEXF, with its opinions, groups and chambers.

The XML is streamed, because networkx and igraph would each hold a second copy of a large graph.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from html import escape
from itertools import pairwise, repeat
from pathlib import Path

import numpy as np

from ecdbench.core.errors import InputError
from ecdbench.core.model.chamber import Chamber
from ecdbench.core.model.graph import Graph
from ecdbench.core.model.links import firmness
from ecdbench.core.model.network import Network
from ecdbench.core.model.numbering import numbers_of
from ecdbench.core.model.spaces import Categories, Topics
from ecdbench.io.writers.destinations import text_output
from ecdbench.io.writers.members import written_opinions, written_probabilities

_FORBIDDEN_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_KEPT_WHITE_SPACE = str.maketrans({"\t": "&#9;", "\n": "&#10;", "\r": "&#13;"})


@dataclass(frozen=True)
class _Attribute:
    """A value for each node, of which None is left out. ``kind`` is GraphML's word for their type."""

    name: str
    kind: str
    values: Sequence[object]


@dataclass(frozen=True)
class _Markup:
    opening: str
    declaration: str
    weight_declaration: str
    node: str
    value: str
    middle: str
    edge: str
    weighted_edge: str
    closing: str
    whole_number: str


_GRAPHML = _Markup(
    opening='<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
    '<key id="label" for="node" attr.name="label" attr.type="string"/>\n'
    '{declarations}<graph edgedefault="{direction}">\n',
    declaration='<key id="{key}" for="node" attr.name="{name}" attr.type="{kind}"/>\n',
    weight_declaration='<key id="weight" for="edge" attr.name="weight" attr.type="double"/>\n',
    node='<node id="{id}"><data key="label">{id}</data>{values}</node>\n',
    value='<data key="{key}">{value}</data>',
    middle="",
    edge='<edge source="{source}" target="{target}"/>\n',
    weighted_edge='<edge source="{source}" target="{target}"><data key="weight">{weight}</data></edge>\n',
    closing="</graph>\n</graphml>\n",
    whole_number="int",
)
_GEXF = _Markup(
    opening='<gexf xmlns="http://www.gexf.net/1.2draft" version="1.2">\n'
    '<graph mode="static" defaultedgetype="{direction}">\n<attributes class="node">\n'
    "{declarations}</attributes>\n<nodes>\n",
    declaration='<attribute id="{key}" title="{name}" type="{kind}"/>\n',
    weight_declaration="",
    node='<node id="{id}" label="{id}"><attvalues>{values}</attvalues></node>\n',
    value='<attvalue for="{key}" value="{value}"/>',
    middle="</nodes>\n<edges>\n",
    edge='<edge id="{number}" source="{source}" target="{target}"/>\n',
    weighted_edge='<edge id="{number}" source="{source}" target="{target}" weight="{weight}"/>\n',
    closing="</edges>\n</graph>\n</gexf>\n",
    whole_number="integer",
)
_OWN_NAMES = ("label", "opinion", "chamber", "firmness", "group", "probability")
_MARKUP_BY_SUFFIX = {".graphml": _GRAPHML, ".gexf": _GEXF}


def check_export_name(path: Path) -> None:
    """Refuse a name whose ending selects no format."""
    if path.suffix.lower() not in _MARKUP_BY_SUFFIX:
        raise InputError(f"cannot export to {path}: the name must end in {' or '.join(_MARKUP_BY_SUFFIX)}")


def write_export(
    path: Path, network: Network, chambers: Sequence[Chamber], groups: Sequence[Chamber] = ()
) -> None:
    """Write every node and edge. ``chamber`` and ``group`` count from 1, and are 0 outside them all."""
    check_export_name(path)
    markup, graph = _MARKUP_BY_SUFFIX[path.suffix.lower()], network.graph
    ids = [_as_xml(str(name)) for name in graph.ids]
    if len(set(ids)) < len(ids):
        raise InputError(f"cannot export to {path}: two ids are the same when written as text")
    attributes = _attributes(network, chambers, groups)
    declarations = [markup.weight_declaration] if graph.weighted else []
    declarations += [
        markup.declaration.format(
            key=key, name=_as_xml(each.name), kind=markup.whole_number if each.kind == "int" else each.kind
        )
        for key, each in attributes.items()
    ]
    direction = "directed" if graph.directed else "undirected"
    edge = markup.weighted_edge if graph.weighted else markup.edge
    with text_output(path) as stream:
        stream.write('<?xml version="1.0" encoding="UTF-8"?>\n')
        stream.write(markup.opening.format(declarations="".join(declarations), direction=direction))
        for node, name in enumerate(ids):
            values = (
                markup.value.format(key=key, value=_as_xml(value) if isinstance(value, str) else value)
                for key, each in attributes.items()
                if (value := each.values[node]) is not None
            )
            stream.write(markup.node.format(id=name, values="".join(values)))
        stream.write(markup.middle)
        stream.writelines(
            edge.format(number=number, source=ids[source], target=ids[target], weight=weight)
            for number, (source, target, weight) in enumerate(_listed_edges(graph))
        )
        stream.write(markup.closing)


def _attributes(
    network: Network, chambers: Sequence[Chamber], groups: Sequence[Chamber]
) -> dict[str, _Attribute]:
    """By their keys in the file."""
    count, space = network.graph.node_count, network.space
    firm, probabilities = np.zeros(count), np.full(count, None)
    for chamber in chambers:
        firm[chamber.nodes] = firmness(network.graph, chamber.nodes).round(4)
    for each in groups or chambers:
        probabilities[each.nodes] = written_probabilities(each)
    opinions = written_opinions(network, np.arange(count, dtype=np.int32))
    own = [
        _Attribute("opinion", "string" if isinstance(space, Categories) else "double", opinions),
        _Attribute("chamber", "int", numbers_of(chambers, count).tolist()),
        _Attribute("firmness", "double", firm.tolist()),
    ]
    if groups:
        own.append(_Attribute("group", "int", numbers_of(groups, count).tolist()))
    if any(each.probabilities is not None for each in groups or chambers):
        own.append(_Attribute("probability", "double", probabilities.tolist()))
    attributes = {each.name: each for each in own}
    if isinstance(space, Topics):
        given = space.values if space.observed is None else np.where(space.observed, space.values, None)  # type: ignore[call-overload]
        for position, name in enumerate(space.names):
            title = f"opinion on {name}" if name in _OWN_NAMES else name
            attributes[f"topic{position}"] = _Attribute(title, "double", given[:, position].tolist())
    return attributes


def _listed_edges(graph: Graph) -> Iterator[tuple[int, int, float]]:
    for source, (first, last) in enumerate(pairwise(graph.out_start.tolist())):
        weights = repeat(1.0) if graph.out_weights is None else graph.out_weights[first:last].tolist()
        for target, weight in zip(graph.out_nodes[first:last].tolist(), weights, strict=False):
            if graph.directed or source < target:
                yield source, target, weight


def _as_xml(text: str) -> str:
    """``text`` for an attribute or an element. What XML cannot hold at all is spelled as in Python."""
    spelled = _FORBIDDEN_IN_XML.sub(lambda found: ascii(found[0])[1:-1], text)
    return escape(spelled).translate(_KEPT_WHITE_SPACE)
