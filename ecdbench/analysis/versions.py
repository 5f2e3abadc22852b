"""Which runs were made by code that has been edited since.

A component's current code is that of its latest run. A built-in may change between releases without that
being an edit, because a release keeps what its methods do. So each release has a current code of its own,
but for the methods whose answers are known to have changed.
"""

from collections import defaultdict
from collections.abc import Sequence

from ecdbench.analysis.settings import DATA
from ecdbench.store.changed_answers import changed_since
from ecdbench.store.record import Record

Component = tuple[str, str]  # kind and name
Ages = dict[str, int]  # by kind, how many versions ago; a kind with current code is left out


def code_ages(groups: Sequence[Sequence[Record]]) -> list[Ages]:
    """For each group of runs that share settings and code, the latest group first."""
    built_in = {
        (kind, run.components[kind].name)
        for run in (group[0] for group in groups)
        for kind, package in run.packages.items()
        if package == "ecdbench" and kind in run.components
    }
    built_in -= {(kind, run.components[kind].name) for run, *_ in groups for kind in changed_since(run)}
    versions: dict[tuple[Component, str], dict[str, list[Record]]] = defaultdict(lambda: defaultdict(list))
    for group in groups:
        for component, code in _components(group[0]):
            release = release_of(group[0]) if component in built_in else ""
            versions[component, release][code] += group
    ages: dict[tuple[Component, str], int] = defaultdict(int)
    for (component, _), runs_by_code in versions.items():
        for code, age in _ages(component[0], runs_by_code).items():
            ages[component, code] = max(ages[component, code], age)
    return [{own[0][0]: ages[own] for own in _components(group[0]) if ages[own]} for group in groups]


def _components(run: Record) -> list[tuple[Component, str]]:
    """Each with the fingerprint of its code."""
    return [((kind, part.name), run.code[kind]) for kind, part in run.components.items() if kind in run.code]


def release_of(run: Record) -> str:
    """The first release recorded no packages, which tells it from later commits under its number."""
    return run.versions.get("ecdbench", "") + "+" * bool(run.packages)


def _ages(kind: str, runs_by_code: dict[str, list[Record]]) -> dict[str, int]:
    """An edit near a source is no new version where the same networks still come out."""
    ages = {code: age for age, code in enumerate(runs_by_code)}
    if kind in DATA and len(ages) > 1:
        networks = {
            code: {run.instance.fingerprint for run in runs if run.instance}
            for code, runs in runs_by_code.items()
        }
        current = next(iter(networks.values()))
        return {code: 0 if networks[code] & current else age for code, age in ages.items()}
    return ages
