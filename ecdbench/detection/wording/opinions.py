"""What a set's members think, in a line."""

from collections.abc import Sequence

from ecdbench.core.model.chamber import Chamber
from ecdbench.core.model.network import Network
from ecdbench.core.model.spaces import Categories, Stance
from ecdbench.core.referee.task import Task
from ecdbench.core.text import listed, percent, printable, shortened

MOST_NAMED = 3
LONGEST_NAME = 40
LEAST_SHARE = 0.1
NEAR_ZERO = 0.1


def short_name(name: object) -> str:
    """A user's name for a topic or a category, fit for a sentence."""
    return shortened(printable(name), LONGEST_NAME)


def stances_of(task: Task, chamber: Chamber) -> tuple[Stance, ...]:
    """On each topic or category, the most marked first. With a single opinion there are none."""
    space = task.network.space
    return () if space is None else space.stances(chamber.nodes, task.problem)


def opinion_line(task: Task, chamber: Chamber, stances: Sequence[Stance]) -> str:
    space = task.network.space
    if space is None:
        return f"mean {chamber.mean_opinion:+z.2f}"
    if not stances:
        return "none observed"
    return _category_shares(stances) if isinstance(space, Categories) else _topic_line(stances)


def brief_opinions(network: Network, chamber: Chamber, stances: Sequence[Stance]) -> str:
    """For a cell of a table: the mean, the largest categories, or the topics that mark the set most."""
    if network.space is None:
        return f"{chamber.mean_opinion:+z.2f}"
    if isinstance(network.space, Categories):
        notable = [*stances[:1], *(each for each in stances[1:MOST_NAMED] if each.mean >= LEAST_SHARE)]
        return _category_shares(notable)
    notable = [each for each in stances if each.agrees and each.apart] or list(stances[:1])
    parts = [f"{short_name(each.name)} {each.mean:+z.2f}" for each in notable]
    return listed(parts, MOST_NAMED - 1) if parts else ""


def _category_shares(stances: Sequence[Stance]) -> str:
    parts = [f"{short_name(each.name)} {percent(each.mean)}" for each in stances[: MOST_NAMED + 1]]
    if len(stances) > len(parts):
        parts[-1] = (
            f"{len(stances) - MOST_NAMED:,} others {percent(sum(s.mean for s in stances[MOST_NAMED:]))}"
        )
    return ", ".join(parts)


def _topic_line(stances: Sequence[Stance]) -> str:
    """
    >>> _topic_line([Stance("tax", 0.8, 0, 9, True, True), Stance("war", 0.1, 0, 9, True, False)])
    'agree and stand apart on tax (+0.80); merely agree on war (+0.10)'
    """
    kinds = {
        "agree and stand apart on": [each for each in stances if each.agrees and each.apart],
        "stand apart without agreeing on": [each for each in stances if each.apart and not each.agrees],
        "merely agree on": [each for each in stances if each.agrees and not each.apart],
    }
    if not any(each.apart for each in stances):
        return f"stand apart on no single opinion, and differ most on {_with_means(stances[:MOST_NAMED])}"
    return "; ".join(f"{words} {_with_means(chosen)}" for words, chosen in kinds.items() if chosen)


def _with_means(stances: Sequence[Stance]) -> str:
    """Everyone's mean is given too, unless it is about 0."""
    parts = []
    for each in stances:
        everyone = f", everyone {each.overall:+.2f}" if abs(each.overall) >= NEAR_ZERO else ""
        parts.append(f"{short_name(each.name)} ({each.mean:+z.2f}{everyone})")
    return listed(parts, MOST_NAMED)
