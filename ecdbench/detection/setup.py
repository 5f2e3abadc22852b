"""A method and its problem as plain, checked settings."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from ecdbench.core.components import Homogeneity, Isolation, withheld
from ecdbench.core.detectors import Detector, Refiner
from ecdbench.core.errors import unknown_name
from ecdbench.core.model.network import Network
from ecdbench.core.model.problem import Problem
from ecdbench.core.parameters import parameters_of
from ecdbench.core.referee.task import Task
from ecdbench.core.registry.entry import Entry
from ecdbench.core.registry.inline import chosen, merged
from ecdbench.core.registry.plugins import installed

DEFAULTS = {
    "source": "planted",
    "opinions": "auto",
    "detector": "seeded",
    "scorer": "jho",
    "expander": "sse",
    "refiner": "none",
    "homogeneity": "variance",
    "isolation": "ratio",
}
METHOD_KINDS = ("detector", "scorer", "expander", "refiner", "homogeneity", "isolation")
OPTIONAL_KINDS = ("scorer", "expander")


@dataclass(frozen=True)
class Choice:
    """A component's name and the value of each parameter. Without ``entry``, it is an installed one."""

    name: str
    params: dict[str, Any]
    entry: Entry | None = field(default=None, compare=False, repr=False)


@dataclass(frozen=True)
class Method:
    """The components that one run uses."""

    detector: Detector
    refiner: Refiner
    homogeneity: Homogeneity
    isolation: Isolation


@dataclass(frozen=True)
class Setup:
    """The problem, and a choice for each kind that the detector uses. ``unused`` names ignored settings."""

    choices: dict[str, Choice]
    problem: Problem
    unused: tuple[str, ...] = ()

    @classmethod
    def from_settings(cls, settings: Mapping[str, Any]) -> "Setup":
        """Check settings under Hydra's names, such as ``scorer``, ``scorer.closed`` and ``problem.min_size``.

        A component is chosen by its name, or given as a function, a class or an instance.

        >>> setup = Setup.from_settings({"detector": "jecho", "expander.counts": "exact"})
        >>> list(setup.choices), setup.unused
        (['detector', 'refiner', 'homogeneity', 'isolation'], ('expander.counts',))
        """
        params: dict[str, dict[str, Any]] = {group: {} for group in (*METHOD_KINDS, "problem")}
        for key, value in settings.items():
            group, dot, name = key.partition(".")
            if group not in params:
                raise unknown_name("setting", group, params)
            if dot or group == "problem":
                params[group][name] = value
        choices = {}
        for kind in METHOD_KINDS:
            entry, fixed = chosen(kind, settings.get(kind, DEFAULTS[kind]))
            if kind == "detector":
                idle = set(OPTIONAL_KINDS) - set(entry.slots.values())
            if kind not in idle:
                choices[kind] = Choice(entry.name, entry.complete(merged(entry, fixed, params[kind])), entry)
            elif params[kind]:
                entry.complete(params[kind])  # A typo is an error even where the value is not used.
        for name in params["problem"]:
            if name not in parameters_of(Problem):
                raise unknown_name("problem parameter", name, parameters_of(Problem))
        unused = tuple(key for key in settings if key.partition(".")[0] in idle)
        return cls(choices, Problem(**params["problem"]), unused)

    def build(self) -> Method:
        """New instances of the components, so that no run sees another's state."""
        parts: dict[str, Any] = {}
        for kind in sorted(self.choices, key=lambda kind: kind not in OPTIONAL_KINDS):
            parts[kind] = self._entry(kind).build(self.choices[kind].params, parts)
        return Method(parts["detector"], parts["refiner"], parts["homogeneity"], parts["isolation"])

    def task(self, network: Network) -> Task:
        """This problem on ``network``, under this setup's metrics."""
        method = self.build()
        return Task(network, self.problem, method.homogeneity, method.isolation)

    def withheld(self, network: Network) -> tuple[str, ...]:
        """The features of ``network`` that the detector, one of its parts or the refiner is not given."""
        if not network.features:
            return ()
        kinds = [kind for kind in self.choices if kind not in ("homogeneity", "isolation")]
        # An instance, since what an outside program understands is one of its parameters.
        parts: dict[str, Any] = {kind: self._entry(kind).component for kind in kinds}
        parts["detector"] = self.build().detector
        unseen = {feature for part in parts.values() for feature in withheld(part, network)}
        return tuple(feature for feature in network.features if feature in unseen)

    def _entry(self, kind: str) -> Entry:
        return self.choices[kind].entry or installed().entry(kind, self.choices[kind].name)
