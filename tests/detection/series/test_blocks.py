import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from ecdbench import Graph, Network, Ties
from ecdbench.detection.series import blocks
from ecdbench.detection.series.blocks import Hint, Period, _reassign, _transitions

NODES, LABELS = 14, 4


def drawn(seed, directed, weighted):
    """A period, labels, and the strength of the link between any two nodes."""
    rng = np.random.default_rng(seed)
    weights = rng.integers(1, 4, 25) if weighted else None
    graph = Graph.from_edges(
        *rng.integers(NODES, size=(2, 25)), node_count=NODES, directed=directed, weights=weights
    )
    period = Period(Network(graph, rng.uniform(-1, 1, NODES), rng.random(NODES) < 0.8))
    links = np.zeros((NODES, NODES))
    ties = Ties.of(graph)
    links[np.repeat(ties.nodes, np.diff(ties.start)), ties.nodes[ties.others]] = ties.strengths
    labels = np.where(graph.linked, rng.integers(LABELS, size=NODES), -1).astype(np.int32)
    return rng, period, labels, links


CASES = given(st.integers(0, 10_000), st.booleans(), st.booleans())


@CASES
@settings(max_examples=25, deadline=None, derandomize=True)
def test_links_are_counted_among_the_seen(seed, directed, weighted):
    _, period, labels, links = drawn(seed, directed, weighted)
    labels[::5] = -1
    volume, share, _ = period.cohesion(labels, LABELS)
    for label in range(LABELS):
        own = links[labels == label]
        assert np.allclose(
            [volume[label], (share * volume)[label]],
            [own[:, labels >= 0].sum(), own[:, labels == label].sum()],
        )


@CASES
@settings(max_examples=25, deadline=None, derandomize=True)
def test_each_node_takes_its_likeliest_label(seed, directed, weighted):
    rng, period, labels, links = drawn(seed, directed, weighted)
    hints = [
        Hint(rng.integers(-1, 3, NODES, dtype=np.int32), rng.random(NODES, dtype=np.float32))
        for _ in range(2)
    ]
    prior, (staying, leaving) = rng.dirichlet(np.ones(LABELS)), rng.normal(size=(2, LABELS))
    opinions, fast, plain = rng.normal(size=(LABELS, 1, blocks.BINS + 1)), labels.copy(), labels.copy()
    tables = _transitions(hints, labels, prior)
    figures = np.array(
        _reassign(*period.links, fast, period.bins, prior, staying, leaving, opinions, *tables)
    )

    for node in np.flatnonzero(labels >= 0):
        to = np.array([links[node, plain == label].sum() for label in range(LABELS)])
        choices, weights = {0, plain[node], *np.flatnonzero(to)}, []
        weight = prior * np.exp(to * staying + to.sum() * leaving + opinions[:, 0, period.bins[node, 0]])
        for hint in hints:
            moves = np.bincount(
                labels[(hint.labels == max(hint.labels[node], 0)) & (labels >= 0)], minlength=LABELS
            )
            choices.add(moves.argmax() if hint.labels[node] >= 0 else 0)
            sure = hint.confidence[node] * (hint.labels[node] >= 0)
            weights.append(weight := weight * (1 - sure + sure * (moves + prior) / (moves.sum() + 1) / prior))
        both = np.array(weights[::-1]) * np.isin(range(LABELS), list(choices))
        plain[node] = both[0].argmax()
        assert np.allclose(figures[:, node], both[:, plain[node]] / both.sum(axis=1), rtol=1e-4)
    assert (fast == plain).all()
