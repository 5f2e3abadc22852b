import weakref

import networkx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ecdbench import Categories, Graph, Network, Topics
from ecdbench.core.registry.plugins import installed
from ecdbench.detection.measuring import reading_of

NAMES = "assortativity neighbour_correlation adaptive_ei rwc euclidean polarisation disagreement".split()  # noqa: SIM905

# From a separate calculation. Coscia's tutorial prints the 11.1718.
KNOWN = {
    "polbooks": (0.8681, 0.9378, 0.9373, 0.8156, 15.6527, 45.2583, 16.3715),
    "polblogs": (0.8114, 0.9073, 0.8121, 0.5082, 25.8020, 416.0651, 231.1571),
    "guncontrol": (0.5801, 0.7097, 0.6478, 0.3211, 11.1718, 29.4630, 39.3030),
    "gun": (0.9002, 0.9358, 0.9283, 0.7499, 222.2224, 1831.9895, 145.8536),
    "abortion": (0.8132, 0.9076, 0.7797, 0.4155, 94.4619, 691.9882, 141.0272),
    "election": (0.8814, 0.9186, 0.8706, 0.5721, 261.8353, 4036.5505, 615.7182),
    "referendum": (0.9233, 0.9421, 0.9474, 0.8191, 40.8215, 403.5339, 306.8641),
}


def reading(name, network, **settings):
    return reading_of(installed().entry("measure", name).build(settings), network, np.random.default_rng(0))


def plain_measures(graph, opinions, hubs):
    """From the definitions, with dense matrices. NaN where undefined."""

    def correlation(x, y, weights=None):
        if not len(x) or min(np.ptp(x), np.ptp(y)) < 1e-9:
            return np.nan
        moments = np.cov(x, y, aweights=weights)
        return moments[0, 1] / np.sqrt(moments[0, 0] * moments[1, 1])

    def density(first, second):
        pairs = [adjacency[u, v] for u in np.flatnonzero(first) for v in np.flatnonzero(second) if u != v]
        return np.mean(pairs) if pairs else np.nan

    adjacency = networkx.to_numpy_array(graph)
    adjacency /= adjacency[adjacency > 0].mean() if adjacency.any() else 1
    laplacian = np.diag(adjacency.sum(axis=1)) - adjacency
    linked = [node for node in graph if graph.degree(node)]
    plus, minus, centred = opinions > 0, opinions < 0, opinions - opinions.mean()
    within, between = density(plus, plus) + density(minus, minus), 2 * density(plus, minus)
    largest = sorted(max(networkx.connected_components(graph), key=len))
    inverse = np.linalg.pinv(laplacian[np.ix_(largest, largest)], rcond=1e-10)
    settled = np.linalg.solve(np.eye(len(graph)) + laplacian, centred)

    rwc = np.nan
    ups, downs = (
        sorted((u for u in largest if s[u]), key=lambda u: -adjacency[u].sum()) for s in (plus, minus)
    )
    if min(len(ups), len(downs)) > hubs:
        step = adjacency / np.maximum(adjacency.sum(axis=1, keepdims=True), 1e-9)
        step[ups[:hubs] + downs[:hubs]] = np.eye(len(graph))[ups[:hubs] + downs[:hubs]]
        ends_up = np.linalg.matrix_power(step, 2**20)[:, ups[:hubs]].sum(axis=1)
        rwc = ends_up[ups[hubs:]].mean() - ends_up[downs[hubs:]].mean()
    return (
        correlation(*opinions[np.array(adjacency.nonzero())], adjacency[adjacency > 0]),
        correlation(opinions[linked], [np.average(opinions, weights=adjacency[node]) for node in linked]),
        (within - between) / (within + between) if within + between else np.nan,
        rwc,
        np.sqrt(abs(centred[largest] @ inverse @ centred[largest])) if linked else np.nan,
        settled @ settled,
        settled @ laplacian @ settled,
    )


