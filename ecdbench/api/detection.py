"""The answer of ``detect``, as Python users hold it."""

from ecdbench.detection.result import Findings


class Detection(Findings):
    """What :func:`detect` found in one network. In a notebook it shows its page.

    Attributes:
        method: The detector's name.
        chambers: Disjoint sets that meet the thresholds, best first.
        groups: With ``top="all"``, the disjoint like-minded groups, by falling evidence. Each chamber is the
            core of one. Otherwise it is empty.
        nearest_miss: Without any chamber, the set that came closest to the thresholds, if there was one.
        significance: The permutation test, where one was asked for.
        notes: The method's own remarks.
        load_seconds: The time that reading the network took.
        detect_seconds: The time from the loaded network to the judged sets.
        task: The problem and the metrics. It judges other sets on the same network.
        top: What was asked for: a number of sets, or ``"all"``.
        withheld: Which of the network's ``"weights"``, ``"topics"`` and ``"categories"`` the method does
            not understand, and so did not see. Its sets are judged on the whole network all the same.
    """

    def _repr_html_(self) -> str:
        from ecdbench.report.network.page import notebook_html

        return notebook_html(self)
