import math
from collections import Counter
from itertools import combinations, permutations, product

import networkx
import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from scipy.stats import hypergeom

import ecdbench
from ecdbench import Categories, Graph, Network, Ties, Topics
from ecdbench.core.model.links import firmness, links_to
from ecdbench.core.referee.chance import communities, random_edges, walks
from ecdbench.core.referee.chance.bins import BIN_COUNT, UNOBSERVED, OpinionBins
from tests.support.networks import networks, task_for


def links_of(graph, node):
    return [*graph.out_neighbours(node), *(graph.in_neighbours(node) if graph.directed else ())]


def pairings(stubs):
    if not stubs:
        yield []
    for index in range(1, len(stubs)):
        yield from (
            [(stubs[0], stubs[index]), *rest] for rest in pairings(stubs[1:index] + stubs[index + 1 :])
        )


@pytest.mark.parametrize("volume", range(2, 9))
def test_the_undirected_surprise_bounds_the_tail_over_all_pairings(volume):
    counts = Counter(sum(max(pair) < volume for pair in each) for each in pairings(list(range(10))))
    for internal in counts:
        tail = sum(count for more, count in counts.items() if more >= internal) / counts.total()
        surprise = random_edges.undirected_surprise(internal, volume, 5)
        assert surprise <= -math.log(tail) + 1e-9
        assert internal < max(counts) or surprise == pytest.approx(-math.log(tail), abs=1e-9)


@given(st.integers(1, 300), st.integers(1, 300), st.integers(600, 5000), st.floats(0, 1))
def test_the_directed_surprise_bounds_the_hypergeometric_tail(out_volume, in_volume, edges, share):
    internal = round(share * min(out_volume, in_volume))
    exact = -hypergeom.logsf(internal - 1, edges, in_volume, out_volume)
    surprise = random_edges.overlap_surprise(internal, out_volume, in_volume, edges)
    assert surprise <= exact + 1e-6
    assert exact < 10 or surprise > exact - 0.1


@pytest.mark.parametrize("everyone", [{0: 9}, {0: 4, 15: 5}, {0: 2, 3: 3, 9: 2, 15: 1, UNOBSERVED: 3}])
def test_the_priors_of_all_sets_sum_to_at_most_one(everyone):
    total = 0
    for chosen in product(*(range(count + 1) for count in everyone.values())):
        members = dict(zip(everyone, chosen, strict=True))
        counts, offered = (
            np.array([each.get(n, 0) for n in range(BIN_COUNT + 1)]) for each in (members, everyone)
        )
        cost = random_edges.choice_cost(counts, OpinionBins(None, offered))
        total += math.prod(map(math.comb, everyone.values(), chosen)) * math.exp(-cost)
    assert 0.1 < total <= 1


def test_over_all_dealings_of_weights_no_surprise_is_commoner_than_it_says():
    pairs = np.array(list(combinations(range(5), 2))).T
    surprises = []
    for heavy in permutations(range(10), 3):
        weights = np.ones(10)
        weights[list(heavy)] = 2, 3, 3
        graph = Graph.from_edges(*pairs, directed=False, weights=weights)
        triangle = task_for(Network(graph, np.zeros(5))).judge(range(3))
        surprises.append(random_edges.RandomEdges(graph).surprise(triangle))
    surprises = np.array(surprises)
    assert surprises.max() > 1
    assert all((surprises >= each).mean() <= math.exp(-each) for each in set(surprises))


def plain_walk(ties, bins, band, members, start):
    nodes = range(len(ties.nodes))
    around = [
        {ties.others[e]: float(ties.strengths[e]) for e in range(*ties.start[n : n + 2])} for n in nodes
    ]
    covered, degrees = {node for node in nodes if bins[node] != UNOBSERVED}, [sum(n.values()) for n in around]
    uncovered, links, node, stake = set(), Counter(), start, walks.MOST_STAKE
    capital, peak, best = 0, 0, -math.inf
    for _ in range(3 * len(members) + 30):
        factor = 1
        if node in covered:
            factor = 1 - stake + stake * band[bins[node]] / np.mean([band[bins[each]] for each in covered])
        covered.discard(node)
        uncovered.add(node)
        capital += math.log(factor if node in members else min(factor, 1))
        peak = max(peak, capital)
        if 2 * len(uncovered & members) >= len(members):
            best = max(best, capital)
        for other, strength in around[node].items():
            links[other] += (1 - (1 - stake) / factor) * strength
        waiting = sorted(set(links) - uncovered)
        if not waiting or members <= uncovered or capital < 0.75 * peak - walks.PATIENCE:
            break
        node = max(waiting, key=lambda each: links[each] / (degrees[each] + np.mean(degrees)))
        by_count = links[node] ** 2 / (links[node] ** 2 + walks.LINKS_FOR_HALF**2)
        stake = walks.MOST_STAKE * max(by_count, links[node] / degrees[node])
    return best


