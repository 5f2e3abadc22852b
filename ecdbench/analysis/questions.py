"""What a run was asked, and so what its answer is judged and shown by."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass

from ecdbench.analysis import quantities as known
from ecdbench.analysis.cell import Known
from ecdbench.analysis.quantities import Quantity


@dataclass(frozen=True, eq=False)
class Question:
    """All that a report needs to know of a question. The instances of a ranking share one."""

    ranked_by: tuple[Quantity, ...]  # the first that every instance gives, or else the last
    accuracy: tuple[Quantity, ...]  # means beside the ranking, where the truth is known
    typical: tuple[Quantity, ...]  # medians beside the ranking
    findings: tuple[Quantity, ...]  # medians in a table of what the methods found
    shown: tuple[Quantity, ...]  # for each method on each instance
    allows_none: bool  # whether finding nothing can be the right answer

    def judges(self, quantity: Quantity, truth: Known) -> bool:
        """Whether more or less of it can speak for a method on such an instance."""
        return not (quantity.rewards_finding and self.allows_none and truth is Known.NO_CHAMBER)


MOST_ISOLATED = Question(
    ranked_by=(known.ISOLATION,),
    accuracy=(known.F1, known.RECALL),
    typical=(known.ISOLATION, known.SIZE),
    findings=(),
    shown=(known.ISOLATION, known.SIZE, known.SUCCESS, known.CAPPED, known.F1, known.FALSE_ALARMS),
    allows_none=False,
)
_BOTH_LEVELS = (known.GROUP_F1, known.GROUP_RECALL, known.ANSWER_F1, known.ANSWER_RECALL)
_OF_A_SERIES = (known.TIMELINE_F1, known.EVENT_F1)
WHICH_CHAMBERS = Question(
    ranked_by=(known.TIMELINE_F1, known.ANSWER_F1, known.EVIDENCE, known.ISOLATION),
    accuracy=(*_OF_A_SERIES, *_BOTH_LEVELS),
    typical=(),
    findings=(known.GROUPS, known.CHAMBERS, known.COVERAGE),
    shown=(
        *(*_OF_A_SERIES, *_BOTH_LEVELS, known.FALSE_ALARMS, known.EVIDENCE),
        *(known.GROUPS, known.CHAMBERS, known.COVERAGE, known.ISOLATION, known.SIZE),
    ),
    allows_none=True,
)


def question_of(settings: Mapping[str, Hashable]) -> Question:
    return MOST_ISOLATED if settings["top"] == 1 else WHICH_CHAMBERS
