import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from ecdbench_plugins.algorithms import heap

STEPS = st.lists(st.tuples(st.integers(0, 39), st.none() | st.integers(-4, 4)), min_size=30, max_size=150)


@given(STEPS)
def test_the_top_is_always_the_greatest_key_and_then_the_least_item(steps):
    arrays = np.zeros(40), np.zeros(40, dtype=np.int32), np.zeros(40, dtype=np.int32)
    _, items, places = arrays
    key_of = {}
    for item, key in steps:
        if key is None and item in key_of:
            heap.remove(*arrays, len(key_of), item)
            del key_of[item]
        elif key is not None and item in key_of:
            heap.settle(*arrays, len(key_of), int(places[item]), float(key), item)
            key_of[item] = key
        elif key is not None:
            heap.rise(*arrays, len(key_of), float(key), item)
            key_of[item] = key
    for size, expected in zip(
        range(len(key_of), 0, -1), sorted(key_of, key=lambda item: (-key_of[item], item)), strict=True
    ):
        assert items[0] == expected
        heap.remove(*arrays, size, expected)
