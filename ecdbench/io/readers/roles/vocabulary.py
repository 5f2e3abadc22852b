"""What the names of columns and attributes say about them."""

import re
from collections.abc import Sequence, Set
from functools import lru_cache
from itertools import pairwise

from ecdbench.io.readers.cells import is_whole


def _set(text: str) -> frozenset[str]:
    return frozenset(text.split())


_SOURCES = _set("source src from sender origin ego quelle")
_TARGETS = _set("target tgt trg dst dest destination to receiver recipient alter ziel")
_NODES = _set("id ids node nodeid vertex user userid username account handle screen name actor author member")
_OPINIONS = _set("opinion opinions leaning lean ideology stance polarity orientation sentiment")
_LIKELY_OPINIONS = _set("party position bias attitude affiliation alignment side camp value score")
IDEAL_POINT = _set("ideal idealpoint nominate dwnominate ideo theta cfscore")
DRAWING = _set("x y z r g b size color colour shape")
_ROW_NUMBERS = _set("x n no nr num row rownumber rowid id edge edgeid 1")
_ORDINALS = _set("first second third fourth fifth st nd rd th")

# For ``says``: a name that has one of these words is about that thing.
WEIGHT = _set("weight weights count value strength freq frequency rating sign")
EDGE_DETAIL = WEIGHT | _set("time timestamp timeset date datetime year created type kind label interval")
TIME = _set("period time timestamp date datetime created at year month week day wave snapshot step t")
NO_WEIGHT = (EDGE_DETAIL | TIME | _set("id key index ts utc start end relation layer")) - WEIGHT
TIE = _set("tie ties tied link linked edge connected friend friends friendship advice knows weight value")
RELATION = _set("type kind relation relationship layer interaction network mode wave sign tie year")
POPULARITY = _set("favorite favourite favorites like likes retweet retweets reply replies quote quotes")
POPULARITY |= _set("follower followers following view views comment comments share shares upvotes statuses")
NOMINATION = _set("friend friends nomination nominations nominee nom choice pick alter contact peer advice")
REFERENCE = NOMINATION | _set("retweet retweeted rt reply replied quoted mention mentions mentioned parent")
_PEOPLE = REFERENCE | _set("follower followee followed following retweeter person respondent citing cited")
PARENT = _set("parent reply replied replyto inreplyto answers retweeted quoted referenced")
POST = _set("tweet conversation status post message")
VOTE = _set("roll rollnumber rollcall rcid bill cast vote votes ballot motion division")
CAST = _set("cast position choice ballot vote votes voted answer")
YES = _set("y yes yea yeas aye for favor favour ja oui si sí pour")
NO = _set("n no nay noe against nein non contre")
ABSENT = _set("absent excused nv missed paired") | {"not voting", "did not vote"}
BALLOTS = YES | NO | ABSENT | _set("0 1 -1 2 6 7 9 abstain abstention present true false x")
SESSION = _set("congress session chamber term legislature parliament year")
AUTHOR = _set("author user username poster account handle sender commenter by from writer screen")
PERSON = AUTHOR | _set("member person people pupil student reader voter legislator senator mp icpsr deputy")
PERSON |= _set("respondent actor sponsor cosponsor customer participant editor ego donor")
_THINGS = _set(
    "outlet forum subreddit domain url site website hashtag tag topic item product movie film book"
)
_THINGS |= _set("paper article page channel group event club committee board thread video story newspaper")
_THINGS |= VOTE | POST | _set("media venue organisation organization school class course project repo song")
_WAVE = _set("w wave t time year")
_KEYS = _set("id ids name number no nr num code key title str")
_TRAITS = SESSION | _set(
    "age sex gender female male district state region party grade school class total all sum"
)
NO_ONE = _set("0 -1 -9 -99 99 999")  # How surveys fill the places of nominations that were not made.
CATEGORY = _set("party code group cluster class category community")
DESCRIPTION = _set("name url title note notes remark remarks comment description text timeset chamber")


