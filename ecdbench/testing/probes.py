"""For each kind: call the component as a run would, check its answer, and return that as arrays."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

from ecdbench.core.components import Expander, Measure, Metric, OpinionGenerator, Scorer, Source
from ecdbench.core.compute import thread_map
from ecdbench.core.detectors import Detector, Refiner
from ecdbench.core.errors import ContractError, InputError, Skipped
from ecdbench.core.model.arrays import Nodes, read_only
from ecdbench.core.model.group import Group
from ecdbench.core.model.network import Dataset, Network
from ecdbench.core.referee.answers import node_array, score_array
from ecdbench.core.referee.candidates import judge_all
from ecdbench.detection.measuring import reading_of
from ecdbench.detection.shuffling import shuffled
from ecdbench.testing.trial import Rule, Trial, Violation

Answer = list[Any]


def probe_source(source: Source, trial: Trial) -> Answer:
    try:
        files = list(source.files())
    except InputError as lack:  # A path that has yet to be set.
        raise Skipped(str(lack)) from lack
    dataset = source.load(trial.rng())
    if not isinstance(dataset, Dataset):
        raise ContractError(f"expected a Dataset, got {dataset!r:.80}")
    graph = dataset.graph
    opinions = np.zeros(graph.node_count) if dataset.opinions is None else dataset.opinions
    network = _network(graph, opinions, dataset.observed, space=dataset.space)
    sets = (*dataset.truth, *dataset.unscored, *dataset.like_minded)
    truth = [node_array(nodes, graph.node_count) for nodes in sets]
    ids = np.array([hash(name) for name in graph.ids])
    return [*_arrays_of(network), ids, *truth, np.array(list(map(str, files)))]


def probe_opinions(generator: OpinionGenerator, trial: Trial) -> Answer:
    """With the source's own opinions and without. A generator may insist on having them."""
    graph = trial.network.graph
    answers = [generator.generate(trial.watch("dataset", Dataset.from_network(trial.network)), trial.rng())]
    with suppress(InputError, Skipped):
        answers.append(generator.generate(Dataset(graph), trial.rng()))
    networks = [_network(graph, answer) for answer in answers]
    measured = generator.as_measured(networks[0], trial.rng())
    if not isinstance(measured, Network) or measured.graph.node_count != graph.node_count:
        raise ContractError(f"as_measured must give a Network of the same nodes, not {measured!r:.60}")
    return [array for network in (*networks, measured) for array in _arrays_of(network)]


def probe_scorer(scorer: Scorer, trial: Trial) -> Answer:
    return [score_array(scorer.score(trial.network, trial.rng()), trial.network.graph.node_count)]


def probe_expander(expander: Expander, trial: Trial) -> Answer:
    network, count = trial.network, trial.network.graph.node_count
    scores = trial.watch("scores", read_only(np.abs(network.opinions), np.float64))
    seeds = np.unique(np.linspace(0, count - 1, 12).astype(int)).tolist()

    def order_from(expand: Callable[..., Any], limit: int, seed: int) -> Nodes:
        order = node_array(expand(seed, trial.rng(seed)), count, limit)
        if order[:1].tolist() != [seed]:
            raise ContractError(f"the order must start with its seed, node {seed}, but is {order[:5]}")
        return order

    def plainly(limit: int, seed: int, rng: Any) -> Any:
        return expander.expand(network, seed, scores, limit, rng)

    orders: list[Nodes] = []
    for limit in (count + 3, 3, 1):
        grow = partial(order_from, expander.prepare(network, scores, limit), limit)
        orders += thread_map(grow, seeds) if expander.thread_safe else map(grow, seeds)
        if trial.plain_too and type(expander).prepare is not Expander.prepare:
            for seed, order in zip(seeds, orders[-len(seeds) :], strict=True):
                if not np.array_equal(order, order_from(partial(plainly, limit), limit, seed)):
                    raise Violation(
                        Rule.FAST_FORM, f"prepare and expand give different orders from node {seed}"
                    )
    return orders


def probe_detector(detector: Detector, trial: Trial) -> Answer:
    task = trial.task()
    return [candidate.nodes for candidate in judge_all(task, detector.detect(task, trial.rng()))]


