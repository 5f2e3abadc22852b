"""How much input is accepted. Pokec, with 31 million edges, is well within it."""

from ecdbench.core.errors import InputError

MAX_BYTES = 4 * 2**30
MAX_NODES = 20_000_000
MAX_ROWS = 200_000_000
MAX_PAIRS = 10_000_000  # Of people who share a thing.
MAX_LINE_BYTES = 8 * 2**20
# Edge lists pack about 4 to 1 and XML about 30 to 1; a decompression bomb needs far more.
MAX_EXPANSION = 200
# Up to this size, any expansion is harmless.
FREE_BYTES = 32 * 2**20
# A file may declare nodes that it never mentions, but not many more than this and its bytes.
FREE_NODES = 200_000


def check_bytes(place: str, size: int, packed_size: int = 0) -> None:
    """``size`` is what a file of ``packed_size`` bytes unpacks to; 0 stands for an unknown size."""
    if size > MAX_BYTES:
        raise InputError(f"{place}: its content is larger than the limit of {MAX_BYTES / 2**30:g} GiB")
    if packed_size and size > max(FREE_BYTES, MAX_EXPANSION * packed_size):
        cause = f"it unpacks to more than {MAX_EXPANSION} times its size, which is the limit"
        raise InputError(f"{place}: {cause}; if you trust it, unpack it first")


def check_nodes(place: str, count: int) -> None:
    if count > MAX_NODES:
        raise InputError(f"{place}: {count:,} nodes are more than the limit of {MAX_NODES:,}")


def check_declared(place: str, count: int, size: int) -> None:
    """Before any memory is taken for the ``count`` nodes that a file of ``size`` bytes declares."""
    check_nodes(place, count)
    if count > FREE_NODES + 5 * size:
        cause = f"it declares {count:,} nodes in only {size:,} bytes, so it is truncated or damaged"
        raise InputError(f"{place}: {cause}; if nearly all nodes do lack edges, save it as a list of edges")


def check_cells(place: str, count: int, filled: int) -> None:
    """Rows that each have columns of their own would fill the memory with empty cells."""
    if count > FREE_BYTES // 8 + MAX_EXPANSION * filled:
        raise InputError(f"{place}: its rows differ so much in their columns that they form no table")


def check_rows(place: str, count: int) -> None:
    if count > MAX_ROWS:
        raise InputError(f"{place}: {count:,} edges or rows are more than the limit of {MAX_ROWS:,}")
