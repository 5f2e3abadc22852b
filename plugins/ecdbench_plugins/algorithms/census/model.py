"""The one objective: how likely the ties and the observed answers are, given a partition into blocks.

Block 0 is special. Its nodes belong nowhere: they link at random and answer as everyone does.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse
from scipy.special import gammaln, kl_div, xlogy

from ecdbench import Floats, Nodes, Ties
from ecdbench_plugins.algorithms.census.answers import Answers

# A block's own shares of the answers are drawn around everyone's, with the weight of this many answers.
PRIOR_ANSWERS = 3.0


@dataclass(frozen=True)
class Tally:
    """For each of several sets: its nodes, their ties' strength, the strength inside, and their answers."""

    size: Floats
    volume: Floats
    inner: Floats  # A tie counts once here, and at both ends in the volume.
    answers: Floats

    def __getitem__(self, sets: Any) -> "Tally":
        return Tally(self.size[sets], self.volume[sets], self.inner[sets], self.answers[sets])

    def plus(self, other: "Tally", between: Floats) -> "Tally":
        """The unions with disjoint sets, to which ties of strength ``between`` lead."""
        inner = self.inner + other.inner + between
        return Tally(self.size + other.size, self.volume + other.volume, inner, self.answers + other.answers)

    def minus(self, part: "Tally", between: Floats) -> "Tally":
        """What is left without a part of each."""
        inner = np.maximum(self.inner - part.inner - between, 0)
        return Tally(self.size - part.size, self.volume - part.volume, inner, self.answers - part.answers)


class Model:
    """A network's ties and answers, and the terms of the objective in nats."""

    def __init__(self, ties: Ties, answers: Answers) -> None:
        self.ties, self.answers, self.shares = ties, answers, answers.shares
        self.total = float(ties.volumes.sum())
        self.prior = PRIOR_ANSWERS * self.shares
        # What it costs to state one more rate.
        self.price = math.log(self.total) / 2

    def tally(self, labels: Nodes, inside: Floats | None = None) -> Tally:
        inner = np.bincount(labels, self.ties.inside(labels) if inside is None else inside) / 2
        sizes, volumes = np.bincount(labels).astype(float), np.bincount(labels, self.ties.volumes)
        return Tally(sizes, volumes.astype(float), inner, self.answer_counts(labels))

    def answer_counts(self, labels: Nodes, weights: Floats | None = None) -> Floats:
        """A row for each label, and a column for each observed answer."""
        count, width = int(labels.max()) + 1, len(self.shares) + 1
        counts = np.bincount(labels.astype(np.intp) * width + self.answers.of_node, weights, count * width)
        return counts.reshape(count, width)[:, :-1].astype(float)

    def expected(self, volume: Floats, other_volume: Floats) -> Floats:
        """The strength between two sets that their degrees alone give."""
        return np.maximum(volume * other_volume / self.total, 1e-12)

    def own_answers(self, answers: Floats) -> Floats:
        """The log odds that each set has shares of its own, of any shape, against everyone's shares."""
        own = (gammaln(answers + self.prior) - gammaln(self.prior)).sum(axis=1)
        own -= gammaln(answers.sum(axis=1) + PRIOR_ANSWERS) - gammaln(PRIOR_ANSWERS)
        return own - answers @ np.log(self.shares)  # type: ignore[no-any-return]

    def answer_score(self, answers: Floats) -> Floats:
        return np.logaddexp(self.own_answers(answers), 0) - math.log(2)

    def score(self, sets: Tally, background: float) -> Floats:
        """What each set adds as a block, where ties between blocks occur at the rate ``background``."""
        edges = surplus(sets.inner, background * self.expected(sets.volume, sets.volume) / 2)
        naming = xlogy(sets.size, sets.size / len(self.ties.nodes))
        return edges + naming + self.answer_score(sets.answers) - self.price * (sets.size > 0)  # type: ignore[no-any-return]


def surplus(seen: Floats, expected: Floats) -> Floats:
    """The Poisson log-likelihood that a rate of their own gains for counts above what was expected."""
    return np.where(seen > expected, kl_div(seen, expected), 0.0)


class Partition:
    """A block for each node, with the rates that fit it best."""

    def __init__(self, model: Model, labels: Nodes) -> None:
        self.model, self.labels = model, labels
        self.inside = model.ties.inside(labels)
        self.blocks = blocks = model.tally(labels, self.inside)
        self.expected = model.expected(blocks.volume, blocks.volume) / 2
        placed = blocks.volume[1:].sum()
        # Ties that touch block 0 are neither within blocks nor between them.
        self.between = max((placed - blocks.volume[0]) / 2 + blocks.inner[0] - blocks.inner[1:].sum(), 0)
        self.expected_between = max(placed**2 / model.total / 2 - self.expected[1:].sum(), 0)
        self.background = min((self.between + 1) / (self.expected_between + 1), 1.0)

    @classmethod
    def of(cls, model: Model, labels: Nodes) -> "Partition":
        """With its blocks numbered anew, so that only block 0 can be empty."""
        used = np.bincount(labels) > 0
        used[0] = True
        return cls(model, (np.cumsum(used, dtype=np.int32) - 1)[labels])

    @cached_property
    def objective(self) -> float:
        """The log-likelihood, against a network with no block at all."""
        model, nowhere = self.model, self.blocks.size[0]
        ties, expected = (
            self.between + self.blocks.inner[1:].sum(),
            self.expected_between + self.expected[1:].sum(),
        )
        at_background = ties * math.log(self.background) + expected * (1 - self.background)
        blocks = model.score(self.blocks[1:], self.background).sum()
        return float(at_background + blocks + xlogy(nowhere, nowhere / len(self.labels)))

    @property
    def dispersion(self) -> float:
        """How much members differ in the share of their ties that stay inside, as a beta-binomial's ρ."""
        shares = (2 * self.blocks.inner / self.blocks.volume.clip(1e-9))[self.labels]
        degrees, counted = self.model.ties.volumes, (self.labels > 0) & (shares > 0) & (shares < 1)
        excess = (self.inside - degrees * shares) ** 2 / (degrees * shares * (1 - shares)).clip(1e-9) - 1
        return float(np.clip(excess @ counted / max((degrees - 1) @ counted, 1), 0, 1))

    @cached_property
    def full_objective(self) -> float:
        """The objective, with a rate of their own for the pairs of blocks where that pays."""
        pairs, volumes = sparse.triu(self.ties_between[1:, 1:], 1), self.blocks.volume[1:]
        expected = self.background * self.model.expected(volumes[pairs.row], volumes[pairs.col])
        return self.objective + float(np.maximum(kl_div(pairs.data, expected) - self.model.price, 0).sum())

    @cached_property
    def ties_between(self) -> Any:
        """A sparse matrix of the strength from each block to each other one."""
        return self.model.ties.between(self.labels)

    def sums_between(self, factors: Any) -> Any:
        """The same, with each tie multiplied by a factor for the node that it leaves."""
        ties, count = self.model.ties, len(self.labels)
        blocks = len(self.blocks.size)
        reached = sparse.csr_array(
            (ties.strengths, self.labels[ties.others], ties.start), shape=(count, blocks)
        )
        members = (
            np.ones(count, dtype=np.float32) * factors,
            self.labels,
            np.arange(count + 1, dtype=np.int32),
        )
        return sparse.csc_array(members, shape=(blocks, count)).tocsr() @ reached
