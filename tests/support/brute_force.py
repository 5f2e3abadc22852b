"""The optimum of a tiny task, by trying every set against the definitions."""

import numpy as np
from hypothesis import strategies as st

from ecdbench_plugins.metrics.conductance import Conductance
from ecdbench_plugins.metrics.mad import MeanAbsoluteDeviation
from ecdbench_plugins.metrics.ratio import Ratio
from ecdbench_plugins.metrics.variance import Variance
from tests.support.networks import networks, task_for


@st.composite
def tasks(draw, min_nodes=1, max_nodes=12):
    """Tasks that vary every field of the problem, both metrics, and the available nodes."""
    network = draw(networks(min_nodes, max_nodes))
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    min_size = int(rng.integers(1, 5))
    absolute = rng.random() < 0.5
    return task_for(
        network,
        MeanAbsoluteDeviation() if absolute else Variance(),
        Ratio() if rng.random() < 0.5 else Conductance(),
        rng.random(network.graph.node_count) < 0.8 if rng.random() < 0.2 else None,
        max_spread=float(rng.choice([0, 0.25, 0.25, 0.35, 0.5])) ** (1 if absolute else 2),
        min_extremism=float(rng.choice([0, 0.1, 0.25])),
        min_size=min_size,
        max_size=min_size + int(rng.integers(4)) if rng.random() < 0.3 else None,
        connected=bool(rng.random() < 0.6),
    )


def least_isolation(task):
    """The least isolation of a valid set, and infinity without one."""
    problem, opinions = task.problem, task.network.opinions
    adjacency, count = task.network.graph.to_scipy().toarray(), len(opinions)
    sets = np.arange(1, 2**count)[:, None] >> np.arange(count) & 1
    sizes = sets.sum(axis=1)
    means = sets @ opinions / sizes
    power = 2 if isinstance(task.homogeneity, Variance) else 1
    spreads = (sets * np.abs(opinions - means[:, None]) ** power).sum(axis=1) / sizes
    internal, cut = (sets @ adjacency * sets).sum(axis=1), (sets @ adjacency * (1 - sets)).sum(axis=1)

    valid = (internal > 0) & (sizes >= problem.min_size) & (sizes <= (problem.max_size or count))
    valid &= spreads <= problem.max_spread + 1e-10
    valid &= np.abs(means - opinions.mean()) >= problem.min_extremism - 1e-10
    if task.available is not None:
        valid &= sets @ ~task.available == 0
    if problem.connected:
        reached = np.eye(count)[sets.argmax(axis=1)]
        for _ in range(count):
            reached = sets * (reached @ (adjacency + adjacency.T + np.eye(count)) > 0)
        valid &= reached.sum(axis=1) == sizes
    divisor = internal if isinstance(task.isolation, Ratio) else internal + cut
    return (cut[valid] / divisor[valid]).min(initial=np.inf)


def contested_tasks():
    """Those of ``tasks`` that have a chamber, but none that is closed."""
    return tasks(min_nodes=8).filter(lambda task: 0 < least_isolation(task) < np.inf)


def best_isolation(task, candidates):
    """The same over ``candidates``, each judged whole."""
    verdicts = [task.judge(getattr(candidate, "nodes", candidate)) for candidate in candidates]
    return min((verdict.isolation for verdict in verdicts if verdict.valid), default=np.inf)
