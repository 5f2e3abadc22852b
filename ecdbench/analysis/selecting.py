"""Picking runs by ``KEY=VALUE``."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from ecdbench.analysis.settings import varying
from ecdbench.core.errors import InputError, unknown_name
from ecdbench.core.text import as_typed, listed, printable
from ecdbench.store.record import Record


def selected(records: Sequence[Record], conditions: Sequence[str]) -> list[Record]:
    """The records that meet every condition. One that leaves none is an ``InputError``.

    A key is a setting, ``seed``, ``repetition``, ``status`` or ``case``. A case may be cut short.
    """
    known = {key for record in records for key in _facts(record)}
    for condition in conditions:
        key, _, wanted = condition.partition("=")
        if key not in known:
            raise unknown_name("key", key, known)
        left = [record for record in records if _meets(record, key, wanted)]
        if not left:
            values = sorted({as_typed(_facts(record)[key]) for record in records if key in _facts(record)})
            there = f"; there are {printable(listed(values))}" if values else ""
            raise InputError(f"none of the runs chosen so far has {printable(condition)}{there}")
        records = left
    return list(records)


def differences(records: Sequence[Record]) -> dict[str, list[str]]:
    """The keys that tell these runs apart, each with its values."""
    facts = [_facts(record) for record in records]
    keys = varying(facts)
    return {
        key: list({as_typed(own[key]): None for own in facts if key in own})
        for key in [key for key in keys if key not in ("case", "status")] or keys
    }


def _facts(record: Record) -> dict[str, Any]:
    own = {"seed": record.seed, "repetition": record.repetition, "status": str(record.status)}
    return record.settings | own | {"case": record.case}


def _meets(record: Record, key: str, wanted: str) -> bool:
    facts = _facts(record)
    if key == "case":
        return record.case.startswith(wanted)
    if key not in facts:
        return False
    with suppress(ValueError):
        if type(facts[key]) is float:
            return bool(facts[key] == float(wanted))
    return wanted in (as_typed(facts[key]), record.labels.get(key))
