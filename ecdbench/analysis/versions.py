"""Which runs were made by code that has been edited since.

A component's current code is that of its latest run. The referee's revision counts as the detector's, and
so do the files that a method uses.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from ecdbench.analysis.settings import DATA
from ecdbench.store.record import Record

Component = tuple[str, str]  # kind and name
Ages = dict[str, int]  # by kind, how many versions ago; a kind with current code is left out


def code_ages(groups: Sequence[Sequence[Record]]) -> list[Ages]:
    """For each group of runs that share settings and code, the latest group first."""
    runs = [group[0] for group in groups]
    renamed = {former: run.code[kind] for run in runs for kind, former in run.former_code.items()}
    # A built-in source's code may change with any release, so only its networks tell.
    built_in = {
        (kind, run.components[kind].name)
        for run in runs
        for kind in DATA
        if run.packages.get(kind) == "ecdbench" and kind in run.components
    }
    codes = [
        {each: renamed.get(code, code) for each, code in _codes(run) if each not in built_in} for run in runs
    ]
    versions: dict[Component, dict[str, list[Record]]] = defaultdict(lambda: defaultdict(list))
    for group, own in zip(groups, codes, strict=True):
        for component, code in own.items():
            versions[component][code] += group
    ages = {component: _ages(component[0], runs_by_code) for component, runs_by_code in versions.items()}
    found: list[Ages] = [{} for _ in groups]
    for own_ages, own in zip(found, codes, strict=True):
        for component, code in own.items():
            if age := ages[component][code]:
                own_ages[component[0]] = own_ages.get(component[0], 0) + age
    return found


def _codes(run: Record) -> Iterator[tuple[Component, str]]:
    yield from (
        ((kind, part.name), run.code[kind]) for kind, part in run.components.items() if kind in run.code
    )
    # A network's files show in its fingerprint.
    named = {
        str(run.settings[key]): content for key, content in run.files.items() if not key.startswith(DATA)
    }
    for name, content in (run.reads.get("detector", {}) | ({} if run.by_content else named)).items():
        yield ("detector", f"{run.settings['detector']} reading {name}"), content
    if "referee" in run.code:  # It has one revision for top=all, and one for the rest.
        yield ("detector", f"referee of {'all' if run.top == 'all' else 'the best'}"), run.code["referee"]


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
