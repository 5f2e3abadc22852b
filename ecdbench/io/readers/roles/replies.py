"""Tables of posts, in which a reply names the post that it answers and not that post's author."""

import re

from ecdbench.io.readers.cells import as_text, is_no_value, is_number
from ecdbench.io.readers.ids import rounding_fault, whole_spelling
from ecdbench.io.readers.notices import note, refusal
from ecdbench.io.readers.options import ReadOptions
from ecdbench.io.readers.roles.headers import NodeTest
from ecdbench.io.readers.roles.vocabulary import AUTHOR, PARENT, named_ends, says
from ecdbench.io.readers.tables.table import Column, Layout

_KIND = re.compile(r"^t[13]_")  # Reddit marks the id of a comment with t1_, and that of a post with t3_.
_NO_AUTHOR = {"", "[deleted]", "[removed]"}


def reply_columns(layout: Layout, options: ReadOptions, is_node: NodeTest) -> list[int]:
    """Those of the authors, of the parents and of the posts' own ids; none if this is another table."""
    names, stated, free = layout.names, layout.stated, layout.filled()
    source = layout.find(options.source_column, "--source-column")
    target = layout.find_all(options.target_column, "--target-column")
    if not layout.header or len(free) < 3 or target[1:] or (named_ends(names) and not target):
        return []
    # Words are ids by no chance, so where the authors are known by their words, no name need say the roles.
    known = [p for p in free if any(is_node(cell) and not is_number(cell) for cell in stated[p])]
    parents = target or [p for p in free if says(names[p], PARENT)]
    authors = (
        source or [p for p in free if says(names[p], AUTHOR) and p not in parents and stated[p]] or known
    )
    authors = sorted(authors, key=lambda p: -sum(map(is_node, stated[p])))
    if (
        options.two_mode
        or not authors
        or not (parents := parents or [p for p in free[:50] if known == authors and p not in known])
    ):
        return []
    keys = {p: {_key(cell) for cell in stated[p]} for p in free}
    people, rows = set[str]().union(*(keys[p] for p in authors)), len(layout.sample[0])
    # A table that names the parent's author needs no join.
    if any(
        keys[p] and (says(names[p], AUTHOR) or len(keys[p] & people) >= 0.9 * len(keys[p])) for p in parents
    ):
        return []
    posts = [p for p in free if p not in authors and len(keys[p]) >= 0.9 * rows]
    if not (matches := {(p, q): len(keys[p] & keys[q]) for p in parents for q in posts if p != q}):
        return []
    parent, post = max(
        matches, key=lambda pair: (matches[pair], "id" in names[pair[1]].lower(), pair[0] > pair[1])
    )
    is_marked = any(map(_KIND.match, stated[parent])) and "id" in names[post].lower()
    is_shown = (
        known == authors and 2 * matches[parent, post] > len(keys[parent]) and keys[parent] != keys[post]
    )
    is_shown &= not all(map(is_number, keys[post])) or target == [parent]
    is_said = says(names[parent], PARENT) and matches[parent, post] > 0
    # Where every row has another author, the rows may be people, each with a name and a parent.
    are_people = len(stated[authors[0]]) == rows and (authors[0] not in known or post in known)
    return [authors[0], parent, post] if is_marked or ((is_said or is_shown) and not are_people) else []


def joined_to_authors(layout: Layout, authors: Column, parents: Column, posts: Column) -> list[Column]:
    """The author of each row and that of its parent, with nothing where either is not known."""
    name, nobody = layout.table.name, "" if layout.table.from_file else None
    if fault := rounding_fault(map(as_text, [*parents.values, *posts.values])):
        raise refusal(name, fault)
    authors = authors.mapped(lambda author: nobody if as_text(author) in _NO_AUTHOR else author)
    parents, posts = parents.mapped(as_text), posts.mapped(as_text).mapped(whole_spelling)
    rows = list(zip(posts.cells(), authors.cells(), parents.cells(), strict=True))
    author_of = {post: author for post, author, _ in rows if post}
    # Comments and posts are numbered apart, so t3_ can only mean a row that answers none.
    for post, author, parent in rows:
        author_of.setdefault(f"t3_{post}" if is_no_value(parent) else f"t1_{post}", author)

    def author_above(parent: str) -> object:
        return author_of.get(whole_spelling(parent), nobody) if not is_no_value(parent) else nobody

    answered = parents.mapped(author_above)
    if answered.holds(nobody).all():
        raise refusal(name, "no reply's parent is in the table; add the rows of the posts that are answered")
    note(name, "joined each reply to the author of its parent, where the table has both")
    return [authors, answered]


def _key(cell: str) -> str:
    return whole_spelling(_KIND.sub("", cell))