def walk(ties, bins, band, members, start):
    walker = walks.Walks(ties)
    walker._walked["member"][list(members)] = True
    capital, _ = walker.walk(start, len(members), bins, band)
    assert not walker._walked["links"].any()
    assert not walker._walked["state"].any()
    return capital


@given(networks(min_nodes=6), st.integers(0, 2**32))
def test_the_walk_follows_its_definition(network, seed):
    rng, graph = np.random.default_rng(seed), network.graph
    assume(graph.edge_count)
    ties = Ties.of(graph.with_weights(rng.lognormal(size=graph.edge_count)) if seed % 2 else graph)
    count = len(ties.nodes)
    # Fresh opinions and a rough band, so that rounding decides no tie.
    bins, band = (
        OpinionBins.of(rng.uniform(-1, 1, count), rng.random(count) < 0.8),
        rng.uniform(0.2, 1, BIN_COUNT),
    )
    members = {0, *np.flatnonzero(rng.random(count) < 0.6).tolist()}
    assert walk(ties, bins, band, members, 0) == pytest.approx(
        plain_walk(ties, bins.of_node, band, members, 0)
    )


def test_over_all_placings_no_set_wins_more_often_than_ville_allows():
    ties = Ties.of(Graph.from_networkx(networkx.barbell_graph(3, 1)))
    band = np.exp(-0.5 * ((np.arange(BIN_COUNT) - 16) / 1.3) ** 2)
    sets = [{0, *rest} for size in range(7) for rest in combinations(range(1, 7), size)]
    everyone = np.ones(7, dtype=bool)
    placings = [
        OpinionBins.of(np.array(each), everyone) for each in set(permutations([1, 1, 1, -1, -1, -1, -1]))
    ]
    capitals = np.exp([max(walk(ties, bins, band, members, 0) for members in sets) for bins in placings])
    assert capitals.max() > 5
    assert all((capitals >= capital).mean() <= 1 / capital for capital in capitals)


@pytest.mark.parametrize(
    "opinions", [np.linspace(-1, 1, 14), np.repeat([-1, 0, 1], [5, 5, 4]), np.repeat([0, 1], [10, 4])]
)
def test_over_all_samples_no_community_is_surprising_more_often_than_it_says(opinions):
    bins = OpinionBins.of(opinions, np.ones(14, dtype=bool))
    test = communities.Communities(
        Ties.of(Graph.from_networkx(networkx.path_graph(14))), np.ones(14, dtype=bool)
    )
    samples = [np.array(each) for each in combinations(range(14), 4)]
    surprises = np.array([test.surprise(bins.counts_of(each), 4, bins) for each in samples])
    assert surprises.max() > 4
    assert all((surprises >= each).mean() <= math.exp(-each) + 1e-12 for each in set(surprises))
    # A set that leaves out a member of the community gains nothing by it.
    fewer = np.array([test.surprise(bins.counts_of(each[1:]), 4, bins) for each in samples])
    assert all((fewer >= each).mean() <= math.exp(-each) + 1e-12 for each in set(fewer))
    sums = Counter(int(bins.of_node[each].sum()) for each in samples)
    tails = [
        sum(count for total, count in sums.items() if total >= least) / len(samples) for least in range(70)
    ]
    assert communities.sum_tails(bins.counts[:UNOBSERVED])[4, :70] == pytest.approx(tails)


@given(networks(), st.integers(0, 2**32))
def test_links_and_firmness_follow_their_definitions(network, seed):
    graph = network.graph
    nodes = np.flatnonzero(np.random.default_rng(seed).random(graph.node_count) < 0.5).astype(np.int32)
    inside = [sum(other in nodes for other in links_of(graph, node)) for node in range(graph.node_count)]
    assert links_to(graph, nodes).tolist() == inside
    assert firmness(graph, nodes).tolist() == [inside[n] / (len(links_of(graph, n)) + 1) for n in nodes]


def blocks(inner, outer):
    return Graph.from_networkx(networkx.planted_partition_graph(6, 60, inner, outer, seed=0))


def beyond_chance(network, nodes):
    task = task_for(network)
    return task.test_chance(task.judge(nodes)).beyond_chance


def test_a_chamber_must_beat_both_forms_of_chance():
    noise = np.random.default_rng(0).uniform(-1, 1, 360)
    first_agrees = np.where(np.arange(360) < 60, 0.8 + noise / 10, noise)
    assert beyond_chance(Network(blocks(0.4, 0.005), first_agrees), range(60))
    assert not beyond_chance(Network(blocks(0.05, 0.05), first_agrees), range(60))
    mixed, half = Network(blocks(0.9, 0.002), noise), np.flatnonzero(noise[:60] > 0)
    assert random_edges.edge_surprise(mixed.graph, task_for(mixed).judge(half)) > 300
    assert not beyond_chance(mixed, half)


