"""The two questions put to HiGHS, through SciPy."""

import ctypes
import time
from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from ecdbench import Floats, Nodes

SOLVED, INFEASIBLE = 0, 2


class Rows(NamedTuple):
    """The inequalities ``matrix @ variables <= limits``."""

    matrix: Any
    limits: Floats


class Undecided(Exception):
    """The solver ran out of time, or failed, without a solution or a proof that there is none."""


def best_set(gains: Floats, rows: Sequence[Rows], node_count: int, deadline: float) -> Nodes | None:
    """The members in a solution of high gain, or None when the rows have no solution."""
    matrix, limits = _stacked(rows)
    whole = np.arange(len(gains)) < node_count
    result = _maximise(gains, [LinearConstraint(matrix, ub=limits)], Bounds(0, 1), whole, deadline)
    if result.status == INFEASIBLE:
        return None
    if result.x is None:
        raise Undecided
    return np.flatnonzero(result.x[:node_count] > 0.5).astype(np.int32)


def greatest_share(internal: Floats, volume: Floats, rows: Sequence[Rows], deadline: float) -> float:
    """The most that internal/volume can be with fractional members; 0 when the rows have no solution.

    All variables are scaled by a further one, so that the volume is fixed (Charnes and Cooper).
    """
    matrix, limits = _stacked([*rows, Rows(sparse.eye_array(len(volume)), np.ones(len(volume)))])
    total = max(float(volume.sum()), 1.0)
    constraints = [
        LinearConstraint(sparse.hstack([matrix, -limits[:, None]]), ub=0),
        LinearConstraint(np.append(volume, 0), total, total),
    ]
    result = _maximise(np.append(internal, 0), constraints, Bounds(0, np.inf), None, deadline)
    if result.status == INFEASIBLE:
        return 0.0
    # HiGHS gives up on some borderline programs. The proof then does without this bound.
    return -float(result.fun) / total if result.status == SOLVED else 1.0


def _stacked(rows: Sequence[Rows]) -> Rows:
    matrices, limits = zip(*rows, strict=True)
    return Rows(sparse.vstack(matrices), np.concatenate(limits))


def _maximise(gains: Floats, constraints: Any, bounds: Any, whole: Any, deadline: float) -> Any:
    seconds = deadline - time.monotonic()
    if seconds <= 0:
        raise Undecided
    options = {"time_limit": seconds, "mip_rel_gap": 0.5}
    result = milp(-gains, constraints=constraints, bounds=bounds, integrality=whole, options=options)
    # HiGHS now and then prints from C. Left in C's buffer, that would outlast the command line's
    # diversion of standard output, and land in the JSON.
    with suppress(OSError, TypeError):  # Windows has no handle on the running program.
        ctypes.CDLL(None).fflush(None)
    return result
