import os
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given, settings
from numpy.random import default_rng

from ecdbench import Dataset, Network, Skipped, load_dataset
from ecdbench.detection.randomness import generator
from ecdbench_plugins.opinions.auto import Auto
from ecdbench_plugins.opinions.extreme import Extreme
from ecdbench_plugins.opinions.filtering import Filtering
from ecdbench_plugins.opinions.fj import FriedkinJohnsen
from ecdbench_plugins.opinions.given import Given
from ecdbench_plugins.sources.karate import Karate
from ecdbench_plugins.sources.sbm import Sbm, Sbm5k
from tests.support.networks import networks

MODELS = (FriedkinJohnsen, Filtering, Extreme)
# For each model, the sd and the correlation across edges: means of ten runs of the JECHO authors' program.
AUTHORS = {
    "facebook": [(0.19, 0.53), (0.35, 0.75), (0.28, 0.52)],
    "lastfm": [(0.23, 0.29), (0.26, 0.24), (0.24, 0.20)],
    "sbm5k": [(0.24, 0.18), (0.29, 0.28), (0.26, 0.26)],
}


def statistics(datasets, model):
    rows = []
    for repetition, dataset in enumerate(datasets):
        opinions = model().generate(dataset, generator(0, repetition, "opinions"))
        sources, targets = dataset.graph.edges()
        rows.append((opinions.std(), np.corrcoef(opinions[sources], opinions[targets])[0, 1]))
    return np.mean(rows, axis=0)


@pytest.mark.parametrize("name", AUTHORS)
def test_statistics_are_near_the_authors(name, request):
    if name == "sbm5k":
        datasets = [Sbm5k().load(generator(0, repetition, "source")) for repetition in range(30)]
    else:
        request.getfixturevalue("data_folder")
        datasets = [load_dataset(name)] * 30
    for model, (expected_sd, expected_correlation) in zip(MODELS, AUTHORS[name], strict=True):
        sd, correlation = statistics(datasets, model)
        print(f"{name} {model.__name__}: sd {sd:.3f}, correlation {correlation:.3f}")
        assert sd == pytest.approx(expected_sd, abs=0.04)
        assert correlation == pytest.approx(expected_correlation, abs=0.12)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("noise", ["extremists", "gaussian"])
@settings(max_examples=30)
@given(network=networks())
def test_any_graph_gets_opinions_in_range(network, noise):
    for model in MODELS:
        opinions = model(noise=noise, noise_ratio=0.5).generate(Dataset(network.graph), default_rng(0))
        assert np.abs(Network(network.graph, opinions).opinions).max() <= 1


def test_extreme_keeps_its_poles_through_the_noise():
    opinions = Extreme(fixed_ratio=0.1, noise_ratio=1).generate(
        Sbm(nodes=400).load(default_rng(0)), default_rng(0)
    )
    assert min((opinions == 1).sum(), (opinions == -1).sum()) >= 20


def test_a_block_model_has_its_own_defaults():
    dataset = Sbm(nodes=400).load(default_rng(0))
    for given_dataset, parts, part_sd in ((dataset, 50, 0.2), (Dataset(dataset.graph), 40, 0.3)):
        expected = FriedkinJohnsen(parts=parts, part_sd=part_sd).generate(given_dataset, default_rng(0))
        assert np.array_equal(FriedkinJohnsen().generate(given_dataset, default_rng(0)), expected)


def test_auto_and_given_prefer_the_source_s_own():
    labelled = Karate().load(default_rng(0))
    bare = Dataset(labelled.graph)
    assert Auto().generate(labelled, default_rng(0)) is labelled.opinions
    assert Given().generate(labelled, default_rng(0)) is labelled.opinions
    assert np.array_equal(
        Auto().generate(bare, default_rng(0)), FriedkinJohnsen().generate(bare, default_rng(0))
    )
    with pytest.raises(Skipped, match="no opinions of its own"):
        Given().generate(bare, default_rng(0))


def test_the_thread_count_changes_no_bit():
    # BLAS splits a dot product among threads only above some ten thousand items.
    program = """
import hashlib, numpy
from ecdbench_plugins.opinions.fj import FriedkinJohnsen
from ecdbench_plugins.sources.sbm import Sbm50k
rng = numpy.random.default_rng(0)
print(hashlib.sha256(FriedkinJohnsen().generate(Sbm50k().load(rng), rng)).hexdigest())
"""
    variables = ("ECDBENCH_THREADS", "OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS")
    one, two = (
        subprocess.check_output(
            [sys.executable, "-c", program], env=os.environ | dict.fromkeys(variables, count)
        )
        for count in "12"
    )
    assert one == two
