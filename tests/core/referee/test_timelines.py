import numpy as np
import pytest

from ecdbench.core.referee.timelines import matched


def history(*periods):
    """A letter for each person's group, a dot outside any, and a space for someone who is away."""
    labels = [np.array([" .abcd".index(mark) - 1 for mark in period], dtype=np.int32) for period in periods]
    count = len(periods[0])
    timelines, changes = matched([np.arange(count)] * len(periods), labels, count)
    spelled = ["".join(" .1234"[number + 1] for number in own) for own in timelines]
    return spelled, [(change.period, change.kind, *change.timelines) for change in changes]


@pytest.mark.parametrize(
    ("periods", "last", "events"),
    [
        (["aaabbbb", "bbbaaaa"], "2221111", []),
        (["aaaa    ", "  aaaa  ", "    aaaa"], "    1111", []),
        (["aa......", "aaaaaaaa"], "11111111", []),
        (["aaabbbb", "aaaaaaa"], "1111111", [(1, "merge", 1, 2)]),
        (["aaaaaaa", "aaabbbb"], "2221111", [(1, "split", 1, 2)]),
        (["aaaaaaa", "aabbbcc"], "2211133", [(1, "split", 1, 2), (1, "split", 1, 3)]),
        (["aaa...", "...aaa"], "...222", [(1, "birth", 2), (1, "death", 1)]),
        (["aaa...", "......", "   ...", "aaa..."], "111...", [(3, "return", 1)]),
        (["aaabbbb", "...bbbb", "bbbbbbb"], "1111111", [(1, "death", 2)]),
        (["aa......", "........", "aaaaaaaa"], "22222222", [(1, "death", 1), (2, "birth", 2)]),
        (["aaaabbbbb", "   bbbbbb"], "   111111", [(1, "death", 2)]),
        (["aaabbbb", " bbbbbb", "b....bb"], "1....11", [(1, "merge", 1, 2)]),
    ],
)
def test_events(periods, last, events):
    spelled, found = history(*periods)
    assert (spelled[-1], found) == (last, events)
