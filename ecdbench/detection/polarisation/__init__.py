"""Is a network polarised? Its measures against ``chance``, the ``verdict`` on them, and the ``result``."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import compress

from ecdbench.core.model.network import Network
from ecdbench.core.registry.plugins import installed
from ecdbench.detection.polarisation.chance import FEWEST_SHUFFLES, Figure, Named, figures_of
from ecdbench.detection.polarisation.result import Polarisation
from ecdbench.detection.polarisation.verdict import TESTED, grounds_for, untestable, verdict_on
from ecdbench.detection.polarisation.views import dimensions, tested_part

__all__ = ["CUSTOMARY", "ONE_PASS", "WORK", "Named", "Polarisation", "polarisation_of"]

ONE_PASS = ("assortativity", "neighbour_correlation", "adaptive_ei")
CUSTOMARY = (*ONE_PASS, "rwc", "euclidean", "polarisation", "disagreement")
MOST_SHUFFLES = 99
WORK = 30_000_000  # Nodes and directed edges, summed over the shuffles and the axes of opinion.


def polarisation_of(
    network: Network,
    measures: Sequence[Named],
    *,
    shuffles: int | None = None,
    work: int = WORK,
    seed: int = 0,
    advance: Callable[[int], None] = lambda total: None,
) -> Polarisation:
    """The measure that the verdict tests is taken whether it is among ``measures`` or not.

    Without ``shuffles`` there are as many as ``work`` allows: on a large graph they cost more and differ
    less. The test is cheap, and always gets enough. Every p-value and the verdict rest on the tested part of
    the network alone, so that nodes without edges and filled-in zeros move neither.
    """
    part = tested_part(network)
    if shuffles is not None:
        tested_shuffles = shuffles
    else:
        sized = part or network
        affordable = work // ((sized.graph.node_count + sized.graph.edge_count) * dimensions(sized))
        shuffles = min(MOST_SHUFFLES, max(2, affordable))
        tested_shuffles = min(MOST_SHUFFLES, max(FEWEST_SHUFFLES, 10 * affordable))
    tested = Named.of(installed().entry("measure", TESTED))
    shown = [tested, *(each for each in measures if each != tested)]
    counts = [tested_shuffles, *[shuffles] * (len(shown) - 1)]
    if part is None:
        figures = [replace(each, p_value=None) for each in figures_of(network, shown, counts, seed, advance)]
        verdict = untestable(network)
    else:
        grounds = grounds_for(part, tested)
        figures = figures_of(part, shown + grounds, counts + [tested_shuffles] * len(grounds), seed, advance)
        verdict = verdict_on(part, figures[0], *figures[len(shown) :])
        figures = figures[: len(shown)]
        if part is not network:
            figures = _with_values_of(network, figures, shown, counts, seed, advance)
    by_name = {figure.name: figure for figure in figures}
    return Polarisation(
        polarised=verdict.polarised,
        verdict=verdict.headline,
        grounds=verdict.grounds,
        measures={each.name: by_name[each.name] for each in measures},
        network=network,
    )


def _with_values_of(
    network: Network,
    figures: list[Figure],
    measures: list[Named],
    counts: list[int],
    seed: int,
    advance: Callable[[int], None],
) -> list[Figure]:
    """The tested part's ``figures``, with the value and the chance of the whole ``network``.

    A measure that the other nodes do not move is not shuffled again.
    """
    values = figures_of(network, measures, [0] * len(measures), seed, advance)
    moved = [
        part.value is None or whole.value is None or not math.isclose(part.value, whole.value, rel_tol=1e-7)
        for part, whole in zip(figures, values, strict=True)
    ]
    if not any(moved):
        return figures
    wholes = iter(
        figures_of(network, [*compress(measures, moved)], [*compress(counts, moved)], seed, advance)
    )
    figures = [
        replace(next(wholes), p_value=part.p_value) if is_moved else part
        for part, is_moved in zip(figures, moved, strict=True)
    ]
    return [replace(each, p_value=None) if each.value is None else each for each in figures]
