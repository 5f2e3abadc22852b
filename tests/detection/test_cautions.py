import numpy as np

import ecdbench
from ecdbench.detection.wording.cautions import cautions
from ecdbench.detection.wording.ties import ties_of


def test_a_set_of_sinks_is_said_to_hear_from_outside():
    edges = [(node, node + 1) for node in range(9)] + [(u, v) for u in range(10, 20) for v in range(10)]
    sinks = ecdbench.evaluate(
        ecdbench.Graph.from_edges(*np.transpose(edges)), [1] * 10 + [-1] * 10, range(10)
    )
    assert (sinks.isolation, sinks.entering) == (0, 100)
    assert [text.split(":")[0] for text in cautions(sinks, *ties_of(sinks.graph, [sinks]))] == [
        "Chance could explain it",
        "Its members hear mostly from outside",
    ]
