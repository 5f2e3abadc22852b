import pytest

from tests.support.command import ecdbench, install_throwaway_plugin

SCORER = """
from dataclasses import dataclass
from ecdbench import Scorer, hookimpl

@dataclass
class Twin(Scorer):
    skip: int = 0

    def score(self, network, rng):
        return network.opinions[self.skip:]

@hookimpl
def register_scorer(register):
    register("twin", Twin)
"""


def test_a_violation_sets_the_exit_status(tmp_path):
    env = install_throwaway_plugin(tmp_path, "first", SCORER)
    done = ecdbench("plugin", "check", "twin", "--set", "scorer.skip=1", cwd=tmp_path, env=env, status=1)
    assert done.stdout.startswith(
        "scorer twin breaks the contract\n  rule 'shape':\n    expected one score for each of 48 nodes"
    )


def test_a_source_without_its_file_does_not_pass(tmp_path):
    done = ecdbench("plugin", "check", "file", cwd=tmp_path, status=2)
    assert "source file could not be checked" in done.stdout
    assert "source.path=FILE" in done.stdout


@pytest.mark.parametrize("fault", ["import a_missing_library", "raise SystemExit('a_missing_library')"])
def test_a_plugin_that_fails_to_import_is_reported_and_the_rest_work(tmp_path, fault):
    install_throwaway_plugin(tmp_path, "broken", fault)
    env = install_throwaway_plugin(tmp_path, "first", SCORER)
    done = ecdbench("plugin", "check", "twin", cwd=tmp_path, env=env)
    assert done.stdout.startswith("scorer twin keeps the contract")
    (notice,) = done.stderr.splitlines()
    assert "the plugin broken failed to load" in notice
    assert "a_missing_library" in notice


def test_two_of_one_name_are_an_error_that_names_both(tmp_path):
    install_throwaway_plugin(tmp_path, "first", SCORER)
    env = install_throwaway_plugin(tmp_path, "second", SCORER)
    quarrel = "first and second both register the scorer 'twin'"
    for command in ("plugin check twin", "plugin check first", "run source=karate scorer=twin"):
        assert quarrel in ecdbench(*command.split(), cwd=tmp_path, env=env, status=2).stderr
    listing = ecdbench("list", "scorer", cwd=tmp_path, env=env, status=None)
    assert quarrel in listing.stderr
    assert "jho" in listing.stdout


UNRULY = """
import os
from ecdbench import Scorer, hookimpl

class Stuck(Scorer):
    def score(self, network, rng):
        if network.graph.edge_count == 0:
            sum(range(10**15))  # No signal handler or other thread runs meanwhile.
        return network.opinions[: 47 if network.graph.directed else None]

class Fatal(Scorer):
    def score(self, network, rng):
        os._exit(3)

class Sound(Scorer):
    def score(self, network, rng):
        return network.opinions

@hookimpl
def register_scorer(register):
    register("a_stuck", Stuck)
    register("b_fatal", Fatal)
    register("c_sound", Sound)
"""


def test_a_component_that_hangs_or_dies_is_reported_and_the_next_is_checked(tmp_path):
    env = install_throwaway_plugin(tmp_path, "unruly", UNRULY)
    done = ecdbench("plugin", "check", "unruly", "--time-limit", "3", cwd=tmp_path, env=env, status=1)
    stuck, fatal, sound = ("\n" + done.stdout).split("\nscorer ")[1:]
    assert "rule 'shape'" in stuck
    assert (
        "a call took more than 3 s, and was stopped; --time-limit allows more\n      on a single node"
        in stuck
    )
    assert 'unruly.py", line 8 in score' in done.stderr
    assert "the worker exited with status 3\n      on two camps" in fatal
    assert sound.startswith("c_sound keeps the contract")
