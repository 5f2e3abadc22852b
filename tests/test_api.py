import subprocess
import sys

import networkx as nx
import pytest

import ecdbench
from ecdbench import InputError
from ecdbench.io.atomic import atomic_path


@pytest.fixture
def barbell():
    graph = nx.relabel_nodes(nx.barbell_graph(10, 0), lambda node: ("user", node))
    return graph, {node: 0.8 if node[1] < 10 else -0.6 for node in graph}


def test_detect_answers_in_the_callers_ids_and_evaluate_agrees(barbell):
    best = ecdbench.detect(*barbell).chambers[0]
    assert {node[1] < 10 for node in best.members} in ({True}, {False})
    assert (best.size, best.isolation, best.extremism) == pytest.approx((10, 1 / 90, 0.7))
    verdict = ecdbench.evaluate(*barbell, best.members, settings={"isolation": "conductance"})
    assert (verdict.valid, verdict.isolation) == (True, 1 / 91)


def test_finding_nothing_gives_the_nearest_miss(barbell):
    detection = ecdbench.detect(*barbell, method="jecho", min_extremism=0.75, significance=3)
    assert (detection.chambers, detection.significance) == ((), None)
    assert [miss.condition for miss in detection.nearest_miss.misses] == ["min_extremism"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"method": "aneal"}, "did you mean 'anneal'"),
        ({"minsize": 3}, "did you mean 'min_size'"),
        ({"top": 0}, "top must be at least 1"),
        ({"seed": -1}, "seed must be at least 0"),
        ({"min_size": 3, "settings": {"problem.min_size": 4}}, "both 3 and 4"),
    ],
)
def test_mistakes_are_caught_before_any_file_is_read(arguments, message):
    with pytest.raises(InputError, match=message):
        ecdbench.detect("absent.csv", "absent.csv", **arguments)


def test_evaluate_needs_members_that_exist(barbell):
    with pytest.raises(InputError, match="empty"):
        ecdbench.evaluate(*barbell, [])
    with pytest.raises(InputError, match="nobody"):
        ecdbench.evaluate(*barbell, ["nobody"])


def test_every_public_name_resolves():
    assert "detect" in ecdbench.__all__
    assert all(getattr(ecdbench, name) is not None for name in ecdbench.__all__)


def test_help_imports_nothing_heavy():
    script = "import sys; from ecdbench.cli.main import main; main(['--help']); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert not {"numpy", "numba", "hydra", "mlflow"} & set(loaded.split())


def test_a_failed_write_leaves_the_old_file_and_no_draft(tmp_path):
    target = tmp_path / "result.txt"
    target.write_text("old")
    with pytest.raises(KeyboardInterrupt), atomic_path(target) as draft:
        draft.write_text("half")
        raise KeyboardInterrupt
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("result.txt", "old")]
