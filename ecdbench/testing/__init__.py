"""The contract of components, as a test: ``check_component`` is what ``ecdbench plugin check`` runs."""

from unittest import SkipTest

from ecdbench.core.components import Component
from ecdbench.testing.contract import examine
from ecdbench.testing.subjects import Subject, subjects_named

__all__ = ["check_component"]


def check_component(component: Component | str, *, kind: str | None = None) -> None:
    """Fail the calling test if a component breaks the contract, and skip it if every case is declined.

    >>> check_component("degree")

    Args:
        component: An instance, or the name of an installed component or package.
        kind: Picks among components of one name, such as ``"scorer"``.
    """
    __tracebackhide__ = True  # pytest then points at the caller.
    subjects = subjects_named(component, kind) if isinstance(component, str) else [Subject.of(component)]
    findings = [examine(subject) for subject in subjects]
    if any(each.violations for each in findings):
        raise AssertionError("\n".join(str(each) for each in findings if each.violations))
    if not all(each.answered for each in findings):
        raise SkipTest("\n".join(str(each) for each in findings if not each.answered))
