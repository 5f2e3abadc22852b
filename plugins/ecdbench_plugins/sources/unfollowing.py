from collections import deque
from dataclasses import dataclass
from math import fsum
from random import Random

import numpy as np
from numpy.random import Generator

from ecdbench import Dataset, Floats, Graph, InputError, Nodes, Skipped, Source, parameter
from ecdbench_plugins.sources.planting import largest_pieces

MOST_ROUNDS = 2_000
# The process has settled when at most this share of the edges joins different clusters.
SETTLED_MIXING = 0.05
LEAST_MEMBERS = 10


@dataclass(kw_only=True)
class Unfollowing(Source):
    """Chambers that emerge as people follow like-minded posts and unfollow the authors of others.

    In each step a random user reads the latest posts of those it follows, and moves towards the mean of the
    ones within ``tolerance``. It reposts one of them or posts its opinion, and may replace the sender of a
    post beyond ``tolerance`` with a random user. Sasahara et al. 2021. The network is taken midway, and the
    truth is the clusters of opinion that the process ends with.

    Users start with uniform opinions and random feeds. The process ends when the opinions have gathered in
    clusters and at most 5% of the edges join two of them; a history that ends in consensus is skipped. Here
    every user follows equally many others, and an unfollowed user's posts leave the screen at once.

    >>> dataset = Unfollowing(nodes=100).load(np.random.default_rng(0))
    >>> dataset.graph.edge_count, len(dataset.truth)
    (800, 2)
    """

    nodes: int = parameter(500, "number of users", at_least=4 * LEAST_MEMBERS, at_most=1e5)
    followed: int = parameter(8, "users that each one follows", at_least=1)
    mixing: float = parameter(
        0.3,
        "the network is taken once only this share of its edges joins different clusters",
        at_least=SETTLED_MIXING,
        at_most=1,
    )
    tolerance: float = parameter(0.4, "distance of opinion within which a post persuades", above=0, at_most=2)
    influence: float = parameter(0.5, "share of the way that a user moves in a step", above=0, at_most=1)
    reposting: float = parameter(0.5, "chance of reposting instead of posting", at_least=0, below=1)
    unfollowing: float = parameter(0.5, "chance of unfollowing in a step", above=0, at_most=1)
    screen: int = parameter(10, "posts that a user reads in a step", at_least=1)

    def __post_init__(self) -> None:
        super().__post_init__()
        if 4 * self.followed > self.nodes:
            raise InputError(f"source.followed ({self.followed}) must be at most a quarter of source.nodes")

    def load(self, rng: Generator) -> Dataset:
        # The clusters are known only at the end, so the same history is played twice.
        seed = int(rng.integers(2**63))
        cluster_of = self._final_clusters(Platform(self, seed))
        platform = Platform(self, seed)
        while platform.mixing(cluster_of) > self.mixing:
            platform.play_round()
        graph = Graph.from_edges(*platform.edges(), node_count=self.nodes)
        clusters = [np.flatnonzero(cluster_of == each).astype(np.int32) for each in np.unique(cluster_of)]
        truth = tuple(piece for piece in largest_pieces(graph, clusters) if len(piece) >= LEAST_MEMBERS)
        if len(truth) < 2:
            raise Skipped("the users did not split into groups; lower source.tolerance or add nodes")
        return Dataset(graph, np.array(platform.opinions), truth)

    def _final_clusters(self, platform: "Platform") -> Nodes:
        for _ in range(MOST_ROUNDS):
            platform.play_round()
            opinions = np.array(platform.opinions)
            cluster_of = clusters_of(opinions, self.tolerance / 2)
            means = np.bincount(cluster_of, opinions) / np.bincount(cluster_of)
            have_met = np.abs(opinions - means[cluster_of]).max() < self.tolerance / 2
            if have_met and platform.mixing(cluster_of) <= SETTLED_MIXING:
                return cluster_of
        raise Skipped(f"the opinions did not settle in {MOST_ROUNDS:,} rounds; raise source.unfollowing")


def clusters_of(opinions: Floats, gap: float) -> Nodes:
    """Each node's cluster, where a new one starts after every stretch of more than ``gap`` that is empty.

    >>> clusters_of(np.array([0.5, -0.5, 0.6, -0.45]), gap=0.2).tolist()
    [1, 0, 1, 0]
    """
    ordered = np.sort(opinions)
    return np.searchsorted(ordered[1:][np.diff(ordered) > gap], opinions, side="right").astype(np.int32)


class Platform:
    """The state of the process. A screen holds pairs of a sender and the opinion in its post."""

    def __init__(self, rules: Unfollowing, seed: int) -> None:
        self._rules, self._draws = rules, Random(seed)  # Much faster than NumPy's for one number at a time.
        self.opinions = [2 * self._draws.random() - 1 for _ in range(rules.nodes)]
        self._followers: list[list[int]] = [[] for _ in range(rules.nodes)]
        self._screens: list[deque[tuple[int, float]]] = [deque(maxlen=rules.screen) for _ in self.opinions]
        for user in range(rules.nodes):
            for _ in range(rules.followed):
                self._follow_someone(user)

    def edges(self) -> tuple[Nodes, Nodes]:
        """From each user to its followers, whom it influences."""
        sources = np.repeat(np.arange(len(self.opinions), dtype=np.int32), list(map(len, self._followers)))
        return sources, np.array([user for users in self._followers for user in users], dtype=np.int32)

    def mixing(self, cluster_of: Nodes) -> float:
        sources, targets = self.edges()
        return float(np.mean(cluster_of[sources] != cluster_of[targets]))

    def play_round(self) -> None:
        """As many steps as there are users."""
        for _ in self.opinions:
            self._step(self._below(len(self.opinions)))

    def _step(self, user: int) -> None:
        rules, own, screen = self._rules, self.opinions[user], self._screens[user]
        agreeable = [post for _, post in screen if abs(post - own) < rules.tolerance]
        annoying = [sender for sender, post in screen if abs(post - own) >= rules.tolerance]
        if agreeable:
            self.opinions[user] += rules.influence * (fsum(agreeable) / len(agreeable) - own)
        reposts = agreeable and self._draws.random() < rules.reposting
        post = agreeable[self._below(len(agreeable))] if reposts else self.opinions[user]
        for follower in self._followers[user]:
            self._screens[follower].append((user, post))
        if annoying and self._draws.random() < rules.unfollowing:
            dropped = annoying[self._below(len(annoying))]
            self._follow_someone(user)
            self._followers[dropped].remove(user)
            self._screens[user] = deque((seen for seen in screen if seen[0] != dropped), rules.screen)

    def _follow_someone(self, user: int) -> None:
        while (other := self._below(len(self.opinions))) == user or user in self._followers[other]:
            pass
        self._followers[other].append(user)

    def _below(self, count: int) -> int:
        # Of Python's draws, only random() is promised to stay the same between versions.
        return int(self._draws.random() * count)
