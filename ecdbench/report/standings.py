"""Rankings as tables and sentences."""

from ecdbench.presentation.text import counted, duration, listed, percent, probability
from ecdbench.report.comparison import Comparison, Method
from ecdbench.report.ranking import Duel, Ranking
from ecdbench.report.results import MOST_METHOD_COLUMNS, NOTHING
from ecdbench.report.statistics import FEWEST_FOR_TESTS, LEVEL
from ecdbench.report.table import Entry, Table

_FACTOR = "its isolation as a multiple of the {}'s, where both are valid (geometric mean)"


def standings(ranking: Ranking) -> Table:
    """The methods by mean rank, each against the first."""
    leader, best_rank = next(iter(ranking.mean_ranks.items()))
    against_leader = {duel.second: duel for duel in ranking.duels if duel.first is leader}
    rows = []
    for method, mean_rank in ranking.mean_ranks.items():
        row = [Entry(method.label), Entry(f"{mean_rank:.2f}", mean_rank, best=mean_rank == best_rank)]
        row += _totals(ranking, method)
        if duel := against_leader.get(method):
            row += [_record(duel.losses, duel.ties, duel.wins), _factor(duel), _p_value(duel.adjusted)]
        rows.append(row + [Entry()] * (7 - len(row)))
    headers = ["method", "rank", "valid", "time", "W-T-L", "factor", "Holm p"]
    caption = (
        f"Mean rank, paired by {ranking.unit}, with failures last. W-T-L: {ranking.unit}s won, tied and "
        f"lost against {leader.label}. Factor: {_FACTOR.format('leader')}."
    )
    return Table(_titled("Ranking", ranking), caption, headers, rows).without_empty_columns()


def duels(ranking: Ranking) -> Table:
    """Every pair of methods."""
    rows = [
        [
            Entry(duel.first.label),
            Entry(duel.second.label),
            _record(duel.wins, duel.ties, duel.losses),
            _factor(duel),
            _p_value(duel.p_value),
            _p_value(duel.adjusted),
            Entry(("yes" if ranking.differ(duel) else "no") * ranking.tested, float(ranking.differ(duel))),
        ]
        for duel in ranking.duels
    ]
    caption = (
        f"W-T-L: {ranking.unit}s that the first method won, tied and lost. Factor, of the second: "
        f"{_FACTOR.format('first')}."
    )
    if ranking.tested:
        caption += " Two-sided Wilcoxon signed-rank tests, before and after Holm's correction over all pairs."
    headers = ["method", "against", "W-T-L", "factor", "p", "Holm p", "differ"]
    return Table(_titled("Every pair", ranking), caption, headers, rows, labels=2).without_empty_columns()


def ranks_by_goal(comparison: Comparison, rankings: list[Ranking]) -> Table:
    """Mean ranks under each problem and pair of metrics."""
    methods = [method for method in comparison.methods if any(method in r.mean_ranks for r in rankings)]
    rows = []
    for ranking in rankings:
        best = min(ranking.mean_ranks.values())
        ranks = map(ranking.mean_ranks.get, methods)
        entries = [
            Entry() if rank is None else Entry(f"{rank:.2f}", rank, best=rank == best) for rank in ranks
        ]
        rows.append([Entry(ranking.label), *entries])
    caption = "Each problem and pair of metrics is ranked on its own; failures rank last."
    if untested := sum(not ranking.tested for ranking in rankings):
        caption += (
            f" Too few instances for a test in {untested} of {len(rankings)}: it takes {FEWEST_FOR_TESTS}."
        )
    table = Table("Mean ranks", caption, ["problem", *(method.label for method in methods)], rows)
    return table.transposed("method") if len(methods) > max(MOST_METHOD_COLUMNS, len(rows)) else table


