"""An indexed 4-ary heap: the greatest key on top, and among equal keys the least item.

``keys`` and ``items`` hold the heap in their first ``size`` cells, and ``places[item]`` is an item's cell.
"""

import numpy as np

from ecdbench import Floats, Nodes, kernel

ARITY = 4


@kernel
def _before(key: float, item: int, other_key: float, other_item: int) -> bool:
    # Without short circuits, since the outcome is too irregular for branch prediction.
    return (key > other_key) | ((key == other_key) & (item < other_item))


@kernel
def rise(keys: Floats, items: Nodes, places: Nodes, place: int, key: float, item: int) -> None:
    """Put ``item`` at ``place`` or above it. With ``place`` the heap's size, this pushes it."""
    while place > 0:
        parent = np.uint32((place - 1) // ARITY)
        if not _before(key, item, keys[parent], items[parent]):
            break
        keys[np.uint32(place)], items[np.uint32(place)] = keys[parent], items[parent]
        places[np.uint32(items[parent])] = place
        place = np.int64(parent)  # type: ignore[assignment]
    keys[np.uint32(place)], items[np.uint32(place)] = key, item
    places[np.uint32(item)] = place


@kernel
def settle(keys: Floats, items: Nodes, places: Nodes, size: int, place: int, key: float, item: int) -> None:
    """Fill ``place`` with ``item`` and restore the order, whichever way it has to move."""
    while ARITY * place + 1 < size:
        best = ARITY * place + 1
        for child in range(best + 1, min(best + ARITY, size)):
            if _before(keys[child], items[child], keys[best], items[best]):
                best = child
        if _before(key, item, keys[best], items[best]):
            break
        keys[place], items[place] = keys[best], items[best]
        places[items[best]] = place
        place = best
    rise(keys, items, places, place, key, item)


@kernel
def remove(keys: Floats, items: Nodes, places: Nodes, size: int, item: int) -> None:
    """Take ``item`` out of a heap of ``size`` items."""
    if places[item] < size - 1:
        settle(keys, items, places, size - 1, np.int64(places[item]), keys[size - 1], items[size - 1])  # type: ignore[arg-type]
