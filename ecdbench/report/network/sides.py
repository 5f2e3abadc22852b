"""How much of each side of the debate, or of each category, lives in a group or a chamber."""

from dataclasses import dataclass

import numpy as np

from ecdbench.core.model.spaces import Categories, Topics
from ecdbench.detection.wording.opinions import short_name
from ecdbench.report.network.answer import Answer
from ecdbench.report.network.colours import NAMED, OPINION_COLOURS


@dataclass(frozen=True)
class Side:
    """``parts`` counts, by a set's number, the side's nodes in its chamber and those in the rest of it."""

    name: str
    colour: str
    size: int
    unlinked: int
    parts: dict[int, tuple[int, int]]

    @property
    def enclosed(self) -> int:
        return sum(core for core, _ in self.parts.values())

    @property
    def grouped(self) -> int:
        return sum(map(sum, self.parts.values()))


def sides_of(answer: Answer) -> list[Side]:
    """The largest categories, or the two signs, by observed opinions. Several opinions have no sides."""
    network = answer.network
    space = network.space
    if isinstance(space, Topics):
        return []
    if isinstance(space, Categories):
        labels, colours = space.codes, answer.colours.colours
        largest = np.argsort(-space.counts(slice(None)), kind="stable")[: len(NAMED)].tolist()
        kinds = [(code, short_name(space.names[code]), colours[code]) for code in largest]
    else:
        labels = np.sign(network.opinions).astype(np.int32)
        kinds = [(-1, "negative side", OPINION_COLOURS[0]), (1, "positive side", OPINION_COLOURS[-1])]
    sides = []
    for label, name, colour in kinds:
        on_side = labels == label if network.observed is None else (labels == label) & network.observed
        rims, cores = (
            np.bincount(answer.numbers[on_side & (answer.levels == level)], minlength=len(answer.sets) + 1)
            for level in (1, 2)
        )
        parts = {
            number: (int(cores[number]), int(rims[number]))
            for number in np.flatnonzero(cores + rims).tolist()
        }
        sides.append(Side(name, colour, int(on_side.sum()), int((on_side & ~answer.linked).sum()), parts))
    return [side for side in sides if side.size]