def headline(ranking: Ranking) -> str:
    best = min(ranking.mean_ranks.values())
    leaders = [method.label for method, rank in ranking.mean_ranks.items() if rank == best]
    scope = counted(ranking.units, ranking.unit)
    if not any(
        instance.cells[method].chambers for instance in ranking.instances for method in ranking.mean_ranks
    ):
        return f"No ranked method found a valid chamber on {scope}."
    if len(leaders) == len(ranking.mean_ranks):
        return f"The methods tie over {scope}."
    return f"{listed(leaders, 3)} {'ranks' if len(leaders) == 1 else 'rank'} first over {scope}."


def verdict(ranking: Ranking) -> str:
    """Whether the ranking is more than chance, and what it rests on."""
    return " ".join([*_evidence(ranking), *_scope(ranking)])


def _evidence(ranking: Ranking) -> list[str]:
    if not ranking.tested:
        return [
            f"Too few {ranking.unit}s for a test: it takes {FEWEST_FOR_TESTS}, so these ranks may be chance."
        ]
    sentences = []
    if ranking.friedman:
        statistic, p_value = ranking.friedman
        finding = "the methods differ" if p_value < LEVEL else "the differences may be chance"
        shown = "< 0.001" if p_value < 0.001 else f"= {probability(p_value)}"
        sentences.append(f"Friedman test: {finding} (chi-squared = {statistic:.1f}, p {shown}).")
    leader = next(iter(ranking.mean_ranks))
    own = [duel for duel in ranking.duels if duel.first is leader]
    unclear = [duel.second.label for duel in own if not ranking.differ(duel)]
    tests = f"Wilcoxon tests with Holm's correction, at the {LEVEL:.0%} level,"
    if not unclear:
        sentences.append(f"{tests} separate {leader.label} from every other method.")
    elif len(unclear) == len(own):
        sentences.append(f"{tests} separate {leader.label} from no other method.")
    else:
        sentences.append(f"{tests} separate {leader.label} from all but {listed(unclear)}.")
    if len(ranking.duels) * 2.0 ** (1 - ranking.units) >= LEVEL and len(unclear) == len(own):
        pairs, units = counted(len(ranking.duels), "pair"), counted(ranking.units, ranking.unit)
        sentences.append(f"For {pairs}, {units} are too few to expect more.")
    return sentences


def _scope(ranking: Ranking) -> list[str]:
    sentences = []
    sources = {instance.data.get("source") for instance in ranking.instances}
    if ranking.unit == "repetition":
        sentences.append(
            f"The repetitions are draws of {ranking.instances[0].label}, and speak for it alone."
        )
    elif ranking.tested and len(sources) < ranking.units:
        sentences.append(
            f"The tests take the instances as independent, but they share {counted(len(sources), 'source')}."
        )
    if ranking.omitted_methods:
        names = listed([method.label for method in ranking.omitted_methods])
        sentences.append(f"Not ranked, for lack of runs that pair with the others: {names}.")
    if ranking.omitted_instances:
        names = listed([instance.label for instance in ranking.omitted_instances])
        sentences.append(f"Left out, since not every method ran there: {names}.")
    return sentences


def _totals(ranking: Ranking, method: Method) -> list[Entry]:
    """The success rate and the time, each a mean over the ranked instances."""
    cells = [instance.cells[method] for instance in ranking.instances]
    success = sum(cell.success or 0 for cell in cells) / len(cells)
    times = [cell.seconds for cell in cells if cell.seconds is not None]
    # A mean without the instances where it never finished would flatter a slow method.
    seconds = sum(times) / len(times) if len(times) == len(cells) else None
    return [
        Entry(percent(success), success),
        Entry(NOTHING if seconds is None else duration(seconds), seconds),
    ]


def _titled(title: str, ranking: Ranking) -> str:
    return f"{title}: {ranking.label}" if ranking.label else title


def _record(wins: int, ties: int, losses: int) -> Entry:
    return Entry(f"{wins}-{ties}-{losses}", wins - losses)


def _factor(duel: Duel) -> Entry:
    return Entry(NOTHING) if duel.factor is None else Entry(f"{duel.factor:.2f}×", duel.factor)


def _p_value(value: float | None) -> Entry:
    return Entry() if value is None else Entry(probability(value), value)
