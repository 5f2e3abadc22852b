"""What changes the fingerprint of a notebook's method, and what must not."""

import importlib
import linecache
import sys
import threading

import pytest

from ecdbench import InputError
from ecdbench.core.registry.inline import chosen
from ecdbench.sweeps.fingerprints import forget_code
from ecdbench.sweeps.inline.shipment import PackedEntry

CELLS = """
import functools
from dataclasses import dataclass, field
from random import choice
from typing import Generic, TypeVar
import networkx
import numpy as np
import ecdbench

LIMIT = 10
NAMES = {"a", "b"}
WEIGHTS = np.zeros(5000)
CLUB = networkx.path_graph(3)
UNUSED = 1

@functools.cache
def helper(n):
    return n if n < 2 else helper(n - 1)

@ecdbench.kernel
def compiled(x):
    return x + 100

def scaled(factor):
    return lambda x: x * factor

double = scaled(2)

def other(task, rng):
    return ["other"]

class Base(ecdbench.Detector, Generic[TypeVar("T")]):
    margin = 0.25

    @functools.cached_property
    def once(self):
        return "once"

@dataclass
class Mine(Base):
    sizes: list[int] = field(default_factory=lambda: [7])

    def detect(self, task, rng, tries=3):
        return [helper(LIMIT) + double(compiled(each)) for each in WEIGHTS], NAMES, CLUB, choice
"""


PORTABLE = """
import abc, collections, enum, functools, math, re, typing
from dataclasses import dataclass, field
from pathlib import Path
import ecdbench

class Mode(enum.Enum):
    FAST = 1
    def slow(self):
        return not self.value

class Pair(typing.NamedTuple):
    left: int
    right: int = 2

Point = collections.namedtuple("Point", "x y")
DATA = Path("data/weights.txt"), re.compile("a+"), collections.defaultdict(list), {1, 2}, Mode.FAST, 10**30
first, second = lambda x: x + 1, math.sqrt

def timed(function):
    @functools.wraps(function)
    def wrapper(*arguments):
        return function(*arguments)
    return wrapper

@timed
def helper(n):
    '''A docstring
       that Python 3.13 dedents.'''
    return f"{n!r:>{n}} {math.floor(n):.2f}", [each for each in range(n) if each], functools.partial(max, 1)

class Base(ecdbench.Detector, abc.ABC):
    def __init__(self):
        self.calls = 0
    @property
    def twice(self):
        return 2 * self.size
    @staticmethod
    def still():
        return Pair(1), Point(1, 2)

@dataclass(frozen=True, order=True)
class Mine(Base):
    size: int = ecdbench.parameter(12, "members", at_least=1)
    sizes: list[int] = field(default_factory=list)
    limit: typing.Optional[float] = None

    def detect(self, task, rng):
        try:
            yield helper(self.twice), DATA, first, second, super().still()
        finally:
            pass
"""


def fingerprint(source, name="Mine", *, on_file=None):
    namespace, cell = {"__name__": "__main__"}, f"<cell {hash(source)}>"
    linecache.cache[cell] = (0, None, (on_file or source).splitlines(keepends=True), cell)
    exec(compile(source, cell, "exec"), namespace)
    forget_code()
    return PackedEntry.of(chosen("detector", namespace[name])[0]).fingerprint.current


@pytest.mark.parametrize(
    ("old", "new", "counts"),
    [
        ("for each in WEIGHTS]", "for each in WEIGHTS[1:]]", True),
        ("tries=3", "tries=4", True),
        ("LIMIT = 10", "LIMIT = 10.0", True),
        ('"b"}', '"c"}', True),
        ("UNUSED = 1", "WEIGHTS[2500] = 1", True),
        ("UNUSED = 1", "CLUB.add_edge(0, 2)", True),
        ("n < 2", "n < 3", True),
        ("x + 100", "x - 100", True),
        ("scaled(2)", "scaled(3)", True),
        ("0.25", "0.5", True),
        ('return "once"', 'return "twice"', True),
        ("[7]", "[8]", True),
        ("UNUSED = 1", "UNUSED = 2", False),
        ('["other"]', "[]", False),
        ("LIMIT = 10", "\n\n# A remark moves every line.\nLIMIT = 10", False),
        ('{"a", "b"}', '{"b", "a"}', False),
        ("UNUSED = 1", "CLUB.nodes, CLUB.degree", False),
        ("double = scaled(2)", "double = scaled(2); helper(5); choice('ab')", False),
        ("CLUB, choice\n", "CLUB, choice\nimport copy; copy.deepcopy(Mine()).once", False),
    ],
)
def test_a_fingerprint_covers_just_what_the_method_uses(old, new, counts):
    assert CELLS.count(old) == 1
    assert (fingerprint(CELLS.replace(old, new)) != fingerprint(CELLS)) == counts


def test_one_script_is_the_same_method_under_every_python():
    """Python 3.11 and 3.13 give this. Another digest would make users' stored runs due."""
    known = "6e72c4e5d872cc36b2cad1568f078b84"
    assert fingerprint(PORTABLE) == known
    for old, new in (
        ("FAST = 1", "FAST = 2"),
        ("not self", "self"),
        ("int = 2", "int = 3"),
        ("weights", "w"),
    ):
        assert fingerprint(PORTABLE.replace(old, new)) != known


def test_a_script_that_was_edited_after_it_started_does_not_pass_for_the_new_one():
    edited = PORTABLE.replace("x + 1", "x + 2")
    assert fingerprint(PORTABLE, on_file=edited) != fingerprint(edited)


@pytest.mark.parametrize(
    "source",
    [
        "from lab.steps import step\ndef f(task, rng): return step()",
        "import lab.steps\ndef f(task, rng): return lab.steps.step()",
        "def f(task, rng):\n    from lab import steps",
        "from lab.steps import step as f",
    ],
)
def test_it_covers_the_users_own_modules(source, tmp_path, monkeypatch):
    (tmp_path / "lab").mkdir()
    for name, text in {
        "__init__": "",
        "steps": "def step(*_):\n    from . import deep",
        "deep": "",
        "idle": "",
    }.items():
        (tmp_path / "lab" / f"{name}.py").write_text(text)
    monkeypatch.syspath_prepend(tmp_path)
    importlib.invalidate_caches()
    try:
        before = fingerprint(source, "f")
        (tmp_path / "lab" / "idle.py").write_text("edited = True")
        assert fingerprint(source, "f") == before
        (tmp_path / "lab" / "deep.py").write_text("edited = True")
        assert fingerprint(source, "f") != before
    finally:
        for name in ("lab", "lab.steps"):
            sys.modules.pop(name, None)


def test_what_cannot_be_sent_is_named():
    guard = threading.Lock()

    def helper():
        return guard

    with pytest.raises(InputError, match=r"lambda cannot be sent .* uses helper, which uses guard, .* lock"):
        PackedEntry.of(chosen("detector", lambda task, rng: helper())[0])
