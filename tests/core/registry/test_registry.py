from dataclasses import dataclass

import pytest

import ecdbench_plugins
from ecdbench import InputError, Scorer, hookimpl, parameter
from ecdbench.core.kinds import KINDS, RUN_KINDS
from ecdbench.core.registry import hooks
from ecdbench.core.registry.plugins import Registry, installed
from ecdbench.detection.setup import DEFAULTS, Setup


@dataclass
class Flat(Scorer):
    height: float

    def score(self, network, rng):
        return [self.height] * network.graph.node_count


class Unfinished(Scorer):
    pass


class Undecorated(Flat):
    depth: int = parameter(1, "")


class Plugin:
    def __init__(self, **components):
        self.components = components

    @hookimpl
    def register_scorer(self, register):
        for name, component in self.components.items():
            register(name, component)


def test_every_kind_has_a_hook_a_default_and_working_built_ins():
    for kind in KINDS:
        assert hasattr(hooks, f"register_{kind}")
        assert kind not in RUN_KINDS or DEFAULTS[kind] in installed().names(kind)
        assert all(installed().entry(kind, name).help for name in installed().names(kind))


def test_a_component_is_built_from_text_settings():
    registry = Registry()
    registry.add(Plugin(flat=Flat), "first")
    entry = registry.entry("scorer", "flat")
    assert entry.build({"height": "2"}) == Flat(2.0)
    with pytest.raises(InputError, match=r"needs a value for scorer\.height"):
        entry.build({})


@pytest.mark.parametrize("own_first", [True, False])
def test_a_plugin_keeps_a_name_that_a_later_built_in_took(own_first):
    class Own:
        @hookimpl
        def register_source(self, register):
            register("camps", "mine:Camps")

    registry = Registry()
    for plugin, package in [(Own(), "mine"), (ecdbench_plugins, "ecdbench")][:: 1 if own_first else -1]:
        registry.add(plugin, package)
    assert [registry.entry("source", name).package for name in ("camps", "votes")] == ["mine", "ecdbench"]
    assert [registry.is_free("source", name) for name in ("camps", "votes", "lfr")] == [False, True, False]


def test_a_contested_name_is_an_error_that_spares_the_others():
    registry = Registry()
    registry.add(Plugin(flat=Flat, own=Flat), "first")
    registry.add(Plugin(flat=Flat), "second")
    with pytest.raises(InputError, match="first and second both register the scorer 'flat'"):
        registry.entry("scorer", "flat")
    assert registry.entry("scorer", "own").package == "first"


@pytest.mark.parametrize(
    ("target", "cause"),
    [
        ("no_such_module:Thing", "ModuleNotFoundError"),
        (dict, "inherits from ecdbench.Scorer"),
        (Unfinished, "define score"),
        (Undecorated, "@dataclass"),
    ],
)
def test_a_faulty_component_is_named_when_it_is_used(target, cause):
    registry = Registry()
    registry.add(Plugin(faulty=target), "stranger")
    with pytest.raises(InputError, match=f"'faulty' of stranger .*{cause}"):
        registry.entry("scorer", "faulty").build({})


def test_a_plugin_with_an_unusable_name_registers_nothing():
    registry = Registry()
    with pytest.raises(InputError, match="no valid scorer name"):
        registry.add(Plugin(**{"good": Flat, "a,b": Flat}), "stranger")
    assert registry.names("scorer") == []


def test_a_setup_fills_the_detectors_slots():
    detector = Setup.from_settings({"scorer.closed": "true", "expander": "attrippr"}).build().detector
    assert (detector.scorer.closed, type(detector.expander).__name__) == (True, "AttriPpr")


@pytest.mark.parametrize(
    ("settings", "nearest"),
    [
        ({"detector": "jeco"}, "jecho"),
        ({"scorrer": "jho"}, "scorer"),
        ({"scorer.close": True}, "closed"),
        ({"problem.minsize": 3}, "min_size"),
        ({"detector": "jecho", "expander.count": "exact"}, "counts"),
    ],
)
def test_a_mistyped_setting_gets_the_nearest_name(settings, nearest):
    with pytest.raises(InputError, match=f"did you mean '{nearest}'"):
        Setup.from_settings(settings)