def probe_refiner(refiner: Refiner, trial: Trial) -> Answer:
    """On no candidates, and on the nodes of each leaning, which need not form a valid set."""
    task, opinions = trial.task(), trial.network.opinions
    leanings = judge_all(task, [np.flatnonzero(opinions >= 0.4), np.flatnonzero(opinions < 0)])
    for candidate in leanings:
        trial.watch("a candidate", candidate)
    answers = (refiner.refine(task, candidates, trial.rng()) for candidates in ((), tuple(leanings)))
    return [candidate.nodes for answer in answers for candidate in judge_all(task, answer)]


def probe_metric(metric: Metric, trial: Trial) -> Answer:
    """Every prefix of several orders. Isolation is never asked of a set without an internal edge."""
    network, count = trial.network, trial.network.graph.node_count
    orders = [
        np.arange(count),
        np.argsort(network.opinions),
        trial.rng().permutation(count)[: count // 2 + 1],
    ]

    def group_of(nodes: Any) -> Group:
        return trial.watch("group", Group(network, nodes))

    def measure(order: Any) -> Any:
        sizes = np.arange(1, len(order) + 1)
        if metric.kind == "isolation":
            sizes = sizes[Group(network, order).prefix_internal > 0]
        plain = np.array([_number(metric.value(group_of(order[:size]))) for size in sizes])
        fast = np.asarray(metric.prefix_values(group_of(order)), dtype=np.float64)
        if fast.shape != order.shape:
            raise ContractError(f"prefix_values gave shape {fast.shape} for {len(order)} prefixes")
        if trial.plain_too:
            turned = np.array([_number(metric.value(group_of(order[:size][::-1]))) for size in sizes])
            _require_close(Rule.ORDER, sizes, plain, turned, "in reverse order they give")
            _require_close(Rule.FAST_FORM, sizes, plain, fast[sizes - 1], "prefix_values gives")
        return np.concatenate([plain, fast[sizes - 1]])

    return thread_map(measure, orders)


def probe_measure(measure: Measure, trial: Trial) -> Answer:
    """Of the network and of a shuffle of it, or of sets from one node to all. None defined is a decline."""
    network, count = trial.network, trial.network.graph.node_count
    order = trial.rng().permutation(count)
    subjects: list[Any] = [network, shuffled(network, trial.rng())]
    if measure.of == "chamber":
        sets = (order, order[:1], order[: count // 2 + 1], np.argsort(network.opinions)[: count // 3 + 1])
        subjects = [Group(network, np.sort(nodes).astype(np.int32)) for nodes in sets]
    watched = [trial.watch(measure.of, subject) for subject in subjects]
    readings = thread_map(lambda subject: reading_of(measure, subject, trial.rng()), watched)
    if all(reading.value is None for reading in readings):
        raise Skipped(f"undefined: {readings[0].undefined}")
    return [np.array([] if reading.value is None else [reading.value]) for reading in readings]


def _require_close(rule: Rule, sizes: Any, plain: Any, other: Any, words: str) -> None:
    for index in np.flatnonzero(~np.isclose(other, plain, rtol=1e-7, atol=1e-9))[:1]:
        raise Violation(
            rule, f"value gives {plain[index]:.9g} for {sizes[index]} nodes, but {words} {other[index]:.9g}"
        )


def _number(value: Any) -> float:
    if not isinstance(value, int | float | np.integer | np.floating) or np.isnan(value):
        raise ContractError(f"expected a number, got {value!r:.60}")
    return float(value)


def _arrays_of(network: Network) -> Answer:
    graph, space = network.graph, network.space
    arrays = [graph.out_start, graph.out_nodes, graph.out_weights, network.opinions, network.observed]
    arrays += [getattr(space, name, None) for name in ("names", "values", "observed", "codes")]
    return [array for array in arrays if array is not None]


def _network(*arguments: Any, **options: Any) -> Network:
    try:
        return Network(*arguments, **options)
    except (TypeError, ValueError) as fault:
        raise ContractError(str(fault)) from None


PROBES: dict[str, Callable[[Any, Trial], Answer]] = {
    "source": probe_source,
    "opinions": probe_opinions,
    "detector": probe_detector,
    "scorer": probe_scorer,
    "expander": probe_expander,
    "refiner": probe_refiner,
    "homogeneity": probe_metric,
    "isolation": probe_metric,
    "measure": probe_measure,
}
