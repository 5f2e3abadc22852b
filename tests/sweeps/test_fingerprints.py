import itertools
import sys

import pytest

from ecdbench.core.registry.entry import Entry
from ecdbench.sweeps import fingerprints
from ecdbench.sweeps.revisions import code_of

COMPONENT = """
from ecdbench import Scorer
{imports}

class Mine(Scorer):
    def score(self, network, rng):
        from . import late
"""
_numbers = itertools.count()


@pytest.fixture
def package(tmp_path, monkeypatch):
    name = f"stranger{next(_numbers)}"
    files = {
        f"{name}/__init__.py": "",
        f"{name}/method.py": COMPONENT.format(imports=f"from .steps.first import x\nimport {name}_beside"),
        f"{name}/steps/__init__.py": "",
        f"{name}/steps/first.py": f"from {name}.steps import second\nimport numpy\nx = 1",
        f"{name}/steps/second.py": "def cycle():\n    from ..method import Mine",
        f"{name}/late.py": "",
        f"{name}/unrelated.py": "",
        f"{name}_beside.py": f"from {name}_lab.tools import walk\nimport {name}_library, {name}_target",
        f"editable/{name}_lab/__init__.py": "",
        f"editable/{name}_lab/tools.py": "from . import deep\nwalk = 1",
        f"editable/{name}_lab/deep.py": "",
        f"editable/{name}_lab/unused.py": "",
        f"site-packages/{name}_library.py": "",
        f"target/{name}_target.py": "",
        "target/target-1.dist-info/RECORD": "",
    }
    for path, text in files.items():
        (tmp_path / path).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / path).write_text(text + "\n")
    for folder in ("", "editable", "site-packages", "target"):
        monkeypatch.syspath_prepend(tmp_path / folder)
    yield tmp_path / name
    for module in [module for module in sys.modules if module.startswith(name)]:
        del sys.modules[module]


def fingerprint_in_a_new_process(package):
    fingerprints.forget_code()
    return code_of(Entry("scorer", "mine", f"{package.name}.method:Mine", "stranger", "1")).current


@pytest.mark.parametrize(
    ("edited", "counts"),
    [
        ("method.py", True),
        ("steps/first.py", True),
        ("steps/second.py", True),
        ("late.py", True),
        ("../{name}_beside.py", True),
        ("../editable/{name}_lab/tools.py", True),
        ("../editable/{name}_lab/deep.py", True),
        ("../editable/{name}_lab/unused.py", False),
        ("../site-packages/{name}_library.py", False),
        ("../target/{name}_target.py", False),
        ("unrelated.py", False),
        ("__init__.py", False),
    ],
)
def test_a_fingerprint_covers_just_what_the_component_imports(package, edited, counts):
    before = fingerprint_in_a_new_process(package)
    with (package / edited.format(name=package.name)).open("a") as file:
        file.write("edited = True\n")
    assert (fingerprint_in_a_new_process(package) != before) == counts


def test_a_comment_or_a_docstring_is_no_edit(package):
    before, module = fingerprint_in_a_new_process(package), package / "method.py"
    module.write_text('"""Mine."""\n' + module.read_text().replace("rng):", "rng,\n):  # Why."))
    assert fingerprint_in_a_new_process(package) == before


def test_only_code_that_tests_against_chance_follows_that_tests_revision(package, monkeypatch):
    def follows():
        before = fingerprint_in_a_new_process(package)
        monkeypatch.setattr(fingerprints, "EVIDENCE", fingerprints.EVIDENCE + 1)
        return fingerprint_in_a_new_process(package) != before

    assert not follows()
    (package / "late.py").write_text("def passes(task, found):\n    return task.test_chance(found)")
    assert follows()


def test_a_file_counts_by_its_content(tmp_path):
    file = tmp_path / "folder" / "edges.csv"
    assert fingerprints.file_digest(file) == fingerprints.ABSENT
    file.parent.mkdir()
    digests = []
    for content in ("1,2", "1,23", "1,2"):
        file.write_text(content)
        digests.append((fingerprints.file_digest(file), fingerprints.file_digest(file.parent)))
    assert digests[0] == digests[2]
    assert not set(digests[0]) & set(digests[1])
