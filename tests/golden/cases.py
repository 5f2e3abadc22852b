"""What each built-in, and each part of the referee, answers on a few small networks.

A case never changes once its answers are recorded: add another under a new name. An answer is a list of
numbers, which may differ in their last digits from one processor to the next, and of texts, which may not.
"""

import hashlib
import random
import re
import tempfile
from functools import cache, partial
from pathlib import Path

import numpy as np

from ecdbench import Categories, Dataset, Graph, Group, Network, Skipped, Source, Topics
from ecdbench.core.kinds import KINDS
from ecdbench.core.referee import revisions
from ecdbench.core.referee.candidates import judge_all
from ecdbench.core.referee.recovery import Truth, recovery, score_of
from ecdbench.core.referee.task import LEAST_EVIDENCE
from ecdbench.core.registry.plugins import installed
from ecdbench.detection.measuring import reading_of
from ecdbench.detection.search import search
from ecdbench.detection.series.stacked import Stack
from ecdbench.detection.setup import Setup

BLOCKS = (range(24), range(24, 54), range(54, 72), range(72, 100))
MEASURED = {"points": 5, "error": 0.1, "observed": 0.5}


def subjects():
    """By name, the revision and a function that gives the answer to each case."""
    found = {
        "referee=judging": (revisions.JUDGING, partial(of_referee, judging)),
        "referee=selection": (
            f"{revisions.SELECTION}.{revisions.EVIDENCE}",
            lambda: of_referee(selection) | timelines(),
        ),
        "referee=evidence": (revisions.EVIDENCE, partial(of_referee, evidence)),
        "referee=scoring": (revisions.SCORING, scoring),
    }
    for kind in KINDS:
        for name in installed().names(kind):
            entry = installed().entry(kind, name)
            if entry.package == "ecdbench" and not has_no_answer_of_its_own(entry):
                found[f"{kind}={name}"] = (
                    getattr(entry.component, "revision", 1),
                    partial(of_component, entry),
                )
    return {name: (str(revision), answers) for name, (revision, answers) in found.items()}


def has_no_answer_of_its_own(entry):
    """A user's program, a public dataset, or a size of `sbm`. Each upgrade checks a run's network anyway."""
    downloads = entry.kind == "source" and entry.name != "file" and entry.component.files is not Source.files
    return downloads or entry.name == "command" or re.fullmatch(r"sbm\d+k", entry.name)


@cache
def networks():
    """Four blocks that differ in how closed and how like-minded they are."""
    draw = random.Random(1).random  # Every Python gives the same numbers.
    block_of = [number for number, block in enumerate(BLOCKS) for _ in block]
    inside = (0.3, 0.25, 0.4, 0.12)
    pairs = [(u, v) for u in range(100) for v in range(100)]
    sources, targets = zip(
        *(
            (u, v)
            for u, v in pairs
            if draw() < (inside[block_of[u]] if block_of[u] == block_of[v] else 0.015)
        ),
        strict=True,
    )
    centres, widths = (0.7, -0.55, 0.15, 0.0), (0.6, 0.9, 0.3, 2.0)
    opinions = np.array([centres[block] + widths[block] * (draw() - 0.5) for block in block_of])
    observed = np.array([draw() < 0.8 for _ in range(106)])
    scale = np.where(observed, np.round(2 * np.concatenate([opinions, [1, 1, 1, -1, -1, 0]])) / 2, 0)
    noise = [(u, v) for u, v in pairs if draw() < 0.06]
    faint = Graph.from_edges(*zip(*noise, *zip(sources[::2], targets[::2], strict=True), strict=True))
    return {
        "faint": Network(faint, opinions),  # Here a search ends elsewhere after nearly any change.
        "directed": Network(Graph.from_edges(sources, targets), opinions),
        # Undirected, on five points, partly observed, and with nodes that have no edge.
        "survey": Network(
            Graph.from_edges(sources, targets, node_count=106, directed=False), scale, observed
        ),
    }


