"""Reading the records of releases 0.1 and 0.2, which knew a built-in by a digest of its source."""

from typing import Any

FIRST_REVISION = "revision 1"
FIRST_SELECTION = "revision 1.1.1"  # of the referee under top=all

# How the digests of 0.2's methods and measures begin. Their answers are revision 1, so this never grows.
# Those of 0.1 are among them, but for `anneal` and `exact`, which broke ties otherwise.
_RELEASED = """
    0720c71c 0a7eba2c 0d80ec3b 11908720 2974ba35 2b0bb7f7 36914517 3f91c814 4542ac07 471356e7 47e004cc
    493f0d8a 4faa5a1b 54a7c38a 54c76124 5c1cb422 5e7ed912 606fb1ac 65f3b95d 66b3f101 84713590 8f615852
    9cfd41c6 aa3064f2 ae222eb6 ae2a574c b05fe942 b5104ba4 be4aaecf c01ce0df c7033a3b cb1aab5c db101a43
    ddae8dc8 e107b5bb ec35577f
"""
_MADE_UP = ("planted", "toy_cluster", "toy_star")
_FIRST_REVISIONS = frozenset(_RELEASED.split())


def with_revisions(document: dict[str, Any]) -> dict[str, Any]:
    """A record's JSON as this release would have written it. Only those two releases name no machine."""
    if "machine" in document or not document.get("code"):
        return document
    code = {kind: _revision(digest) for kind, digest in document["code"].items()}
    referee = FIRST_SELECTION if document.get("top") == "all" else FIRST_REVISION
    measures = {
        name: each | {"code": _revision(each["code"])} for name, each in document.get("measures", {}).items()
    }
    code = {"referee": referee, "evidence": FIRST_REVISION} | code
    return document | {"code": code, "measures": measures, "instance": _with_generator(document)}


def _with_generator(document: dict[str, Any]) -> dict[str, Any] | None:
    """Their built-ins did not declare who made the opinions up."""
    instance, parts = document.get("instance"), document["components"]
    if instance and instance.get("own_opinions") and parts["source"]["name"] in _MADE_UP:
        return {**instance, "generator": "the source"}
    if instance and instance.get("own_opinions") is False and parts["opinions"]["name"] == "auto":
        return {**instance, "generator": "fj"}
    return instance


def _revision(digest: str) -> str:
    return FIRST_REVISION if digest[:8] in _FIRST_REVISIONS else digest
