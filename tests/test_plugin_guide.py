"""What a plugin's author is told to do works: the guide, the scaffold and the example."""

import shutil
import subprocess
import sys

from ecdbench.store.store import Store
from tests.support.command import ecdbench, install_throwaway_plugin
from tests.support.environment import shell_in_new_environment
from tests.support.tracking import client_of, runs
from tests.test_docs import BLOCK, ROOT


def guide(language):
    blocks = BLOCK.findall((ROOT / "docs" / "reference" / "plugins.md").read_text())
    return "\n".join(code for marked, code in blocks if marked == language)


def test_a_scaffolded_plugin_appears_everywhere_once_installed(tmp_path):
    shell = shell_in_new_environment(tmp_path / "environment")
    output = shell(guide("sh"), tmp_path)
    assert "Successfully installed ecdbench-mine" in output
    assert "scorer mine keeps the contract" in output
    assert "mine  (ecdbench-mine 0.1.0)" in shell("ecdbench list scorer", tmp_path)
    (scorers,) = (line for line in shell("ecdbench run --help", tmp_path).splitlines() if "homophily" in line)
    assert "mine" in scorers
    store = Store(tmp_path / "ecdbench-results")
    (experiment,) = store.experiments()
    mine = [record for record in store.records() if record.settings["scorer"] == "mine"]
    assert [record.status.finished for record in mine] == [True] * 3
    query = "params.scorer = 'mine' AND params.`scorer.smoothing` = '1.0'"
    assert len(runs(client_of(store), "repetition", experiment, query)) == 3


def test_the_example_installs_and_passes_its_tests(tmp_path):
    shell = shell_in_new_environment(tmp_path / "environment")
    copy = shutil.copytree(ROOT / "plugins" / "example", tmp_path / "example")
    assert "2 passed" in shell("python -m pip install . && rm -r src && python -m pytest", copy)


def test_the_guides_components_keep_the_contract(tmp_path):
    env = install_throwaway_plugin(tmp_path, "guide", guide("python"))
    test = "import guide; guide.test_keeps_the_contract()"
    subprocess.run([sys.executable, "-c", test], cwd=tmp_path, check=True)
    verdicts = ecdbench("plugin", "check", "guide", cwd=tmp_path, env=env).stdout.splitlines()
    kinds = [line.split()[0] for line in verdicts if "keeps the contract" in line]
    assert kinds == ["scorer", "expander", "isolation", "measure"]
