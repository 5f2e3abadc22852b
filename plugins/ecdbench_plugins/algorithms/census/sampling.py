"""Gibbs sampling of each node's block, with the rates fitted anew after every sweep."""

import math
from typing import Any

import numpy as np
from numpy.random import Generator
from scipy.special import expit

from ecdbench import Floats, Nodes, kernel
from ecdbench_plugins.algorithms.census.model import PRIOR_ANSWERS, Partition

# Where a sweep moves a smaller share of the nodes than this, further ones would tell nothing new.
AT_REST = 0.001
# A block with this share of the nodes is open to a node without a tie to it. Else nodes drift to block 0.
OPEN_SHARE = 0.1


def settled(partition: Partition, sweeps: int, rng: Generator) -> Partition:
    """Sampling lets blocks without support dissolve. Then each node takes its likeliest block."""
    for sweep in range(sweeps):
        labels, _ = swept(partition, rng if sweep < sweeps - 1 else None, partition.labels)
        moved, partition = np.mean(labels != partition.labels), Partition.of(partition.model, labels)
        if moved < AT_REST:
            break
    return partition


def memberships(partition: Partition, sweeps: int, rng: Generator) -> tuple[Nodes, Floats]:
    """Each node's most frequent block in the samples, and its probability in as many further ones."""
    leading, lead = partition.labels.copy(), np.ones(len(partition.labels))
    probabilities = np.zeros(len(leading))
    for sweep in range(2 * sweeps):
        labels, chances = swept(partition, rng, leading)
        if sweep == 0 and chances.mean() > 1 - AT_REST:
            return leading, chances
        partition = Partition(partition.model, labels)
        if sweep < sweeps:  # A majority vote in one pass (Boyer and Moore).
            leading = np.where(lead == 0, labels, leading)
            lead += np.where(leading == labels, 1, -1)
        else:
            probabilities += chances
    return leading, np.minimum(probabilities / sweeps, 1)


def swept(partition: Partition, rng: Generator | None, asked: Nodes) -> tuple[Nodes, Floats]:
    """A new block for each node, the likeliest without ``rng``; and the chance of its ``asked`` one."""
    model, blocks, ties = partition.model, partition.blocks, partition.model.ties
    rates = np.maximum(blocks.inner / partition.expected, partition.background)
    labels, chances, count = partition.labels.copy(), np.zeros(len(asked)), len(rates)
    _sweep(
        ties.start,
        ties.others,
        ties.strengths,
        model.answers.of_node,
        labels,
        blocks.volume.copy(),
        np.log(rates / partition.background),
        (rates - partition.background) / model.total,
        partition.background,
        partition.dispersion,
        _priors(partition),
        np.union1d(0, np.flatnonzero(blocks.size > OPEN_SHARE * len(labels))),
        np.full(len(labels), -1.0) if rng is None else rng.random(len(labels)),
        asked,
        chances,
        np.zeros(count),
        np.empty(count + 1, dtype=np.int32),
        np.empty(count + 1),
    )
    return labels, chances


def _priors(partition: Partition) -> Floats:
    """For an outsider and for a member, each block's size times how much likelier it makes each answer."""
    model, blocks = partition.model, partition.blocks
    own = expit(model.own_answers(blocks.answers))[:, None]
    own[0] = 0
    priors = np.ones((2, len(own), len(model.shares) + 1))
    for member, table in enumerate(priors):  # A member is no evidence for itself.
        counts = np.maximum(blocks.answers - member, 0) + model.prior
        shares = counts / (np.maximum(blocks.answers.sum(axis=1, keepdims=True) - member, 0) + PRIOR_ANSWERS)
        table[:, :-1] = own * shares / model.shares + 1 - own
        table *= np.maximum(blocks.size - member, 0)[:, None]
    priors[:, 0] += 1
    return priors


@kernel
def _sweep(
    start: Nodes,
    others: Nodes,
    strengths: Any,
    answers: Nodes,
    labels: Nodes,
    volumes: Floats,
    gains: Floats,
    costs: Floats,
    background: float,
    dispersion: float,
    priors: Floats,
    always: Any,
    draws: Floats,
    asked: Nodes,
    chances: Floats,
    pull: Floats,
    met: Nodes,
    odds: Floats,
) -> None:
    """The choices are ``always``, from block 0 on, and the neighbours' blocks. Others only take chances."""
    total, ln_background = 0.0, math.log(background)
    for volume in volumes:
        total += volume
    for node in range(len(labels)):
        own, answer, degree, count = labels[node], answers[node], 0.0, len(always)
        for place in range(count):
            met[place], pull[always[place]] = always[place], 1e-30
        for edge in range(np.uint32(start[node]), np.uint32(start[node + 1])):
            label = np.uint32(labels[np.uint32(others[edge])])
            met[np.uint32(count)] = label
            count += pull[label] == 0
            pull[label] += strengths[edge]
            degree += strengths[edge]
        volumes[own] -= degree
        placed = 1 - (volumes[0] + degree) / total
        # Where members differ, a hub's thousand ties are not a thousand independent signs.
        worth = 1 / (1 + dispersion * max(degree - 1, 0))
        elsewhere = -worth * degree * placed * (1 - background)
        nowhere = elsewhere + worth * (pull[0] - degree) * ln_background
        most, unmet = nowhere, len(labels) - priors[0, 0, answer]
        for place in range(1, count):
            label = met[place]
            odds[place] = worth * (pull[label] * gains[label] - degree * volumes[label] * costs[label])
            most, pull[label] = max(most, odds[place]), 0
        best, mass = 0, 0.0
        for place in range(1, count):
            prior = priors[int(met[place] == own), met[place], answer]
            unmet -= prior
            odds[place] = prior * math.exp(odds[place] - most) if odds[place] > most - 30 else 0.0
        odds[0] = priors[int(own == 0), 0, answer] * math.exp(nowhere - most)
        unmet = max(unmet, 0) * math.exp(elsewhere - most) + 1e-300
        for place in range(count):
            mass += odds[place]
            best = place if odds[place] > odds[best] else best
        left = draws[node] * mass
        for place in range(count):
            if met[place] == asked[node]:
                chances[node] = odds[place] / (mass + unmet)
            if 0 <= left < odds[place]:
                best = place
            left -= odds[place]
        labels[node] = met[best]
        volumes[met[best]] += degree
