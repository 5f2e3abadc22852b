from itertools import combinations

import numpy as np
import pytest
from numpy.random import default_rng

from ecdbench import Graph, Network
from ecdbench_plugins.detectors.echogae import EchoGae
from ecdbench_plugins.detectors.qpeeling import QPeeling
from ecdbench_plugins.detectors.seda import Seda
from tests.support.networks import task_for


@pytest.mark.parametrize("detector", [Seda(), EchoGae(), QPeeling()], ids=lambda d: type(d).__name__)
def test_a_later_search_sees_only_the_nodes_left(detector):
    pairs = [*combinations(range(6), 2), *combinations(range(6, 10), 2), (0, 6)]
    network = Network(Graph.from_edges(*zip(*pairs, strict=True)), np.ones(10))
    found = detector.detect(task_for(network, available=np.arange(10) >= 6), default_rng(0))
    assert list(map(sorted, found)) == [[6, 7, 8, 9]]
    assert detector.detect(task_for(network, available=np.zeros(10, dtype=bool)), default_rng(0)) == []
