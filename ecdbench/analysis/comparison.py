"""Sorting runs into methods by instances.

A parameter that takes two values on the same data was swept: it tells methods, or goals, apart. One
that changes only with the data, as a preset's thresholds and seed ratio do, tells nothing apart.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from ecdbench.analysis.cell import Cell, Known, Repetition, known_of
from ecdbench.analysis.combinations import Combination, combinations_of
from ecdbench.analysis.labels import EARLIER_CODE, EARLIER_DATA, distinct, instance_labels, method_labels
from ecdbench.analysis.quantities import Quantity
from ecdbench.analysis.questions import Question, question_of
from ecdbench.analysis.settings import (
    CODE,
    DATA,
    GOAL,
    METHOD,
    Difference,
    Identity,
    Settings,
    differences,
    identity,
    kind_of,
    natural_order,
    ordered_keys,
    section,
    shared,
    varying,
)
from ecdbench.store.record import Instance, Record, Status


@dataclass(frozen=True, eq=False)
class ComparedMethod:
    """``settings`` are the same in all its runs. The parameters in ``following`` change with the data.

    ``csv_label`` always starts with the components, as programs that read the CSV expect. ``edited`` holds
    the kinds whose code has changed since these runs.
    """

    label: str
    csv_label: str
    settings: Settings
    following: frozenset[str]
    edited: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class ComparedInstance:
    """A source and its opinions under one problem and pair of metrics. ``dataset`` names the former alone.

    ``goal`` holds the metrics, connectedness, ``top`` and swept thresholds. Each goal has its own ranking.
    ``outdated`` marks runs that the same settings would no longer give: their network has changed, or the
    code of the ``edited`` kinds.
    """

    label: str
    dataset: str
    data: Settings
    goal: Settings
    settings: Settings
    outdated: str
    edited: tuple[str, ...]
    cells: dict[ComparedMethod, Cell]

    @property
    def question(self) -> Question:
        return question_of(self.goal)

    @property
    def known(self) -> Known:
        return next(iter(self.cells.values())).known

    def is_judged_by(self, quantity: Quantity) -> bool:
        return self.question.judges(quantity, self.known)


@dataclass(frozen=True)
class Comparison:
    """``differing`` is what the instances' labels are made of, and ``names`` the user's own words."""

    methods: list[ComparedMethod]
    instances: list[ComparedInstance]
    differing: set[Difference]
    names: Mapping[str, str] = field(default_factory=dict)

    @cached_property
    def cells(self) -> list[tuple[ComparedInstance, ComparedMethod, Cell]]:
        return [(instance, *item) for instance in self.instances for item in instance.cells.items()]

    @cached_property
    def records(self) -> list[Record]:
        return [run for _, _, cell in self.cells for run in cell.records]

    @property
    def axes(self) -> list[str]:
        """The settings that tell its methods or its instances apart."""
        return ordered_keys({*varying(one.settings for one in self.methods), *dict(self.differing)})

    def gives(self, quantity: Quantity) -> bool:
        """A failure scores 0 on what no run has recorded, so it shows nothing unless all runs failed."""
        cells = [cell for _, _, cell in self.cells]
        answered = [cell for cell in cells if cell.unanswered < len(cell.counted)]
        return any(quantity.of(cell) is not None for cell in answered or cells)

    def with_methods(self, new: Mapping[ComparedMethod, ComparedMethod]) -> "Comparison":
        """With only these methods, in this order, each replaced."""
        instances = [
            replace(one, cells={new[method]: one.cells[method] for method in new if method in one.cells})
            for one in self.instances
        ]
        return replace(self, methods=list(new.values()), instances=instances)


class _Row(NamedTuple):
    """An instance's settings, how many networks ago it ran, and how many versions ago by kind."""

    settings: Identity
    age: int
    code_ages: tuple[tuple[str, int], ...]


def compare(records: Iterable[Record]) -> Comparison:
    combinations = combinations_of(records)
    method_of = _methods(combinations)
    methods = list(dict.fromkeys(method_of.values()))
    swept = _swept((identity(one.data), one.goal) for one in combinations)
    instances = []
    for row, runs in _rows(combinations, method_of).items():
        settings = dict(row.settings)
        goal = {key: value for key, value in section(settings, GOAL).items() if _parts_goals(key, swept)}
        edited = tuple(kind for kind, _ in row.code_ages)
        outdated = EARLIER_CODE if edited else EARLIER_DATA if row.age else ""
        cells = _cells(runs, methods)
        instances.append(
            ComparedInstance("", "", section(settings, DATA), goal, settings, outdated, edited, cells)
        )
    instances.sort(key=lambda one: (natural_order(one.data), natural_order(one.goal), one.outdated))
    differing = differences(one.data | one.goal for one in instances)
    return Comparison(methods, _labelled(instances, differing), differing)


