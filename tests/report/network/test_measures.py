from matplotlib.figure import Figure

from ecdbench import Categories, Graph, Network
from ecdbench.report.network import measures
from ecdbench.report.network.measures import measures_section, opinion_counts

GRAPH = Graph.from_edges([0, 1, 2], [1, 2, 3], node_count=5)
OPINIONS = [1, 1, 0, -1, 1]


def test_the_plot_counts_nodes_with_an_edge_either_way_and_a_given_opinion():
    (counts,) = opinion_counts(Network(GRAPH, OPINIONS, observed=[True, True, False, True, True]))
    cells = [(own - 10, around - 10) for own, around in zip(*counts.nonzero(), strict=True)]
    assert (cells, counts.sum()) == ([(-10, 0), (10, 5), (10, 10)], 3)


def test_a_large_network_is_spared_the_solves_and_says_so(monkeypatch):
    assert len(measures_section(Network(GRAPH, OPINIONS)).rows) == 7
    monkeypatch.setattr(measures, "LARGEST_SOLVED", 5)
    section = measures_section(Network(GRAPH, OPINIONS))
    assert len(section.rows) == 3
    assert "rwc, euclidean, polarisation and disagreement are left to" in section.notes[-1]


def test_without_edges_there_is_no_plot_and_no_value_reads_as_zero():
    section = measures_section(Network(Graph.from_edges([], [], node_count=2), [1, -1]))
    assert section.chart is None
    assert [cells[1] for _, cells in section.rows[:5]] == ["undefined"] * 5


def test_categories_get_the_table_of_who_is_tied_to_whom():
    graph = GRAPH.with_weights([1, 3, 5])
    network = Network.from_space(graph, Categories(["$a$", "b"], [0, 0, 1, -1, 1]))
    assert measures.mixing_shares(network, [0, 1]).tolist() == [[0.4, 0.6], [1, 0]]
    figure = Figure()
    measures_section(network).chart.draw(figure)
    assert [label.get_text() for label in figure.axes[0].get_yticklabels()] == ["$a$", "b"]