def test_a_real_chamber_lends_no_evidence_to_a_set_that_is_mostly_something_else():
    noise = np.random.default_rng(0).uniform(-1, 1, 360)
    network = Network(blocks(0.4, 0.005), np.where(np.arange(360) < 60, 0.8 + noise / 10, noise))
    assert not beyond_chance(network, range(180))


def test_filled_in_opinions_are_no_evidence():
    graph, leanings = blocks(0.4, 0.002), {60 * block: (-1) ** block for block in range(6)}
    judged = ecdbench.evaluate(graph, leanings, range(60), missing="propagate")
    assert (judged.valid, judged.observed, judged.beyond_chance) == (True, 1, False)
    filled = ecdbench.read_network(graph, leanings, ecdbench.ReadOptions(missing="propagate")).opinions
    assert ecdbench.evaluate(graph, filled, range(60)).beyond_chance


def evidence(network, nodes=range(60)):
    task = task_for(network)
    return task.test_chance(task.judge(nodes)).evidence


def first_leans(dissent=0.0):
    rng = np.random.default_rng(0)
    leanings = rng.normal(0.7, 0.1, 360) * np.where(rng.random(360) < dissent, -1, 1)
    return np.where(np.arange(360) < 60, leanings, rng.uniform(-1, 1, 360)).clip(-1, 1)


def test_a_community_passes_with_few_opinions_observed_or_much_dissent():
    graph = blocks(0.3, 0.01)
    assert beyond_chance(Network(graph, first_leans(), np.arange(360) % 7 == 0), range(60))
    assert beyond_chance(Network(graph, first_leans(dissent=0.25)), range(60))


def test_a_sparse_camp_with_dissenters_passes_through_the_holders_of_its_opinion():
    rng, side = np.random.default_rng(0), np.arange(2000) % 2
    sources, halves = rng.integers(2000, size=4000), rng.integers(1000, size=4000)
    graph = Graph.from_edges(
        sources, 2 * halves + (side[sources] ^ (rng.random(4000) < 0.15)), directed=False
    )
    network, camp = (
        Network(graph, (2 * side - 1) * rng.choice([1, -1], 2000, p=[0.8, 0.2])),
        range(0, 2000, 2),
    )
    bins = OpinionBins.of(network.opinions, graph.linked)
    cost = random_edges.choice_cost(bins.counts_of(np.array(camp)), bins)
    assert random_edges.edge_surprise(graph, task_for(network).judge(camp)) < cost + 100
    assert evidence(network, camp) > 20
    holders = np.flatnonzero(network.opinions < 0)
    assert not beyond_chance(network, rng.choice(holders, len(holders) // 3, replace=False))


def test_nodes_without_edges_and_filled_in_opinions_move_no_evidence():
    graph, opinions, seen = blocks(0.3, 0.01), first_leans(), np.arange(360) % 3 == 0
    alone = evidence(Network(graph, opinions, seen))
    assert alone > 5
    assert evidence(Network(graph, opinions * seen, seen)) == alone
    spaced = Graph.from_edges(*(2 * ends for ends in graph.edges()), node_count=720, directed=False)
    others = np.column_stack([opinions, -np.ones(360)]).ravel()
    assert evidence(Network(spaced, others, np.repeat(seen, 2)), range(0, 120, 2)) == alone


def test_on_a_complete_graph_the_weights_are_the_evidence():
    pairs, rng = np.array(list(combinations(range(0, 360, 3), 2))).T // 3, np.random.default_rng(0)
    weights = rng.random(pairs.shape[1]) + (pairs[0] // 20 == pairs[1] // 20)
    for dealt, passes in ((weights, True), (rng.permutation(weights), False)):
        graph = Graph.from_edges(*pairs, directed=False, weights=dealt)
        assert beyond_chance(Network(graph, first_leans()[::3]), range(20)) == passes


def test_one_topic_or_one_category_among_many_is_enough():
    graph, rng = blocks(0.3, 0.01), np.random.default_rng(0)
    values = np.column_stack([first_leans(), rng.uniform(-1, 1, (360, 3))])
    codes = np.where(np.arange(360) < 50, 7, rng.integers(40, size=360))
    for space in (Topics("abcd", values), Categories(map(str, range(40)), codes)):
        assert beyond_chance(Network.from_space(graph, space), range(60))
        assert not beyond_chance(Network.from_space(graph, space.take(rng.permutation(360))), range(60))
