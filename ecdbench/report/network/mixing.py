"""Who talks to whom: where the edges of each set lead."""

from dataclasses import dataclass

import numpy as np
from matplotlib.colors import LinearSegmentedColormap, to_hex

from ecdbench.core.model.spaces import Categories
from ecdbench.detection.wording.descriptions import Description
from ecdbench.detection.wording.flows import flows_between
from ecdbench.report.network.answer import Answer

MOST_SETS = 12
_SHADES = LinearSegmentedColormap.from_list("share", ["#ffffff", "#8fd0b8", "#00684c"])


@dataclass(frozen=True)
class Cell:
    amount: float
    share: float
    colour: str


@dataclass(frozen=True)
class Mixing:
    """``parts`` head the rows and the columns: sets, then names for the other nodes.

    ``overall`` is the share of all edges that leads to each part.
    """

    parts: list[Description | str]
    rows: list[list[Cell]]
    overall: list[float]


def mixing_of(answer: Answer) -> Mixing | None:
    """None unless there are two parts with edges."""
    shown = answer.sets[:MOST_SETS]
    if not isinstance(answer.network.space, Categories):
        shown.sort(key=lambda each: each.whole.mean_opinion)
    parts: list[Description | str] = [*shown, f"other {answer.noun}s", f"in no {answer.noun}"]
    part_of = np.full(len(answer.sets) + 1, len(shown), dtype=np.int32)
    part_of[[0, *(each.number for each in shown)]] = len(shown) + 1, *range(len(shown))
    flows = flows_between(answer.network.graph, part_of[answer.numbers], len(parts)).toarray()
    used = np.flatnonzero(flows.sum(axis=0) + flows.sum(axis=1))
    if len(used) < 2:
        return None
    flows = flows[np.ix_(used, used)]
    totals = flows.sum(axis=1, keepdims=True)
    shares, overall = flows / np.where(totals > 0, totals, 1), flows.sum(axis=0) / flows.sum()
    # From the share that random mixing gives to the whole, so that a large set is not dark for its size.
    excess = np.sqrt(np.maximum(shares - overall, 0) / np.maximum(1 - overall, 1e-9))
    rows = [
        [Cell(amount, share, to_hex(_SHADES(shade))) for amount, share, shade in zip(*row, strict=True)]
        for row in zip(flows.tolist(), shares.tolist(), excess.tolist(), strict=True)
    ]
    return Mixing([parts[part] for part in used], rows, overall.tolist())