def _labelled(instances: list[ComparedInstance], differing: set[Difference]) -> list[ComparedInstance]:
    def labels(peers: list[Settings], marks: list[str]) -> list[str]:
        named = zip(instance_labels(peers, differing), marks, strict=True)
        return distinct([f"{label} ({mark})" if mark else label for label, mark in named])

    own = labels([one.data | one.goal for one in instances], [one.outdated for one in instances])
    # An edited metric leaves the dataset as it was.
    keys = [
        (identity(one.data), one.outdated if not one.edited or set(one.edited) & set(DATA) else "")
        for one in instances
    ]
    unique = list(dict.fromkeys(keys))
    datasets = labels([dict(data) for data, _ in unique], [mark for _, mark in unique])
    dataset_of = dict(zip(unique, datasets, strict=True))
    return [
        replace(one, label=label, dataset=dataset_of[key])
        for one, label, key in zip(instances, own, keys, strict=True)
    ]


def _swept(settings_by_data: Iterable[tuple[Hashable, Settings]]) -> set[str]:
    groups = defaultdict(list)
    for data, settings in settings_by_data:
        groups[data].append(settings)
    return {key for group in groups.values() for key in varying(group)}


def _parts_goals(key: str, swept: set[str]) -> bool:
    """Only a threshold may follow the data. Other metrics, or connectedness, make another problem."""
    return key in swept or kind_of(key) != "problem" or key == "problem.connected"


def _methods(combinations: list[Combination]) -> dict[Combination, ComparedMethod]:
    """Each combination's method, in the methods' natural order."""
    families = defaultdict(list)
    for one in combinations:
        families[tuple(one.method.get(kind) for kind in METHOD)].append(one)
    groups = defaultdict(list)
    for names, family in families.items():
        swept = sorted(_swept((identity(one.data), one.method) for one in family))
        for one in family:
            groups[names, _code_ages(one, METHOD), *(one.method.get(key) for key in swept)].append(one)
    found = []
    for group in groups.values():
        ages = _code_ages(group[0], METHOD)
        found.append((shared([one.method for one in group]), ages, group))
    found.sort(key=lambda item: (natural_order(item[0]), item[1]))
    peers = [settings | ({CODE: ages} if ages else {}) for settings, ages, _ in found]
    labels = zip(method_labels(peers), method_labels(peers, components_first=True), strict=True)
    method_of: dict[Combination, ComparedMethod] = {}
    for (label, csv_label), settings, (_, ages, group) in zip(labels, peers, found, strict=True):
        following = frozenset(varying(one.method for one in group))
        edited = tuple(kind for kind, _ in ages)
        method_of |= dict.fromkeys(group, ComparedMethod(label, csv_label, settings, following, edited))
    return method_of


def _code_ages(one: Combination, kinds: tuple[str, ...]) -> tuple[tuple[str, int], ...]:
    return tuple((kind, one.ages[kind]) for kind in kinds if kind in one.ages)


def _rows(
    combinations: list[Combination], method_of: dict[Combination, ComparedMethod]
) -> dict[_Row, dict[ComparedMethod, list[Record]]]:
    """The runs by instance and method. Runs on a network that has since changed get rows of their own."""
    places = {one: (identity(one.data | one.goal), _code_ages(one, (*DATA, *GOAL))) for one in combinations}
    runs = [(record, one) for one in combinations for record in one.records]
    networks: dict[Hashable, list[Instance]] = defaultdict(list)
    rows: dict[_Row, dict[ComparedMethod, list[Record]]] = defaultdict(lambda: defaultdict(list))
    for record, one in sorted(runs, key=lambda run: run[0].started, reverse=True):
        instance, code_ages = places[one]
        age = 0
        if record.instance:
            newest_first = networks[instance, code_ages, _repetition(record)]
            age = next((age for age, one in enumerate(newest_first) if one.is_same(record.instance)), -1)
            if age < 0:
                age = len(newest_first)
                newest_first.append(record.instance)
        rows[_Row(instance, age, code_ages)][method_of[one]].append(record)
    return rows


def _cells(
    row: dict[ComparedMethod, list[Record]], methods: list[ComparedMethod]
) -> dict[ComparedMethod, Cell]:
    everything = [record for records in row.values() for record in records]
    built = {_repetition(record) for record in everything if record.instance}
    known = known_of(everything)

    def counts(record: Record) -> bool:
        # A failure counts against the method once any run shows that the network can be built.
        return bool(record.instance) or (record.status is not Status.SKIPPED and _repetition(record) in built)

    cells = {}
    for method in filter(row.__contains__, methods):
        records = sorted(row[method], key=lambda record: (_repetition(record), record.started))
        counted = {_repetition(run): run for run in records if counts(run)}
        cells[method] = Cell(records, counted, known)
    return cells


def _repetition(record: Record) -> Repetition:
    return record.seed, record.repetition