@lru_cache(2**16)
def words(name: str) -> list[str]:
    """
    >>> words("FromNodeId"), words("node_1")
    (['from', 'node', 'id'], ['node', '1'])
    """
    return re.findall(r"[^\W\d_]+|\d+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower())


def says(name: str, topic: frozenset[str]) -> bool:
    return not topic.isdisjoint(words(name))


def numbered_ends(names: Sequence[str]) -> list[tuple[int, int]]:
    """The columns that are called node_1 and node_2, or the like."""
    return named_ends([name if says(name, _NODES) else "" for name in names], _set("1 a"), _set("2 b"))


def series_of(name: str) -> str | None:
    """What a numbered name shares with the others of its series.

    >>> series_of("Friend2"), series_of("second friend"), series_of("friend_b"), series_of("friend")
    ('friend', 'friend', 'friend', None)
    """
    parts = words(name)
    rest = [word for word in parts if not (word.isdigit() or word in _ORDINALS or len(word) == 1)]
    return " ".join(rest or parts[:1]) if parts[1:] and rest != parts else None


def is_heading(name: str) -> bool:
    """Whether ``name`` is made of words that head the columns of edge tables."""
    if re.fullmatch(r"(V|X|[Cc]ol(umn)? ?)\d", name):  # What R and Excel call columns that have no names.
        return True
    long_words = {word for word in words(name) if len(word) > 1 and not word.isdigit()}
    return bool(long_words) and long_words <= _SOURCES | _TARGETS | _NODES | _PEOPLE | EDGE_DETAIL


def is_id(name: str) -> bool:
    return bool(words(name)) and _NODES.issuperset(words(name))


def is_key(name: str) -> bool:
    """Whether ``name`` is that of the ids of something, as vote_id is and vote_code is not."""
    return says(name, _KEYS - {"code"})


def is_thing(name: str) -> bool:
    """Whether ``name`` is that of things which people share, as outlet_id is and page_owner is not."""
    last = [word for word in words(name) if word not in _KEYS and not word.isdigit()][-1:]
    return any(word in _THINGS or word.removesuffix("s") in _THINGS for word in last)


def is_total(label: str) -> bool:
    return label.lower().rstrip(":") in ("all", "total", "totals", "sum", "grand total")


def is_trait(name: str) -> bool:
    """Whether ``name`` is that of something that describes a person or a row, and of nothing else."""
    parts = {word for word in words(name) if not word.isdigit()}
    return bool(parts - _KEYS) and (parts <= _TRAITS | _KEYS or (len(parts) < 3 and opinion_rank(name) > 0))


def names_people(name: str) -> bool:
    own = (word.removesuffix("s") for word in words(name))
    return any(word in PERSON or word in _PEOPLE or word.endswith("friend") for word in own) and not is_thing(
        name
    )


def are_two_kinds(one: str, other: str) -> bool:
    return (names_people(one) and is_thing(other)) or (is_thing(one) and names_people(other))


def wave_of(names: Sequence[str]) -> list[str]:
    """For one series of columns, the number that tells each one's wave; or nothing, if there is one wave.

    >>> wave_of(["w1_f1", "w1_f2", "w2_f1", "w2_f2"]), wave_of(["f11", "f12", "f21", "f22"])
    (['1', '1', '2', '2'], ['1', '1', '2', '2'])
    """
    # Each number or lone letter, and whether a word such as "wave" stands before it.
    marks = [
        [
            (before in _WAVE, word)
            for before, word in pairwise(["", *words(name)])
            if word.isdigit() or not word[1:]
        ]
        for name in names
    ]
    varying = [cells for cells in zip(*marks, strict=False) if len(set(cells)) > 1]
    if len(varying) == 1 and all(re.fullmatch("[1-9][0-9]", word) for _, word in varying[0]):
        varying = [tuple((False, word[at]) for _, word in varying[0]) for at in (0, 1)]
    waves = [word for _, word in max(varying, key=lambda cells: cells[0][0])] if varying[1:] else []
    return waves if 2 <= len(set(waves)) <= len(names) / 2 else [""] * len(names)


def is_index(name: str) -> bool:
    """Whether this is what pandas or R calls a column of row numbers or row names."""
    return "".join(words(name)) in ("", "index", "unnamed0", "level0", "rownames")


def numbering(name: str, cells: Sequence[str]) -> tuple[bool, bool]:
    """Two signs that a column numbers its rows: it rises and is named so, or it counts from 0 or 1."""
    rises = len(cells) > 2 and all(map(is_whole, cells)) and all(int(a) < int(b) for a, b in pairwise(cells))
    counts_up = rises and cells[0] in ("0", "1") and int(cells[-1]) - int(cells[0]) == len(cells) - 1
    return rises and "".join(words(name)) in _ROW_NUMBERS, counts_up


def is_label(name: str) -> bool:
    """Whether ``name`` is that of the names by which people know the nodes."""
    return bool(re.fullmatch(r"label|handle|(user|screen|full|display|bio)?name", "".join(words(name))))


def point_against_influence(source: str, target: str) -> bool:
    is_passive = says(target, _set("followee followed retweeted")) and "by" not in words(target)
    return is_passive or says(source, _set("follower retweeter"))


def opinion_rank(name: str) -> int:
    """How surely ``name`` is that of the opinions: from 0, no sign of it, to 3."""
    if _OPINIONS.intersection(parts := words(name)):
        return 3 if len(parts) == 1 else 2
    return int(len(parts) == 1 and parts[0] in _LIKELY_OPINIONS)


def named_ends(names: Sequence[str], a: Set[str] = _SOURCES, b: Set[str] = _TARGETS) -> list[tuple[int, int]]:
    """Columns whose names differ in one word, as from_id and to_id do. The plainest pair comes first."""

    def remainders(marks: Set[str]) -> dict[tuple[str, ...], int]:
        found: dict[tuple[str, ...], int] = {}
        for position, parts in enumerate(map(words, names)):
            if not marks.isdisjoint(parts) and (len(parts) == 1 or EDGE_DETAIL.isdisjoint(parts)):
                found.setdefault(tuple(part for part in parts if part not in marks), position)
        return found

    firsts, seconds = remainders(a), remainders(b)
    shared = sorted((rest for rest in firsts if rest in seconds), key=lambda r: (bool(r), "id" not in r))
    return [(firsts[rest], seconds[rest]) for rest in shared]
