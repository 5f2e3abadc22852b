"""Telling a file's format from its content, which is right more often than its name, and reading it."""

import re
from contextlib import ExitStack
from pathlib import Path
from pkgutil import resolve_name
from typing import Any, cast

from ecdbench.io.readers.content import open_content, opening_text, utf8_blocks
from ecdbench.io.readers.formats.listing import Listing
from ecdbench.io.readers.formats.matrices import read_mat, read_npz
from ecdbench.io.readers.notices import refusal
from ecdbench.io.readers.options import ReadOptions
from ecdbench.io.readers.tables.delimited import DelimitedTable
from ecdbench.io.readers.tables.table import Table
from ecdbench.io.readers.tables.typed_tables import feather_table, parquet_table, sheet_table, survey_table

# How a text starts, and its reader, which is imported only when a file needs it.
_TEXT_GRAPHS = {
    r"\s*+%%?MatrixMarket": "matrices:read_matrix_market",
    r'(\s*+(#.*+|(?!graph\b)[a-z]\w*+\s++("[^"]*+"|[\d.]++))){0,40}+\s*+graph\s*+\[': "gml:read_gml",
    r'(\s*+(#|//|```).*+)*+\s*+\{\s*"[^"]*"\s*:': "json_files:read_json",
    r'\s*(\[\s*([\[{]|("[^"]*"|\d+)\s*,)|[\[{]\s*\n)': "json_files:read_json",
    r"(\s*+[%#].*+)*+\s*+nodedef>": "gdf:read_gdf",
    r"\s*dl[\s,:]+(n[rcm]?\s*[=\s]\s*\d|format\s*=)": "ucinet:read_dl",
    r"(\s*+[%#].*+)*+(\s*+\*network\s|(\s*+.++){0,40}?\s*+\*vertices\s)": "pajek:read_pajek",
}
_XML = r"\s*+<(\?xml|!--|!DOCTYPE\s+(graphml|gexf)|(\w+:)?(graphml|gexf)\b)"
_REFUSED = {
    rb"\x80[\x02-\x05]|\(dp\d+\n|\(lp\d+\n|ccopy_reg\n": "a Python pickle, which could run code when opened",
    rb"\xd0\xcf\x11\xe0": "an old or encrypted Excel file",
    rb"\x93NUMPY": "a NumPy file",
    rb"MATLAB 7\.3|\x89HDF": "an HDF5 file, as MATLAB writes with -v7.3",
    rb"RD[XAB][23]\n|X\n\x00\x00": "an R data file",
    rb"\x00{12}\xc2\xea\x81\x60|HEADER RECORD\*{7}LIB": "a SAS file",
    rb"(?s:.{40})ASCII SPSS PORT FILE": "an SPSS portable file",
    rb"\xe2\x9b\xbe gt": "a binary file of graph-tool",
    rb"(?i)\s*\*(node data|node properties|tie data)": "a VNA file of NetDraw",
    rb"\s*(#.*\s*)?LEDA\.GRAPH": "a LEDA file",
    rb'\s*\(tlp "': "a Tulip file",
    rb">>(di)?graph6<<|>>sparse6<<": "a graph6 file",
    rb"SQLite format 3": "an SQLite database",
    rb"%PDF-": "a PDF document",
    rb"(?i)(\xef\xbb\xbf)?\s*<(!DOCTYPE\s+html|html)": "a web page",
    rb'(?i)(\xef\xbb\xbf)?\s*(strict\s+)?(di)?graph(\s+("[^"]*"|\w+))?\s*\{': "a Graphviz file",
}
_SHEETS = {"edges": "edge|link|ties", "opinions": "node|vertices|opinion|leaning|user", "ids": ""}


def open_file(path: Any, holds: str, options: ReadOptions, stack: ExitStack) -> Table | Listing:
    """A file that ``holds`` edges, opinions or ids. A table can be read until ``stack`` closes."""
    content = open_content(Path(path).expanduser(), stack)
    if re.match(rb"PK\x03\x04(?s:.{26})[\w/]+\.npy", content.head):
        return read_npz(content.name, content.whole())
    if content.head.startswith(b"MATLAB 5.0 MAT"):
        return read_mat(content.name, content.whole())
    if re.match(rb"PAR1[\x00-\x1f]", content.head):
        return parquet_table(content)
    if re.match(rb"ARROW1\x00|FEA1[\x00-\x1f]", content.head):
        return feather_table(content)
    if re.match(rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01|\$FL[23]", content.head):
        return survey_table(content, "SPSS" if content.head.startswith(b"$") else "Stata")
    if content.head.startswith(b"PK\x03\x04"):
        return sheet_table(content, _SHEETS[holds])
    if re.match(rb"(?s:.{257})ustar|7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd", content.head):
        raise refusal(content.name, "tar, 7z, rar and zstd archives are not read; unpack it first")
    if content.head.startswith(b"version https://git-lfs"):
        raise refusal(content.name, "it is a Git LFS pointer; fetch the file with `git lfs pull`")
    what = next((what for magic, what in _REFUSED.items() if re.match(magic, content.head)), None)
    if what or (text := opening_text(content.head)) is None:
        what = what or "binary data in no format that is known"
        raise refusal(content.name, f"it is {what}; save the data as CSV, xlsx, Parquet or GraphML")
    if re.match(_XML, text, re.IGNORECASE):
        from ecdbench.io.readers.formats.xml_graphs import read_xml_graph

        return read_xml_graph(content, options.encoding)
    reader = next((name for start, name in _TEXT_GRAPHS.items() if re.match(start, text, re.IGNORECASE)), "")
    # Pajek keeps a partition or a vector in a file of its own, as one value a line.
    is_vector = reader.endswith("read_pajek") and not re.search(rb"(?i)\*(edges|arcs|matrix)", content.head)
    if not reader or (is_vector and holds != "edges"):
        return DelimitedTable(content, options, holds)
    text = b"".join(utf8_blocks(content, options.encoding)).decode()
    return cast(Table | Listing, resolve_name(f"{__package__}.{reader}")(content.name, text))
