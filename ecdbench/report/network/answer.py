"""A detection, node by node, as every part of its page needs it."""

import numpy as np

from ecdbench.core.model.arrays import Mask, Nodes
from ecdbench.core.model.numbering import numbers_of
from ecdbench.detection.result import Findings
from ecdbench.detection.wording.descriptions import describe
from ecdbench.report.network.colours import Colouring, noun_of


class Answer:
    """``sets`` are the groups, else the chambers, else the nearest miss; ``noun`` says which.

    For each node, ``numbers`` has its set's number or 0. ``levels`` is 0 outside all sets, 1 in a group but
    not in its chamber, and otherwise 2.
    """

    def __init__(self, findings: Findings) -> None:
        self.task, self.network = findings.task, findings.network
        graph = self.network.graph
        self.sets = describe(findings)
        self.noun = noun_of(self.sets)
        self.numbers = numbers_of([each.whole for each in self.sets], graph.node_count)
        cores = numbers_of(findings.chambers, graph.node_count) if findings.groups else self.numbers
        self.levels: Nodes = np.sign(self.numbers) + np.sign(cores)
        self.linked: Mask = graph.out_degrees + graph.in_degrees > 0
        self.colours = Colouring(self.network, self.sets, self.numbers)
