"""The baselines, transcribed from their definitions with no thought of speed."""

from collections import defaultdict
from statistics import fmean


def grouped(labels):
    groups = defaultdict(set)
    for node, label in enumerate(labels):
        groups[label].add(node)
    return list(groups.values())


def undirected_neighbours(graph):
    return [
        {*graph.out_neighbours(node).tolist(), *graph.in_neighbours(node).tolist()}
        for node in range(graph.node_count)
    ]


def seda(network, rng, passes=30):
    graph, opinions = network.graph, network.opinions.tolist()
    nodes = range(graph.node_count)
    ties = [
        [(v, opinions[u] * opinions[v]) for v in [*graph.out_neighbours(u), *graph.in_neighbours(u)]]
        for u in nodes
    ]
    labels = list(nodes)
    for _ in range(passes):
        before = list(labels)
        for node in rng.permutation(len(nodes)):
            pulls = defaultdict(float, {labels[node]: 0.0})
            for other, weight in ties[node]:
                pulls[labels[other]] += weight
            labels[node] = max(pulls, key=pulls.get)
        if labels == before:
            break
    total = sum(abs(weight) for node in nodes for _, weight in ties[node])

    def score(members):
        if not all(any(v in members and weight > 0 for v, weight in ties[u]) for u in members):
            return 0
        inner = [weight for u in members for v, weight in ties[u] if v in members]
        outer = [weight for u in members for v, weight in ties[u] if v not in members]
        inner_agreement, outer_agreement = (sum(w for w in side if w > 0) for side in (inner, outer))
        inner_disagreement, outer_disagreement = (sum(-w for w in side if w < 0) for side in (inner, outer))
        return 1 + (inner_agreement - outer_agreement - inner_disagreement + outer_disagreement) / total

    return [members for members in grouped(labels) if score(members) > 0]


def louvain(graph, rng):
    """Judges each move by the modularity of the whole partition, times (2m)² to keep it whole."""
    edges = [(u, v) for u, others in enumerate(undirected_neighbours(graph)) for v in others]

    def modularity(labels):
        volumes = defaultdict(int)
        for u, _ in edges:
            volumes[labels[u]] += 1
        inner = sum(labels[u] == labels[v] for u, v in edges)
        return inner * len(edges) - sum(volume**2 for volume in volumes.values())

    result = list(range(graph.node_count))
    while True:
        labels = list(range(max(result) + 1))
        order, due = rng.permutation(len(labels)).tolist(), set(labels)
        while due:
            for node in order:
                if node not in due:
                    continue
                others = {v for u, v in edges if u == node != v}
                own = labels[node]
                options = [own, *sorted(labels[other] for other in others)]
                values = [modularity([*labels[:node], option, *labels[node + 1 :]]) for option in options]
                labels[node] = options[values.index(max(values))]
                due.remove(node)
                if labels[node] != own:
                    due |= {other for other in others if labels[other] != labels[node]}
        kept = sorted(set(labels))
        if len(kept) == len(labels):
            return result
        result = [kept.index(labels[node]) for node in result]
        edges = [(kept.index(labels[u]), kept.index(labels[v])) for u, v in edges]


def separation_score(opinions, members, communities):
    def node_score(node):
        def distance(others):
            return fmean([abs(opinions[node] - opinions[other]) for other in others] or [0])

        a = distance(members - {node})
        b = min((distance(other) for other in communities if other != members), default=a)
        return (max(a, b) + b - a) / (2 * max(a, b)) if max(a, b) else 0.5

    return fmean(map(node_score, members))


def density(neighbours, members):
    return sum(len(neighbours[node] & members) for node in members) / 2 / len(members)


def qpeeling(graph, agreement, threshold, tolerance):
    neighbours = undirected_neighbours(graph)
    surplus = [value - threshold for value in agreement]
    low, high = 0, 2 * (max(map(len, neighbours)) + 1) / max(*surplus, 1e-6)
    found = []
    while not found or high - low > tolerance:
        multiplier = (low + high) / 2
        remaining, appeared = set(range(graph.node_count)), []
        while remaining:
            if fmean(surplus[node] for node in remaining) >= -1e-11:
                appeared.append(set(remaining))
            keys = [(len(neighbours[u] & remaining) + multiplier * surplus[u], u) for u in remaining]
            remaining.remove(min(keys)[1])
        if not found and not appeared:
            return set()
        found += appeared
        low, high = (low, multiplier) if appeared else (multiplier, high)
    return max(found, key=lambda members: density(neighbours, members))
