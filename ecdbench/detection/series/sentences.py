"""The history of a series in the words that the terminal, the JSON and the page share."""

from collections import Counter
from collections.abc import Callable, Sequence
from itertools import pairwise
from statistics import fmean

from ecdbench.core.text import counted, listed, percent, printable
from ecdbench.detection.series.result import Event, Period, Timeline, Tracked
from ecdbench.detection.series.trends import Course
from ecdbench.detection.wording.opinions import brief_opinions, stances_of
from ecdbench.detection.wording.thresholds import misses_in_brief

_EVENTS = {
    "birth": "Timeline {0} forms.",
    "death": "Timeline {0} dissolves.",
    "merge": "Timeline {1} merges into timeline {0}.",
    "split": "Timeline {1} splits off from timeline {0}.",
    "return": "Timeline {0} is back.",
    "chamber_gained": "Timeline {0} now holds a chamber.",
    "chamber_lost": "Timeline {0} goes on, but no longer holds a chamber",
}
# From this change in the mean opinion on, a sentence gives both its ends.
NOTABLE_DRIFT = 0.1
# A change in the share of leaving ties that a reader would see in the chart, and wonder about.
NOTABLE_SHARE = 0.03


class Narrator:
    """Tells one answer."""

    def __init__(self, tracked: Tracked) -> None:
        self._tracked = tracked
        self._periods: dict[str, Period] = {period.name: period for period in tracked.periods}
        self._events: dict[int, list[Event]] = {timeline.number: [] for timeline in tracked.timelines}
        for event in tracked.events:
            for number in event.timelines:
                self._events[number].append(event)

    def tally(self) -> str:
        tracked = self._tracked
        if not tracked.timelines:
            return "no group that keeps to itself and is like-minded beyond chance, in any period"
        kinds = Counter(event.kind for event in tracked.events if not event.kind.startswith("chamber"))
        events = (
            listed([counted(count, kind) for kind, count in kinds.items()])
            if kinds
            else "no birth, death, merge or split"
        )
        return f"{counted(len(tracked.timelines), 'timeline')} beyond chance, with {events}"

    def headline(self) -> str:
        """The course of polarisation in a few words; empty if it has none."""
        turns = self._tracked.polarisation.turns
        moves = ["rose" if after > before else "fell" for (_, before), (_, after) in pairwise(turns)]
        story = ("", "{0}", "{0}, and then {1}", "{0}, {1}, and {2} again", "rose and fell several times")
        return f"Polarisation {story[min(len(moves), 4)].format(*moves)}" if moves else ""

    def polarisation(self) -> str:
        tracked, subject = self._tracked, "The likeness of opinions across ties (assortativity)"
        values = [value for it in tracked.periods if (value := it.measures.get("assortativity")) is not None]
        if not values:
            return ""
        if not tracked.polarisation.turns:
            return f"{subject} averages {sum(values) / len(values):z.2f}, and shows no change beyond noise."
        return f"{subject} {_legs(tracked.polarisation, list(self._periods), '{:z.2f}'.format)}."

    def opinion(self, timeline: Timeline, period: str | None = None) -> str:
        """In one period, or else its mean; with topics or categories, in the middle of its life."""
        name = period or list(timeline.stages)[len(timeline.stages) // 2]
        stage, own = timeline.stages[name], self._periods[name]
        if period is None and own.network.space is None:
            return f"{fmean(each.mean_opinion for each in timeline.stages.values()):+z.2f}"
        return brief_opinions(own.network, stage, stances_of(own.task, stage))

    def timeline(self, timeline: Timeline) -> str:
        names, stages = list(timeline.stages), list(timeline.stages.values())
        least, most = min(it.size for it in stages), max(it.size for it in stages)
        sizes = counted(most, "member") if least == most else f"{least:,} to {most:,} members"
        opinion = self.opinion(timeline)
        if self._tracked.periods[0].network.space is None:
            first, last = stages[0].mean_opinion, stages[-1].mean_opinion
            ends = f"{first:+z.2f} at first and {last:+z.2f} at last"
            opinion = f"opinion {ends if abs(last - first) >= NOTABLE_DRIFT else opinion}"
        cores = sum(stage.chamber is not None for stage in stages)
        chamber = f"a chamber in {cores:,} of {len(stages):,} periods"
        chamber = {0: "never a chamber", len(stages): "always a chamber"}.get(cores, chamber)
        life = listed(self._life(timeline), 8)
        sentences = [f"Timeline {timeline.number} ({sizes}; {opinion}; {chamber}) {life}."]
        if timeline.course.turns:
            legs = _legs(timeline.course, names, percent)
            outcome = f", so it ends {timeline.trend} than it began" if timeline.trend else ""
            sentences.append(f"The share of its ties that lead outside {legs}{outcome}.")
        elif timeline.trend:
            sentences.append(f"It ends {timeline.trend} than it began.")
        elif abs(stages[-1].leaving - stages[0].leaving) >= NOTABLE_SHARE:
            ends = f"from {percent(stages[0].leaving)} to {percent(stages[-1].leaving)}"
            sentences.append(f"The share of its ties that lead outside went {ends}, which may be noise.")
        if timeline.gradual:
            sentences.append("Its border is gradual, so homophily alone could explain it.")
        return " ".join(sentences)

    def event(self, event: Event) -> str:
        text = _EVENTS[event.kind].format(*event.timelines)
        if event.kind != "chamber_lost":
            return text
        stage = self._tracked.timelines[event.timelines[0] - 1].stages[event.period]
        return f"{text}: it is {misses_in_brief(stage)}."

    def _life(self, timeline: Timeline) -> list[str]:
        number, names, parts = timeline.number, list(timeline.stages), []
        for event in self._events[number]:
            when, other = (
                f"in {called(event.period)}",
                event.timelines[event.timelines[0] == number and -1],
            )
            if event.kind in ("merge", "split"):
                verbs = {"merge": ("merges into", "absorbs"), "split": ("splits off from", "loses a part to")}
                parts.append(f"{verbs[event.kind][event.timelines[0] == number]} timeline {other} {when}")
            elif verb := {"birth": "forms", "death": "dissolves", "return": "is back after a gap"}.get(
                event.kind
            ):
                parts.append(f"{verb} {when}")
        if len(names) == len(self._periods):
            return ["is present in every period" if names[1:] else "is present", *parts]
        return ["is there from the start", *parts] if names[0] == self._tracked.periods[0].name else parts


def called(period: str) -> str:
    """A period in a sentence, where a bare count would not read as a time.

    >>> called("7"), called("1974"), called("wave 2")
    ('period 7', '1974', 'wave 2')
    """
    return f"period {period}" if period.isdecimal() and len(period) < 4 else printable(period)


def _legs(course: Course, names: Sequence[str], spelled: Callable[[float], str]) -> str:
    points = [f"{spelled(value)} around {called(names[at])}" for at, value in course.turns]
    verbs = ["rose" if after > before else "fell" for (_, before), (_, after) in pairwise(course.turns)]
    verbs[0] += f" from {points[0]}"
    return ", then ".join(f"{verb} to {point}" for verb, point in zip(verbs, points[1:], strict=True))
