"""``track``: how the groups of a network change over time."""

import logging
import sys
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, fields
from typing import Any

from ecdbench.api.detecting import METHOD_FOR_ALL, interpret
from ecdbench.api.history import History
from ecdbench.api.measuring import named_measures
from ecdbench.core.errors import InputError
from ecdbench.core.parameters import parameter, parameters_of
from ecdbench.detection.polarisation import ONE_PASS
from ecdbench.detection.randomness import generator
from ecdbench.detection.series.following import follow
from ecdbench.detection.series.judging import LEADING_MEASURE, judged
from ecdbench.io.readers.options import SeriesOptions
from ecdbench.io.readers.series.loading import read_series

log = logging.getLogger(__name__)

# Without a terminal, a line of progress comes at most this often.
SECONDS_BETWEEN_LINES = 10


@dataclass
class _Counts:
    window: int | None = parameter(None, "", at_least=1)
    seed: int = parameter(0, "", at_least=0)


def track(
    graph: Any,
    opinions: Any = None,
    method: Any = METHOD_FOR_ALL,
    *,
    time_column: str | None = None,
    every: str | int | None = None,
    window: int | None = None,
    measures: Any = ONE_PASS,
    seed: int = 0,
    settings: Mapping[str, Any] | None = None,
    **options: Any,
) -> History:
    """Follow the groups of a network through time: how they form, harden, merge, split and dissolve.

    >>> import networkx
    >>> graph = networkx.random_partition_graph([40, 40], 0.4, 0.01, seed=0)
    >>> history = track([graph, graph], "block")
    >>> [len(period.groups) for period in history.periods], history.events
    ([2, 2], ())

    Args:
        graph: A file or a table of edges with a column of periods or dates, a dynamic GEXF file, a folder
            with a file for each period, a list of graphs, or a mapping from periods to graphs.
        opinions: As for :func:`detect`, and then they are fixed. They change if their table has a column of
            periods, or if they are a folder, a list or a mapping with opinions for each period.
        method: A detector's name, a function of ``(task, rng)``, or a :class:`Detector`.
        time_column: The column of periods or dates. It need not be given if its name says so.
        every: The length of a period, such as ``"7d"`` or ``"month"``, where the column holds dates.
        window: The odd number of neighbouring periods that are pooled to find faint groups. The default is
            3, or more where periods have few edges. With 1, each period has the detector's own groups.
        measures: Those of each period's network, as for :func:`measure`. Assortativity is always taken.
        seed: The seed of all randomness.
        settings: Components and their parameters, as for :func:`detect`.
        **options: The fields of :class:`Problem` and of :class:`ReadOptions`.

    Returns:
        The timelines, their events, and each period's groups.
    """
    counts = parameters_of(_Counts)
    window, seed = counts["window"].accept(window, "window"), counts["seed"].accept(seed, "seed")
    if window and window % 2 == 0:
        raise InputError(f"a window is centred on one period, so it must be odd, such as {window + 1}")
    setup, reading = interpret(method, settings or {}, options)
    named = named_measures(measures, {})
    if LEADING_MEASURE not in [each.name for each in named]:
        named = named_measures(LEADING_MEASURE, {}) + named
    series_options = SeriesOptions(
        **{field.name: getattr(reading, field.name) for field in fields(reading)},
        time_column=None if time_column is None else str(time_column),
        every=None if every is None else str(every),
    )
    with _progress("reading") as advance:
        series = read_series(graph, opinions, series_options, advance)
    if len(series) == 1:
        log.warning(
            "there is only one period, so nothing can change; `ecdbench detect --all` is for one network"
        )
    with _progress("searching") as advance:
        followed = follow(series, setup, generator(seed, 0, "method"), window, advance)
    with _progress("measuring") as advance:
        answer = judged(series, followed, setup, named, seed, advance)
    return History(
        method=setup.choices["detector"].name,
        window=followed.window,
        searched=followed.searched,
        withheld=setup.withheld(series.networks[0]),
        **answer,
    )


@contextmanager
def _progress(stage: str) -> Iterator[Callable[[float], None]]:
    """A bar on a terminal, and otherwise a line in the log now and then."""
    if sys.stderr.isatty():
        from rich.console import Console
        from rich.progress import Progress

        with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as progress:
            task = progress.add_task(stage, total=1)
            yield lambda share: progress.advance(task, share)
        return
    done, said = 0.0, time.monotonic()

    def advance(share: float) -> None:
        nonlocal done, said
        done += share
        if time.monotonic() - said > SECONDS_BETWEEN_LINES:
            log.info("%s: %.0f%% done", stage, 100 * done)
            said = time.monotonic()

    yield advance
