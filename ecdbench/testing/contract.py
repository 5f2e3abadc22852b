"""Holding a component to every rule of its kind, case by case."""

import inspect
import logging
import os
import sys
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import Any
from unittest.mock import patch

import numpy as np

from ecdbench.core.components import Component, Expander, withheld
from ecdbench.core.compute import THREADS_VARIABLE
from ecdbench.core.errors import ContractError, InputError, Skipped
from ecdbench.core.parameters import parameters_of
from ecdbench.store.plain import plain
from ecdbench.testing.cases import Case, feature_cases, network_cases, task_cases
from ecdbench.testing.findings import Findings
from ecdbench.testing.probes import PROBES, Answer
from ecdbench.testing.subjects import Subject
from ecdbench.testing.trial import Rule, Trial, Violation

MANY_THREADS = 3


def examine(subject: Subject, announce: Callable[[Findings, str], None] = lambda *_: None) -> Findings:
    """Try ``subject`` on every case. Before each call, ``announce`` hears the findings and the case."""
    findings = Findings(subject.label, [Rule.PARAMETERS])
    announce(findings, "")
    try:
        component = subject.new()
        _check_parameters(component)
    except (InputError, Skipped):
        raise  # The settings are at fault, or the machine.
    except Exception as fault:
        findings.add_violation(
            Rule.PARAMETERS, "", str(fault) if isinstance(fault, Violation) else _describe(fault)
        )
        return findings
    findings.rules = _rules(component)
    for case in _cases(component):
        try:
            _examine_case(subject, case, partial(announce, findings, case.name))
        except Skipped as reason:
            findings.declined.setdefault(str(reason), []).append(case.name)
        except Violation as violation:
            findings.add_violation(violation.rule, case.name, str(violation))
        else:
            findings.answered += 1
    return findings


def _cases(component: Component) -> list[Case]:
    """A run never gives a component what it does not understand."""
    if component.kind == "source":  # It takes no input, so there is one case, whose network goes unused.
        return [replace(network_cases()[0], name="")]
    cases = task_cases() if component.kind in ("detector", "refiner") else network_cases() + feature_cases()
    if component.kind == "homogeneity":  # It sees one axis, which the referee chooses.
        cases = tuple(case for case in cases if case.network.space is None)
    return [case for case in cases if not withheld(component, case.network)]


def _rules(component: Any) -> list[Rule]:
    is_metric = component.kind in ("homogeneity", "isolation")
    prepares = isinstance(component, Expander) and type(component).prepare is not Expander.prepare
    applies = {
        Rule.AWKWARD: component.kind != "source",
        Rule.UNCHANGED: component.kind != "source",
        Rule.FAST_FORM: is_metric or prepares,
        Rule.ORDER: is_metric,
        Rule.FINISHING: False,  # Only another process can tell.
    }
    return [rule for rule in Rule if applies.get(rule, True)]


def _check_parameters(component: Component) -> None:
    owner: type = type(component)
    if "__dataclass_fields__" not in vars(owner):
        fields = [
            name for name, hint in inspect.get_annotations(owner).items() if "ClassVar" not in str(hint)
        ]
        fields = [name for name in fields if hasattr(owner, name)]
        if fields:
            raise Violation(
                Rule.PARAMETERS, f"without @dataclass, {', '.join(fields)} cannot be set or recorded"
            )
    for name in parameters_of(owner):
        value = getattr(component, name)
        try:
            plain(None if isinstance(value, Component) else value)
        except TypeError as fault:
            raise Violation(Rule.PARAMETERS, f"{name} cannot be recorded: {fault}") from None


def _examine_case(subject: Subject, case: Case, announce: Callable[[], None]) -> None:
    def answer(trial: Trial, threads: int, rule: Rule) -> Answer:
        announce()
        return _answer(subject, trial, threads, rule)

    first = answer(Trial(case), 1, Rule.AWKWARD if case.awkward else Rule.SHAPE)

    def require_same(rule: Rule, message: str, trial: Trial, threads: int = 1) -> None:
        try:
            again = answer(trial, threads, rule)
        except Skipped:
            raise Violation(rule, message) from None
        if len(again) != len(first) or not all(
            np.array_equal(a, b) for a, b in zip(first, again, strict=True)
        ):
            raise Violation(rule, message)

    require_same(Rule.SEED, "one seed gave two answers; draw only from rng, and keep no state", Trial(case))
    if getattr(subject.new(), "fixed", False) and subject.kind == "source":
        require_same(Rule.SEED, "it says fixed = True, but depends on the seed", Trial(case, seed=1))
    if not case.awkward:
        require_same(
            Rule.THREADS, f"1 and {MANY_THREADS} threads gave two answers", Trial(case), MANY_THREADS
        )
    if Rule.FAST_FORM in _rules(subject.new()):
        answer(Trial(case, plain_too=True), 1, Rule.FAST_FORM)


def _answer(subject: Subject, trial: Trial, threads: int, rule: Rule) -> Answer:
    """The checked answer. An exception or a nonsense answer breaks ``rule``."""
    component = subject.new()
    try:
        with _surroundings(threads):
            return PROBES[subject.kind](component, trial)
    except (Skipped, Violation):
        raise
    except ContractError as fault:
        raise Violation(rule, str(fault)) from fault
    except (Exception, SystemExit) as fault:
        if _wrote_to_input(fault):
            raise Violation(Rule.UNCHANGED, f"{_describe(fault, component)}; work on a copy") from fault
        raise Violation(rule, _describe(fault, component)) from fault
    finally:
        trial.check_unchanged()


@contextmanager
def _surroundings(threads: int) -> Iterator[None]:
    """A thread count, threads that take turns often enough to expose a race, and no notices."""
    interval, silenced = sys.getswitchinterval(), logging.root.manager.disable
    sys.setswitchinterval(1e-5)
    logging.disable(logging.WARNING)
    try:
        with patch.dict(os.environ, {THREADS_VARIABLE: str(threads)}):
            yield
    finally:
        sys.setswitchinterval(interval)
        logging.disable(silenced)


def _wrote_to_input(fault: BaseException) -> bool:
    """As NumPy, a frozen dataclass and Numba each put it."""
    text = str(fault)
    signs = (
        "is read-only",
        "WRITEABLE",
        "cannot assign to field",
        "setitem(readonly",
        "Cannot modify readonly",
    )
    return any(sign in text for sign in signs)


def _describe(fault: BaseException, component: Any = None) -> str:
    """The exception, and the last line of the component's own package that led to it."""
    package = type(component).__module__.partition(".")[0]
    frames = list(traceback.walk_tb(fault.__traceback__))
    own = [pair for pair in frames if pair[0].f_globals.get("__name__", "").partition(".")[0] == package]
    frame, line = (own or frames)[-1]
    words = " ".join(str(fault).split())
    return f"{type(fault).__name__}: {words:.300} ({frame.f_code.co_filename}:{line})"
