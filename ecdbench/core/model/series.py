"""Networks over one set of people, in the order of time."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import count

import numpy as np

from ecdbench.core.model.arrays import Nodes
from ecdbench.core.model.network import Network


@dataclass(frozen=True, eq=False)
class Series:
    """A network for each of the ``periods``. An id names the same person in all of them."""

    periods: Sequence[str]
    networks: Sequence[Network]

    def __len__(self) -> int:
        return len(self.periods)

    @cached_property
    def people(self) -> list[Nodes]:
        """For each period, the number that each of its nodes has throughout the series."""
        ids = [network.graph.ids for network in self.networks]
        number_of: dict[Hashable, int] = dict(zip({name: 0 for own in ids for name in own}, count()))
        return [np.fromiter(map(number_of.__getitem__, own), np.int32, len(own)) for own in ids]

    @cached_property
    def person_count(self) -> int:
        return max(int(people.max()) for people in self.people) + 1

    def nodes_in(self, period: int, other: int) -> Nodes:
        """For each node of the period ``other``, the same person's node in ``period``, or −1."""
        node_of = np.full(self.person_count, -1, dtype=np.int32)
        node_of[self.people[period]] = np.arange(len(self.people[period]))
        return node_of[self.people[other]]
