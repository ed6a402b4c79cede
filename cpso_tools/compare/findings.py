"""What a report says in words: how the comparison was made, and where each solver stands."""

from collections.abc import Collection, Iterator

import numpy as np

from cpso_lite.problems import CEC2006, CEC2017
from cpso_study.experiment.ordering import ALPHA, mann_whitney
from cpso_study.experiment.parameters import format_seeds
from cpso_tools.compare import cec2017_tables
from cpso_tools.compare.across_solvers import PLAUSIBLE_RUNS
from cpso_tools.compare.cec_tables import UNTESTED
from cpso_tools.compare.comparison import Comparison
from cpso_tools.compare.results import Results


def _listing(names: Collection[str]) -> str:
    return "; ".join(names) if any("," in n for n in names) else ", ".join(names) or "none"


def standing(results: Results, name: str) -> str:
    mean, duels, count = results.ranking.mean, results.duels[name], len(results.comparison.problems)
    record = []
    if results.standings:
        solved, known = results.standings.solved[name], len(results.standings.success)
        which = " with a known optimum" * (known < count)
        record.append(f"solves {solved} of {known} problems{which} in every run")
    if len(results.with_optimum) < len(results.runs):
        feasible = results.of(name).groupby("problem").feasible.all().sum()
        record.append(f"is feasible in every run on {feasible} of {count} problems")
    text = f"{name} {', '.join(record)}"
    if len(mean) > 1:
        ahead, behind = results.ranking.apart(name)
        place = 1 + (mean < mean[name] - 1e-9).sum()
        shared = " (shared)" * bool(np.isclose(mean, mean[name]).sum() > 1)
        text += (
            f", and is number {place}{shared} of {len(mean)} by mean rank. Solvers that rank "
            f"significantly better: {_listing(behind)}. Solvers that rank significantly worse: "
            f"{_listing(ahead)}"
        )
    if len(duels.columns):
        beaten = duels.columns[(duels == "ahead").sum() > (duels == "behind").sum()]
        text += (
            f". Solvers against which {name} wins more problems than it loses: {_listing(beaten)}"
        )
    if len(untested := duels.columns[(duels == UNTESTED).any()]):
        counts = [f"{rival} on {(duels[rival] == UNTESTED).sum()}" for rival in untested]
        text += (
            f". The published figures allow no test on some problems: against {_listing(counts)}"
        )
    return f"{text}."


def _too_few_runs(results: Results) -> Iterator[str]:
    """Where the correction leaves the rank-sum test unable to show even the clearest lead."""
    runs = results.runs
    if runs.variant.nunique() == 1 and results.ablations:
        runs = results.ablations[0].runs
    fewest = sorted(runs.groupby(["variant", "problem"]).size().groupby("variant").min())
    count = len(results.comparison.problems)

    def suffice(a: int, b: int) -> bool:
        return mann_whitney(np.arange(a), a + np.arange(b))[0] * count < ALPHA

    if len(fewest) > 1 and not suffice(*fewest[:2]):
        needed = next(runs for runs in range(2, 100) if suffice(runs, runs))
        yield (
            "The runs are too few for the rank-sum test: a solver may tie (=) even where all its "
            f"runs beat all runs of another. On {count} problem{'s' * (count > 1)}, each solver "
            f"needs {needed} runs before a win can be significant."
        )


def findings(results: Results) -> Iterator[str]:
    yield from (standing(results, name) for name in results.own)
    yield from _too_few_runs(results)
    if standings := results.standings:
        rivals = standings.solved.drop([*results.own, *standings.entries.index])
        entries = standings.entries
        for whose, counts in (("the rivals", rivals), ("the entries to CEC 2006", entries)):
            if len(counts) and counts.max():
                yield (
                    f"The best of {whose}, {counts.idxmax()}, solves {counts.max()} of the "
                    "problems in every run."
                )
    if results.cec2017.variant.nunique() > 1:
        totals = cec2017_tables.totals(cec2017_tables.places(results.cec2017))
        order = [f"{row.Solver} ({row.Total})" for row in totals.itertuples()]
        yield f"By the sum of ranks of CEC 2017, from the best: {_listing(order)}."
    yield from (ablation.finding() for ablation in results.ablations)
    sizes = results.runs.groupby(["variant", "problem"]).size()
    for name, each in results.entrants.items():
        if each.claimed or not each.traced:
            yield (
                f"{name} comes from a table with at least {sizes[name].min()} runs a problem, so "
                "its evaluations were not counted here."
                + " It has no convergence curves."
                * (not each.traced)
                + " Values of f that come without their point x could not be checked, and are "
                "marked as claimed." * each.claimed
            )


def scale(comparison: Comparison) -> str:
    count, (least, *more) = len(comparison.problems), sorted({*comparison.budgets.values()})
    budget = f"{least:,}" + f" to {comparison.max_evals:,}" * bool(more)
    return (
        f"Scale: {count} problem{'s' * (count > 1)}, seeds {format_seeds(comparison.seeds)}, "
        f"{budget} evaluations a run. {comparison.provenance()}"
    )


def setup(results: Results) -> Iterator[str]:
    """The first paragraph of an experiments section."""
    comparison, by_budget = results.comparison, dict[int, list[str]]()
    yield f"The solvers are {_listing([*results.summaries.variant.unique()])}."
    for name, budget in comparison.budgets.items():
        by_budget.setdefault(budget, []).append(name)
    budgets = (f"{budget:,} on {_listing(names)}" for budget, names in by_budget.items())
    yield f"The evaluations of a run are limited to {'; '.join(budgets)}."
    if comparison.plan:
        count, seeds = len(comparison.seeds), format_seeds(comparison.seeds)
        yield f"Each solver that was run here made {count} runs a problem, with seeds {seeds}."
    if dims := [p.dim for name, p in comparison.problems.items() if name in CEC2017]:
        yield f"The problems of the constrained suite of CEC 2017 have {dims[0]} variables."
    for name, count in comparison.failed.items():
        yield (
            f"{count} of the runs of {name} failed, and count with the best point that they had "
            "found."
        )
    yield "An equality constraint counts as met within 0.0001."
    if results.with_optimum.problem.isin(CEC2006).any():
        yield "On CEC 2006, a run succeeds with a feasible point within 0.0001 of the best known f."
    if results.designs.best_f.notna().any():
        yield (
            "Outside the CEC suites, a run succeeds with a feasible point within 0.01% of the best "
            "known f" + ", or within 1e-8 where that is 0" * (0 in {*results.designs.best_f}) + "."
        )
    yield (
        "On each problem two solvers are compared by Wilcoxon's rank-sum test at 5%, with Holm's "
        "correction over the problems. Feasible runs are ordered by f, and infeasible runs "
        "follow in the order of their violation."
    )
    if len(results.ranking.mean) > 1:
        yield (
            "Mean ranks use the same order, but successful runs come first, by their evaluations "
            "to success where all solvers state those. The ranks are compared by Friedman's test "
            "and Nemenyi's critical difference at 5%."
        )
    if comparison.quoted:
        yield (
            "Quoted solvers were not run again, and have the budgets of their sources. Their "
            "published means and deviations are compared by Welch's test, or their feasible rates "
            "by Fisher's exact test where some runs are infeasible."
        )
    if not results.summaries.counted.all():
        fewest, most = PLAUSIBLE_RUNS
        yield (
            "Where a source states no number of runs, an outcome is given only if it is the same "
            f"for {fewest} runs and for {most}."
        )
