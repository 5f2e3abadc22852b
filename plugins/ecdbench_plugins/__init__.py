"""The built-in components. They are registered as text, so a command imports only those that it uses."""

from types import ModuleType

from ecdbench import Register, hookimpl
from ecdbench_plugins import detectors, expanders, measures, metrics, opinions, refiners, scorers, sources

# These came after a release, so a user's component may have one of them already, and then keeps it.
LATER_NAMES = {
    "camps",
    "command",
    "counts",
    "parties",
    "scripted",
    "smooth",
    "survey",
    "unfollowing",
    "votes",
}


def _register_all(register: Register, folder: ModuleType, targets: dict[str, str]) -> None:
    for name, target in targets.items():
        register(name, f"{folder.__name__}.{target}", fallback=name in LATER_NAMES)


@hookimpl
def register_source(register: Register) -> None:
    _register_all(register, sources, sources.COMPONENTS)


@hookimpl
def register_opinions(register: Register) -> None:
    _register_all(register, opinions, opinions.COMPONENTS)


@hookimpl
def register_detector(register: Register) -> None:
    _register_all(register, detectors, detectors.COMPONENTS)


@hookimpl
def register_scorer(register: Register) -> None:
    _register_all(register, scorers, scorers.COMPONENTS)


@hookimpl
def register_expander(register: Register) -> None:
    _register_all(register, expanders, expanders.COMPONENTS)


@hookimpl
def register_refiner(register: Register) -> None:
    _register_all(register, refiners, refiners.COMPONENTS)


@hookimpl
def register_homogeneity(register: Register) -> None:
    _register_all(register, metrics, metrics.HOMOGENEITY)


@hookimpl
def register_isolation(register: Register) -> None:
    _register_all(register, metrics, metrics.ISOLATION)


@hookimpl
def register_measure(register: Register) -> None:
    _register_all(register, measures, measures.COMPONENTS)
