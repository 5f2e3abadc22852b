"""The kit catches a violation of each rule, and blames the right one."""

import itertools
import random
import threading
from dataclasses import dataclass
from enum import Enum
from unittest import SkipTest

import numpy as np
import pytest

from ecdbench import Dataset, Graph, InputError, Scorer, Skipped, kernel, thread_count
from ecdbench.core.kinds import KINDS
from ecdbench.testing import check_component
from ecdbench.testing.contract import examine
from ecdbench.testing.subjects import Subject
from ecdbench.testing.trial import Rule

PATH = Graph.from_edges([0, 1], [1, 2])
calls = itertools.count()


def made(kind, function, **more):
    """A component of this kind whose one abstract method is ``function``."""
    (method,) = KINDS[kind].__abstractmethods__
    methods = {method: function, **more}
    body = {name: staticmethod(each) if callable(each) else each for name, each in methods.items()}
    return type("Faulty", (KINDS[kind],), {"__module__": __name__, **body})()


def zeroed(array):
    array[:] = 0
    return array


def forced(array):
    array.flags.writeable = True
    return zeroed(array)


def on_main_thread():
    return threading.current_thread() is threading.main_thread()


def alone(network, seed, scores, limit, rng):
    return [seed]


def with_neighbours(network, scores, limit):
    return lambda seed, rng: [seed, *network.graph.out_neighbours(seed)]


@kernel
def compiled_zeroed(array):
    array[0] = 0.0
    return array


class Undecorated(Scorer):
    power: float = 1.0

    def score(self, network, rng):
        return network.opinions


@dataclass
class Unrecordable(Undecorated):
    side: Enum = Enum("Side", "LEFT").LEFT


BREACHES = [
    (
        Rule.SEED,
        "two answers",
        made("source", lambda rng: Dataset(PATH.with_weights([1, 1 + next(calls)]))),
    ),
    (
        Rule.SHAPE,
        "as_measured",
        made(
            "opinions", lambda dataset, rng: np.zeros(dataset.graph.node_count), as_measured=lambda *_: None
        ),
    ),
    (Rule.SHAPE, "expected a number", made("measure", lambda group, rng: group.opinions)),
    (
        Rule.AWKWARD,
        "ZeroDivisionError",
        made("measure", lambda group, rng: 1 / (len(group.network.opinions) - 1)),
    ),
    (Rule.SEED, "two answers", made("measure", lambda network, rng: random.random(), of="network")),
    (Rule.PARAMETERS, "without @dataclass, power", Undecorated()),
    (Rule.PARAMETERS, "side cannot be recorded", Unrecordable()),
    (Rule.SHAPE, "one score for each", made("scorer", lambda network, rng: network.opinions[1:])),
    (Rule.SHAPE, "start with its seed", made("expander", lambda *given: [0])),
    (Rule.SHAPE, "listed twice", made("expander", lambda network, seed, *rest: itertools.repeat(seed))),
    (Rule.SHAPE, "return one set as", made("detector", lambda task, rng: [0, 1, 2])),
    (Rule.SHAPE, "expected a flat", made("detector", lambda task, rng: [task.network.graph.ids])),
    (Rule.SHAPE, "collection of node sets", made("refiner", lambda *given: None)),
    (Rule.SHAPE, "expected a number", made("homogeneity", lambda group: group.opinions)),
    (Rule.SHAPE, "gave shape", made("isolation", len, prefix_values=lambda group: [1.0])),
    (Rule.SHAPE, "must lie in", made("opinions", lambda dataset, rng: dataset.graph.out_degrees)),
    (Rule.SHAPE, "expected a Dataset", made("source", lambda rng: PATH)),
    (Rule.SHAPE, "not among the nodes", made("source", lambda rng: Dataset(PATH, truth=([7],)))),
    (Rule.SHAPE, "InputError", made("source", lambda rng: Dataset(Graph.from_edges([0], [-1])))),
    (
        Rule.AWKWARD,
        "is inf",
        made("scorer", lambda network, rng: np.ones(len(network.opinions)) / network.graph.edge_count),
    ),
    (
        Rule.AWKWARD,
        "test_violations.py:",
        made("detector", lambda task, rng: [range(rng.integers(task.network.graph.edge_count) % 2)]),
    ),
    (Rule.AWKWARD, "min_size above", made("detector", lambda task, rng: [range(task.problem.min_size)])),
    (Rule.UNCHANGED, "read-only", made("scorer", lambda network, rng: zeroed(network.opinions))),
    (Rule.UNCHANGED, "TypingError", made("scorer", lambda network, rng: compiled_zeroed(network.opinions))),
    (
        Rule.UNCHANGED,
        "changed network.opinions",
        made("scorer", lambda network, rng: forced(network.opinions)),
    ),
    (
        Rule.UNCHANGED,
        "changed scores",
        made("expander", lambda network, seed, scores, *rest: [seed + int(forced(scores)[0])]),
    ),
    (
        Rule.UNCHANGED,
        "changed a candidate",
        made("refiner", lambda task, found, rng: [forced(each.nodes)[:1] for each in found]),
    ),
    (Rule.UNCHANGED, "changed group.opinions", made("homogeneity", lambda group: forced(group.opinions)[0])),
    (Rule.SEED, "two answers", made("scorer", lambda network, rng: network.opinions + random.random())),
    (Rule.SEED, "two answers", made("scorer", lambda network, rng: network.opinions + next(calls))),
    (Rule.SEED, "fixed = True", made("source", lambda rng: Dataset(PATH, rng.random(3)), fixed=True)),
    (Rule.THREADS, "3 threads", made("scorer", lambda network, rng: network.opinions * thread_count())),
    (Rule.THREADS, "3 threads", made("homogeneity", lambda group: float(on_main_thread()))),
    (
        Rule.THREADS,
        "3 threads",
        made(
            "expander",
            lambda network, seed, *rest: [seed, *network.graph.out_neighbours(seed)[: on_main_thread()]],
            thread_safe=True,
        ),
    ),
    (
        Rule.FAST_FORM,
        "prefix_values gives",
        made("isolation", len, prefix_values=lambda group: np.arange(len(group))),
    ),
    (Rule.FAST_FORM, "prepare and expand", made("expander", alone, prepare=with_neighbours)),
    (Rule.ORDER, "reverse order", made("homogeneity", lambda group: abs(group.opinions[0]))),
]


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize(("rule", "words", "component"), BREACHES)
def test_a_violation_is_caught(rule, words, component):
    with pytest.raises(AssertionError) as caught:
        check_component(component)
    assert f"rule '{rule}'" in str(caught.value)
    assert words in str(caught.value)
    # A wrong shape is wrong on the awkward cases too.
    assert set(examine(Subject.of(component)).violations) <= {
        rule,
        Rule.AWKWARD if rule is Rule.SHAPE else rule,
    }


