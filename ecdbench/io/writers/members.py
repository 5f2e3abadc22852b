"""The members of chambers and of groups as CSV tables."""

from collections.abc import Sequence
from pathlib import Path

from ecdbench.core.errors import InputError
from ecdbench.core.model.arrays import Nodes
from ecdbench.core.model.chamber import Chamber
from ecdbench.core.model.links import firmness
from ecdbench.core.model.network import Network
from ecdbench.core.model.numbering import numbers_of
from ecdbench.core.model.spaces import Categories
from ecdbench.io.writers.csv_files import write_rows

OTHER_FORMATS = (".xlsx", ".xls", ".ods", ".json", ".parquet", ".gz", ".zip")


def check_members_name(path: Path) -> None:
    if path.suffix.lower() in OTHER_FORMATS:
        raise InputError(f"{path}: the members are written as plain CSV, so name the file {path.stem}.csv")


def write_members(path: Path, network: Network, chambers: Sequence[Chamber]) -> None:
    """One row for each member of a chamber. Chambers are counted from 1."""
    rows = [
        (str(member), number, *cells)
        for number, chamber in enumerate(chambers, start=1)
        for member, *cells in zip(
            chamber.members,
            written_opinions(network, chamber.nodes),
            firmness(network.graph, chamber.nodes).round(4).tolist(),
            written_probabilities(chamber),
            strict=True,
        )
    ]
    write_table(path, [("id", "chamber", "opinion", "firmness", "probability"), *rows])


def write_groups(
    path: Path, network: Network, groups: Sequence[Chamber], chambers: Sequence[Chamber]
) -> None:
    """One row for each member of a group. ``chamber`` is empty for those outside the group's core."""
    chamber_of = numbers_of(chambers, network.graph.node_count)
    rows = [
        (str(member), number, chamber or None, probability)
        for number, group in enumerate(groups, start=1)
        for member, chamber, probability in zip(
            group.members, chamber_of[group.nodes].tolist(), written_probabilities(group), strict=True
        )
    ]
    write_table(path, [("id", "group", "chamber", "probability"), *rows])


def written_opinions(network: Network, nodes: Nodes) -> list[float] | list[str | None]:
    """Numbers, or the names of categories, with None for an unknown one."""
    if isinstance(network.space, Categories):
        names = (*network.space.names, None)
        return [names[code] for code in network.space.codes[nodes].tolist()]
    return list(network.opinions[nodes].tolist())


def written_probabilities(chamber: Chamber) -> list[float | None]:
    """One for each member; None where the method gave none."""
    given = chamber.probabilities
    return [None] * chamber.size if given is None else list(given.round(4).tolist())


def write_table(path: Path, rows: Sequence[Sequence[object]]) -> None:
    # Excel garbles UTF-8 without a byte-order mark, and some scripts trip on one: add it only when needed.
    is_ascii = all(cell.isascii() for row in rows for cell in row if isinstance(cell, str))
    write_rows(path, rows, "utf-8" if is_ascii else "utf-8-sig")
