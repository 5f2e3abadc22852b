import subprocess
import sys

import pytest

# In a new process, since this one has loaded every kernel already.
SCRIPT = """
import sys
import numpy as np
from numba.core import event
from ecdbench import Categories, Graph, Network
from ecdbench.detection.setup import Setup
from ecdbench.detection.warm_up import warm_up
from ecdbench.detection.search import search
from ecdbench.core.registry.plugins import installed

directed = sys.argv[1] == "True"
rng = np.random.default_rng(0)
ends = rng.integers(20, size=(2, 120)) + 20 * rng.integers(2, size=120)
graph = Graph.from_edges(*np.hstack([ends, [[0, 21], [20, 1]]]), directed=directed)
network = Network(graph, np.repeat([0.5, -0.5], 20) + rng.uniform(-0.5, 0.5, 40))
if sys.argv[2] == "True":
    network = network.with_graph(graph.with_weights(rng.random(graph.edge_count)))
    network = network.with_opinions(Categories("abc", np.repeat([0, 1, 2], [20, 19, 1])))
for kind in ("detector", "scorer", "expander", "refiner", "homogeneity", "isolation"):
    for name in sorted({*installed().names(kind)} - {"command"}):  # It runs another program.
        setup = Setup.from_settings({kind: name})
        warm_up(setup, directed=directed, features=network.features)
        modules = set(sys.modules)
        with event.install_recorder("numba:compiler_lock") as compilations:
            search(network, setup, rng, top=2)
        if compilations.buffer or set(sys.modules) - modules:
            print(kind, name, len(compilations.buffer), set(sys.modules) - modules)
"""


@pytest.mark.parametrize(("directed", "rich"), [(True, False), (False, False), (True, True)])
def test_nothing_is_compiled_or_imported_in_the_timed_run(directed, rich):
    done = subprocess.run(
        [sys.executable, "-c", SCRIPT, str(directed), str(rich)], capture_output=True, text=True
    )
    assert (done.returncode, done.stdout) == (0, ""), done.stderr
