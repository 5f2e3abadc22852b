"""Each kernel of the annealer against the definitions, written with sets and networkx."""

import networkx
import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from ecdbench_plugins.algorithms.annealing import growth, members, prices, totals
from ecdbench_plugins.algorithms.annealing.landscape import Landscape, rules_for
from ecdbench_plugins.algorithms.annealing.moves import DRAW_COUNT
from ecdbench_plugins.algorithms.annealing.pool import OVERLAP, Found, distinct
from ecdbench_plugins.algorithms.annealing.walk import Schedule, walk
from ecdbench_plugins.metrics.mad import MeanAbsoluteDeviation
from tests.support.brute_force import tasks

generators = st.integers(0, 2**32).map(np.random.default_rng)


def prepared(task):
    landscape = Landscape(task)
    assume(len(landscape.nodes))
    absolute = isinstance(task.homogeneity, MeanAbsoluteDeviation)
    return landscape, rules_for(task, task.problem.max_spread, absolute=absolute)


def some_nodes(landscape, rng):
    return rng.permutation(landscape.nodes)[: rng.integers(len(landscape.nodes)) + 1]


def neighbours(task, node):
    graph = task.network.graph
    both = [*graph.out_neighbours(node), *graph.in_neighbours(node)]
    return [int(other) for other in both if task.available is None or task.available[other]]


def plain_figures(task, rules, nodes):
    """Conductance and shortfall."""
    verdict = task.judge(nodes)
    shortfall = max(rules.min_extremism - verdict.extremism - totals.ROUNDING, 0) / rules.opinion_unit
    shortfall += max(verdict.spread - rules.max_spread - totals.ROUNDING, 0) / rules.spread_unit
    shortfall += 3 * max(rules.min_size - verdict.size, verdict.size - rules.max_size, 0) / rules.min_size
    return 1 - verdict.internal / max(verdict.internal + verdict.cut, 1), shortfall + (not verdict.internal)


def plain_cost(task, rules, nodes):
    conductance, shortfall = plain_figures(task, rules, nodes)
    return 1 + shortfall if shortfall else conductance


def plain_score(task, rules, nodes, taste):
    conductance, shortfall = plain_figures(task, rules, nodes)
    return conductance + taste.strictness * shortfall


def plain_appeal(task, node, inside, taste):
    links = sum(other in inside for other in neighbours(task, node))
    distance = task.network.opinions[node] - task.network.mean_opinion - taste.centre
    return links / (2 * task.network.graph.out_degrees[node] + 1) - taste.pull * distance**2


def assert_restored(space):
    assert not any(space.cells[name].any() for name in ("links", "rank", "era", "listed"))


@given(tasks(max_nodes=25))
def test_the_landscape_holds_links_and_surroundings(task):
    landscape, _ = prepared(task)
    links, opinions = landscape.links, landscape.opinions
    for node in landscape.nodes:
        listed = links.nodes[links.start[node] : links.start[node + 1]].tolist()
        assert sorted(listed * links.weight) == sorted(neighbours(task, node))
        assert landscape.surroundings[node] == pytest.approx(opinions[[node, *listed]].mean())


@given(tasks(max_nodes=25), generators)
def test_growth_takes_the_most_appealing_neighbour_and_keeps_the_best_prefix(task, rng):
    landscape, rules = prepared(task)
    taste, order = (
        growth.Taste(rng.uniform(-1, 1), rng.random(), 0.4),
        some_nodes(landscape, rng)[:3].tolist(),
    )
    base = np.array(order, dtype=np.int32)
    while len(order) < 15 and (border := {w for v in order for w in neighbours(task, v)} - set(order)):
        order.append(max(sorted(border), key=lambda node: plain_appeal(task, node, order, taste)))
    sizes = range(min(4, len(order)), len(order) + 1)
    with landscape.workspace() as space:
        size, score, _ = growth.grow(landscape.links, rules, space, base, taste, 4, 15, 10**6)
        assert space.touched[: len(order)].tolist() == order
        assert_restored(space)
    assert score == pytest.approx(plain_score(task, rules, order[:size], taste))
    assert score == pytest.approx(min(plain_score(task, rules, order[:each], taste) for each in sizes))


