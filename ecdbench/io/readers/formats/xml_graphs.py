"""GraphML and GEXF, streamed through a parser that refuses entities.

The readers of networkx and igraph expand entities, and refuse common forms such as keys inside the graph.
"""

import re
from typing import Any
from xml.sax import SAXParseException
from xml.sax.handler import ContentHandler

from defusedxml import DefusedXmlException
from defusedxml.expatreader import create_parser

from ecdbench.io.readers.cells import as_number
from ecdbench.io.readers.content import Content, utf8_blocks
from ecdbench.io.readers.formats.listing import Fields, History, Listing, ListingBuilder, Spell
from ecdbench.io.readers.options import is_encoding

_DECLARATION = re.compile(rb"\A\s*<\?xml[^>]*>")
_ENCODING = re.compile(rb"""\s*<\?xml[^>]*encoding=["'](?!utf|(?:us-)?ascii)([\w.-]+)""", re.IGNORECASE)
_IS_DIRECTED = {"directed": True, "undirected": False, "mutual": False}


def read_xml_graph(content: Content, encoding: str | None) -> Listing:
    if not encoding and (declared := _ENCODING.match(content.head)) and is_encoding(declared[1].decode()):
        encoding = declared[1].decode()
    # An external DTD is allowed to be named: the parser never fetches one.
    parser = create_parser(forbid_external=False)
    collector = _Collector(content.name, parser)
    parser.setContentHandler(collector)
    try:
        for number, block in enumerate(utf8_blocks(content, encoding)):
            # The text is UTF-8 by now, whatever the declaration says.
            parser.feed(block if number else _DECLARATION.sub(lambda it: b"\n" * it[0].count(b"\n"), block))
        parser.close()
    except SAXParseException as fault:
        raise collector.refusal(f"the XML is truncated or damaged ({fault.getMessage()})") from None
    except DefusedXmlException:
        raise collector.refusal("it defines an XML entity, which is unsafe to expand; remove it") from None
    # yEd and igraph number the nodes as they write, and keep the user's ids in an attribute.
    listing = collector.builder.finish(collector.directed, usual_ids=collector.usual_ids)
    if listing.ids == [f"n{node}" for node in range(len(listing.ids))]:
        listing.ids = listing.other_ids.get("name", listing.ids)
    listing.spells = collector.spells if collector.spells or collector.is_dynamic else None
    return listing


def _spells(attrs: Any) -> list[Spell]:
    """GEXF gives bounds, a timestamp, or a list such as ``<[1, 2]; [4, 6)>`` or ``<[1, 2, 5]>``."""
    stamps = re.findall(r"[^<>\[\],;]+", attrs.get("timestamps") or attrs.get("timestamp", ""))
    spells = [{"start": stamp.strip(), "end": stamp.strip()} for stamp in stamps if stamp.strip()]
    for left, start, end, right in re.findall(
        r"([\[(]) *+([^\[\](),]*+), *+([^\[\](),]*+)([\])])", attrs.get("intervals", "")
    ):
        spells.append(
            {
                "start" if left == "[" else "startopen": start.strip(),
                "end" if right == "]" else "endopen": end.strip(),
            }
        )
    bounds = {key: attrs[key] for key in ("start", "startopen", "end", "endopen") if attrs.get(key)}
    return [*spells, bounds] if bounds else spells


