"""Everything that is kept of one run. docs/reference/stored-formats.md describes the file."""

import json
import math
import secrets
from dataclasses import asdict, dataclass, field, fields, replace
from datetime import UTC, datetime
from enum import StrEnum
from functools import cache, cached_property
from typing import Any, Literal, TypeVar, cast

from ecdbench.core.errors import InputError
from ecdbench.core.model.chamber import Miss
from ecdbench.core.model.measurements import Measurements, measurements_of
from ecdbench.core.referee.recovery import Score as Score
from ecdbench.store.contents import files_among
from ecdbench.store.migration import with_revisions
from ecdbench.store.plain import digest, plain, plain_notes

FORMAT = 2
# Settings that format 1 lacks. At these values they are no part of a case, so its runs keep their names.
IMPLIED: dict[str, Any] = {"top": 1, "null_model": "none"}

_PER_MEMBER = ("members", "probabilities")

Section = TypeVar("Section")


def now() -> str:
    """The time in UTC, as text that sorts."""
    return datetime.now(UTC).isoformat(timespec="microseconds")


class NewerFormat(InputError):
    """A file that a later release wrote."""


class Status(StrEnum):
    """How a run ended."""

    FOUND = "found"  # a valid chamber
    NONE_FOUND = "none_found"
    TIMEOUT = "timeout"
    EXCEPTION = "exception"
    CRASH = "crash"
    OUT_OF_MEMORY = "out_of_memory"
    NONSENSE = "nonsense"
    SKIPPED = "skipped"  # the source cannot be had, or the method declined

    @property
    def finished(self) -> bool:
        """Whether the method gave an answer that could be judged."""
        return self in (Status.FOUND, Status.NONE_FOUND)

    @property
    def failed(self) -> bool:
        return not self.finished and self is not Status.SKIPPED


@dataclass(frozen=True)
class Part:
    """A component's name and the plain value of every parameter, defaults included."""

    name: str
    params: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class Instance:
    """The network of a run. Runs are paired when their fingerprints agree."""

    fingerprint: str  # of the whole network, but for its nodes' names
    contents: str | None = None  # of the names too, and of all that the source knows, such as the truth
    nodes: int
    edges: int
    directed: bool = False
    singleton_baseline: int | None = None
    positive_singleton_baseline: int | None = None  # the cap of the paper's mean
    own_opinions: bool | None = None  # whether they are the source's, and not generated
    synthetic: bool | None = None  # whether the source drew random numbers
    generator: str = ""  # of the opinions, where the two fields above and the settings do not tell
    description: str | None = None  # the source's own, in one line
    observed: int | None = None  # nodes whose opinion was not filled in
    mean_opinion: float | None = None
    true_chambers: int | None = None  # None when the truth is unknown, and 0 when it is "none"
    true_groups: int | None = None  # the same, with the like-minded groups that hold no chamber
    smooth: bool = False  # whether the source says that its opinions only shade off

    def is_same(self, other: "Instance") -> bool:
        """``contents`` also covers the truth, where both records have it."""
        return self.fingerprint == other.fingerprint and len({self.contents, other.contents} - {None}) < 2


@dataclass(frozen=True, kw_only=True)
class Figures(Measurements):
    """The referee's measurements of a set, and in words the conditions that it misses."""

    misses: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        for name in ("isolation", "spread", "evidence"):
            if getattr(self, name) is not None:
                object.__setattr__(self, name, float(getattr(self, name)))
        object.__setattr__(self, "misses", tuple(self.misses))


@dataclass(frozen=True, kw_only=True)
class Found(Figures):
    """A chamber of the answer, with its members by the user's ids."""

    members: tuple[str, ...] = ()
    probabilities: tuple[float, ...] = ()  # one for each member, where the method gave any

    def __post_init__(self) -> None:
        super().__post_init__()
        for name in _PER_MEMBER:
            object.__setattr__(self, name, tuple(getattr(self, name)))


@dataclass(frozen=True, kw_only=True)
class FoundGroup(Found):
    """A like-minded group of the answer. ``chamber`` is its core's position among the chambers."""

    chamber: int | None = None
    gradual: bool = False
    thresholds: tuple[Miss, ...] = ()  # ``misses``, as figures

    def __post_init__(self) -> None:
        super().__post_init__()
        given = [vars(each) if isinstance(each, Miss) else each for each in self.thresholds]
        thresholds = (Miss(each["condition"], float(each["value"]), each["threshold"]) for each in given)
        object.__setattr__(self, "thresholds", tuple(thresholds))


@dataclass(frozen=True)
class Match:
    """The chamber against the best-matching known one. All are 0 when the method found none."""

    precision: float
    recall: float
    f1: float


