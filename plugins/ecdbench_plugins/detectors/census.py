from dataclasses import dataclass

from numpy.random import Generator

from ecdbench import Detector, Membership, Task, parameter


@dataclass
class Census(Detector):
    """The like-minded groups of a network, of any size, with a probability for each member.

    One block model is fitted to the ties and the observed opinions, which may have any shape. Blocks that
    agree and talk to each other are joined. The referee then tests each group and trims it to its chamber.

    >>> import ecdbench, networkx
    >>> found = ecdbench.detect(networkx.barbell_graph(15, 0), [-1] * 15 + [1] * 15, top="all")
    >>> found.method, [chamber.size for chamber in found.chambers]
    ('census', [15, 15])
    """

    effort: float = parameter(1.0, "multiplies the starts and the sweeps", above=0, at_most=1_000)

    revision = 3
    exhaustive = True
    thread_safe = True
    understands = frozenset({"weights", "topics", "categories"})

    def detect(self, task: Task, rng: Generator) -> list[Membership]:
        from ecdbench_plugins.algorithms.census.search import census  # SciPy would slow every command.

        return census(task, self.effort, rng)
