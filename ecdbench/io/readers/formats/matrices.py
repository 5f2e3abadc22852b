"""Sparse matrices, read by SciPy. Sizes are checked first, as SciPy takes the memory that they ask for."""

import io
import math
import re
import struct
import zlib
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import scipy  # It imports scipy.io only on first use.
from scipy import sparse

from ecdbench.core.text import examples, quoted
from ecdbench.io.readers import limits
from ecdbench.io.readers.formats.listing import SIDE, Listing
from ecdbench.io.readers.notices import library_faults, refusal

_MAT_TYPES, _INT32, _ARRAY, _COMPRESSED, _SPARSE = {*range(1, 8), 9, *range(12, 19)}, 5, 14, 15, 5
_PREAMBLE = re.compile(r"\s*+%++(.*+)\n(?:\s*+%.*+)*+\s*+(.*+)")


def matrix_listing(name: str, matrix: Any, ids: Iterable[Any], from_file: bool = True) -> Listing:
    """An entry in row u, column v is the edge from u to v, and its weight, unless it is zero."""
    if matrix.ndim != 2:
        raise refusal(name, f"an adjacency matrix must be square, not of shape {matrix.shape}")
    limits.check_nodes(name, max(matrix.shape))
    entries = sparse.coo_array(matrix)
    listed = (entries.data != 0) & ~np.isnan(entries.data)
    sources, targets = (ends[listed].astype(np.int32, copy=False) for ends in entries.coords)
    weights = {"weight": entries.data[listed]} if (entries.data[listed] != 1).any() else {}
    listing = Listing(name, list(ids), sources, targets, None, "listed", from_file, edge_attributes=weights)
    listing.is_matrix, (height, width) = True, matrix.shape
    if height != width:
        listing.two_mode = f"an adjacency matrix must be square, not of shape {matrix.shape}"
        listing.ids += [f"column {at + 1}" for at in range(width)]
        listing.targets, listing.attributes = targets + height, {SIDE: [0] * height + [1] * width}
    return listing


def read_npz(name: str, file: io.BytesIO) -> Listing:
    with library_faults(name, "npz file"):
        matrix = sparse.load_npz(file)  # It allows no pickles.
        limits.check_declared(name, max(matrix.shape), max(len(file.getvalue()), 8 * matrix.nnz))
        return numbered(name, matrix)


def read_mat(name: str, file: io.BytesIO) -> Listing:
    """The one square matrix, even within a struct. Vectors of its length are attributes of the nodes."""
    with library_faults(name, "MATLAB file"):
        data = file.getvalue()
        order = "<" if data[126:128] == b"IM" else ">"
        variables = list(_elements(memoryview(data)[128:], order, is_padded=False))
        # A compressed variable starts with its size again.
        starts = (zlib.decompressobj().decompress(body, 8) for kind, body in variables if kind == _COMPRESSED)
        sizes = [struct.unpack(f"{order}II", start)[1] for start in starts]
        limits.check_bytes(name, size := len(data) + sum(sizes), len(data))
        for kind, body in variables:
            if kind == _COMPRESSED:
                unpacked = zlib.decompressobj().decompress(body, sizes.pop(0) + 8)
                kind, body = next(_elements(memoryview(unpacked), order))
            _check_array(name, body, order, size)
        found = scipy.io.loadmat(file, simplify_cells=True)
        found |= {key: v for inner in found.values() if isinstance(inner, dict) for key, v in inner.items()}
        shapes: dict[str, Any] = {key: getattr(value, "shape", ()) for key, value in found.items()}
        square = [key for key, shape in shapes.items() if len(shape) == 2 and shape[0] == shape[1]]
        if len(square) != 1:
            raise refusal(name, f"it must hold one square matrix, and has {examples(square) or 'none'}")
        listing = numbered(name, found[square[0]], first=1)
    listing.attributes = {key: list(found[key]) for key in found if shapes[key] == (len(listing.ids),)}
    return listing