@given(tasks(min_nodes=6, max_nodes=25), generators)
def test_peeling_drops_the_least_appealing_member_and_keeps_the_best_rest(task, rng):
    landscape, rules = prepared(task)
    taste, base = growth.Taste(rng.uniform(-1, 1), rng.random(), 0.4), rng.permutation(landscape.nodes)
    rests = [set(base.tolist())]
    while len(rests[-1]) > 2:
        rest = rests[-1]
        rests.append(rest - {min(sorted(rest), key=lambda node: plain_appeal(task, node, rest, taste))})
    with landscape.workspace() as space:
        kept = set(space.touched[: growth.peel(landscape.links, rules, space, base, taste, 2, 9)].tolist())
        assert_restored(space)
    scores = [plain_score(task, rules, rest, taste) for rest in rests[1:] or rests if len(rest) <= 9]
    assert kept in rests
    assert plain_score(task, rules, kept, taste) == pytest.approx(min(scores))


@given(tasks(max_nodes=25), generators)
def test_a_released_member_never_splits_the_set(task, rng):
    landscape, _ = prepared(task)
    graph, links = task.network.graph.to_networkx().to_undirected(), landscape.links
    state, inside = np.zeros(1, dtype=members.STATE)[0], {int(rng.choice(landscape.nodes))}
    state["era"] = 1
    with landscape.workspace() as space:
        members.flip(links, space, state, np.int32(*inside))
        for step, node in enumerate(rng.choice(landscape.nodes, 80)):
            if step % 20 == 0:
                members.survey(links, space, state, np.int32(rng.choice(sorted(inside))))
            if members.release(links, space, state, node) if node in inside else space.cells[node]["links"]:
                members.flip(links, space, state, node)
                inside ^= {int(node)}
                assert networkx.is_connected(graph.subgraph(inside))
    for node in landscape.nodes:
        assert space.cells[node]["links"] == sum(other in inside for other in neighbours(task, node))


@given(tasks(max_nodes=30), generators)
def test_a_walk_reports_the_true_cost_of_a_set_no_worse_than_its_start(task, rng):
    landscape, rules = prepared(task)
    start, state = some_nodes(landscape, rng), np.zeros(1, dtype=members.STATE)[0]
    loose = landscape.nodes[:0] if rules.connected else landscape.nodes
    schedule, draws = Schedule(4, 10**6, 1.0, 0.4), rng.standard_exponential(DRAW_COUNT)
    with landscape.workspace() as space:
        found = space.queue[
            : walk(landscape.links, rules, space, state, start, loose, schedule, draws)
        ].copy()
        assert_restored(space)
    if rules.connected:
        graph = task.network.graph.to_networkx().to_undirected()
        start = networkx.node_connected_component(graph.subgraph(start.tolist()), int(start[0]))
        assert task.judge(found).components == 1
    assert set(found) <= set(landscape.nodes)
    assert state["best"] == pytest.approx(plain_cost(task, rules, found))
    assert state["best"] <= plain_cost(task, rules, start) + 1e-9


def test_a_price_rises_while_its_bound_is_broken_and_the_fine_has_a_rounded_corner():
    rules = totals.Rules(0.1, 0.5, 4, 9, True, False, 0.1, 0.01)
    # Two members of opinion 0.2: short of extremism by 3 units, and of size by 2.
    pair = totals.Totals(2.0, 2.0, 2.0, 0.4, 0.0, 0.0, 0.2)
    even = prices.Prices(1.0, 1.0, 1.0)
    assert prices.adjusted(even, pair, rules, 1.0) == pytest.approx(
        (prices.STEP, 1 / prices.STEP, prices.STEP)
    )
    assert prices.fine(pair, rules, even, 2.0) == pytest.approx(2 * 2 * 3 + 2)
    assert prices.fine(pair, rules._replace(min_extremism=0.2, min_size=2), even, 2.0) == pytest.approx(0.5)


@given(generators)
def test_the_pool_drops_sets_that_lie_mostly_in_better_ones_of_their_size(rng):
    sets = [rng.permutation(30)[: rng.integers(1, 25)].astype(np.int32) for _ in range(20)]
    found, kept = [Found(float(rng.integers(9)), nodes) for nodes in sets], []
    for each in sorted(found, key=lambda each: each.cost):
        size_class = int(2 * np.log2(len(each.nodes)))
        alike = [other for other in kept if abs(int(2 * np.log2(len(other.nodes))) - size_class) <= 1]
        if len(set(each.nodes) & {node for other in alike for node in other.nodes}) <= OVERLAP * len(
            each.nodes
        ):
            kept.append(each)
    assert distinct(found, 30) == kept
