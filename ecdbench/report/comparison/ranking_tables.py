"""Rankings as tables."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from statistics import fmean, median

from ecdbench.analysis.cell import Known
from ecdbench.analysis.comparison import ComparedInstance, ComparedMethod, Comparison
from ecdbench.analysis.quantities import FALSE_ALARMS, ISOLATION, SIZE, SUCCESS, TIME, Quantity
from ecdbench.core.text import counted, listed, probability
from ecdbench.report.comparison.conclusion import conclusion, grounds, is_powerless
from ecdbench.report.comparison.ranking import Pair, Ranking
from ecdbench.report.comparison.result_tables import number_entry
from ecdbench.report.comparison.statistics import FEWEST_FOR_TESTS
from ecdbench.report.comparison.table import NOTHING, ReportTable, TableEntry, sentences

# A header, an entry for each ranked method, and a sentence for the caption.
Column = tuple[str, list[TableEntry], str]


def ranking_table(ranking: Ranking, *, brief: bool = False) -> ReportTable:
    """The methods in their order. Unless it is ``brief``, each is also set against the first."""
    columns = [*_standing(ranking), *_reliability(ranking), *(() if brief else _against_leader(ranking))]
    end = "lowest" if ranking.quantity.best is min else "highest"
    table = _table(f"Ranking by {ranking.quantity.noun}, {end} first", ranking, columns)
    return replace(table, headline=conclusion(ranking), comment=grounds(ranking))


def findings_table(ranking: Ranking, measures: list[Quantity]) -> ReportTable | None:
    """What each ranked method's chambers are like."""
    findings = ranking.question.findings
    if ranking.quantity is FALSE_ALARMS or not (findings or measures):
        return None
    columns = [(each.header, _medians(ranking, each), "") for each in (*findings, ISOLATION, SIZE, *measures)]
    caption = sentences(
        "These are medians over the ranked instances.",
        *(each.meaning for each in findings if each.meaning.startswith(each.title)),
        findings and "Isolation, size and measures describe a run's first chamber.",
    )
    return replace(_table("What the methods found", ranking, columns), caption=caption)


def _table(title: str, ranking: Ranking, columns: list[Column]) -> ReportTable:
    filled = {header: (entries, text) for header, entries, text in columns if any(e.text for e in entries)}
    labels = [TableEntry(method.label) for method in ranking.mean_ranks]
    rows = [list(row) for row in zip(labels, *(entries for entries, _ in filled.values()), strict=True)]
    caption = sentences(*dict.fromkeys(text for _, text in filled.values()))
    return ReportTable(_titled(title, ranking), caption, ["method", *filled], rows, whole=True)


def _standing(ranking: Ranking) -> Iterator[Column]:
    """What is ranked by comes first."""
    quantity, question = ranking.quantity, ranking.question
    if not ranking.means:
        yield _mean_ranks(ranking)
        typical = {each.name: each for each in (quantity, *question.typical) if each.name != TIME.name}
        text = f"The median over the instances is given for {listed([q.noun for q in typical.values()])}."
        yield from ((each.header, _medians(ranking, each), text) for each in typical.values())
    elif quantity is not FALSE_ALARMS:
        leaders = ranking.leaders if len(ranking.leaders) < len(ranking.means) else []
        means = [number_entry(quantity, value, best=one in leaders) for one, value in ranking.means.items()]
        yield quantity.header, means, f"{quantity.meaning} Each {ranking.unit} weighs the same."
    known = [instance for instance in ranking.instances if instance.known is Known.CHAMBERS]
    text = (
        "Recall is the share of the true members that were found. It and F1 are means over the "
        f"{counted(len(known), 'instance')} with a known answer."
    )
    for each in sorted(
        question.accuracy, key=lambda one: one.name.split("_")[0] != quantity.name.split("_")[0]
    ):
        entries = _means(ranking, each, known)
        if each is not quantity and any(entry.value is not None for entry in entries):
            yield each.header, entries, text
    if ranking.nulls:
        alarms = [_false_alarms(ranking, method) for method in ranking.mean_ranks]
        yield FALSE_ALARMS.header, alarms, FALSE_ALARMS.meaning


