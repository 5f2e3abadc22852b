import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ecdbench_plugins.expanders.sse import Sse
from tests.support.networks import networks
from tests.support.plain_jecho import PlainNetwork, sse_order


@pytest.mark.parametrize("counts", ["printed", "exact"])
@pytest.mark.parametrize("max_queue", [None, 1, 6])
@given(network=networks(max_nodes=45), limit=st.sampled_from([50, 1, 8]), style=st.integers(0, 2))
def test_equals_algorithm_2(counts, max_queue, network, limit, style):
    rng, count = np.random.default_rng(0), network.graph.node_count
    # Large and negative scores make priorities fall as well as rise.
    scores = [rng.random(count), np.ones(count), rng.integers(-3, 30, count).astype(float)][style]
    plain = PlainNetwork(network)
    expand = Sse(counts, max_queue).prepare(network, scores, limit)
    for seed in plain.nodes[:8]:  # One workspace serves them all, so this also shows that it is restored.
        assert expand(seed, rng).tolist() == sse_order(plain, seed, scores, limit, counts, max_queue)
