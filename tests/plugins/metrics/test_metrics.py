import numpy as np
import pytest
from hypothesis import given

from ecdbench import Group
from ecdbench_plugins.metrics.conductance import Conductance
from ecdbench_plugins.metrics.mad import MeanAbsoluteDeviation
from ecdbench_plugins.metrics.ratio import Ratio
from ecdbench_plugins.metrics.variance import Variance
from tests.support.networks import networks
from tests.support.plain_jecho import PlainNetwork

METRICS = {
    "variance": Variance(),
    "mad": MeanAbsoluteDeviation(),
    "ratio": Ratio(),
    "conductance": Conductance(),
}


@pytest.mark.parametrize("name", METRICS)
@given(network=networks())
def test_both_forms_equal_the_definition_on_every_prefix(name, network):
    count = network.graph.node_count
    order = np.random.default_rng(count).permutation(count)[: max(1, count - 3)]
    definition = getattr(PlainNetwork(network), name)
    sizes = range(1, len(order) + 1)
    expected = pytest.approx([definition(set(order[:size].tolist())) for size in sizes], abs=1e-12)
    assert METRICS[name].prefix_values(Group(network, order)) == expected
    assert [METRICS[name].value(Group(network, order[:size])) for size in sizes] == expected
