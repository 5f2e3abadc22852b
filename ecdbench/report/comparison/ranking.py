"""Which method wins, by how much, and whether that is chance. See docs/reference/reports.md."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations, islice

import numpy as np
from numpy.typing import NDArray

from ecdbench.analysis.cell import Known, Repetition
from ecdbench.analysis.comparison import ComparedInstance, ComparedMethod, Comparison
from ecdbench.analysis.labels import instance_labels, renamed
from ecdbench.analysis.quantities import FALSE_ALARMS, Quantity
from ecdbench.analysis.questions import Question
from ecdbench.analysis.settings import identity, natural_order
from ecdbench.core.model.arrays import Floats
from ecdbench.report.comparison import statistics
from ecdbench.report.comparison.statistics import FEWEST_FOR_TESTS, LEVEL

# Pairs grow with the square. In a wider field, such as a grid of parameters, only the leader's are tested.
MOST_FOR_ALL_PAIRS = 40

# On one instance, the scores of each method that has any. Lower is better, and infinite is last.
Scores = dict[ComparedMethod, dict[Repetition, float]]


@dataclass(frozen=True)
class Pair:
    """Two methods, ``first`` the better ranked, and the units on which it won, tied and lost.

    ``factor`` is the second's value over the first's, as a geometric mean where both have one.
    ``adjusted`` is the p-value after Holm's correction over all pairs. Both p-values are None when untested.
    """

    first: ComparedMethod
    second: ComparedMethod
    wins: int
    ties: int
    losses: int
    factor: float | None
    p_value: float | None = None
    adjusted: float | None = None


@dataclass(frozen=True)
class Ranking:
    """The methods under one goal, best first. ``unit`` names what was paired: instance or repetition.

    A share such as F1 has one scale on all instances, so its ``means`` give the order. Other quantities have
    none, and go by mean rank. ``nulls`` are the goal's instances without any chamber, and ``unscored`` the
    others that lack the quantity.
    """

    label: str
    quantity: Quantity
    instances: list[ComparedInstance]
    mean_ranks: dict[ComparedMethod, float]
    means: dict[ComparedMethod, float]
    unit: str
    units: int
    friedman: tuple[float, float] | None  # statistic and p-value
    tested_pairs: list[Pair]
    omitted_instances: list[ComparedInstance]
    omitted_methods: Sequence[ComparedMethod] = ()
    nulls: Sequence[ComparedInstance] = ()
    unscored: Sequence[ComparedInstance] = ()

    @property
    def question(self) -> Question:
        return self.instances[0].question

    @property
    def leaders(self) -> list[ComparedMethod]:
        standing = self.means or self.mean_ranks
        best = next(iter(standing.values()))
        return [method for method, value in standing.items() if value == best]

    def false_alarms(self, method: ComparedMethod) -> tuple[int, int, int]:
        """Of its runs on the null instances: those with a chamber, those without an answer, and all."""
        cells = [instance.cells[method] for instance in self.nulls if method in instance.cells]
        runs = [run for cell in cells for run in cell.counted.values()]
        return (
            sum(run.status.finished and bool(FALSE_ALARMS.value(run)) for run in runs),
            sum(not run.status.finished for run in runs),
            len(runs),
        )

    @property
    def tested(self) -> bool:
        return self.units >= FEWEST_FOR_TESTS

    @property
    def pairs(self) -> int:
        return math.comb(len(self.mean_ranks), 2)

    def differ(self, pair: Pair) -> bool:
        """Whether the pair's test rejects chance, and the Friedman test before it."""
        overall = self.friedman is None or self.friedman[1] < LEVEL
        return overall and pair.adjusted is not None and pair.adjusted < LEVEL


def rank(comparison: Comparison, quantity: Quantity | None = None) -> list[Ranking]:
    """A ranking for each goal under which at least two methods met on an instance."""
    goals = defaultdict(list)
    for instance in sorted(comparison.instances, key=lambda instance: natural_order(instance.goal)):
        if not instance.outdated and any(cell.counted for cell in instance.cells.values()):
            goals[identity(instance.goal)].append(instance)
    rankings = []
    for instances in goals.values():
        label = renamed(instance_labels([instances[0].goal], comparison.differing)[0], comparison.names)
        chosen = quantity or _fitting_quantity(instances)
        nulls = [instance for instance in instances if instance.known is Known.NO_CHAMBER]
        scores = {instance: own for instance in instances if (own := _scores(instance, chosen))}
        if scores and (methods := _widest_field(list(scores.values()))):
            present = {method for instance in instances for method, c in instance.cells.items() if c.counted}
            ranking = replace(
                _ranking(label, chosen, scores, methods),
                omitted_methods=[m for m in comparison.methods if m in present and m not in methods],
                nulls=nulls,
                unscored=[one for one in instances if one not in scores and one not in nulls],
            )
            rankings.append(ranking)
    return rankings


def rank_each_instance(ranking: Ranking) -> list[Ranking]:
    """Rankings over the draws of each instance that has enough of them, for when instances are too few."""
    methods, quantity = tuple(ranking.mean_ranks), ranking.quantity
    own = (_ranking(i.label, quantity, {i: _scores(i, quantity)}, methods) for i in ranking.instances)
    return [one for one in own if one.tested]


def _fitting_quantity(instances: list[ComparedInstance]) -> Quantity:
    """The quantity that answers the question of one goal's runs."""
    question = instances[0].question
    cells = [cell for one in instances if one.known is not Known.NO_CHAMBER for cell in one.cells.values()]
    if question.allows_none and not cells:
        return FALSE_ALARMS
    given = (one for one in question.ranked_by if all(len(one.values(c)) == len(c.counted) for c in cells))
    return next(given, question.ranked_by[-1])


