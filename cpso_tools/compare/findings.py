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
    separator = "; " if any("," in name for name in names) else ", "
    return separator.join(names) or "none"


def _problems(count: int) -> str:
    return f"{count} problems" if count > 1 else f"{count} problem"


def standing(results: Results, name: str) -> str:
    text = f"{name} {', '.join(_record(results, name))}"
    mean = results.ranking.mean
    if len(mean) > 1:
        ahead, behind = results.ranking.apart(name)
        place = 1 + (mean < mean[name] - 1e-9).sum()
        shared = " (shared)" if np.isclose(mean, mean[name]).sum() > 1 else ""
        text += (
            f", and is number {place}{shared} of {len(mean)} by mean rank. Solvers that rank "
            f"significantly better: {_listing(behind)}. Solvers that rank significantly worse: "
            f"{_listing(ahead)}"
        )
    outcomes = results.duels[name]
    if len(outcomes.columns):
        beaten = outcomes.columns[(outcomes == "ahead").sum() > (outcomes == "behind").sum()]
        text += (
            f". Solvers against which {name} wins more problems than it loses: {_listing(beaten)}"
        )
    untested = outcomes.columns[(outcomes == UNTESTED).any()]
    if len(untested):
        counts = [f"{rival} on {(outcomes[rival] == UNTESTED).sum()}" for rival in untested]
        text += (
            f". The published figures allow no test on some problems: against {_listing(counts)}"
        )
    return f"{text}."


def _record(results: Results, name: str) -> Iterator[str]:
    """On how many problems the solver always succeeds, or is at least always feasible."""
    count = len(results.comparison.problems)
    if results.standings:
        solved = results.standings.solved[name]
        known = len(results.standings.success)
        which = " with a known optimum" if known < count else ""
        yield f"solves {solved} of {known} problems{which} in every run"
    if len(results.with_optimum) < len(results.runs):
        feasible = results.of(name).groupby("problem").feasible.all().sum()
        yield f"is feasible in every run on {feasible} of {count} problems"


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
            f"runs beat all runs of another. On {_problems(count)}, each solver "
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
    yield from _limits_of_tables(results)


def _limits_of_tables(results: Results) -> Iterator[str]:
    """What is not known of the solvers that come as a table of runs."""
    sizes = results.runs.groupby(["variant", "problem"]).size()
    for name, entrant in results.entrants.items():
        if entrant.traced and not entrant.claimed:
            continue
        text = (
            f"{name} comes from a table with at least {sizes[name].min()} runs a problem, so "
            "its evaluations were not counted here."
        )
        if not entrant.traced:
            text += " It has no convergence curves."
        if entrant.claimed:
            text += (
                " Values of f that come without their point x could not be checked, and are "
                "marked as claimed."
            )
        yield text


def scale(comparison: Comparison) -> str:
    least = min(comparison.budgets.values())
    budget = f"{least:,}"
    if least < comparison.max_evals:
        budget += f" to {comparison.max_evals:,}"
    return (
        f"Scale: {_problems(len(comparison.problems))}, seeds {format_seeds(comparison.seeds)}, "
        f"{budget} evaluations a run. {comparison.provenance()}"
    )


def setup(results: Results) -> Iterator[str]:
    """The first paragraph of an experiments section."""
    comparison = results.comparison
    yield f"The solvers are {_listing([*results.summaries.variant.unique()])}."
    by_budget: dict[int, list[str]] = {}
    for name, budget in comparison.budgets.items():
        by_budget.setdefault(budget, []).append(name)
    budgets = (f"{budget:,} on {_listing(names)}" for budget, names in by_budget.items())
    yield f"The evaluations of a run are limited to {'; '.join(budgets)}."
    if comparison.plan:
        count = len(comparison.seeds)
        seeds = format_seeds(comparison.seeds)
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
        at_zero = ", or within 1e-8 where that is 0" if 0 in {*results.designs.best_f} else ""
        yield (
            "Outside the CEC suites, a run succeeds with a feasible point within 0.01% of the best "
            f"known f{at_zero}."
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
