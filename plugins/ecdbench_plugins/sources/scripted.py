from dataclasses import dataclass
from itertools import cycle, islice

import numpy as np
from numpy.random import Generator

from ecdbench import Dataset, Floats, Graph, InputError, Nodes, Source, parameter

KINDS = ("merge", "split", "birth", "death", "return")
LEANING = 0.65
SCATTERED = -1


@dataclass(kw_only=True)
class Scripted(Source):
    """A series of networks in which groups merge, split, form, dissolve and return as a script says.

    Half of the people are in like-minded groups, and half in communities of mixed opinion. A group forms,
    dissolves or pauses either in its ties or in its opinions. The truth is the timelines.

    >>> dataset = Scripted(nodes=600, periods=6).load(np.random.default_rng(0))
    >>> len(dataset.truth), dataset.graph.node_count, dataset.graph.ids[0]
    (8, 3600, '0@1')
    """

    nodes: int = parameter(1_600, "people in each period", at_least=40, at_most=1e7)
    periods: int = parameter(10, "number of periods", at_least=2, at_most=1_000)
    events: int = parameter(5, "events, in turn a merge, split, birth, death and return", at_least=0)
    steady: int = parameter(1, "further groups, to which nothing happens", at_least=0)
    mean_degree: float = parameter(10.0, "mean degree in a period", at_least=0.5, at_most=1_000)
    mixing: float = parameter(0.3, "share of a node's edges that are placed at random", at_least=0, at_most=1)
    turnover: float = parameter(0.15, "share of the people replaced in each period", at_least=0, at_most=1)
    lasting: float = parameter(
        0.0, "share of the edges that last into the next period", at_least=0, at_most=1
    )
    deviation: float = parameter(0.2, "standard deviation of a group's opinions", at_least=0, at_most=1)
    like_minded: bool = parameter(True, "whether the groups are; if not, there is nothing to find")

    def __post_init__(self) -> None:
        super().__post_init__()
        groups = len(self._script())
        if not groups:
            raise InputError(
                "source.events or source.steady must be above 0; for no groups, set source.like_minded=false"
            )
        if self.nodes < 30 * groups:
            raise InputError(f"these {groups} groups need source.nodes of at least {30 * groups}")
        if self.events and self.periods < 5:
            raise InputError("events need source.periods of at least 5")
        if self.nodes * self.periods * self.mean_degree >= 2**31:
            raise InputError("source.nodes, source.periods and source.mean_degree give too many edges")

    def load(self, rng: Generator) -> Dataset:
        communities, sides, timelines = self._history(rng)
        shares = np.array(
            [0.6 if role == "smaller" else rng.uniform(0.9, 1.4) for role in self._script()] * 2
        )
        # A place belongs to one part of the script for good, and one person after another holds it.
        part = np.searchsorted(np.cumsum(shares) / shares.sum(), (np.arange(self.nodes) + 0.5) / self.nodes)
        people, activity, opinions = np.arange(self.nodes), np.ones(self.nodes), np.zeros(self.nodes)
        edges, ties, rows, before = [], np.empty((0, 2), dtype=np.int32), [], np.zeros((2, self.nodes))
        for period in range(self.periods):
            is_new = rng.random(self.nodes) < (self.turnover if period else 1)
            people = np.where(is_new & (period > 0), people.max() + np.cumsum(is_new), people)
            activity = np.where(is_new, rng.gamma(6, 1 / 6, self.nodes), activity)
            now = np.array([communities[period][part], sides[period][part]])
            opinions = np.where(is_new | (now[1] != before[1]), self._opinions(now[1], rng), opinions)
            # Whoever changes community drops all ties, so that an event shows in its own period.
            renews = is_new | (now[0] != before[0])
            ties = ties[(rng.random(len(ties)) < self.lasting) & ~renews[ties].any(axis=1)]
            ties = np.concatenate(
                [ties, self._ties(now[0], activity * np.where(renews, 1, 1 - self.lasting), rng)]
            )
            edges.append(ties + period * self.nodes)
            rows.append((people, opinions, timelines[period][part]))
            before = now
        people, opinions, timeline_of = map(np.concatenate, zip(*rows, strict=True))
        periods = np.repeat(np.arange(self.periods), self.nodes)
        ids = [
            f"{person}@{period + 1}" for person, period in zip(people.tolist(), periods.tolist(), strict=True)
        ]
        graph = Graph.from_edges(*np.concatenate(edges).T, ids=ids, directed=False)
        members = np.flatnonzero((timeline_of >= 0) & graph.linked & self.like_minded).astype(np.int32)
        members = members[np.argsort(timeline_of[members], kind="stable")]
        truth = np.split(members, np.unique(timeline_of[members], return_index=True)[1])[1:]
        appearances = np.column_stack([periods, people]).astype(np.int32)
        return Dataset(graph, opinions, tuple(truth), no_chambers=not truth, appearances=appearances)

    def _script(self) -> list[str]:
        """What happens to each part. A merge or a split has a second part, the smaller."""
        kinds = islice(cycle(KINDS), self.events)
        return [role for kind in kinds for role in [kind, "smaller"][: 1 + (kind in KINDS[:2])]] + [
            "steady"
        ] * self.steady

    def _history(self, rng: Generator) -> tuple[Nodes, Floats, Nodes]:
        """By period and part: its community, its side or 0 for mixed, and its timeline or −1."""
        script, time = self._script(), np.arange(self.periods)
        communities = np.tile(np.arange(2 * len(script), dtype=np.int32), (self.periods, 1))
        sides, side = np.zeros(communities.shape), rng.choice([-1, 1])
        for part, role in enumerate(script):
            if role == "smaller":
                sides[:, part] = side
                continue
            sides[:, part] = side = -side
            start = rng.integers(2, max(self.periods - 2, 3))
            if role in ("merge", "split"):
                communities[(time >= start) == (role == "merge"), part + 1] = part
            elif role != "steady":
                pause = (time >= start) & (time < start + rng.integers(1, 3))
                absent = {"birth": time < start, "death": time >= start, "return": pause}[role]
                if rng.random() < 0.5:
                    communities[absent, part] = SCATTERED
                else:
                    sides[absent, part] = 0
        return (
            communities,
            sides * self.like_minded,
            np.where((sides != 0) & (communities >= 0), communities, -1),
        )

    def _opinions(self, sides: Floats, rng: Generator) -> Floats:
        mixed = rng.choice([-LEANING, 0, LEANING], len(sides), p=[0.4, 0.2, 0.4])
        return np.clip(rng.normal(np.where(sides, sides * LEANING, mixed), self.deviation), -1, 1)

    def _ties(self, communities: Floats, activity: Floats, rng: Generator) -> Nodes:
        """Stubs are paired at random, within the community or else among everyone."""
        stubs = rng.permutation(
            np.repeat(np.arange(self.nodes, dtype=np.int32), rng.poisson(activity * self.mean_degree))
        )
        pools = np.where(rng.random(len(stubs)) < self.mixing, SCATTERED, communities[stubs])
        return stubs[np.argsort(pools, kind="stable")][: len(stubs) // 2 * 2].reshape(-1, 2)