def _elements(data: memoryview, order: str, is_padded: bool = True) -> Iterator[tuple[int, memoryview]]:
    """The type and the bytes of each. One of up to four bytes shares its first word between type and size."""
    while len(data) >= 8:
        kind, size = struct.unpack_from(f"{order}II", data)
        kind, size, start = (kind & 0xFFFF, kind >> 16, 4) if kind >> 16 else (kind, size, 8)
        if start + size > len(data) or kind not in _MAT_TYPES:
            raise ValueError("an element is cut off or of no known type")
        yield kind, data[start : start + size]
        data = data[start + size + (-(start + size) % 8 if is_padded else 0) :]


def _check_array(name: str, body: memoryview, order: str, file_size: int) -> None:
    """Every cell that an array declares takes a byte at least, unless the array is sparse."""
    parts = list(_elements(body, order))
    if len(parts) > 1 and parts[1][0] == _INT32:
        shape = np.frombuffer(parts[1][1], dtype=f"{order}i4").tolist()
        if struct.unpack_from(f"{order}I", parts[0][1])[0] & 0xFF == _SPARSE:
            limits.check_declared(name, max(shape), file_size)
        elif (cells := math.prod(shape)) > len(body):
            raise refusal(
                name, f"an array declares {cells:,} cells in {len(body):,} bytes; the file is damaged"
            )
    for kind, inner in parts:
        if kind == _ARRAY:
            _check_array(name, inner, order, file_size)


def numbered(name: str, matrix: Any, first: int = 0) -> Listing:
    """The file does not say whether its user counts the rows from 0 or from 1, so both are on offer."""
    if hasattr(matrix, "check_format"):
        matrix.check_format(full_check=True)
    own, other = (map(str, range(start, start + matrix.shape[0])) for start in (first, 1 - first))
    listing = matrix_listing(name, matrix, own)
    listing.other_ids = {
        "id": listing.ids,
        f"row number from {1 - first}": [*other, *listing.ids[matrix.shape[0] :]],
    }
    return listing


def read_matrix_market(name: str, text: str) -> Listing:
    """The ids are the row numbers, from 1."""
    preamble = _PREAMBLE.match(text)
    if not preamble or not preamble[2]:
        raise refusal(name, "the size line is missing; the file may be truncated")
    banner, entries = preamble[1].lower().split(), text[preamble.end() :].rstrip()
    size_line = text.count("\n", 0, preamble.end()) + 1
    count = _checked_size(f"{name}, line {size_line}", preamble[2], banner, entries.count("\n"))
    limits.check_declared(f"{name}, line {size_line}", max(count), len(text))
    if stray := re.search(r"[^-+.0-9eE \t\n]", entries):
        line = size_line + entries.count("\n", 0, stray.start())
        raise refusal(f"{name}, line {line}", "the entry is not made of numbers")
    # Comments are emptied, not removed, so that SciPy's line numbers are the file's.
    opening = " ".join(["%%MatrixMarket", *banner[1:]]) + "\n%" * (size_line - 2)
    with library_faults(name, "Matrix Market file"):
        matrix = scipy.io.mmread(io.BytesIO(f"{opening}\n{preamble[2]}{entries}\n".encode()))
    directed = "general" in banner  # If not, SciPy has filled in the other half.
    listing = matrix_listing(
        name, matrix if directed else sparse.tril(matrix), map(str, range(1, count[0] + 1))
    )
    listing.directed, listing.mutual = directed, None if directed else np.ones(len(listing.sources), bool)
    return listing


def _checked_size(place: str, line: str, banner: list[str], present: int) -> list[int]:
    is_dense, is_square = "array" in banner, "general" not in banner
    sizes = [int(size) for size in line.split()] if re.fullmatch(r"([0-9]{1,18}\s+)+", f"{line} ") else []
    if len(sizes) != (2 if is_dense else 3) or (is_square and sizes[0] != sizes[1]):
        wanted = (
            f"the rows, {'as many' if is_square else 'the'} columns{'' if is_dense else ' and the entries'}"
        )
        raise refusal(place, f"the size line {quoted(line.strip())} is invalid: it must give {wanted}")
    limits.check_nodes(place, max(sizes[:2]))
    limits.check_rows(place, promised := sizes[0] * (sizes[1] - 1) // 2 if is_dense else sizes[2])
    if promised > present:
        raise refusal(place, f"{promised:,} entries are promised and {present:,} follow; it is truncated")
    return sizes[:2]