def _scores(instance: ComparedInstance, quantity: Quantity) -> Scores:
    if not instance.is_judged_by(quantity):
        return {}
    return {method: own for method, cell in instance.cells.items() if (own := quantity.scores(cell))}


def _paired(scores: Scores, methods: tuple[ComparedMethod, ...]) -> list[Repetition]:
    """The repetitions that all of ``methods`` ran."""
    if not all(method in scores for method in methods):
        return []
    return sorted(set.intersection(*(set(scores[method]) for method in methods)))


def _widest_field(instances: list[Scores]) -> tuple[ComparedMethod, ...]:
    """The methods whose complete instances hold the most comparisons. Nothing is filled in."""

    def comparisons(methods: tuple[ComparedMethod, ...]) -> tuple[int, int, int]:
        complete = sum(bool(_paired(scores, methods)) for scores in instances)
        return (len(methods) - 1) * complete, len(methods), -sum(bool(method.edited) for method in methods)

    fields: list[tuple[ComparedMethod, ...]] = []
    for scores in instances:
        present = defaultdict(list)
        for method, own in scores.items():
            for repetition in own:
                present[repetition].append(method)
        fields += map(tuple, present.values())
    widest = max(dict.fromkeys(fields), key=comparisons)
    return widest if comparisons(widest)[0] else ()


def _ranking(
    label: str,
    quantity: Quantity,
    scores: dict[ComparedInstance, Scores],
    methods: tuple[ComparedMethod, ...],
) -> Ranking:
    complete = {instance: own for instance, own in scores.items() if _paired(own, methods)}
    unit, blocks = _blocks(complete, methods)
    if quantity.share:
        unit_means = np.array([block.mean(axis=0) for block in blocks])
        unit_ranks, means = statistics.ranks(unit_means), unit_means.mean(axis=0).round(12)
    else:
        unit_ranks = statistics.ranks(np.array([statistics.ranks(block).mean(axis=0) for block in blocks]))
        means = np.zeros(len(methods))
    mean_ranks = unit_ranks.mean(axis=0)
    order = np.lexsort([mean_ranks, means])
    tested = len(blocks) >= FEWEST_FOR_TESTS
    return Ranking(
        label=label,
        quantity=quantity,
        instances=list(complete),
        mean_ranks={methods[column]: float(mean_ranks[column]) for column in order},
        means={methods[column]: abs(float(means[column])) for column in order} if quantity.share else {},
        unit=unit,
        units=len(blocks),
        friedman=statistics.friedman(unit_ranks) if tested and len(methods) > 2 else None,
        tested_pairs=_tested_pairs(
            [block[:, order] for block in blocks], [methods[column] for column in order], quantity, tested
        ),
        omitted_instances=[instance for instance in scores if instance not in complete],
    )


def _blocks(
    instances: dict[ComparedInstance, Scores], methods: tuple[ComparedMethod, ...]
) -> tuple[str, list[Floats]]:
    """For each independent unit, the scores of its repetitions (rows) by the methods (columns).

    The unit is the instance. A lone instance is split by its distinct networks instead.
    """
    blocks: dict[object, list[list[float]]] = defaultdict(list)
    for instance, scores in instances.items():
        for repetition in _paired(scores, methods):
            runs = (instance.cells[method].counted[repetition] for method in methods)
            network = next((run.instance.fingerprint for run in runs if run.instance), None)
            row = [scores[method][repetition] for method in methods]
            blocks[instance if len(instances) > 1 else network].append(row)
    unit = "repetition" if len(blocks) > len(instances) else "instance"
    return unit, [np.array(rows, dtype=np.float64) for rows in blocks.values()]


def _tested_pairs(
    blocks: list[Floats], methods: list[ComparedMethod], quantity: Quantity, tested: bool
) -> list[Pair]:
    scores = np.concatenate(blocks)
    block_of = np.repeat(np.arange(len(blocks)), [len(block) for block in blocks])
    sizes = np.bincount(block_of)
    difference = np.subtract if quantity.share else statistics.relative_differences
    sign = -1 if quantity.best is max else 1
    tested_pairs = []
    wanted = None if len(methods) <= MOST_FOR_ALL_PAIRS else len(methods) - 1
    for (left, first), (right, second) in islice(combinations(enumerate(methods), 2), wanted):
        one, other = scores[:, left], scores[:, right]
        margins = np.round(np.bincount(block_of, difference(one, other)) / sizes, 12)
        wins, ties, losses = (int(which.sum()) for which in (margins < 0, margins == 0, margins > 0))
        p_value = statistics.wilcoxon(margins) if tested else None
        factor = None if quantity.share else _factor(sign * one, sign * other, block_of)
        tested_pairs.append(Pair(first, second, wins, ties, losses, factor, p_value))
    if not tested:
        return tested_pairs
    p_values = [pair.p_value for pair in tested_pairs if pair.p_value is not None]
    adjusted = statistics.holm(p_values, family=math.comb(len(methods), 2))
    return [replace(pair, adjusted=value) for pair, value in zip(tested_pairs, adjusted, strict=True)]


def _factor(one: Floats, other: Floats, block_of: NDArray[np.intp]) -> float | None:
    """The ratio of the two means over the repetitions where both have a value, averaged over units."""
    both = np.isfinite(one) & np.isfinite(other)
    below, above = (np.bincount(block_of[both], side[both]) for side in (one, other))
    usable = (below > 0) & (above > 0)
    return float(np.exp(np.log(above[usable] / below[usable]).mean())) if usable.any() else None
