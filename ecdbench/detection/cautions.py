"""What a reader must know before taking a valid set for an echo chamber."""

from operator import attrgetter

from ecdbench.core.model.chamber import Chamber
from ecdbench.core.text import counted, listed
from ecdbench.detection.result import Findings

# So many times more edges entering than lying inside are worth a remark.
MANY_ENTERING = 3
# A group that was trimmed to meet a threshold ends up within about this share of it.
NEAR_THRESHOLD = 0.01


def title_of(rank: int, chamber: Chamber) -> str:
    """The best set is the problem's chamber in any case. Further ones have to earn the name."""
    return f"Chamber {rank}" if rank == 1 or chamber.beyond_chance is not False else f"Set {rank}"


def tally(detection: Findings) -> str:
    """What was found, as the object of a sentence."""
    count, real = len(detection.chambers), sum(bool(each.beyond_chance) for each in detection.chambers)
    if count == real:
        return f"{counted(count, 'chamber')} beyond chance" if count else "no chamber"
    if count == 1:
        return "1 chamber that chance could explain"
    return f"{count} sets, of which {real or 'none'} {'are' if real > 1 else 'is'} beyond chance"


def cautions(chamber: Chamber) -> list[str]:
    """Whole sentences, the gravest first."""
    found = []
    if chamber.beyond_chance is False:
        found.append("Chance could explain it: it was not told apart from random edges or random opinions.")
    # An undirected edge inside counts from both of its ends, as it does in the isolation.
    inside = f"{chamber.internal:,} " + ("lie inside" if chamber.graph.directed else "stay inside")
    unit = "edges" if chamber.graph.directed else "of its members' links"
    if chamber.cut > chamber.internal:
        found.append(f"It leaks more than it keeps: {chamber.cut:,} {unit} leave, and {inside}.")
    if chamber.graph.directed and (chamber.entering or 0) > MANY_ENTERING * chamber.internal:
        found.append(f"Its members hear mostly from outside: {chamber.entering:,} edges enter, and {inside}.")
    if chamber.observed is not None and chamber.observed < chamber.size:
        found.append(
            f"Opinions were observed for {chamber.observed:,} of its {chamber.size:,} members. The others "
            "were filled in, and count for its spread and extremism but not against chance."
        )
    return found


def is_doubtful(chamber: Chamber) -> bool:
    return (
        not chamber.beyond_chance
        or max(chamber.cut, (chamber.entering or 0) / MANY_ENTERING) > chamber.internal
    )


def advice(detection: Findings) -> str | None:
    """What to try next, where the answer could mislead."""
    if detection.top == "all":
        return _threshold_advice(detection)
    if not any(map(is_doubtful, detection.chambers)):
        return None
    return "The most isolated set need not be a real chamber. --all looks for those that are beyond chance."


def _threshold_advice(detection: Findings) -> str | None:
    problem, numbered = detection.task.problem, list(enumerate(detection.chambers, start=1))
    limits = {
        "--max-spread": (problem.max_spread, attrgetter("spread")),
        "--min-extremism": (problem.min_extremism, attrgetter("extremism")),
    }
    reached = [
        f"{flag} {limit:g} ({'chambers' if ranks[1:] else 'chamber'} {listed(ranks)})"
        for flag, (limit, value_of) in limits.items()
        if (ranks := [str(n) for n, each in numbered if abs(value_of(each) - limit) < NEAR_THRESHOLD * limit])
    ]
    if not reached:
        return None
    return (
        f"A chamber that lies at a threshold may owe its size to it: {' and '.join(reached)}. "
        "Try other values before you compare sizes."
    )


def no_chamber_reason(detection: Findings) -> str:
    """Why there is none, as a clause."""
    miss = detection.nearest_miss
    if miss is not None:
        return f"the nearest miss is a set of {miss.size:,}: {', and '.join(map(str, miss.misses))}"
    if detection.top == "all":
        return "no group was found that meets the thresholds and is beyond chance"
    return f"{detection.method} proposed no set"