def test_every_rule_has_a_violation_above():
    """But for one that needs a process of its own: the test of ``plugin check`` has it."""
    assert {rule for rule, _, _ in BREACHES} == set(Rule) - {Rule.FINISHING}


def test_a_measure_that_is_never_defined_does_not_pass_and_a_mistyped_one_cannot_be_made():
    with pytest.raises(SkipTest, match="undefined: it comes to nan"):
        check_component(made("measure", lambda group, rng: np.nan))
    with pytest.raises(TypeError, match=r"Faulty\.of must be one of .* not 'graph'"):
        made("measure", len, of="graph")


def test_declining_is_allowed_but_never_silent():
    def undirected_only(network, rng):
        if network.graph.directed:
            raise Skipped("needs an undirected graph")
        return network.opinions

    def never(network, rng):
        raise Skipped("needs a GPU")

    findings = examine(Subject.of(made("scorer", undirected_only)))
    assert not findings.violations
    assert "needs an undirected graph\n      on two camps, directed" in str(findings)
    with pytest.raises(SkipTest, match="could not be checked: needs a GPU"):
        check_component(made("scorer", never))


def test_a_mistaken_argument_is_explained():
    with pytest.raises(InputError, match="did you mean 'jho'"):
        check_component("jh")
    with pytest.raises(TypeError, match="instance"):
        check_component(Undecorated)


@pytest.mark.parametrize("feature", ["weights", "topics", "categories"])
def test_a_component_is_tried_on_just_what_it_says_it_understands(feature):
    def score(network, rng):
        return network.opinions[:1] if feature in network.features else network.opinions

    check_component(made("scorer", score))
    with pytest.raises(AssertionError, match=feature):
        check_component(made("scorer", score, understands={feature}))
