"""An answer with given groups, so that a test of the output depends on no search."""

from dataclasses import replace

import numpy as np

from ecdbench import Detection
from ecdbench.core.model.chamber import LikeMindedGroup
from tests.support.networks import task_for


def grouped(network, sets, gradual=False, **problem):
    """``sets`` are pairs of a group's nodes and its core's, or None. Probabilities fall from 1 to 0.5."""
    task, groups, chambers = task_for(network, **problem), [], []
    for nodes, core in sets:
        tested = {"evidence": 20.0, "beyond_chance": True}
        whole = replace(task.judge(nodes), **tested, probabilities=np.linspace(1, 0.5, len(nodes)))
        position = None if core is None else len(chambers)
        groups.append(LikeMindedGroup(**vars(whole), chamber=position, gradual=gradual))
        if core is not None:
            probabilities = whole.probabilities[np.isin(whole.nodes, core)]
            chambers.append(replace(task.judge(core), **tested, misses=(), probabilities=probabilities))
    blank = {"nearest_miss": None, "significance": None, "notes": {}, "load_seconds": 0, "detect_seconds": 0}
    return Detection(
        method="given", chambers=tuple(chambers), groups=tuple(groups), task=task, top="all", **blank
    )