@cache
def rich_networks():
    """By the feature that each has."""
    plain = networks()["directed"]
    graph, waves = plain.graph, np.cos(np.arange(100) ** 2)
    weights = 1 + np.arange(graph.edge_count) % 5
    parties = np.where(waves > 0.97, 0, np.repeat([0, 1, 2, -1], list(map(len, BLOCKS))))
    return {
        "weights": plain.with_graph(graph.with_weights(weights)),
        "topics": plain.with_opinions(Topics("ab", np.c_[plain.opinions, (parties == 2) + waves / 4])),
        "categories": plain.with_opinions(Categories("abc", parties)),
    }


def of_referee(answer):
    return {name: answer(network) for name, network in (networks() | rich_networks()).items()}


def of_component(entry):
    """At its defaults on each network that it understands, and on one with each choice of a parameter."""
    if entry.kind == "source":
        return {"small": source(entry)}
    understood = {name: each for name, each in rich_networks().items() if name in entry.component.understands}
    cases = {name: (network, {}) for name, network in (networks() | understood).items()}
    for name, parameter in entry.parameters.items():
        for choice in (False, True) if parameter.type is bool else parameter.choices:
            if choice != parameter.default:
                cases[f"faint,{name}={choice}"] = networks()["faint"], {name: choice}
    if MEASURED.keys() <= entry.parameters.keys():
        cases["directed,measured"] = networks()["directed"], MEASURED
    answers = {}
    for name, (network, settings) in cases.items():
        try:
            answers[name] = ANSWERS[entry.kind](entry, network, settings)
        except Skipped:
            answers[name] = ["skipped"]
    return answers


def rng():
    return np.random.default_rng(0)


def text_of(*values):
    """A short digest of whole numbers, truth values and texts."""
    plain = [each.tolist() if isinstance(each, np.ndarray) else each for each in values]
    return hashlib.sha256(repr(plain).encode()).hexdigest()[:10]


def sums_of(values):
    """Three weighted sums, which nearly any change to one of the numbers moves."""
    values = np.nan_to_num(np.asarray(values, dtype=float).ravel(), posinf=99)
    return [float(values @ np.cos(step * np.arange(len(values)))) for step in (0, 1, 7)]


def sets_of(sets):
    return [len(sets), text_of(*(each.nodes for each in sets))]


@cache
def proposals():
    """Blocks with ever more strangers or ever fewer members, so that some lie near each threshold."""
    sets = [list(block)[:size] for block in BLOCKS for size in range(8, len(block) + 1)]
    strangers = [[node for node in range(99, 0, -3) if node not in block] for block in BLOCKS]
    return sets + [
        [*block, *own[:count]] for block, own in zip(BLOCKS, strangers, strict=True) for count in range(1, 9)
    ]


def judging(network):
    def proposer(task, rng):
        return [*proposals(), task.best_prefix(range(99, -1, -1)), task.best_prefix(range(100))]

    setup = Setup.from_settings({"detector": proposer})
    judged = [setup.task(network).judge(nodes) for nodes in proposals()]
    figures = [(each.isolation, each.spread, each.extremism, each.mean_opinion) for each in judged]
    counts = [(each.cut, each.internal, each.entering, each.components, each.valid) for each in judged]
    return [*sums_of(figures), *sums_of(counts), *sets_of(search(network, setup, rng(), 3).chambers)]


def selection(network):
    """The sets one by one, so that none hides another, and then all at once."""
    verdicts = []
    for sets in (*([nodes] for nodes in proposals()[::2]), proposals()):
        setup = Setup.from_settings({"detector": lambda task, rng, sets=(sets,): sets[0]})
        outcome = search(network, setup, rng(), "all")
        groups = getattr(outcome, "groups", ())
        verdicts += [
            sets_of(outcome.chambers),
            sets_of(groups),
            [(each.chamber, bool(each.gradual)) for each in groups],
        ]
    return [text_of(verdicts)]