@dataclass(frozen=True, kw_only=True)
class Measured:
    """A measure's value for the network, or one for each chamber. It is None where it is undefined."""

    of: Literal["network", "chamber"]
    code: str
    stronger: Literal["higher", "lower"] | None = None
    values: tuple[float | None, ...] = ()
    undefined: str = ""  # why a value is None
    error: str = ""  # why there are no values
    reads: dict[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        object.__setattr__(self, "values", tuple(self.values))


@dataclass(frozen=True, kw_only=True)
class Record:
    """One run: what was asked, under which limits and code, and what came of it.

    A store holds one current record for each ``case``. Its ``key`` also covers the plugins' code and the
    input files, and ``attempt`` differs whenever the case is run again.
    """

    key: str
    attempt: str = field(default_factory=lambda: secrets.token_hex(16))
    experiment: str  # the one that ran it; others may share it
    seed: int
    repetition: int  # from 0
    components: dict[str, Part]  # by kind: source, opinions, detector, ...; only the kinds in use
    problem: dict[str, Any]
    top: int | Literal["all"] = 1
    null_model: str = "none"
    added: tuple[str, ...] = ()  # settings that a component's other records lack, where they have the default
    by_content: bool = False  # named by its files' content, because their paths name another run
    labels: dict[str, str] = field(default_factory=dict)  # by kind, the name of the user's own config

    timeout: float | None = None  # seconds
    memory_limit: int | None = None  # bytes
    threads: int | None = None
    versions: dict[str, str] = field(default_factory=dict)  # by package
    machine: dict[str, str] = field(default_factory=dict)  # host, system, processor and cores
    packages: dict[str, str] = field(default_factory=dict)  # by kind, where the component came from
    code: dict[str, str] = field(default_factory=dict)  # a revision or a digest, by kind and of the referee
    former_code: dict[str, str] = field(default_factory=dict)  # a user's, as releases 0.1 and 0.2 digest it
    inputs: dict[str, str] = field(default_factory=dict)  # the SHA-256 of each file that a setting names
    reads: dict[str, dict[str, str]] = field(
        default_factory=dict
    )  # by kind, the files that it was seen to use

    status: Status
    reason: str = ""  # one line, unless a chamber was found
    details: str = ""  # a traceback, where there is one
    started: str = field(default_factory=now)
    seconds: float | None = None  # method and referee; for a failed run, until it failed
    load_seconds: float | None = None
    peak_memory: int | None = None  # bytes resident in the worker, the instance included
    base_memory: int | None = None  # the same when the method started

    instance: Instance | None = None  # None when it could not be built
    chamber: Figures | None = None  # only when FOUND
    nearest_miss: Figures | None = None  # only when NONE_FOUND
    match: Match | None = None  # only when finished and the source knows the truth
    notes: dict[str, bool | int | float | str] = field(default_factory=dict)
    members: tuple[str, ...] = ()  # the chamber, by the user's ids
    probabilities: tuple[float, ...] = ()  # of those members
    further: tuple[Found, ...] = ()  # the chambers after the first
    score: Score | None = None  # only when finished and the truth is known, or known to be none
    groups: tuple[FoundGroup, ...] = ()  # only with top=all
    group_score: Score | None = None  # as ``score``, of the groups against the true groups
    timeline_score: Score | None = None  # of a series, in place of both: its groups are whole timelines
    event_score: Score | None = None  # of a series, by the events of those timelines
    withheld: tuple[str, ...] = ()  # the features of the network that the method did not see
    measures: dict[str, Measured] = field(default_factory=dict)

    @property
    def chambers(self) -> tuple[Found, ...]:
        """The whole answer, best first."""
        if self.chamber is None:
            return ()
        first = Found(**measurements_of(self.chamber), members=self.members, probabilities=self.probabilities)
        return (first, *self.further)

    @property
    def measure_values(self) -> dict[str, float]:
        """Each measure's value for the network or the first chamber, where it has one."""
        firsts = {name: measured.values[0] for name, measured in self.measures.items() if measured.values}
        return {name: value for name, value in firsts.items() if value is not None and math.isfinite(value)}

    @property
    def added_memory(self) -> int | None:
        """Bytes that the method added to its worker."""
        return max(self.peak_memory - (self.base_memory or 0), 0) if self.peak_memory else None

    @cached_property
    def settings(self) -> dict[str, Any]:
        """The configuration, flat, under the command line's names: ``scorer``, ``scorer.closed`` ..."""
        flat: dict[str, Any] = {}
        for kind, part in self.components.items():
            flat[kind] = part.name
            flat.update({f"{kind}.{name}": value for name, value in part.params.items()})
        flat.update({f"problem.{name}": value for name, value in self.problem.items()})
        return flat | {"top": self.top, "null_model": self.null_model}

    @cached_property
    def files(self) -> dict[str, str]:
        """For each setting that names an input file, a digest of the file's content."""
        return files_among(self.settings, self.inputs)

    @cached_property
    def content_settings(self) -> dict[str, Any]:
        """``settings`` with each file's content in place of its path, and so the same on every machine."""
        return self.settings | {key: f"sha256:{content}" for key, content in self.files.items()}

    @cached_property
    def combination(self) -> str:
        """Names the settings and the seed, which the repetitions of one job share."""
        return self._name(self.content_settings if self.by_content else self.settings)

    @property
    def case(self) -> str:
        """Names this repetition of the combination."""
        return f"{self.combination}-{self.repetition}"

    @cached_property
    def content_case(self) -> str:
        """The same for all runs that differ only in where their files lay."""
        return f"{self._name(self.content_settings)}-{self.repetition}"

    @property
    def format(self) -> int:
        """The lowest that is read right: a reader of format 1 would take a newer setting for its default."""
        newer = any(self.settings[key] != value for key, value in IMPLIED.items())
        return 2 if newer or self.added or self.by_content else 1

    def rekeyed(self) -> "Record":
        """This record with the ``key`` that its own case, code and inputs give."""
        key = digest([self.combination, self.repetition, self.code, [*self.inputs.values()]])
        return replace(self, key=key)

    def _name(self, settings: dict[str, Any]) -> str:
        stated = {key: value for key, value in settings.items() if (key, value) not in IMPLIED.items()}
        return digest([stated, self.seed])

    def to_dict(self) -> dict[str, Any]:
        values = _as_plain(replace(self, status=cast(Status, self.status.value), further=(), groups=()))
        del values["further"], values["probabilities"]  # "chambers" has them.
        sets = {name: list(map(_as_plain, getattr(self, name))) for name in ("chambers", "groups")}
        return {"format": self.format, **values, **sets}

    def to_json(self) -> str:
        """Strict JSON, a key to a line."""
        items = self.to_dict().items()
        lines = (f"  {json.dumps(name)}: {json.dumps(value, allow_nan=False)}" for name, value in items)
        return "{\n" + ",\n".join(lines) + "\n}\n"

    @classmethod
    def from_dict(cls, document: dict[str, Any], *, members: bool = True) -> "Record":
        """Keys that this release does not know are ignored. A higher format is refused."""
        if document["format"] > FORMAT:
            raise NewerFormat(
                f"it has format {document['format']}, and this release reads up to {FORMAT}; upgrade ecdbench"
            )
        document = with_revisions(document)
        sections = {
            "instance": Instance,
            "chamber": Figures,
            "nearest_miss": Figures,
            "match": Match,
            **dict.fromkeys(("score", "group_score", "timeline_score", "event_score"), Score),
        }
        dropped = {} if members else dict.fromkeys(_PER_MEMBER, ())
        chambers = [_build(Found, each | dropped) for each in document.get("chambers", [])]
        converted = {
            "components": {kind: _build(Part, part) for kind, part in document["components"].items()},
            **{name: tuple(document.get(name, ())) for name in ("added", "withheld")},
            "status": Status(document["status"]),
            "members": tuple(document.get("members", ())) if members else (),
            "probabilities": chambers[0].probabilities if chambers else (),
            "further": tuple(chambers[1:]),
            "groups": tuple(_build(FoundGroup, each | dropped) for each in document.get("groups", [])),
            "notes": plain_notes(document.get("notes", {})),
            "measures": {name: _build(Measured, each) for name, each in document.get("measures", {}).items()},
            **{name: _build(owner, document[name]) for name, owner in sections.items() if document.get(name)},
        }
        return _build(cls, document | converted)

    @classmethod
    def from_json(cls, text: str | bytes) -> "Record":
        return cls.from_dict(json.loads(text))


def _as_plain(holder: Record | Found) -> dict[str, Any]:
    """What there is for each member is plain already, and copying millions of them one by one is slow."""
    values = asdict(replace(holder, members=(), probabilities=()))
    return dict(plain(values), **{name: list(getattr(holder, name)) for name in _PER_MEMBER})


def _build(owner: type[Section], values: dict[str, Any]) -> Section:
    known = _field_names(cast(Any, owner))
    return owner(**{name: values[name] for name in known if name in values})


@cache
def _field_names(owner: Any) -> tuple[str, ...]:
    return tuple(known.name for known in fields(owner))
