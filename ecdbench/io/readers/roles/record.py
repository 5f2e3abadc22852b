"""The role that each column got, for whoever watches a reading."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any

from ecdbench.io.readers.tables.table import Layout


@dataclass
class Seen:
    """One table. ``options`` are the fields of ``ReadOptions`` that would give its columns these roles."""

    layout: Layout
    roles: dict[int, str] = field(default_factory=dict)
    options: dict[str, Any] = field(default_factory=dict)


_seen: ContextVar[dict[str, Seen] | None] = ContextVar("seen", default=None)


@contextmanager
def watching() -> Iterator[dict[str, Seen]]:
    """Gives the tables of the ``edges`` and the ``opinions``, as far as the reading gets."""
    token = _seen.set(seen := dict[str, Seen]())
    try:
        yield seen
    finally:
        _seen.reset(token)


def record(holds: str, layout: Layout, roles: Mapping[int, str] = {}, **options: Any) -> None:
    if (seen := _seen.get()) is not None:
        if holds not in seen or seen[holds].layout.table is not layout.table:
            seen[holds] = Seen(layout)
        seen[holds].roles |= roles
        seen[holds].options |= options
