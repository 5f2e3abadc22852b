"""What ``track`` answers."""

from collections.abc import Hashable
from dataclasses import dataclass, field

from ecdbench.core.model.chamber import Chamber, LikeMindedGroup
from ecdbench.core.model.network import Network
from ecdbench.core.referee.task import Task
from ecdbench.detection.series.trends import Course


@dataclass(frozen=True, eq=False, kw_only=True)
class Stage(LikeMindedGroup):
    """A timeline's group in one period. Its ``evidence`` is the timeline's.

    Attributes:
        timeline: The timeline's number, counted from 1.
        joined: Members who had edges in the period before, and were outside the timeline.
        left: Members of the period before who still have edges, and are now outside it.
        arrived: Members who had no edge in the period before.
        departed: Members of the period before who have no edge now.
        leaving: The share of its members' ties that lead outside, by weight if they have one.
        leaving_error: The standard error of that share.
    """

    timeline: int
    joined: list[Hashable] = field(repr=False)
    left: list[Hashable] = field(repr=False)
    arrived: list[Hashable] = field(repr=False)
    departed: list[Hashable] = field(repr=False)
    leaving: float = field(repr=False)
    leaving_error: float = field(repr=False)


@dataclass(frozen=True, eq=False)
class Period:
    """One period of a series.

    Attributes:
        name: The period as the input names it, or the start of the time that ``every`` cut.
        groups: A disjoint ``Stage`` for each timeline that is present, in the order of their numbers.
        chambers: The cores of those groups that have one.
        measures: Each measure of the whole network by name, or None where it is undefined.
        task: The problem and the metrics. It judges other sets on this period's network.
    """

    name: str
    groups: tuple[Stage, ...]
    chambers: tuple[Chamber, ...]
    measures: dict[str, float | None]
    task: Task = field(repr=False)

    @property
    def network(self) -> Network:
        return self.task.network


@dataclass(frozen=True)
class Event:
    """Something that happens to a timeline.

    Attributes:
        period: The name of the first period that shows it.
        kind: ``birth``, ``death``, ``merge``, ``split``, ``return``, ``chamber_gained`` or ``chamber_lost``.
        timelines: The timeline's number. A merge and a split have two, of which the first goes on.
    """

    period: str
    kind: str
    timelines: tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Timeline:
    """One group through the periods.

    Attributes:
        number: Counted from 1, in the order of appearance and then of size.
        stages: Its ``Stage`` in each period in which it is present, by the period's name.
        evidence: In nats. Under chance, any timeline of the series reaches x with probability at most e⁻ˣ.
        gradual: Whether homophily alone could explain it, in most of the searches that found it.
        course: The rises and falls in the share of its ties that leave it.
    """

    number: int
    stages: dict[str, Stage] = field(repr=False)
    evidence: float
    gradual: bool
    course: Course = field(repr=False)

    @property
    def trend(self) -> str | None:
        """``"more isolated"`` or ``"less isolated"`` if its end differs from its start beyond noise."""
        return {-1: "more isolated", 0: None, 1: "less isolated"}[self.course.overall]


@dataclass(frozen=True, eq=False, kw_only=True)
class Tracked:
    """The fields of :class:`ecdbench.History`, which describes them and adds the tables and the page."""

    method: str
    periods: tuple[Period, ...] = field(repr=False)
    timelines: tuple[Timeline, ...]
    events: tuple[Event, ...]
    window: int
    searched: int
    withheld: tuple[str, ...]
    polarisation: Course = field(repr=False)
