"""The files on which a stretch of a run has depended. What it wrote is no input."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from ecdbench.core.registry.entry import Entry
from ecdbench.core.registry.plugins import installed
from ecdbench.sweeps.job import Job
from ecdbench.sweeps.modules import spec_of
from ecdbench.sweeps.reads import events
from ecdbench.sweeps.reads.events import Sighting, Watch, is_users, stamp_of, whole
from ecdbench.sweeps.reads.listing import Reads, content_of, name_of
from ecdbench.sweeps.reads.mentions import named_by, named_in, named_in_script
from ecdbench.sweeps.revisions import BUILT_IN, code_of

CHANGED_MEANWHILE = "changed during the run"

Settings = set[tuple[str, str]]

_ever_written: set[Path] = set()
_read_earlier: dict[object, dict[Path, tuple[Sighting, Settings]]] = defaultdict(dict)


@contextmanager
def watching(job: Job, kinds: Sequence[str], measure: str = "") -> Iterator[Reads]:
    """Yields a mapping, which is filled when the block ends. The block runs these components."""
    entries = [installed().entry("measure", measure)] if measure else list(map(job.entry, kinds))
    users = [entry for entry in entries if entry.package != BUILT_IN]
    if users or "detector" in kinds:
        events.start_listening()
    watch, reads = Watch(of_users_code=bool(users)), Reads()
    # Noted beforehand, so that they are known of a run that is stopped at a limit.
    named = [path for entry in users for path in named_by(entry, code_of(entry).modules)]
    texts = [
        text for entry in entries if users or entry.kind == "detector" for _, text in _settings(job, entry)
    ]
    for path in filter(is_users, (*named, *named_in(texts, Path()))):
        watch.see(path, surely_read=False)
    try:
        with events.heard_by(watch):
            yield reads
    finally:
        _ever_written.update(watch.written)
        for entry in users:
            _inherit(watch, entry, _settings(job, entry))
        specs = (spec_of(name) for entry in users for name in code_of(entry).modules)
        modules = {whole(Path(spec.origin)) for spec in specs if spec and spec.origin}
        _add_indirect(watch, modules)
        if watch.seen:  # The code's digest and the inputs cover these, and know a moved file by its content.
            reads.update(_listed(watch, job, covered={*modules, *job.files(job.parts)}))


def _inherit(watch: Watch, entry: Entry, settings: Settings) -> None:
    """A component may keep what it has read, so this process's later runs of it inherit those files.

    A file that is named after a setting passes only to the runs with that setting.
    """
    earlier = _read_earlier[entry.kind, entry.name, code_of(entry)]
    for path, sighting in watch.seen.items():
        if sighting.surely_read or not (path in earlier and earlier[path][0].surely_read):
            naming = {
                (key, text) for key, text in settings if Path(text).name in path.name or text in path.parts
            }
            earlier[path] = sighting, naming
    for path, (sighting, naming) in earlier.items():
        if naming <= settings and path not in _ever_written:
            watch.seen[path] = sighting


def _add_indirect(watch: Watch, modules: set[Path]) -> None:
    """What these modules and those imported by name read on import, and what the scripts name."""
    waiting = [*modules, *watch.seen]
    for module in waiting:
        if (imported := events.on_import.get(module)) is not None:
            new = imported.seen.keys() - imported.written - watch.seen.keys()
            watch.seen |= {path: imported.seen[path] for path in new}
            watch.scripts |= imported.scripts
            waiting += new
    for script, folder in watch.scripts.items():
        for path in filter(is_users, named_in_script(script, folder)) if script not in watch.written else ():
            watch.see(path, surely_read=False)


def _listed(watch: Watch, job: Job, covered: set[Path]) -> Reads:
    reads, store = {}, job.store.path
    for path, sighting in sorted(watch.seen.items()):
        changed = stamp_of(path) != sighting.stamp
        # A file that the run has deleted was a temporary one, and one that it merely names may be an output.
        if changed and not path.exists():
            continue
        is_input = sighting.surely_read or not (changed or path in _ever_written)
        is_store = path.is_relative_to(store) or store.is_relative_to(path)
        if is_input and not (path in watch.written or path in covered or is_store):
            name = name_of(path, job, was_relative=sighting.was_relative)
            reads[name] = CHANGED_MEANWHILE if changed else content_of(path)
    return reads


def _settings(job: Job, entry: Entry) -> Settings:
    params = job.parts[entry.kind].params if entry.kind in job.parts else {}
    values = {key: value if isinstance(value, list) else [value] for key, value in params.items()}
    return {(key, str(each)) for key in values for each in values[key] if Path(str(each)).name}
