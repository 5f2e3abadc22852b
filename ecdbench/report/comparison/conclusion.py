"""A ranking in words: who leads, whether that is chance, and what it rests on."""

from collections.abc import Iterator

from ecdbench.analysis.quantities import EVIDENCE, F1, FALSE_ALARMS
from ecdbench.analysis.settings import Settings, identity, kind_of
from ecdbench.core.text import counted, listed, probability
from ecdbench.report.comparison.ranking import Ranking
from ecdbench.report.comparison.statistics import FEWEST_FOR_TESTS, LEVEL

# In a share such as F1, which tables show to two decimals.
SLIGHT_GAP = 0.01


def conclusion(ranking: Ranking) -> str:
    """One sentence: who leads, and whether chance could explain it."""
    leaders = [method.label for method in ranking.leaders]
    scope = counted(ranking.units, ranking.unit)
    cells = [instance.cells[method] for instance in ranking.instances for method in ranking.mean_ranks]
    if ranking.quantity.of_chamber and not any(cell.chambers for cell in cells):
        return f"No ranked method found a valid chamber on {scope}."
    basis = f"by {ranking.quantity.noun} over {scope}"
    if len(leaders) == len(ranking.mean_ranks):
        return f"The methods tie {basis}."
    if len(leaders) > 1:
        return f"{listed(leaders, 3)} share first place {basis}."
    first = f"{leaders[0]} ranks first {basis}"
    if not ranking.tested or is_powerless(ranking):
        return f"{first}, which is too few to rule out chance."
    own = [pair for pair in ranking.tested_pairs if pair.first is ranking.leaders[0]]
    # A mean can put a method first that loses on most instances.
    unclear = [pair.second.label for pair in own if not ranking.differ(pair) or pair.losses > pair.wins]
    if not unclear:
        return f"{first}, and its lead over every other method is beyond chance."
    over = "" if len(unclear) == len(own) else f" over {listed(unclear)}"
    return f"{first}, but its lead{over} may be chance."


def grounds(ranking: Ranking) -> str:
    """The tests behind the conclusion, and its limits."""
    return " ".join([*_tests(ranking), *omissions(ranking), *_caveats(ranking)])


def is_powerless(ranking: Ranking) -> bool:
    """Whether even a method that wins every time would not pass Holm's correction."""
    least = 2.0 ** (1 - ranking.units)
    return ranking.pairs * least >= LEVEL and not any(map(ranking.differ, ranking.tested_pairs))


def omissions(ranking: Ranking) -> Iterator[str]:
    unscored = [] if ranking.quantity is FALSE_ALARMS else ranking.unscored
    for items, reason in (
        (ranking.omitted_methods, "for lack of runs on the same networks as the others"),
        (ranking.omitted_instances, "because not every method ran there"),
        (unscored, f"because the {ranking.quantity.noun} is not known there"),
    ):
        if items:
            yield f"The ranking leaves out {listed([item.label for item in items])}, {reason}."


def _tests(ranking: Ranking) -> Iterator[str]:
    if not ranking.tested:
        yield f"A test between methods needs at least {FEWEST_FOR_TESTS} {ranking.unit}s, and more for many."
        return
    if ranking.friedman:
        statistic, p_value = ranking.friedman
        finding = "finds that the methods differ" if p_value < LEVEL else "finds no difference between them"
        shown = "< 0.001" if p_value < 0.001 else f"= {probability(p_value)}"
        yield f"A Friedman test of all the methods {finding} (chi-squared = {statistic:.1f}, p {shown})."
    yield f"Each pair is compared by a Wilcoxon test with Holm's correction, at the {LEVEL:.0%} level."
    if is_powerless(ranking):
        yield f"With {counted(ranking.pairs, 'pair')} to test, it takes more {ranking.unit}s to separate any."
    if slight := _slight_gaps(ranking):
        yield f"A gap can pass the test and yet be slight: it is below {SLIGHT_GAP} for {listed(slight, 3)}."
    sources = {instance.data.get("source") for instance in ranking.instances}
    if ranking.unit == "repetition":
        yield f"All repetitions are draws of {ranking.instances[0].label}, so the result holds for it alone."
    elif len(sources) < ranking.units:
        shared = counted(len(sources), "source")
        yield f"The tests treat the instances as independent, though they come from {shared}."
        graphs = {identity(_without_opinions(instance.data)) for instance in ranking.instances}
        if len(graphs) < ranking.units:
            yield "Those that differ only in opinions share their graphs, so one graph counts several times."


def _slight_gaps(ranking: Ranking) -> list[str]:
    """A test of ranks cannot tell a gap that is steady from one that matters."""
    means = ranking.means
    return [
        f"{pair.first.label} against {pair.second.label}"
        for pair in ranking.tested_pairs
        if means and ranking.differ(pair) and abs(means[pair.first] - means[pair.second]) < SLIGHT_GAP
    ]


def _without_opinions(data: Settings) -> Settings:
    return {key: value for key, value in data.items() if kind_of(key) != "opinions"}


def _caveats(ranking: Ranking) -> Iterator[str]:
    if ranking.nulls and ranking.nulls[0].goal["top"] == "all":
        yield "Every method's sets must pass the same test against chance, which keeps false alarms rare."
    if ranking.quantity is EVIDENCE:
        yield (
            "Evidence is not accuracy: it says how far the chambers are from chance under one model, and "
            "favours a method that searches for just that."
        )
    if ranking.quantity is F1 and F1 not in ranking.question.accuracy:
        yield "This F1 scores the first chamber alone. Rank by answer_f1 to score them all."
