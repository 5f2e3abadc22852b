import numpy as np
import pytest
from numpy.random import default_rng

import ecdbench
from ecdbench import Skipped
from ecdbench_plugins.opinions.given import Given
from ecdbench_plugins.sources.camps import Camps
from ecdbench_plugins.sources.parties import Parties
from ecdbench_plugins.sources.survey import Survey

EXACT = Camps(nodes=200, mixing=0.05).load(default_rng(0)).network()


def measured(network=EXACT, **defects):
    return Given(**defects).as_measured(network, default_rng(1))


def test_a_scale_keeps_the_order_and_the_defaults_keep_everything():
    assert measured() is EXACT
    answers = measured(points=5).opinions
    assert set(answers) <= {-1, -0.5, 0, 0.5, 1}
    assert (np.diff(answers[np.argsort(EXACT.opinions)]) >= 0).all()
    assert np.array_equal(measured(points=2).opinions, np.sign(EXACT.opinions))


def test_the_same_people_err_and_are_observed_along_every_axis():
    def erring(**defects):
        answers = measured(**defects)
        return set(np.flatnonzero(answers.opinions * EXACT.opinions < 0))

    assert len(erring(error=0.1)) == 20
    assert erring(error=0.1) == erring(error=0.1, points=2) < erring(error=0.2)
    few, more = measured(observed=0.1), measured(observed=0.3, error=0.1)
    assert (few.observed.sum(), more.observed.sum(), (few.observed & more.observed).sum()) == (20, 60, 20)


def test_an_opinion_that_is_not_observed_leaves_no_trace():
    few = measured(observed=0.2)
    assert np.array_equal(few.opinions[few.observed], EXACT.opinions[few.observed])
    other = EXACT.with_opinions(np.where(few.observed, EXACT.opinions, 1))
    assert np.array_equal(measured(other, observed=0.2).opinions, few.opinions)
    assert np.corrcoef(few.opinions, EXACT.opinions)[0, 1] > 0.8
    again = measured(few, observed=0.5, points=2)
    assert (again.observed.sum(), (again.observed & few.observed).sum()) == (20, 20)


def test_categories_and_topics_stay_what_they_are():
    parties = Parties(nodes=200).load(default_rng(0)).network()
    assert (measured(parties, error=0.25).space.codes != parties.space.codes).sum() == 50
    assert measured(parties, observed=0.25).space.known.sum() == 50
    with pytest.raises(Skipped, match="no scale"):
        measured(parties, points=3)
    survey = Survey(nodes=200, answered=0.8).load(default_rng(0)).network()
    answers = measured(survey, points=3, observed=0.5)
    assert set(answers.space.values[answers.space.observed]) == {-1, 0, 1}
    assert np.array_equal(answers.space.observed, survey.space.observed & answers.observed[:, None])


def test_the_defects_are_axes_under_which_the_truth_holds(tmp_path):
    settings = {
        "source": "camps",
        "source.nodes": 200,
        "source.mixing": 0.05,
        "detector": ["leiden", "infomap"],
    }
    settings |= {"store": tmp_path, "top": "all", "tracking": False, "in_process": True}
    exact = ecdbench.run(settings)
    runs = ecdbench.run(settings | {"opinions.points": [None, 2], "opinions.observed": [1, 0.5]})
    assert set(exact.attempt) < set(runs.attempt)
    assert runs.groupby("instance").size().tolist() == [2] * 4
    assert (runs.f1 > 0.5).all()
    assert sorted(ecdbench.network_of(row).observed is None for row in runs.itertuples()) == [0] * 4 + [1] * 4