def _mean_ranks(ranking: Ranking) -> Column:
    ranks = _rank_entries(ranking, ranking.mean_ranks, marked=not ranking.means)
    return "mean rank", ranks, f"Rank 1 is the best on each {ranking.unit}, and a run that fails ranks last."


def _reliability(ranking: Ranking) -> Iterator[Column]:
    """How often each method delivered, and in what time. Where "none" is an answer, only failures count."""
    if ranking.question.allows_none:
        failed = []
        for method in ranking.mean_ranks:
            cells = [instance.cells[method] for instance in ranking.instances]
            count, runs = sum(cell.unanswered for cell in cells), sum(len(cell.counted) for cell in cells)
            failed.append(TableEntry(f"{count}/{runs}" if count else "", count))
        yield "failed", failed, "A failed run gave no answer, and scores 0."
    elif ranking.quantity is not SUCCESS:
        yield SUCCESS.header, _means(ranking, SUCCESS, ranking.instances), SUCCESS.meaning
    yield TIME.header, _means(ranking, TIME, ranking.instances), ""


def _against_leader(ranking: Ranking) -> Iterator[Column]:
    if ranking.means:
        yield _mean_ranks(ranking)
    leader = ranking.leaders[0]
    pairs = {pair.second: pair for pair in ranking.tested_pairs if pair.first is leader}
    against = [pairs.get(method) for method in ranking.mean_ranks]
    records = [_record(pair.losses, pair.ties, pair.wins) if pair else TableEntry() for pair in against]
    yield "W-T-L", records, f"W-T-L counts the {ranking.unit}s won, tied and lost against {leader.label}."
    if not ranking.means and not ranking.question.allows_none:
        factors = [_factor(pair) if pair else TableEntry() for pair in against]
        yield "factor", factors, _factor_meaning(ranking, "a method", leader.label)
    p_values = [_p_value(pair.adjusted if pair else None) for pair in against]
    yield "Holm p", p_values, f"Holm p is the p-value of the gap to {leader.label}."


def _false_alarms(ranking: Ranking, method: ComparedMethod) -> TableEntry:
    alarms, unanswered, runs = ranking.false_alarms(method)
    if not runs:
        return TableEntry(NOTHING)
    note, count = f"{unanswered:,} no answer" if unanswered else "", alarms + unanswered
    return TableEntry(f"{count}/{runs}", count / runs, note, troubled=bool(unanswered))


def _medians(ranking: Ranking, quantity: Quantity) -> list[TableEntry]:
    values = _values(ranking, quantity, ranking.instances)
    return [number_entry(quantity, median(own) if own else None) for own in values]


def _means(ranking: Ranking, quantity: Quantity, instances: Sequence[ComparedInstance]) -> list[TableEntry]:
    """Only over all of them: without the instances where it never finished, a slow method would look fast."""
    values = _values(ranking, quantity, instances)
    return [number_entry(quantity, fmean(own) if 0 < len(own) == len(instances) else None) for own in values]


def _values(
    ranking: Ranking, quantity: Quantity, instances: Sequence[ComparedInstance]
) -> Iterator[list[float]]:
    for method in ranking.mean_ranks:
        yield [value for one in instances if (value := quantity.of(one.cells[method])) is not None]


def _factor_meaning(ranking: Ranking, one: str, other: str) -> str:
    return f"The factor is the {ranking.quantity.noun} of {one} over that of {other}, where both have one."


def pairs_table(ranking: Ranking) -> ReportTable:
    """Every pair of methods."""
    rows = [
        [
            TableEntry(pair.first.label),
            TableEntry(pair.second.label),
            _record(pair.wins, pair.ties, pair.losses),
            TableEntry() if ranking.means else _factor(pair),
            _p_value(pair.p_value),
            _p_value(pair.adjusted),
            TableEntry(
                "yes" if ranking.differ(pair) else "no" if ranking.tested else "", ranking.differ(pair)
            ),
        ]
        for pair in ranking.tested_pairs
    ]
    caption = sentences(
        f"W-T-L counts the {ranking.unit}s that the first method won, tied and lost.",
        not ranking.means and _factor_meaning(ranking, "the second", "the first"),
        ranking.tested
        and "The p-values are of two-sided Wilcoxon tests, before and after Holm's correction.",
    )
    headers = ["method", "against", "W-T-L", "factor", "p", "Holm p", "differ"]
    table = ReportTable(_titled("Every pair", ranking), caption, headers, rows, labels=2, folded=True)
    return table.without_empty_columns()


