import networkx
import numpy as np
import pytest
from numpy.random import default_rng

from ecdbench import InputError
from ecdbench_plugins.sources import block_model
from ecdbench_plugins.sources.block_model import BlockModel
from ecdbench_plugins.sources.sbm import Sbm, Sbm5k, Sbm10k, Sbm20k, Sbm50k, Sbm100k


def graph_and_blocks(source, seed):
    sizes = source.model(default_rng(seed)).sizes
    return source.load(default_rng(seed)).graph, np.repeat(np.arange(len(sizes)), sizes)


def modularity(graph, blocks):
    sources, targets = (blocks[ends] for ends in graph.edges())
    expected = np.bincount(blocks, graph.out_degrees) @ np.bincount(blocks, graph.in_degrees)
    return np.mean(sources == targets) - expected / graph.edge_count**2


def test_the_measure_is_networkx_s_directed_modularity():
    graph, blocks = graph_and_blocks(Sbm(nodes=200, mean_degree=4), 0)
    parts = [np.flatnonzero(blocks == block) for block in set(blocks)]
    assert modularity(graph, blocks) == pytest.approx(
        networkx.community.modularity(graph.to_networkx(), parts)
    )


@pytest.mark.parametrize("target", [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9])
@pytest.mark.parametrize("kind", [Sbm5k, Sbm20k])
def test_reaches_its_targets(kind, target):
    source = kind(modularity=target)
    graph, blocks = graph_and_blocks(source, seed=round(10 * target))
    assert graph.node_count == source.nodes
    assert modularity(graph, blocks) == pytest.approx(target, abs=0.02)
    assert graph.edge_count / graph.node_count == pytest.approx(source.mean_degree, rel=0.02)


@pytest.mark.parametrize("seed", range(5))
def test_a_small_graph_reaches_a_high_target_with_evener_blocks(seed):
    graph, blocks = graph_and_blocks(Sbm(nodes=200, modularity=0.92), seed)
    assert modularity(graph, blocks) == pytest.approx(0.92, abs=0.02)


def test_block_sizes_vary_as_stated():
    sizes = Sbm100k().model(default_rng(0)).sizes
    assert (len(sizes), sizes.sum()) == (317, 100_000)
    assert sizes.var() == pytest.approx(317**1.5, rel=0.2)


def test_every_pair_has_the_chance_of_its_kind(monkeypatch):
    monkeypatch.setattr(block_model, "BATCH", 5)
    model, rng = BlockModel(np.array([3, 1, 4]), mean_degree=3), default_rng(0)
    frequencies = np.mean([model.sample(0.1, rng).to_scipy().toarray() for _ in range(500)], axis=0)
    blocks = np.repeat([0, 1, 2], model.sizes)
    same, loops = blocks[:, None] == blocks, np.eye(8, dtype=bool)
    assert np.ptp(frequencies[same & ~loops]) < 0.13
    assert np.ptp(frequencies[~same]) < 0.13
    assert frequencies.sum() == pytest.approx(24, rel=0.03)


@pytest.mark.parametrize(("mean_degree", "edge_count"), [(1e-12, 0), (5, 30)])
def test_the_emptiest_and_the_fullest_graph(mean_degree, edge_count):
    model = BlockModel(np.array([3, 3]), mean_degree)
    assert model.sample(0, default_rng(0)).edge_count == edge_count


def test_the_paper_s_sizes():
    sources = [kind() for kind in (Sbm5k, Sbm10k, Sbm20k, Sbm50k, Sbm100k)]
    assert [(s.nodes // 1000, s.mean_degree) for s in sources] == [
        (5, 11),
        (10, 18),
        (20, 29),
        (50, 8),
        (100, 14),
    ]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"nodes": 50, "modularity": 0.9}, "modularity cannot exceed 0.3"),
        ({"nodes": 10}, "mean_degree .* too high"),
        ({"nodes": 100, "blocks": 60}, "at most half"),
    ],
)
def test_what_cannot_be_built_is_refused_at_once(settings, message):
    with pytest.raises(InputError, match=message):
        Sbm(**settings)
