"""Matching the groups of successive periods into timelines, and naming the events between them.

A period's groups are given as labels: a number from 1 for each member, 0 for a node in no group, and −1 for a
node without edges, which tells nothing.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from ecdbench.core.model.arrays import Mask, Nodes

OUTSIDE, UNSEEN = 0, -1
# Where nearly everyone was replaced, the few who stayed do not speak for a group.
LEAST_SHARE, FEWEST_SHARED = 0.1, 2
# A returning group was mostly its old members, or a third of them at the least.
RETURNING_SHARE = 1 / 3


@dataclass(frozen=True, order=True)
class Change:
    """An event by the position of its period. Of two ``timelines``, the first is the one that goes on."""

    period: int
    kind: str
    timelines: tuple[int, ...]


class Matcher:
    """Takes one period after another, and remembers the timeline in which each person was last seen.

    The members of a timeline that has dissolved are remembered until they join another, so it can return.
    """

    def __init__(self, person_count: int) -> None:
        self.timeline_of = np.full(person_count, UNSEEN, dtype=np.int32)
        self._first_seen = np.zeros(person_count, dtype=np.int32)
        self._period = 0
        self._last, self._sizes = [0], [0]  # of each timeline, when it was last present
        self._changes: list[Change] = []

    @property
    def timeline_count(self) -> int:
        return len(self._last) - 1

    def is_active(self) -> Mask:
        """For each timeline, whether the latest period had it."""
        return np.equal(self._last, self._period - 1)

    def advance(self, people: Nodes, labels: Nodes) -> Nodes:
        """Match the next period, and give the timeline of each of its labels."""
        people, labels = people[labels != UNSEEN], labels[labels != UNSEEN]
        before, sizes = self.timeline_of[people], np.bincount(labels, minlength=1)
        self._first_seen[people[before == UNSEEN]] = self._period
        timelines = np.zeros(len(sizes), dtype=np.int32)
        heirs, continued = np.arange(len(self._last), dtype=np.int32), set()
        for old, new, shared, flows, stems in overlaps(before, labels):
            is_active = self._last[old] == self._period - 1
            is_mutual = flows and stems and shared >= FEWEST_SHARED
            flows &= shared >= max(FEWEST_SHARED, LEAST_SHARE * self._sizes[old])
            stems &= shared >= max(FEWEST_SHARED, LEAST_SHARE * sizes[new])
            if old not in continued and not timelines[new]:
                if not is_active and not self._returns(old, people[labels == new], shared, before):
                    continue
                if is_mutual or flows or stems:
                    timelines[new] = old
                    continued.add(old)
                    if not is_active:
                        self._note("return", old)
            elif is_active and flows and old not in continued and heirs[old] == old:
                heirs[old] = timelines[new]
                self._note("merge", int(timelines[new]), old)
            elif is_active and stems and not timelines[new]:
                timelines[new] = self._start()
                self._note("split", old, int(timelines[new]))
        for new in np.argsort(-sizes[1:], kind="stable") + 1:
            if sizes[new] and not timelines[new]:
                timelines[new] = self._start()
                if self._period:
                    self._note("birth", int(timelines[new]))
            if sizes[new]:
                self._last[timelines[new]], self._sizes[timelines[new]] = self._period, sizes[new]
        self._period += 1
        self._remember(people, timelines[labels], heirs)
        return timelines

    def changes(self) -> list[Change]:
        """The events so far, in order. A timeline that has not come back by now has died."""
        merged = {change.timelines[1] for change in self._changes if change.kind == "merge"}
        deaths = [
            Change(last + 1, "death", (timeline,))
            for timeline, last in enumerate(self._last)
            if timeline and last + 1 < self._period and timeline not in merged
        ]
        return sorted(self._changes + deaths)

    def _returns(self, old: int, members: Nodes, shared: int, before: Nodes) -> bool:
        were_there = np.count_nonzero(self._first_seen[members] <= self._last[old])
        return bool(shared >= RETURNING_SHARE * max(were_there, np.count_nonzero(before == old)))

    def _remember(self, people: Nodes, timelines: Nodes, heirs: Nodes) -> None:
        seen = self.timeline_of != UNSEEN
        self.timeline_of[seen] = heirs[self.timeline_of[seen]]
        before = self.timeline_of[people]
        waiting = (timelines == OUTSIDE) & (before > 0) & ~self.is_active()[before]
        self.timeline_of[people] = np.where(waiting, before, timelines)

    def _start(self) -> int:
        self._last.append(self._period)
        self._sizes.append(0)
        return self.timeline_count

    def _note(self, kind: str, *timelines: int) -> None:
        self._changes.append(Change(self._period, kind, timelines))


def overlaps(first: Nodes, second: Nodes) -> Iterator[tuple[int, int, int, bool, bool]]:
    """The pairs of groups of which one lies mostly in the other, among the nodes that both labellings see.

    Each has the two labels, the nodes shared, and whether these are most of the first and most of the second.
    Those that share the most come first.
    """
    seen = (first != UNSEEN) & (second != UNSEEN)
    first, second = first[seen], second[seen]
    width = int(second.max(initial=0)) + 1
    cells, shared = np.unique(first.astype(np.int64) * width + second, return_counts=True)
    one, other = np.divmod(cells, width)
    of_first, of_second = 2 * shared > np.bincount(first)[one], 2 * shared > np.bincount(second)[other]
    pairs = np.flatnonzero((one > 0) & (other > 0) & (of_first | of_second))
    pairs = pairs[np.argsort(-shared[pairs], kind="stable")]
    return zip(*(column[pairs].tolist() for column in (one, other, shared, of_first, of_second)), strict=True)


def matched(
    people: Iterable[Nodes], labels: Iterable[Nodes], person_count: int
) -> tuple[list[Nodes], list[Change]]:
    """Each period's labels as the numbers of timelines, and the events.

    >>> everyone = [np.arange(5)] * 2
    >>> matched(everyone, [np.array([1, 1, 2, 2, 2]), np.array([1, 1, 1, 1, 1])], 5)[1]
    [Change(period=1, kind='merge', timelines=(1, 2))]
    """
    matcher = Matcher(person_count)
    timelines = [
        np.append(matcher.advance(present, own), UNSEEN).astype(np.int32)[own]
        for present, own in zip(people, labels, strict=True)
    ]
    return timelines, matcher.changes()


def members_by_label(labels: Nodes) -> dict[int, Nodes]:
    """The nodes of each group, in rising order."""
    nodes = np.flatnonzero(labels > 0).astype(np.int32)
    nodes = nodes[np.argsort(labels[nodes], kind="stable")]
    used, starts = np.unique(labels[nodes], return_index=True)
    return dict(zip(used.tolist(), np.split(nodes, starts[1:]), strict=False))
