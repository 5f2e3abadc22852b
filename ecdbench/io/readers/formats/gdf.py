"""GDF, as GUESS, Gephi and Netvizz write it: a table of nodes, then a table of edges."""

import re

from ecdbench.io.readers.formats.listing import Listing, ListingBuilder

# The csv module takes one kind of quote, and GDF has two. An apostrophe is often left as it is.
_FIELD = re.compile(r"""[ \t]*+(?:"((?:[^"]|"")*+)"|'((?:(?!,'[^,\n]).)*?)'|([^,\n]*+))[ \t]*+([,\n])""")
_COLUMN = re.compile(r"(?i)(?:\w+>)?\s*(.*?)(?: +(?:varchar|bool|double|float|\w*int)\S*)?(?: default (.*))?")


def read_gdf(name: str, text: str) -> Listing:
    builder, kind, line = ListingBuilder(name), "", 1
    titles, ends, row = list[str](), list[str](), list[str]()
    for doubly, singly, bare, end in _FIELD.findall(f"{text}\n"):
        row.append(doubly.replace('""', '"') or singly.replace("\\'", "'") or bare.strip())
        if end == ",":
            continue
        fields = {title: cell for title, cell in zip(titles, row, strict=False) if cell}
        if re.match(r"(?i)(node|edge)def>", row[0]):
            kind, columns = (
                row[0][:4].lower(),
                list(filter(None, (_COLUMN.fullmatch(" ".join(cell.split())) for cell in row))),
            )
            titles = [column[1].strip("'\"") for column in columns]
            named = [title for end in ("node1", "node2") for title in titles if title.lower() == end]
            ends = named if len(named) == 2 else [*titles, "", ""][:2]
            builder.defaults[kind] = {column[1]: column[2].strip("'\"") for column in columns if column[2]}
        elif kind and any(row[len(titles) :]):
            raise builder.refusal(line, f"it has {len(row)} fields where {kind}def has {len(titles)}")
        elif fields and kind == "node":
            builder.add_node(fields.pop(titles[0], None), fields, line)
        elif fields:
            source, target = (fields.pop(title, None) for title in ends)
            builder.add_edge(source, target, fields, line)
        line, row = line + 1 + "".join(row).count("\n"), []
    return builder.finish(None)