def timelines():
    """The blocks through five periods, in one of which the first has lost its opinions."""
    plain, periods = networks()["directed"], np.arange(5)[:, None]
    graph = Graph.from_edges(
        *((ends + 100 * periods).ravel() for ends in plain.graph.edges()), node_count=500
    )
    opinions = np.tile(plain.opinions, 5)
    opinions[200:224] = plain.opinions[76:]
    stack = Stack(
        Network(graph, opinions), np.c_[np.arange(500) // 100, np.arange(500) % 100].astype(np.int32)
    )
    outcome = stack.search(Setup.from_settings({"detector": lambda task, rng: BLOCKS}), rng())
    return {"series": [*sets_of(outcome.groups), *sets_of(outcome.chambers)]}


def evidence(network):
    task = Setup.from_settings({}).task(network)
    tested = [task.test_chance(task.judge(nodes)) for nodes in proposals()]
    return [
        LEAST_EVIDENCE,
        *sums_of([each.evidence for each in tested]),
        text_of([bool(each.beyond_chance) for each in tested]),
    ]


def scoring():
    blocks = [np.array(block, dtype=np.int32) for block in BLOCKS]
    figures = []
    for shift in range(0, 24, 2):
        answer = [(block + shift) % 100 for block in blocks[:3]]
        for truth in (Truth(tuple(blocks[:2]), (blocks[2],)), Truth()):
            score = score_of(answer, truth)
            figures += [score.f1 or 0, score.precision or 0, score.recall or 0, score.missed, score.extra]
            figures += [score.unscored, score.false_alarms or 0, recovery(answer[0], truth.chambers).f1]
    return {"blocks": sums_of(figures)}


def source(entry):
    with tempfile.TemporaryDirectory() as folder:
        settings = {"nodes": 400} if "nodes" in entry.parameters else {}
        if entry.name == "file":
            settings = {"path": Path(folder, "edges.csv"), "opinions": Path(folder, "opinions.csv")}
            settings["path"].write_text("source,target\nann,bo\nbo,cy\ncy,ann\ncy,di\n")
            settings["opinions"].write_text("id,opinion\ndi,-1\ncy,0.25\nbo,0.5\nann,1\n")
        dataset = entry.build(settings).load(rng())
    graph, opinions = dataset.graph, () if dataset.opinions is None else dataset.opinions
    return [text_of(*graph.csr), text_of(*dataset.truth), *sums_of(opinions)]


def opinions(entry, network, settings):
    own = network.opinions if entry.name == "given" else None
    model = entry.build(settings)
    generated = Network(network.graph, model.generate(Dataset(network.graph, own), rng()))
    return sums_of(model.as_measured(generated, rng()).opinions)


def detector(entry, network, settings):
    settings = {f"detector.{name}": value for name, value in settings.items()}
    if entry.name == "exact":
        few, settings["problem.min_size"] = np.arange(15, 33), 4
        network = Network(Graph.from_scipy(network.graph.to_scipy()[few][:, few]), network.opinions[few])
    setup = Setup.from_settings({"detector": entry.name, **settings})
    task = setup.task(network)
    judged = judge_all(task, setup.build().detector.detect(task, rng()))
    probabilities = [getattr(each, "probabilities", None) for each in judged]
    return [
        *sets_of(judged),
        *sums_of(np.concatenate([[0], *(each for each in probabilities if each is not None)])),
    ]


def refiner(entry, network, settings):
    task = Setup.from_settings({}).task(network)
    candidates = judge_all(task, [block[:14] for block in BLOCKS])
    return sets_of(judge_all(task, entry.build(settings).refine(task, candidates, rng())))


def scorer(entry, network, settings):
    return sums_of(entry.build(settings).score(network, rng()))


def expander(entry, network, settings):
    scores = np.cos(np.arange(network.graph.node_count)) + 1
    return [
        text_of(np.fromiter(entry.build(settings).expand(network, seed, scores, 40, rng()), int)[:40])
        for seed in (3, 30, 80)
    ]


def metric(entry, network, settings):
    group, built = Group(network, np.arange(40, dtype=np.int32)), entry.build(settings)
    return [built.value(group), *sums_of(built.prefix_values(group))]


def measure(entry, network, settings):
    built = entry.build(settings)
    subject = network if built.of == "network" else Group(network, np.arange(24, dtype=np.int32))
    value = reading_of(built, subject, rng()).value
    return ["undefined" if value is None else value]


ANSWERS = {each.__name__: each for each in (opinions, detector, refiner, scorer, expander, measure)}
ANSWERS |= {"homogeneity": metric, "isolation": metric}
