from hypothesis import given
from hypothesis import strategies as st

from ecdbench_plugins.algorithms import tournament


@given(
    st.sampled_from([1, 8, 9, 64, 600]),
    st.lists(st.tuples(st.integers(0, 599), st.none() | st.integers(-3, 3))),
)
def test_the_greatest_key_wins_and_then_the_least_item(count, steps):
    tree, first_leaf = tournament.empty(count)
    key_of = {}
    for number, key in steps:
        item = number % count
        if key is None:
            tournament.assign(tree, first_leaf + item, tournament.ABSENT)
            key_of.pop(item, None)
        else:
            update = tournament.promote if key >= key_of.get(item, key) else tournament.assign
            update(tree, first_leaf + item, float(key))
            key_of[item] = key
        if key_of:
            assert tournament.winner(tree, first_leaf) == min(key_of, key=lambda item: (-key_of[item], item))
    for item in key_of:
        tournament.erase(tree, first_leaf + item)
    assert (tree == tournament.ABSENT).all()