@given(st.integers(1, 30), st.floats(0, 1), st.booleans(), st.sampled_from([1, 2, 5]), st.integers(0, 999))
def test_each_follows_its_definition(nodes, density, directed, levels, seed):
    graph = networkx.gnp_random_graph(nodes, density**2, seed=seed, directed=directed)
    opinions = np.random.default_rng(seed).choice([0.3, -0.7, 0, 1, -0.1][:levels], nodes)
    if weighted := seed % 2 and not directed:
        weights = np.random.default_rng(seed).uniform(0.2, 3, len(graph.edges))
        networkx.set_edge_attributes(graph, dict(zip(graph.edges, weights, strict=True)), "weight")
    network = Network(Graph.from_networkx(graph, weighted=bool(weighted)), opinions)
    values = [reading(name, network, **({"hubs": 2} if name == "rwc" else {})).value for name in NAMES]
    expected = plain_measures(graph.to_undirected(), opinions, hubs=2)
    np.testing.assert_allclose(np.array(values, float), expected, atol=1e-6)


@pytest.mark.parametrize("seed", range(3))
def test_categories_have_their_published_forms_and_are_the_corners_of_a_simplex(seed):
    graph = networkx.planted_partition_graph(3, 15, 0.5, 0.1, seed=seed)
    codes = np.array([graph.nodes[node]["block"] for node in graph])
    network = Network.from_space(Graph.from_networkx(graph), Categories("abc", codes))
    newman = networkx.attribute_assortativity_coefficient(graph, "block")
    assert reading("assortativity", network).value == pytest.approx(newman)

    adjacency, same = networkx.to_numpy_array(graph), codes[:, None] == codes
    within, between = adjacency[same].sum() / (3 * 15 * 14), adjacency[~same].mean()
    assert reading("adaptive_ei", network).value == pytest.approx((within - between) / (within + between))

    hubs = [max(np.flatnonzero(codes == code), key=adjacency.sum(axis=1).item) for code in range(3)]
    step = adjacency / adjacency.sum(axis=1, keepdims=True)
    step[hubs] = np.eye(45)[hubs]
    ends_at_home = np.linalg.matrix_power(step, 2**20)[np.arange(45), np.array(hubs)[codes]]
    assert reading("rwc", network, hubs=1).value == pytest.approx(
        (3 * np.delete(ends_at_home, hubs).mean() - 1) / 2
    )

    codes[::7] = -1
    corners = np.sqrt(2) * np.vstack([np.eye(3), np.full(3, 1 / 3)])
    as_codes, as_points = map(
        network.with_opinions, (Categories("abc", codes), Topics("xyz", corners[codes]))
    )
    for name in {*NAMES} - {"adaptive_ei", "rwc"}:
        assert reading(name, as_codes).value == pytest.approx(reading(name, as_points).value)


def test_many_categories_get_the_measures_that_take_one_pass():
    network = Network.from_space(
        Graph.from_networkx(networkx.path_graph(400)), Categories(map(str, range(100)), np.arange(400) // 4)
    )
    assert reading("assortativity", network).value == pytest.approx(0.75, abs=0.01)
    assert "each of the 100 categories would take a linear solve" in reading("euclidean", network).undefined


@pytest.mark.parametrize("source", KNOWN)
def test_real_networks_have_their_known_values(data_folder, source):
    dataset = installed().entry("source", source).build({}).load(np.random.default_rng(0))
    network = Network(dataset.graph, dataset.opinions)
    assert tuple(round(reading(name, network).value, 4) for name in NAMES) == KNOWN[source]


@pytest.mark.parametrize(
    ("graph", "opinions", "names", "reason"),
    [
        (networkx.empty_graph(4), [1, 1, -1, -1], NAMES[:5], "there are no edges"),
        (networkx.path_graph(30), [0.1] * 30, NAMES[:2], "the same opinion"),
        (networkx.path_graph(30), np.linspace(0, 1, 30), NAMES[2:4], "on the negative side"),
        (networkx.path_graph(7), [1, 0, 1, 0, -1, 0, -1], ["adaptive_ei"], "no edge joins"),
        (networkx.cycle_graph(4), [1, 1, -1, -1], ["neighbour_correlation"], "the same mean"),
    ],
)
def test_an_undefined_value_comes_with_its_reason(graph, opinions, names, reason):
    for name in names:
        found = reading(name, Network(Graph.from_networkx(graph), opinions))
        assert found.value is None
        assert reason in found.undefined


def test_nothing_is_kept_of_a_network_that_is_gone():
    network = Network(Graph.from_networkx(networkx.path_graph(30)), np.linspace(-1, 1, 30))
    assert None not in [reading(name, network).value for name in NAMES]
    graph = weakref.ref(network.graph)
    del network
    assert graph() is None
