"""What ``ecdbench detect`` prints: JSON for programs, a summary for people."""

import json
import math
from dataclasses import asdict
from typing import Any

from ecdbench.core.model.chamber import Chamber
from ecdbench.core.model.measurements import measurements_of
from ecdbench.core.referee.task import LEAST_EVIDENCE
from ecdbench.core.text import printable
from ecdbench.detection.cautions import advice, cautions, no_chamber_reason, tally, title_of
from ecdbench.detection.result import Findings
from ecdbench.detection.significance import Significance

JSON_FORMAT = 1
MEMBERS_SHOWN = 12


def as_json(detection: Findings) -> str:
    graph, miss, test = detection.network.graph, detection.nearest_miss, detection.significance
    answer = {
        "format": JSON_FORMAT,
        "method": detection.method,
        "network": {"nodes": graph.node_count, "edges": graph.edge_count, "directed": graph.directed},
        "seconds": {"load": detection.load_seconds, "detect": detection.detect_seconds},
        "chambers": [_described(chamber) for chamber in detection.chambers],
        "nearest_miss": miss and {**_described(miss), "misses": [asdict(missed) for missed in miss.misses]},
        "significance": test
        and {
            "p_value": test.p_value,
            "shuffles": test.shuffles,
            "shuffles_with_chamber": test.shuffles_with_chamber,
            "chance_isolation": test.chance_isolation,
        },
        "notes": detection.notes,
    }
    return json.dumps(_finite(answer))


def as_summary(detection: Findings) -> str:
    network = detection.network
    graph = network.graph
    edges = f"{graph.edge_count:,} directed" if graph.directed else f"{graph.edge_count // 2:,} undirected"
    lines = [
        f"{graph.node_count:,} nodes, {edges} edges, mean opinion {network.mean_opinion:+.3f}",
        f"{detection.method} found {tally(detection)} in {detection.detect_seconds:.3f} s",
        *(f"  {printable(name)}: {printable(value)}" for name, value in detection.notes.items()),
    ]
    for rank, chamber in enumerate(detection.chambers, start=1):
        lines += ["", f"{title_of(rank, chamber)}: {chamber.size:,} members", *_details(detection, chamber)]
        if rank == 1 and detection.significance:
            lines.append(f"  p-value    {_chance(detection.significance)}")
        lines += [f"  ! {caution}" for caution in cautions(chamber)]
    if pointer := advice(detection):
        lines += ["", pointer]
    return "\n".join(lines)


def notices(detection: Findings, *, summarised: bool) -> list[str]:
    """What goes to standard error: that there is no chamber, and the cautions that no summary shows."""
    if not detection.chambers:
        return [f"no chamber found; {no_chamber_reason(detection)}"]
    if summarised or not (pointer := advice(detection)):
        return []
    numbered = enumerate(detection.chambers, start=1)
    return [
        *(f"{title_of(rank, each)}: {text}" for rank, each in numbered for text in cautions(each)),
        pointer,
    ]


def _described(chamber: Chamber) -> dict[str, Any]:
    return {"members": list(map(str, chamber.members)), **measurements_of(chamber)}


def _finite(value: Any) -> Any:
    """``value`` with null for each number that JSON cannot hold."""
    if isinstance(value, dict):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_finite(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _details(detection: Findings, chamber: Chamber) -> list[str]:
    problem = detection.task.problem
    shown = ", ".join(map(printable, chamber.members[:MEMBERS_SHOWN]))
    if chamber.size > MEMBERS_SHOWN:
        shown += f" and {chamber.size - MEMBERS_SHOWN:,} more (--members FILE lists all)"
    edges = f"edges: {chamber.cut:,} leaving, {chamber.internal:,} inside"
    edges += f", {chamber.entering:,} entering" if chamber.graph.directed else " (counted both ways)"
    finding = "beyond chance" if chamber.beyond_chance else "no more than chance gives"
    lines = [
        f"  evidence   {chamber.evidence:<6,.1f}  {finding}; at least {LEAST_EVIDENCE:.1f} is needed",
        f"  isolation  {chamber.isolation:.4f}  {edges}",
        f"  spread     {chamber.spread:.4f}  at most {problem.max_spread:g}",
        f"  extremism  {chamber.extremism:.4f}  at least {problem.min_extremism:g}; "
        f"the members' mean opinion is {chamber.mean_opinion:+.3f}",
        f"  members    {shown}",
    ]
    return lines if chamber.components == 1 else [*lines, f"  pieces     {chamber.components:,}"]


def _chance(test: Significance) -> str:
    if test.chance_isolation is None:
        return f"{test.p_value:.4f}  none of {test.shuffles} shuffles had a chamber"
    return (
        f"{test.p_value:.4f}  {test.shuffles_with_chamber} of {test.shuffles} shuffles had a chamber, "
        f"with median isolation {test.chance_isolation:.4f}"
    )
