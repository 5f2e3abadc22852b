"""Turning what a component returned into arrays, or saying why it is nonsense."""

from collections.abc import Iterable
from contextlib import suppress
from itertools import islice
from typing import Any

import numpy as np

from ecdbench.core.compute import kernel
from ecdbench.core.errors import ContractError
from ecdbench.core.model.arrays import Floats, Nodes, read_only
from ecdbench.core.model.group import blank_marks


def node_array(answer: Any, node_count: int, limit: int | None = None) -> Nodes:
    """The first ``limit`` items of ``answer`` as distinct node numbers."""
    if not isinstance(answer, Iterable) or isinstance(answer, str | bytes):
        raise ContractError(f"expected a collection of node numbers, got {answer!r:.60}")
    if not isinstance(answer, np.ndarray):
        # One more than the graph holds is enough to expose an endless answer.
        items = list(islice(answer, node_count + 1 if limit is None else limit))
        try:
            answer = np.array(items)
        except ValueError:
            raise ContractError(f"expected node numbers, got {items!r:.60}") from None
    if answer.size == 0:
        return read_only([], np.int32)
    if answer.ndim != 1 or answer.dtype.kind not in "iu":
        raise ContractError(
            f"expected a flat collection of node numbers, got {answer.dtype} of shape {answer.shape}"
        )
    numbers = answer[:limit].astype(np.int64)
    faulty = _first_fault(numbers, node_count, blank_marks(node_count))
    if faulty >= 0:
        node = numbers[faulty]
        fault = (
            "is listed twice" if 0 <= node < node_count else f"is not among the nodes 0 to {node_count - 1}"
        )
        raise ContractError(f"node {node} {fault}")
    return read_only(numbers, np.int32)


def score_array(answer: Any, node_count: int) -> Floats:
    """``answer`` as one finite number a node."""
    try:
        scores = read_only(answer, np.float64)
    except (TypeError, ValueError):
        raise ContractError(f"expected an array of scores, got {answer!r:.60}") from None
    if scores.shape != (node_count,):
        raise ContractError(f"expected one score for each of {node_count} nodes, got shape {scores.shape}")
    if not np.isfinite(scores).all():
        node = int(np.flatnonzero(~np.isfinite(scores))[0])
        raise ContractError(f"the score of node {node} is {scores[node]}")
    return scores


def probability_array(answer: Any, size: int) -> Floats:
    """``answer`` as one number from 0 to 1 for each member of a set."""
    with suppress(TypeError, ValueError):
        probabilities = read_only(answer, np.float64)
        if probabilities.shape == (size,) and ((probabilities >= 0) & (probabilities <= 1)).all():
            return probabilities
    raise ContractError(f"expected a probability from 0 to 1 for each of {size} nodes, got {answer!r:.60}")


@kernel
def _first_fault(numbers: Any, node_count: int, seen: Nodes) -> int:
    """The position of the first number that is out of range or repeated, or −1."""
    checked = 0
    while checked < len(numbers) and 0 <= numbers[checked] < node_count and not seen[numbers[checked]]:
        seen[numbers[checked]] = 1
        checked += 1
    for position in range(checked):
        seen[numbers[position]] = 0
    return checked if checked < len(numbers) else -1
