"""The way in: a graph and its opinions, from paths or from Python objects.

Reading goes one way: bytes (``content``), tables (``tables``, ``formats``), the ``roles`` of their columns,
edges, nodes and opinions (``ties``, ``matching``, ``scaling``, ``opinions``), ``checking`` what they make,
and ``building`` the network. No stage reopens another.
"""

import os
import re
from collections.abc import Hashable, Iterable, Set
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, cast

import numpy as np

from ecdbench.core.errors import InputError
from ecdbench.core.model.arrays import Nodes
from ecdbench.core.model.graph import Graph
from ecdbench.core.model.network import Dataset, Network
from ecdbench.core.text import counted, examples, quoted
from ecdbench.io.readers.building import clean_graph, complete_dataset, without_isolates
from ecdbench.io.readers.cells import as_text
from ecdbench.io.readers.checking import check_network
from ecdbench.io.readers.formats.listing import Listing
from ecdbench.io.readers.formats.objects import as_table, open_object
from ecdbench.io.readers.formats.opening import open_file
from ecdbench.io.readers.ids import find_nodes
from ecdbench.io.readers.matching import match_nodes
from ecdbench.io.readers.notices import note, refusal, warn
from ecdbench.io.readers.opinions import ids_in_order, opinions_by_node
from ecdbench.io.readers.options import ReadOptions
from ecdbench.io.readers.roles.opinion_columns import Stated
from ecdbench.io.readers.roles.settling import node_labels, settle
from ecdbench.io.readers.scaling import Scaled, scaled_opinions
from ecdbench.io.readers.tables.table import Table
from ecdbench.io.readers.ties import keep_ties

_EDGE_OPTIONS = ("directed", "reverse", "where", "weight_column", "min_weight", "weighted")
_WANTED = "members must be one set of ids, or a mask of True and False"


def read_dataset(graph: Any, opinions: Any = None, options: ReadOptions | None = None) -> Dataset:
    """Read a graph, with its opinions if it has any.

    Args:
        graph: As for :func:`read_network`.
        opinions: As for :func:`read_network`, but there may be none.
        options: How to read both.

    Returns:
        The dataset, as a :class:`Source` may return it.
    """
    return _read(graph, opinions, options, required=False)[0]


def read_network(graph: Any, opinions: Any = None, options: ReadOptions | None = None) -> Network:
    """Read a graph with an opinion for each node, once for many calls of :func:`detect`.

    Guesses go to the logger ``ecdbench``, at the level INFO. Ids may be any hashable objects, and come out as
    they went in. An igraph graph's ids are its ``name`` attribute, else its vertex numbers.

    >>> network = read_network([("bo", "ann"), ("bo", "cy")], {"ann": "left", "bo": "left", "cy": "right"})
    >>> network.graph.ids, network.opinions.tolist()
    (('ann', 'bo', 'cy'), [-1.0, -1.0, 1.0])

    Args:
        graph: A path, a networkx, igraph or ecdbench graph, a sparse or square NumPy adjacency matrix, a
            pandas or Arrow table of edges, or a list or array of pairs. An ecdbench graph keeps its weights.
        opinions: A path, a mapping or Series from ids, a pandas or Arrow table, the name of a node attribute,
            or an array. An array follows the graph's own order of nodes. Beside a table or pairs, it follows
            the ids 0 to n − 1 or 1 to n. Several opinions are a 2-D array, a list of names, a mapping to
            lists, or a frame of numbers indexed by id.
        options: How to read both.

    Returns:
        The network, with its nodes numbered in the order of their ids.

    Raises:
        InputError: If the input is bad or ambiguous. The message names the option that settles it.
    """
    return _read(graph, opinions, options, required=True)[0].network()


def read_with_members(graph: Any, opinions: Any, members: Any, options: ReadOptions) -> tuple[Network, Nodes]:
    """The network and one set of its nodes. A mask lines up with the nodes as an array of opinions does."""
    dataset, listing = _read(graph, opinions, options, required=True)
    graph = dataset.graph
    if isinstance(members, str | bytes) or not isinstance(members, Iterable):
        raise InputError(f"members must be a collection of ids, not {quoted(members)}")
    # A tuple or a frozenset is an id in a graph that has such ids.
    groups = tuple(kind for kind in (tuple, frozenset) if not any(isinstance(n, kind) for n in graph.ids))
    names, is_set = list(members), isinstance(members, Set)
    keyed = dict(cast(Any, members).items()) if hasattr(members, "items") and not is_set else {}
    values, counts = list(keyed.values()) or names, (graph.node_count, len((listing or graph).ids))
    if values and not is_set and all(isinstance(v, bool | np.bool_) for v in values):
        ids = list(keyed) or (ids_in_order(listing, "the mask", len(values)) if listing else graph.ids)
        if len(ids) != len(values):
            raise InputError(f"the mask has {counted(len(values), 'value')} for {len(ids):,} nodes")
        names = [name for name, chosen in zip(ids, values, strict=True) if chosen]
    elif any(not isinstance(name, Hashable) or isinstance(name, groups) for name in names):
        raise InputError(f"{_WANTED}, not several sets; judge each set by itself")
    elif len(names) in counts and (isinstance(members, dict) or len(set(names)) < len(names)):
        raise InputError(f"{_WANTED}, not a label for each node; choose one label, as in labels == 1")
    nodes = find_nodes(graph.ids, names)
    if (nodes < 0).any():
        absent = examples(names[position] for position in np.flatnonzero(nodes < 0))
        raise InputError(f"the graph has no node {absent}; its ids look like {examples(graph.ids)}")
    return dataset.network(), nodes


