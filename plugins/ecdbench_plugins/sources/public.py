"""The datasets of the catalogue, as sources. `ecdbench data list` gives their licences."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import ClassVar

from numpy.random import Generator

from ecdbench import Dataset, Source, dataset_files, load_dataset


@dataclass
class Public(Source):
    """A dataset of the catalogue."""

    fixed: ClassVar[bool] = True
    dataset: ClassVar[str]

    def load(self, rng: Generator) -> Dataset:
        return load_dataset(self.dataset)

    def files(self) -> Sequence[Path]:
        return dataset_files(self.dataset)


class Facebook(Public):
    """Friendships in Facebook ego networks; 4,039 nodes (McAuley and Leskovec 2012)."""

    dataset = "facebook"


class LastFm(Public):
    """Mutual followers on LastFM in Asia; 7,624 nodes (Rozemberczki and Sarkar 2020)."""

    dataset = "lastfm"


class Git(Public):
    """Mutual followers on GitHub; 37,700 nodes (Rozemberczki, Allen and Sarkar 2021)."""

    dataset = "git"


class Twitter(Public):
    """Twitter ego networks, directed; 81,306 nodes (McAuley and Leskovec 2012)."""

    dataset = "twitter"


class Pokec(Public):
    """The Slovak social network Pokec, directed; 1,632,803 nodes (Takac and Zabovsky 2012)."""

    dataset = "pokec"


class TwitterRw(Public):
    """Twitter users with real opinions; 548 nodes (De et al. 2014)."""

    dataset = "twitter_rw"


class RedditRw(Public):
    """Reddit users with real opinions; 553 nodes (De et al. 2014)."""

    dataset = "reddit_rw"


class PolBlogs(Public):
    """Links between US blogs, liberal −1 and conservative +1; 1,490 nodes (Adamic and Glance 2005)."""

    dataset = "polblogs"


class PolBooks(Public):
    """US political books bought together, liberal −1 to conservative +1; 105 nodes (Krebs, Newman)."""

    dataset = "polbooks"
