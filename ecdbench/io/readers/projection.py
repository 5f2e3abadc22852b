"""Two-mode data: people are tied by the things that they share, or by how often they vote alike."""

import math
from collections.abc import Hashable
from typing import Any

import numpy as np
from scipy import sparse

from ecdbench.core.model.arrays import Floats, Mask, Nodes
from ecdbench.core.text import counted
from ecdbench.io.readers import limits
from ecdbench.io.readers.cells import as_text
from ecdbench.io.readers.formats.listing import SIDE, Listing
from ecdbench.io.readers.ids import find_nodes
from ecdbench.io.readers.notices import note, refusal, warn
from ecdbench.io.readers.options import ReadOptions
from ecdbench.io.readers.roles.vocabulary import names_people

_CELLS_AT_ONCE = 2**23


def keep_people(listing: Listing, with_opinions: list[Hashable], options: ReadOptions) -> list[Hashable]:
    """Leave the listing only its people, each row with its thing. Returns the ids that are only things'."""
    count, people, things = len(listing.ids), listing.sources, listing.targets
    if (is_thing := _sides(listing, with_opinions)) is not None:
        is_turned = is_thing[people]
        people, things = np.where(is_turned, things, people), np.where(is_turned, people, things)
    if options.reverse:
        people, things, is_thing = things, people, None if is_thing is None else ~is_thing
    if is_thing is None:
        is_thing = np.bincount(people, minlength=count) == 0
        is_thing &= (np.bincount(things, minlength=count) > 0) & (not listing.is_matrix)
    # Where one number stands for a person and for a thing, it may be a person who has no thing.
    are_apart = not (~is_thing[things]).any()
    only_things = [listing.ids[node] for node in np.flatnonzero(is_thing & are_apart).tolist()]
    listing.sources = listing.targets = people
    listing.things, listing.directed, listing.mutual = things, None, None
    listing.keep_nodes(~is_thing)
    return only_things


def _sides(listing: Listing, with_opinions: list[Hashable]) -> Mask | None:
    """The things, where an attribute or the opinions set apart one end of every edge."""
    sides = [listing.attributes[title] for title in (SIDE, "type", "mode") if title in listing.attributes]
    nodes, is_stated = find_nodes(listing.ids, with_opinions), np.zeros(len(listing.ids), dtype=bool)
    is_stated[nodes[nodes >= 0]] = True
    is_target = np.bincount(listing.targets, minlength=len(is_stated)) > 0
    if listing.ends:  # In a table the sources are the people, unless only the targets can be.
        is_turned = (
            is_stated.any()
            and not is_stated[listing.sources].any()
            and not names_people(listing.ends.names[0])
        )
        return ~is_target if is_turned and not is_target[listing.sources].any() else None
    texts = [np.array(list(map(as_text, cells))) for cells in sides]
    masks = [cells != min(cells) for cells in texts]
    for is_thing in [*masks, is_target, ~is_stated]:
        if (is_thing[listing.sources] != is_thing[listing.targets]).all():
            return ~is_thing if is_stated.any() and not is_stated[~is_thing].any() else is_thing
    return None


def projected(
    listing: Listing, people: Nodes, count: int, options: ReadOptions
) -> tuple[Nodes, Nodes, Floats]:
    """Each pair of ``people`` once, and its weight. The listing's ``weights``, if any, number the votes."""
    assert listing.things is not None
    name, votes = listing.name, listing.weights
    things = np.unique(listing.things, return_inverse=True)[1]
    has = _incidence(people, things, count)
    if votes is None:
        ties, rule = _shared(_within_limit(name, has)), "how many things they share"
    else:
        choices = np.unique(
            things * (int(votes.max(initial=0)) + 1) + votes.astype(np.int64), return_inverse=True
        )[1]
        if (chose := _incidence(people, choices, count)).nnz > has.nnz:
            raise refusal(name, "someone has two different votes on one thing; keep one session with --where")
        if min(_pairs(has).sum(), math.comb(count, 2)) > limits.MAX_PAIRS:
            cause = f"its voters form more pairs than the limit of {limits.MAX_PAIRS:,}"
            raise refusal(name, f"{cause}; keep one session with --where")
        ties, rule = _shared(chose).multiply(_shared(has).power(-1)).tocoo(), "how often they vote alike"
    kept = ties.data >= (options.min_weight or 0) * (1 - 1e-12)
    if not kept.any():
        raise refusal(name, f"no two people are tied{' as strongly as --min-weight' if ties.nnz else ''}")
    cut = (
        f", of which {np.count_nonzero(kept):,} weigh at least {options.min_weight:g}"
        if options.min_weight
        else ""
    )
    sizes = f"{np.count_nonzero(np.diff(has.indptr)):,} people and {counted(has.shape[1], 'thing')}"
    note(name, f"{sizes} give {counted(ties.nnz, 'tie')}, weighted by {rule}{cut}")
    return ties.row[kept], ties.col[kept], ties.data[kept]


def _incidence(people: Nodes, things: Any, count: int) -> Any:
    matrix = sparse.csr_array(
        (np.ones(len(people), dtype=bool), (people, things)), (count, things.max(initial=0) + 1)
    )
    return matrix.astype(np.float32)  # Exact for counts, and half the memory.


def _pairs(has: Any) -> Floats:
    sizes = np.bincount(has.indices, minlength=has.shape[1]).astype(np.float64)
    return sizes * (sizes - 1) / 2


def _within_limit(name: str, has: Any) -> Any:
    """Without the most widely shared things, which say least about who belongs together, if need be."""
    pairs = _pairs(has)
    if min(pairs.sum(), math.comb(has.shape[0], 2)) <= limits.MAX_PAIRS:
        return has
    # Things of one size go together, so that the order of the rows changes nothing.
    rising = np.sort(pairs)
    too_many = rising[np.searchsorted(np.cumsum(rising), limits.MAX_PAIRS, side="right")]
    least = round(0.5 + math.sqrt(2 * too_many + 0.25))
    things = f"{counted(np.count_nonzero(pairs >= too_many), 'thing')} that {least:,} or more people share"
    if not pairs[pairs < too_many].any():
        raise refusal(
            name, f"its {things} tie more pairs than the limit of {limits.MAX_PAIRS:,}; take a sample"
        )
    warn(name, f"left out {things}, to stay within the limit of {limits.MAX_PAIRS:,} pairs")
    return has[:, pairs < too_many]


def _shared(has: Any) -> Any:
    """For each pair of rows, once, the number of columns that both have."""
    count, width = has.shape
    if math.comb(count, 2) > limits.MAX_PAIRS or has.nnz < count * width / 20:
        return sparse.triu(has @ has.T, 1, format="coo").astype(np.float64)
    columns, step = has.tocsc(), max(_CELLS_AT_ONCE // count, 1)  # Full columns are far quicker through BLAS.
    blocks = (columns[:, start : start + step].toarray() for start in range(0, width, step))
    return sparse.coo_array(np.triu(sum(block @ block.T for block in blocks), 1)).astype(np.float64)
