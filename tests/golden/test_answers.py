"""A built-in's stored runs are reused by its revision, so its answers may change only with that."""

import subprocess

import pytest

from tests.golden import recorded
from tests.golden.cases import subjects

SUBJECTS = subjects()


@pytest.fixture(scope="module")
def history():
    return recorded.ever_recorded()


@pytest.mark.parametrize("subject", SUBJECTS)
def test_it_answers_as_its_revision_always_has(subject, history):
    revision, answering = SUBJECTS[subject]
    answers = answering()
    cases = recorded.changed(subject, revision, answers, history)
    assert not cases, recorded.advice(subject, cases)
    held = {case for *owner, case, _ in recorded.recorded() if owner == [subject, revision]}
    assert held == set(answers), f"record its answers with `python -m tests.golden {subject}`"


def test_pasting_a_new_answer_does_not_pass(tmp_path, monkeypatch):
    monkeypatch.setattr(recorded, "FILE", tmp_path / "answers.txt")
    recorded.write([("detector=mine", "1", "ring", [0.5, "a"])])
    identity = "-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"
    for step in (["init"], ["add", "."], ["commit", "-m", "Record"]):
        subprocess.run(["git", *identity, *step], cwd=tmp_path, check=True, capture_output=True)
    for revision, cases in (("1", ["ring"]), ("2", [])):
        recorded.write([("detector=mine", revision, "ring", [0.6, "a"])])
        assert (
            recorded.changed("detector=mine", revision, {"ring": [0.6, "a"]}, recorded.ever_recorded())
            == cases
        )
