"""The streaming partition that gives neighbours a common leaning."""

import numpy as np

from ecdbench import Graph, Nodes, kernel

# A part's size counts 0.1 against it. Scaling by 10 keeps the scores whole, and their ties exact.
NEIGHBOUR_WORTH = 10


def streaming_partition(graph: Graph, part_count: int) -> Nodes:
    """Each node's part. By falling degree, nodes join the part with the most neighbours less 0.1 · its size.

    Ties go to the earlier node and the earlier part.
    """
    order = np.argsort(-(graph.out_degrees + graph.in_degrees), kind="stable").astype(np.int32)
    parts = np.full(graph.node_count, part_count, dtype=np.int32)
    sizes, links = np.zeros((2, part_count + 1), dtype=np.int32)
    _place(graph.out_start, graph.out_nodes, graph.in_start, graph.in_nodes, order, parts, sizes, links)
    return parts


@kernel
def _place(
    out_start: Nodes,
    out_nodes: Nodes,
    in_start: Nodes,
    in_nodes: Nodes,
    order: Nodes,
    parts: Nodes,
    sizes: Nodes,
    links: Nodes,
) -> None:
    unplaced = len(sizes) - 1
    smallest = least_size = 0
    for node in order:
        # Of the parts without a neighbour only the smallest can win. It only ever moves on, in a circle.
        while sizes[smallest] > least_size:
            smallest += 1
            if smallest == unplaced:
                smallest, least_size = 0, least_size + 1
        sides = (
            out_nodes[out_start[node] : out_start[node + 1]],
            in_nodes[in_start[node] : in_start[node + 1]],
        )
        best, best_score = smallest, -least_size
        for neighbours in sides:
            for neighbour in neighbours:
                part = parts[neighbour]
                links[part] += 1
                score = NEIGHBOUR_WORTH * links[part] - sizes[part]
                if part != unplaced and (score > best_score or (score == best_score and part < best)):
                    best, best_score = part, score
        for neighbours in sides:
            for neighbour in neighbours:
                links[parts[neighbour]] = 0
        parts[node] = best
        sizes[best] += 1
