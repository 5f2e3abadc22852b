"""``run``: a sweep from Python."""

import logging
import os
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from ecdbench.api.results import table_of
from ecdbench.core.errors import InputError
from ecdbench.core.text import listed
from ecdbench.store.experiments import trials_in
from ecdbench.sweeps.fingerprints import forget_code
from ecdbench.sweeps.inline.naming import by_name
from ecdbench.sweeps.modules import edited_since_import
from ecdbench.sweeps.sweep import run_settings
from ecdbench.sweeps.tuning.python_call import python_call

if TYPE_CHECKING:
    from pandas import DataFrame

log = logging.getLogger(__name__)


def run(settings: Mapping[str, Any], *, config_dir: str | os.PathLike[str] | None = None) -> "DataFrame":
    """Run a sweep, as ``ecdbench run -m`` does. Runs that the store has already are not repeated.

    Args:
        settings: The keys of ``ecdbench run``, as in ``{"detector": ["jecho", mine], "runs": 3}``. A list, a
            range or an array is an axis, and a tuple is one value. ``"measures"`` is always one value. A
            component is a name, a function, a class or an instance.
        config_dir: A folder of your own configs and presets.

    Returns:
        All runs of the sweep, as :func:`results` gives them. A run that fails raises nothing, and its row has
        the ``status`` and the ``reason``.

    Raises:
        InputError: If a setting is bad. No method has run then.
    """
    if not isinstance(settings, Mapping):
        raise InputError(
            f"the settings must be a mapping such as {{'source': 'karate'}}, not {settings!r:.60}"
        )
    if (edited := edited_since_import()) and str(settings.get("in_process")).lower() == "true":
        # The old code's answers would be stored as the new code's.
        raise InputError(
            f"this process has the old code of {listed(edited)}; reload, restart, or leave out in_process"
        )
    forget_code()
    with _notices_shown(), by_name(settings) as named:
        try:
            outcome = run_settings(named, config_dir=config_dir)
        finally:
            edited_since_import()  # for those that the sweep has imported
        if outcome.tuned:
            log.info("%s", outcome.tuned.text(lambda axes: python_call(axes, settings, named, config_dir)))
        log.info("%s", outcome.summary)
    store = outcome.store
    records = [
        replace(whole, measures=one.measures) for one in outcome.records if (whole := store.read(one.case))
    ]
    return table_of(records, store, trials_in(store, outcome.experiments))


@contextmanager
def _notices_shown() -> Iterator[None]:
    """Show progress as the command does, unless the caller has set up logging."""
    loggers = [logging.getLogger(package) for package in ("ecdbench", "ecdbench_plugins")]
    unset = [logger for logger in loggers if not logger.hasHandlers()]
    levels = [logger.level for logger in unset]
    handler = logging.StreamHandler(sys.stderr)
    for logger in unset:
        logger.addHandler(handler)
        logger.setLevel(logger.level or logging.INFO)
    try:
        yield
    finally:
        for logger, level in zip(unset, levels, strict=True):
            logger.removeHandler(handler)
            logger.setLevel(level)