def _read(graph: Any, opinions: Any, given: object, required: bool) -> tuple[Dataset, Listing | None]:
    if not isinstance(options := given or ReadOptions(), ReadOptions):
        raise InputError(f"options must be an ecdbench.ReadOptions, not {quoted(options)}")
    if options.sides and (opinions is not None or options.opinion_map or options.opinion_range):
        raise InputError("--sides gives the opinions; leave out --opinions and its map or range")
    own = graph if isinstance(graph, Network | Dataset) else None
    graph = own.graph if own else graph
    if isinstance(graph, Graph) and graph.weighted:  # Its weights were asked for when it was made.
        options = replace(options, weighted=True)
    has_filter = options.where or options.weight_column or options.min_weight is not None
    if own and opinions is None and own.opinions is not None and not options.sides:
        return _read_again(own, options, bool(has_filter)), None
    try:
        return _in_stages(graph, opinions, options, required)
    except MemoryError:
        name = str(graph) if isinstance(graph, str | os.PathLike) else "the graph"
        raise refusal(name, "there is not enough memory to read it") from None


def _read_again(own: Network | Dataset, options: ReadOptions, has_filter: bool) -> Dataset:
    """A network keeps its opinions and its order of nodes, whatever becomes of its edges."""
    dataset = Dataset.from_network(own if isinstance(own, Network) else own.network())
    graph = own.graph
    if has_filter or options.reverse or options.directed not in (None, graph.directed):
        for_edges = {name: getattr(options, name) for name in _EDGE_OPTIONS}
        dataset = replace(dataset, graph=_in_stages(graph, None, ReadOptions(**for_edges), False)[0].graph)
    elif options.weighted and not graph.weighted:
        warn("the graph", "it was made without weights, so --weighted changes nothing")
    return (
        dataset.subset(without_isolates("the graph", dataset.graph)[1]) if options.drop_isolates else dataset
    )


def _in_stages(graph: Any, opinions: Any, options: ReadOptions, required: bool) -> tuple[Dataset, Listing]:
    listing, stated = ties_and_opinions(graph, opinions, options, required)
    if listing.spells is not None:
        note(listing.name, "its edges of all times are merged; `ecdbench track` follows the graph over time")
    scaled = scaled_opinions(stated, options) if stated else None
    return built_dataset(listing, stated, scaled, options), listing


def ties_and_opinions(
    graph: Any, opinions: Any, options: ReadOptions, required: bool
) -> tuple[Listing, Stated | None]:
    """The first stages, up to the rows of both. ``graph`` may be open already."""
    with ExitStack() as stack:
        opened = partial(open_file, options=options, stack=stack)
        if not isinstance(graph, Table | Listing):
            graph = opened(graph, "edges") if isinstance(graph, str | os.PathLike) else open_object(graph)
        if options.sides:
            opinions = [opened(path, "ids") for path in options.sides]
        elif isinstance(opinions, str | os.PathLike) and not _names_attribute(graph, opinions):
            opinions = opened(opinions, "opinions")
        opinions = as_table("the opinion table", opinions) or opinions
        listing, details, stated = settle(graph, opinions, options, required)
    keep_ties(listing, details, options)
    return listing, match_nodes(listing, stated, options)


def built_dataset(
    listing: Listing,
    stated: Stated | None,
    scaled: Scaled | None,
    options: ReadOptions,
    is_checked: bool = False,
) -> Dataset:
    """The last stage, from the ties and the scaled rows of opinions. It takes the listing's edges.

    A period ``is_checked`` with its whole series, since by itself it may be too small to judge.
    """
    if stated is None or scaled is None:
        check_network(listing, listing.ids, None, listing.name, options)
        graph = clean_graph(listing, listing.ids, options)[0]
        dataset = Dataset(without_isolates(listing.name, graph)[0] if options.drop_isolates else graph)
    else:
        ids, values = opinions_by_node(listing, stated, scaled.values, options.repeated_opinions)
        if not is_checked:
            check_network(listing, ids, ~replace(scaled, values=values).lacking, stated.name, options)
        graph, order = clean_graph(listing, ids, options)
        dataset = complete_dataset(stated.name, graph, replace(scaled, values=values[order]), options)
    if labels := node_labels(listing, stated):
        dataset = replace(dataset, labels=[labels.get(own) or own for own in map(as_text, dataset.graph.ids)])
    return dataset


def _names_attribute(graph: Table | Listing, text: Any) -> bool:
    """Beside a Python graph, a bare word is an attribute unless only a file has that name."""
    is_attribute, is_file = isinstance(graph, Listing) and text in graph.attributes, Path(text).is_file()
    is_bare = isinstance(text, str) and not (graph.from_file or is_file or re.search(r"[./\\]", text))
    return is_bare or (is_attribute and not (is_file and graph.from_file))
