"""What ``ecdbench detect --json`` prints."""

import json
import math
from dataclasses import asdict
from typing import Any

from ecdbench.core.model.chamber import Chamber, LikeMindedGroup
from ecdbench.core.model.measurements import measurements_of
from ecdbench.core.model.spaces import Categories
from ecdbench.core.referee.task import Task
from ecdbench.detection.result import Findings

JSON_FORMAT = 1


def as_json(findings: Findings) -> str:
    task, graph = findings.task, findings.network.graph
    miss, test = findings.nearest_miss, findings.significance
    answer = {
        "format": JSON_FORMAT,
        "method": findings.method,
        "network": {"nodes": graph.node_count, "edges": graph.edge_count, "directed": graph.directed},
        "seconds": {"load": findings.load_seconds, "detect": findings.detect_seconds},
        "chambers": [set_json(task, chamber) for chamber in findings.chambers],
        "nearest_miss": miss and set_json(task, miss),
        "significance": test
        and {
            "p_value": test.p_value,
            "shuffles": test.shuffles,
            "shuffles_with_chamber": test.shuffles_with_chamber,
            "chance_isolation": test.chance_isolation,
        },
        "notes": findings.notes,
    }
    if findings.top == "all":
        answer["groups"] = [set_json(task, group) for group in findings.groups]
    if findings.network.features:
        answer |= {"features": findings.network.features, "withheld": findings.withheld}
    return json.dumps(finite(answer))


def set_json(task: Task, chamber: Chamber) -> dict[str, Any]:
    """A chamber, a group or a nearest miss."""
    keys = {"members": list(map(str, chamber.members)), **measurements_of(chamber)}
    if chamber.probabilities is not None:
        keys["probabilities"] = chamber.probabilities.round(4).tolist()
    if isinstance(chamber, LikeMindedGroup):
        keys |= {"chamber": chamber.chamber, "gradual": chamber.gradual}
    if isinstance(chamber, LikeMindedGroup) or chamber.misses:
        keys["misses"] = [asdict(miss) for miss in chamber.misses]
    space = task.network.space
    if space is not None:
        stances = space.stances(chamber.nodes, task.problem)
        if isinstance(space, Categories):
            keys["mean_opinion"] = None  # It would be a coordinate that the user never gave.
            keys["categories"] = {each.name: round(each.mean * each.observed) for each in stances}
        else:
            keys["topics"] = [asdict(each) for each in stances]
    return keys


def finite(value: Any) -> Any:
    """``value`` with null for each number that JSON cannot hold."""
    if isinstance(value, dict):
        return {key: finite(item) for key, item in value.items()}
    if isinstance(value, list):
        return [finite(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
