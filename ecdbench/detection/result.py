"""What ``detect`` answers."""

from dataclasses import dataclass, field

from ecdbench.core.model.chamber import Chamber, LikeMindedGroup
from ecdbench.core.model.network import Network
from ecdbench.core.referee.task import Note, Task
from ecdbench.detection.search import Top
from ecdbench.detection.significance import Significance


@dataclass(frozen=True, eq=False, kw_only=True)
class Findings:
    """The fields of :class:`ecdbench.Detection`, which describes them and adds the page."""

    method: str
    chambers: tuple[Chamber, ...]
    nearest_miss: Chamber | None
    significance: Significance | None
    notes: dict[str, Note]
    load_seconds: float
    detect_seconds: float
    task: Task = field(repr=False)
    top: Top = 1
    withheld: tuple[str, ...] = ()
    groups: tuple[LikeMindedGroup, ...] = ()

    @property
    def network(self) -> Network:
        """The network that was searched."""
        return self.task.network
