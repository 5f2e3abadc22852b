"""The colour of each node and set: by opinion, by category, or with several opinions by set."""

from collections.abc import Sequence

import numpy as np
from matplotlib.colors import LinearSegmentedColormap, to_hex, to_rgb

from ecdbench.core.model.arrays import Nodes
from ecdbench.core.model.network import Network
from ecdbench.core.model.spaces import Categories, Topics
from ecdbench.detection.wording.descriptions import Description
from ecdbench.detection.wording.opinions import short_name

# From −1 to 1. Blue against orange survives colour blindness, and names no party.
OPINION_COLOURS = ("#14538f", "#6fa9d4", "#eceae4", "#f0a860", "#bf4b00")
# Okabe and Ito's six, then four of Tol's, which readers with colour blindness also tell apart.
DISTINCT = ("#0072b2", "#d55e00", "#009e73", "#e6b800", "#cc79a7", "#56b4e9")
FURTHER = ("#332288", "#882255", "#999933", "#7fd1c0")
NAMED = DISTINCT + FURTHER
# A party that is called Green would be misread in any other colour.
BY_WORD = dict(zip(("blue", "red", "green", "yellow", "pink"), DISTINCT, strict=False))
OTHER, NONE = "#737c8c", "#d3d7de"
_SCALE = LinearSegmentedColormap.from_list("opinion", OPINION_COLOURS, N=255)


class Colouring:
    """``key`` names each colour. It is empty where colours follow the scale of opinions."""

    def __init__(self, network: Network, sets: Sequence[Description], numbers: Nodes) -> None:
        self.network = network
        self.key: list[tuple[str, str]] = []
        self._classes: Nodes | None = None
        space = network.space
        if isinstance(space, Categories):
            self.by = "category"
            counts = space.counts(slice(None))
            order = np.argsort(-counts, kind="stable")[: np.count_nonzero(counts)].tolist()
            names = {code: short_name(space.names[code]) for code in order}
            self._assign(space.codes, names, len(counts), "other categories", "unknown")
        elif isinstance(space, Topics) and sets:
            self.by = noun_of(sets)
            names = {each.number - 1: each.title for each in sets}
            self._assign(numbers - 1, names, len(sets), f"other {self.by}s", f"in no {self.by}")
        else:
            self.by = "opinion" if space is None else "the main axis of the opinions"

    def _assign(self, classes: Nodes, names: dict[int, str], count: int, further: str, none: str) -> None:
        self._classes, self.colours = classes, [OTHER] * count + [NONE]
        shown = list(names.items())[: len(NAMED)]
        owners = {
            BY_WORD[word]: code for code, name in shown if (word := name.lower().rstrip("s")) in BY_WORD
        }
        claimed = {code: colour for colour, code in owners.items()}
        free = (colour for colour in NAMED if colour not in owners)
        for code, name in shown:
            self.colours[code] = claimed.get(code) or next(free)
            self.key.append((name, self.colours[code]))
        if len(names) > len(NAMED):
            self.key.append((further, OTHER))
        if (classes < 0).any():
            self.key.append((none, NONE))

    def of_node(self, node: int) -> str:
        if self._classes is None:
            return opinion_colour(self.network.opinions[node])
        return self.colours[int(self._classes[node])]

    def of_nodes(self, nodes: Nodes) -> str:
        """That of their mean opinion, or the commonest among them."""
        if self._classes is None:
            return opinion_colour(self.network.opinions[nodes].mean())
        counts = np.bincount(self._classes[nodes] + 1, minlength=2)[1:]
        return self.colours[counts.argmax()] if counts.any() else NONE


def noun_of(sets: Sequence[Description]) -> str:
    """What the page calls its sets."""
    if sets and sets[0].is_group:
        return "group"
    return "chamber" if all(each.title.startswith("Chamber") for each in sets) else "set"


def opinion_colour(opinion: float) -> str:
    return to_hex(_SCALE((float(opinion) + 1) / 2))


def ink_on(colour: str) -> str:
    """The colour of text that is legible on this one."""
    return "#fff" if np.dot(to_rgb(colour), (0.299, 0.587, 0.114)) < 0.55 else "#1d2430"
