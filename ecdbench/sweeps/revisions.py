"""What a record says of the code that made it: a revision of ecdbench's own, and a digest of a user's."""

from typing import cast

from ecdbench.core.referee import revisions
from ecdbench.core.registry.entry import Entry
from ecdbench.store.provenance import library_versions
from ecdbench.sweeps.fingerprints import Fingerprint, class_fingerprint
from ecdbench.sweeps.inline.shipment import PackedEntry

BUILT_IN = "ecdbench"


def code_of(entry: Entry) -> Fingerprint:
    """A built-in declares its ``revision`` once its answers have changed."""
    if entry.package == BUILT_IN:
        return Fingerprint(f"revision {getattr(entry.component, 'revision', 1)}", "")
    if isinstance(entry, PackedEntry):
        return entry.fingerprint
    return class_fingerprint(cast(type, entry.component))


def referee_code(top: int | str) -> dict[str, str]:
    """Only "referee" decides the answer. "scoring" names the release, so an upgrade checks each network."""
    deciding = [revisions.JUDGING, *([revisions.SELECTION, revisions.EVIDENCE] if top == "all" else [])]
    return {
        "referee": f"revision {'.'.join(map(str, deciding))}",
        "evidence": f"revision {revisions.EVIDENCE}",
        "scoring": f"revision {revisions.SCORING} of {library_versions()[BUILT_IN]}",
    }
