"""Small files to read, and what was read in a form that is easy to compare."""

from ecdbench import ReadOptions, read_dataset


def edges_of(graph):
    """The directed edges, by id."""
    return {(graph.ids[u], graph.ids[v]) for u, v in zip(*graph.edges(), strict=True)}


def opinions_of(dataset):
    return dict(zip(dataset.graph.ids, dataset.opinions.tolist(), strict=True))


def both_ways(edges):
    return {*edges, *((v, u) for u, v in edges)}


def pairs(text):
    """``"1>2 2>3"`` as a set of edges."""
    return {tuple(pair.split(">")) for pair in text.split()}


def read_files(folder, graph, opinions=None, **options):
    """Save text or bytes under names that say nothing of the format, and read them."""
    paths = []
    for name, content in (("edges", graph), ("opinions", opinions)):
        if content is not None:
            paths.append(folder / name)
            paths[-1].write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_dataset(*paths, options=ReadOptions(**options))


def weights_of(graph):
    """The weight of each directed edge, by its ids."""
    edges = zip(*graph.edges(), graph.out_weights.tolist(), strict=True)
    return {(graph.ids[u], graph.ids[v]): weight for u, v, weight in edges}
