"""Every installed component keeps the contract, so a new built-in is tested without being listed."""

import pytest

from ecdbench.core.kinds import KINDS
from ecdbench.core.model.network import FEATURES
from ecdbench.core.registry.plugins import installed
from ecdbench.testing import check_component

EVERYTHING = [(kind, name) for kind in KINDS for name in installed().names(kind)]

# Each load takes seconds. They share their code with lastfm, and `ecdbench plugin check NAME` checks them.
TOO_LARGE = {"twitter", "pokec"}


@pytest.mark.parametrize(("kind", "name"), EVERYTHING)
def test_keeps_the_contract(kind, name, tmp_path):
    """A public dataset that is not on this machine shows as a skip, with the file that it lacks."""
    entry, settings = installed().entry(kind, name), {}
    if kind == "source" and name in TOO_LARGE:
        pytest.skip(f"too large for the test suite; run `ecdbench plugin check {name}`")
    if (kind, name) == ("source", "file"):
        settings = {"path": tmp_path / "edges.txt"}
        settings["path"].write_text("ann bo\nbo cy\n")
    if (kind, name) == ("detector", "command"):
        positive = 'BEGIN { print "id,chamber" > out } NR > 1 && $2 > 0 { print $1 ",1" > out }'
        settings = {"run": ["awk", "-F,", "-v", "out={out}", positive, "{opinions}"], "reads": FEATURES}
    check_component(entry.build(settings) if settings else name, kind=kind)