class _Collector(ContentHandler):
    """The two formats share their nodes and edges, and differ in how they spell attributes."""

    def __init__(self, name: str, parser: Any) -> None:
        super().__init__()
        self.builder, self._parser = ListingBuilder(name), parser
        self.directed: bool | None = None
        self.usual_ids, self._key, self._has_graph = "id", "", False
        self._path: list[str] = []
        # The nodes and edges that are open: their fields, and the values of each attribute with their times.
        self._open: list[tuple[Fields, dict[str, list[tuple[str, str, list[Spell]]]]]] = []
        self.spells: dict[tuple[str, Any], list[Spell]] = {}
        self._element: tuple[str, Any] = ("", None)
        self._edge_count, self.is_dynamic = 0, False
        self._titles: dict[tuple[str, str], str] = {}
        self._kinds: list[str] = []
        self._text: list[str] = []

    def refusal(self, cause: str) -> Exception:
        return self.builder.refusal(self._parser.getLineNumber(), cause)

    def startElement(self, name: str, attrs: Any) -> None:
        tag, line = name.rpartition(":")[2], self._parser.getLineNumber()
        if not self._path and tag not in ("graphml", "gexf"):
            raise self.refusal(f"this XML is <{tag}>, neither GraphML nor GEXF")
        self._keep_label()
        self._path.append(tag)
        self._text.clear()
        if tag in ("node", "edge"):
            self._element = tag, attrs.get("id") if tag == "node" else self._edge_count
            self._edge_count += tag == "edge"
        if tag in ("node", "edge", "spell", "slice") and self._path[0] == "gexf" and (own := _spells(attrs)):
            self.spells.setdefault(self._element, []).extend(own)
        if tag == "edge":
            self._open.append((fields := {key: value for key, value in attrs.items() if key != "id"}, {}))
            self.builder.add_edge(fields.pop("source", None), fields.pop("target", None), fields, line)
            if "type" in fields:  # GEXF's direction, which must not hide an attribute of that name.
                fields["directed"] = _IS_DIRECTED.get(fields.pop("type").lower())
        elif tag == "node":
            fields = {"label": attrs["label"]} if "label" in attrs else {}
            self._open.append((self.builder.add_node(attrs.get("id"), fields, line), {}))
        elif tag == "data":
            self._key = attrs.get("key", "")
        elif tag == "attvalue" and self._open:
            time = attrs.get("start") or attrs.get("startopen") or attrs.get("timestamp", "")
            title = self._titles.get((self._path[-3], key := attrs.get("for", attrs.get("id", ""))), key)
            self._open[-1][1].setdefault(title, []).append((time, attrs.get("value", ""), _spells(attrs)))
        elif tag == "attributes":
            self._kinds = [attrs.get("class", "node")]
        elif tag in ("key", "attribute"):
            if tag == "key":
                self._kinds = ["node", "edge"] if attrs.get("for", "all") == "all" else [attrs["for"]]
            self._key = attrs.get("id", "")
            title = attrs.get("attr.name") or attrs.get("title") or self._key
            self._titles |= {(kind, self._key): title for kind in self._kinds}
        elif tag == "graph" and not self._open:
            self.builder.weighs_one = self._path[0] == "gexf"
            if self._has_graph:
                raise self.refusal("a second graph starts here; keep one in a file")
            # GEXF's edges are undirected unless it says otherwise; GraphML must say.
            default = attrs.get("defaultedgetype", "undirected" if self._path[0] == "gexf" else "")
            self.directed, self._has_graph = _IS_DIRECTED.get(attrs.get("edgedefault", default)), True
            self.is_dynamic = attrs.get("mode") == "dynamic"
        elif tag == "hyperedge":
            raise self.refusal("hyperedges are not read")

    def characters(self, content: str) -> None:
        self._text.append(content)

    def _keep_label(self) -> None:
        """yEd's label is the text before its element's first child, or after its last."""
        is_label = self._open and self._path[-1] in ("NodeLabel", "EdgeLabel", "Label.Text")
        if is_label and (text := "".join(self._text).strip()):
            self.usual_ids, self._open[-1][0]["label"] = "label", text

    def endElement(self, name: str) -> None:
        self._keep_label()
        tag, text = self._path.pop(), "".join(self._text)
        if tag in ("node", "edge"):
            fields, timed = self._open.pop()
            for title, values in timed.items():
                values.sort(key=lambda entry: (as_number(entry[0]) or 0, entry[0]))
                history = History(value for _, value, _ in values)
                history.spells = [spells for *_, spells in values]
                fields[title] = history if values[1:] else history[0]
        elif tag == "data" and self._path[-1] in ("node", "edge"):
            self._open[-1][0][self._titles.get((self._path[-1], self._key), self._key)] = text
        elif tag == "default":
            for kind in self.builder.defaults.keys() & self._kinds:
                self.builder.defaults[kind][self._titles.get((kind, self._key), self._key)] = text
