"""What ``measure`` answers, and how it reads as text."""

import textwrap
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from ecdbench.core.model.network import Network
from ecdbench.core.model.spaces import Categories, Topics
from ecdbench.core.text import counted, listed, printable
from ecdbench.detection.polarisation.chance import Figure
from ecdbench.detection.polarisation.verdict import TESTED
from ecdbench.detection.shuffling import was_propagated

WIDTH = 100
COLUMNS = ("measure", "value", "chance", "range of shuffles", "p")
NEARLY_COMPLETE = 0.9
_SIDES = {
    type(None): "A node's side is the sign of its opinion, however mild.",
    Topics: "For the verdict, a node's side is its sign on the axis along which neighbours agree most.",
    Categories: "Each category is a side.",
}
_SEEN_WITHOUT = {
    "weights": "the edges without their weights",
    "topics": "only the first principal axis of the opinions",
    "categories": "only the first principal axis of the categories",
}


@dataclass(frozen=True, eq=False, kw_only=True)
class Polarisation:
    """What :func:`measure` found. Print it for a table.

    Attributes:
        polarised: Whether the network is polarised, or None if nothing could be tested.
        verdict: The same as a sentence.
        grounds: The numbers behind the verdict, in words.
        measures: By name, each with its ``value``, ``chance``, ``chance_values``, ``p_value``, and in
            ``undefined`` the reason why it has no value.
        network: The network that was measured.
    """

    polarised: bool | None
    verdict: str
    grounds: str
    measures: dict[str, Figure]
    network: Network = field(repr=False)

    def __str__(self) -> str:
        rows = [COLUMNS, *map(cells_of, self.measures.values())]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        table = [
            "  ".join([name.ljust(widths[0]), *map(str.rjust, cells, widths[1:])]).rstrip()
            for name, *cells in rows
        ]
        answer = "\n".join(_wrapped(text) for text in (self.verdict, self.grounds) if text)
        return "\n\n".join(filter(None, [answer, "\n".join(table), _wrapped(" ".join(notes_on(self)))]))

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))


def cells_of(figure: Figure) -> tuple[str, ...]:
    """The text under ``COLUMNS``."""
    name, chance = printable(figure.name), figure.chance_values
    if figure.value is None:
        return name, "undefined", "", "", ""
    if figure.chance is None:
        return name, _number(figure.value), "", "", ""
    return (
        name,
        _number(figure.value),
        _number(figure.chance),
        f"{_number(min(chance))} to {_number(max(chance))}",
        "" if figure.p_value is None else f"{figure.p_value:#.2g}",
    )


def notes_on(result: Polarisation) -> list[str]:
    """What the table needs said: why a value is lacking, and what chance means."""
    undefined: dict[str, list[str]] = {}
    by_count: dict[int, list[str]] = {}
    for name, figure in result.measures.items():
        if figure.undefined:
            undefined.setdefault(figure.undefined, []).append(name)
        else:
            by_count.setdefault(len(figure.chance_values), []).append(name)
    notes = [
        f"{listed(names)} {'is' if len(names) == 1 else 'are'} undefined: {reason}."
        for reason, names in undefined.items()
    ]
    if any(by_count):
        usual, *others = sorted(by_count, key=lambda count: (count == 0, -len(by_count[count])))
        apart = "; ".join(f"{count:,} for {listed(by_count[count])}" for count in others)
        notes.append(
            f"Chance is the mean over {counted(usual, 'shuffle')} of the opinions on the same graph"
            + (f" ({apart})." if apart else ".")
        )
    if result.polarised is not None:
        notes.append(_SIDES[type(result.network.space)])
        notes.append(
            f"p is the share of shuffles with a value as extreme. The verdict uses the p of {TESTED} alone."
        )
    if result.polarised:
        notes.append("It does not hold for opinions that were themselves inferred from the edges.")
    elif result.polarised is False:
        notes.append("A network that is not polarised as a whole can still hold an echo chamber.")
    notes += [*_withheld_notes(result), *_network_notes(result.network)]
    return [printable(note) for note in notes if note]


def _withheld_notes(result: Polarisation) -> Iterator[str]:
    for feature, seen in _SEEN_WITHOUT.items():
        if names := [name for name, figure in result.measures.items() if feature in figure.withheld]:
            yield f"{listed(names)} saw {seen}."


def _network_notes(network: Network) -> Iterator[str]:
    graph, observed = network.graph, network.observed
    linked = int(graph.linked.sum())
    if 0 < linked < graph.node_count:
        yield f"p and the verdict leave out {counted(graph.node_count - linked, 'node')} without an edge."
    if graph.weighted and graph.edge_count > NEARLY_COMPLETE * linked * (linked - 1):
        yield (
            "Nearly every pair of nodes has an edge, so only the weights set them apart. If even opponents"
            " have some weight, that draws every measure towards chance; --min-weight keeps the strong edges."
        )
    if observed is None:
        return
    yield f"Only {int(observed.sum()):,} of {counted(len(observed), 'opinion')} were given."
    if was_propagated(network):
        yield (
            "Filling in the rest moves the values by itself, so each shuffle fills them in again: compare"
            " with chance, not with 0 or with another network."
        )
    else:
        yield "The others count as neutral, which dilutes the values, so p and the verdict leave them out."


def _number(value: float) -> str:
    return f"{value:z,.4f}" if abs(value) < 10_000 else f"{value:,.0f}"


def _wrapped(text: str) -> str:
    return textwrap.fill(text, WIDTH, break_on_hyphens=False)