def ranks_by_goal(comparison: Comparison, rankings: list[Ranking]) -> ReportTable:
    """Mean ranks under each problem and pair of metrics."""
    methods = [method for method in comparison.methods if any(method in r.mean_ranks for r in rankings)]
    nouns = {ranking.quantity.noun for ranking in rankings}
    rows = []
    for ranking in rankings:
        label = f"{ranking.label}, by {ranking.quantity.noun}" if len(nouns) > 1 else ranking.label
        rows.append([TableEntry(label), *_rank_entries(ranking, methods, marked=True)])
    untested = sum(not ranking.tested for ranking in rankings)
    caption = sentences(
        "Each problem is ranked on its own. Rank 1 is the best, and a run that fails ranks last.",
        untested
        and f"{untested} of them have fewer than the {FEWEST_FOR_TESTS} instances that a test needs.",
    )
    firsts = {method: sum(one.leaders == [method] for one in rankings) for method in methods}
    leaders = [method.label for method, count in firsts.items() if count == max(firsts.values())]
    headline = (
        f"{leaders[0]} ranks first in {max(firsts.values())} of {len(rankings)} problems"
        if len(leaders) == 1
        else f"No one method ranks first in most of the {len(rankings)} problems"
    ) + (", on too few instances to rule out chance." if untested else ".")
    title = "Mean ranks" if len(nouns) > 1 else f"Mean ranks by {nouns.pop()}"
    headers = ["problem", *(method.label for method in methods)]
    return ReportTable(title, caption, headers, rows, headline=headline).upright()


def ranks_by_instance(rankings: list[Ranking]) -> ReportTable:
    """Who leads on each instance, and whether its repetitions bear that out."""
    rows = []
    for ranking in rankings:
        leader, mean_rank = next(iter(ranking.mean_ranks.items()))
        own = [pair for pair in ranking.tested_pairs if pair.first is leader]
        beaten = sum(map(ranking.differ, own))
        rows.append(
            [
                TableEntry(ranking.label),
                TableEntry(leader.label),
                TableEntry(f"{mean_rank:.2f}", mean_rank),
                TableEntry(str(ranking.units), ranking.units),
                _p_value(ranking.friedman[1] if ranking.friedman else own[0].p_value),
                TableEntry(f"{beaten} of {len(own)}", beaten),
            ]
        )
    test = "Friedman" if rankings[0].friedman else "Wilcoxon"
    caption = sentences(
        f"Each row compares the methods on the draws of one instance, and p is from a {test} test.",
        "The last column counts the methods that the first one beats by more than chance.",
        all(map(is_powerless, rankings)) and "It takes more repetitions to separate any.",
    )
    return ReportTable(
        "Each instance on its own", caption, ["instance", "first", "rank", "draws", "p", "beats"], rows
    )


def _rank_entries(ranking: Ranking, methods: Iterable[ComparedMethod], *, marked: bool) -> list[TableEntry]:
    """None is marked as the best when all tie."""
    distinct = set(ranking.mean_ranks.values())
    best = min(distinct) if marked and len(distinct) > 1 else None
    ranks = map(ranking.mean_ranks.get, methods)
    return [
        TableEntry() if rank is None else TableEntry(f"{rank:.2f}", rank, best=rank == best) for rank in ranks
    ]


def _titled(title: str, ranking: Ranking) -> str:
    return f"{title}: {ranking.label}" if ranking.label else title


def _record(wins: int, ties: int, losses: int) -> TableEntry:
    return TableEntry(f"{wins}-{ties}-{losses}", wins - losses)


def _factor(pair: Pair) -> TableEntry:
    return TableEntry(NOTHING) if pair.factor is None else TableEntry(f"{pair.factor:.2f}×", pair.factor)


def _p_value(value: float | None) -> TableEntry:
    return TableEntry() if value is None else TableEntry(probability(value), value)
