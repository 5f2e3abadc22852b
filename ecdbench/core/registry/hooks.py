"""The hooks that a plugin may implement, one for each kind of component.

Each is handed ``register(name, component)``. The component is its class, or the text
``"module:Class"``, which puts off the import until the component is used. With ``fallback=True`` it gives
way to any other component of its name, so a package can add a name that its users may have already.
"""

from collections.abc import Callable

import pluggy

Register = Callable[..., None]
"""The type of what a hook is handed, and calls as ``register(name, component, fallback=False)``."""

hookspec = pluggy.HookspecMarker("ecdbench")
hookimpl = pluggy.HookimplMarker("ecdbench")
"""The decorator of a plugin's hooks, which are named ``register_scorer`` and likewise for each kind."""


@hookspec
def register_source(register: Register) -> None:
    """Register ``Source`` classes."""


@hookspec
def register_opinions(register: Register) -> None:
    """Register ``OpinionGenerator`` classes."""


@hookspec
def register_detector(register: Register) -> None:
    """Register ``Detector`` classes."""


@hookspec
def register_scorer(register: Register) -> None:
    """Register ``Scorer`` classes."""


@hookspec
def register_expander(register: Register) -> None:
    """Register ``Expander`` classes."""


@hookspec
def register_refiner(register: Register) -> None:
    """Register ``Refiner`` classes."""


@hookspec
def register_homogeneity(register: Register) -> None:
    """Register ``Homogeneity`` classes."""


@hookspec
def register_isolation(register: Register) -> None:
    """Register ``Isolation`` classes."""


@hookspec
def register_measure(register: Register) -> None:
    """Register ``Measure`` classes."""
