"""Growing seeds on several threads with the result of one."""

import threading
from collections import deque
from collections.abc import Callable

import numpy as np

from ecdbench import Nodes, Prefix


class SeedQueue:
    """Hands out ``count`` seeds of ``pool`` that no earlier seed's chamber holds.

    Threads run ahead on the next seeds. Results are committed in seed order, and dropped where an
    earlier chamber has claimed the seed in the meantime.
    """

    def __init__(self, pool: Nodes, count: int, node_count: int) -> None:
        self.chambers: list[Prefix] = []
        self.nearest_miss: Prefix | None = None
        self._claimed = np.zeros(node_count, dtype=bool)
        self._unclaimed = (seed for seed in map(int, pool) if not self._claimed[seed])
        self._wanted = count
        self._started: deque[int] = deque()
        self._grown: dict[int, Prefix] = {}
        self._lock = threading.Lock()

    def work(self, grow: Callable[[int], Prefix]) -> None:
        """Grow seeds until enough are done or under way. Any number of threads may call this."""
        try:
            while (seed := self._take()) is not None:
                self._commit(seed, grow(seed))
        except BaseException:
            self._wanted = 0  # Stops the other threads.
            raise

    def _take(self) -> int | None:
        with self._lock:
            seed = next(self._unclaimed, None) if len(self._started) < self._wanted else None
            if seed is not None:
                self._started.append(seed)
            return seed

    def _commit(self, seed: int, grown: Prefix) -> None:
        with self._lock:
            self._grown[seed] = grown
            while self._started and self._started[0] in self._grown:
                first = self._started.popleft()
                prefix = self._grown.pop(first)
                if self._claimed[first]:
                    continue
                self._wanted -= 1
                if prefix.valid:
                    self._claimed[prefix.nodes] = True
                    self.chambers.append(prefix)
                elif self.nearest_miss is None or prefix.shortfall < self.nearest_miss.shortfall:
                    self.nearest_miss = prefix
