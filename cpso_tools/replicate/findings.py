"""The outcome in words: the verdict, how the runs differ, and what would settle it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

import numpy as np

from cpso_study.experiment.combinations import label
from cpso_study.experiment.parameters import format_seeds
from cpso_study.replication import effect_size
from cpso_study.replication.effect_size import INCONCLUSIVE, Difference, Effect, Quantity
from cpso_study.replication.published_cells import EVALS, FEASIBLE, SUCCEEDED
from cpso_study.replication.quantities import NAMES
from cpso_tools.replicate.fit import Fit
from cpso_tools.replicate.selection import some

if TYPE_CHECKING:
    from cpso_tools.replicate.replication import Replication

MEANINGS = {
    effect_size.REPLICATED: "over the problems together, any difference from the table is small",
    effect_size.PARTLY: "the runs differ from the table, but not clearly by a large effect",
    effect_size.NOT_REPLICATED: "the runs differ from the table by a large effect",
    INCONCLUSIVE: "these runs can neither show a difference nor rule one out",
}
RATE_ADJECTIVES = {NAMES[FEASIBLE]: "feasible", NAMES[SUCCEEDED]: "successful"}
MAX_QUOTED = 4  # problems whose figures a sentence gives
FACTORS = (2, 4, 10)  # by which more runs or problems are considered


def lines(replication: "Replication") -> list[str]:
    fit = replication.fit
    control = replication.control
    found = [verdict(fit, replication.column.name)]
    if not fit.failures:
        found += [*how_it_differs(fit.effect), *_uncounted(fit)]
    parts = fit.parts()
    if len({part.verdict for part in parts.values()}) > 1:
        found += [
            f"Judged separately, the results on problems {kind} are {_outcome(part)}."
            for kind, part in parts.items()
        ]
    if fit.verdict == INCONCLUSIVE:
        found += what_would_settle(replication)
    found += _choice(replication)
    if control:
        found.append(f"The control, {control.name}, is {_outcome(control)}.")
        if control.verdict == effect_size.REPLICATED:
            found[-1] += " So these published results do not distinguish the two algorithms."
    return [*found, _scale(replication)]


def verdict(fit: Fit, column: str) -> str:
    meaning = "the solver failed in some runs" if fit.failures else MEANINGS[fit.verdict]
    return f"{fit.verdict.capitalize()}: {meaning}. Against {column}, {fit.name} has {_size(fit)}."


def _outcome(fit: Fit) -> str:
    return f"{fit.verdict}, with {_size(fit)}"


def _size(fit: Fit) -> str:
    count = len(fit.effect.problems)
    if not count:
        return "no effect size"
    return f"an effect size of {fit.effect} over {_counted(count, 'problem')}"


def _counted(count: int, noun: str) -> str:
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


def significant(effect: Effect) -> Iterator[Difference]:
    """On each problem that differs, its clearest difference and any other that is clear too."""
    for problem in effect.differs_on:
        own = [difference for difference in effect.differences if difference.problem == problem]
        level = max(
            min(difference.p for difference in own), effect_size.FALSE_DISCOVERIES / len(own)
        )
        yield from (difference for difference in own if difference.p <= level)


def how_it_differs(effect: Effect) -> list[str]:
    found = [*map(_sentence, _grouped(significant(effect)))]
    if not found and effect.low > 0.5:
        groups = _grouped(filter(_shows_in_its_figures, effect.differences))
        leaning = sorted(groups, key=lambda group: sum(d.shift**2 for d in group))[-1:]
        opening = "No problem differs by itself, but small differences add up."
        found = [" ".join([opening, *map(_sentence, leaning)])]
    if effect.bests_unreached:
        found.append(f"The published best value beats all our runs on {some(effect.unreached)}.")
    if not found and effect.problems:
        return ["No single problem differs significantly."]
    return found


def _shows_in_its_figures(difference: Difference) -> bool:
    """A small shift in the ranks may come from the best or the worst, against the medians."""
    ours, theirs = _figures(difference)
    return (ours - theirs) * difference.shift > 0


def _uncounted(fit: Fit) -> Iterator[str]:
    """The problems on which the effect size is silent, although the two sides need not agree."""
    quantities = fit.quantities
    lacking = [
        name
        for name in fit.effect.left_out
        if not any(_is_comparable(quantity) for quantity in quantities[name])
    ]
    if lacking and fit.effect.problems:
        yield (
            f"The effect size says nothing about {some(lacking)}, where the table has no mean or "
            "median, or too few runs are feasible or successful."
        )
    unreached = [name for name in lacking if name in fit.effect.unreached]
    if unreached and not fit.effect.bests_unreached:
        yield f"The published best value beats all our runs on {some(unreached)}."


def _is_comparable(quantity: Quantity) -> bool:
    """Whether it has a mean or a median of enough runs. A feasible rate alone is too little."""
    enough = min(quantity.n, len(quantity.ours)) >= effect_size.MIN_VALUES
    central = bool({"mean", "median"} & {*quantity.published})
    return enough and central and quantity.name != NAMES[FEASIBLE]


def _grouped(differences: Iterable[Difference]) -> list[list[Difference]]:
    """The differences by quantity and direction, with each problem once."""
    groups: dict[tuple[str, bool], dict[str, Difference]] = defaultdict(dict)
    for difference in differences:
        groups[difference.quantity.name, difference.shift > 0].setdefault(
            difference.problem, difference
        )
    return sorted(([*group.values()] for group in groups.values()), key=len, reverse=True)


def _figures(difference: Difference) -> tuple[float, float]:
    """Our value, and the published one."""
    quantity = difference.quantity
    statistic = difference.statistic
    ranked = quantity.ours if quantity.ranked is None else quantity.ranked
    ours = quantity.ours.mean() if statistic == "mean" else np.median(ranked)
    return float(ours), quantity.published[statistic].value


def _sentence(group: list[Difference]) -> str:
    name = group[0].quantity.name
    higher = group[0].shift > 0
    figures = [*map(_figures, group)]
    places = some(difference.problem for difference in group)
    if name == NAMES[EVALS] and all(theirs > 0 for _, theirs in figures):
        return f"Our runs are {_speed([a / b for a, b in figures], higher)} to succeed on {places}."
    if len(group) <= MAX_QUOTED:
        places = some(f"{difference.problem} ({_against(difference)})" for difference in group)
    if name in RATE_ADJECTIVES:
        often = "more often" if higher else "less often"
        return f"Our runs are {RATE_ADJECTIVES[name]} {often} on {places}."
    direction = "higher" if higher else "lower"
    if not any(map(_is_mixed, group)):
        direction += " (worse)" if higher else " (better)"
    return f"Our {name} is {direction} on {places}."


def _is_mixed(difference: Difference) -> bool:
    """Whether it is of means with infeasible runs, where the lower need not be the better."""
    quantity = difference.quantity
    values = [*quantity.in_order, *(figure.value for figure in quantity.published.values())]
    return difference.statistic == "mean" and bool(np.isinf(values).any())


def _speed(ratios: list[float], slower: bool) -> str:
    if slower and max(ratios) >= 3:
        return f"{_span(f'{ratio:.1f}' for ratio in sorted(ratios))} times as slow"
    percents = sorted(100 * abs(ratio - 1) for ratio in ratios)
    texts = [f"{percent:.1f}" if percent < 1 else f"{percent:.0f}" for percent in percents]
    direction = "slower" if slower else "faster"
    return f"{_span(texts)}% {direction}"


def _span(texts: Iterable[str]) -> str:
    first, *others = texts
    return " to ".join(dict.fromkeys([first, *others[-1:]]))


def _against(difference: Difference) -> str:
    ours, theirs = _figures(difference)
    if difference.quantity.name in RATE_ADJECTIVES:
        return f"{ours:.0%} against {theirs:.0%}"
    digits = 3
    if np.isfinite(ours - theirs) and ours != theirs:  # enough for two digits of the difference
        size = max(abs(ours), abs(theirs))
        digits = max(
            digits, len(f"{min(size, 1e6):.0f}"), int(2 + np.log10(size / abs(ours - theirs)))
        )
    text = f"{ours:.{digits}g} against {theirs:.{digits}g}".replace("inf", "infeasible")
    if _is_mixed(difference):
        text += ", with infeasible runs"
    return f"{difference.statistic} {text}"


def what_would_settle(replication: "Replication") -> Iterator[str]:
    fit = replication.fit
    untried = len(replication.column.untried)
    runs = fit.runs
    source = f"the {untried} that --problems left out" if untried else "another table of the paper"
    if fit.failures:
        remedy = "mend the solver's error, and repeat the command"
    elif runs < effect_size.MIN_VALUES:
        remedy = f"make at least {effect_size.MIN_VALUES} runs a problem, and better 25"
    elif replication.column.runs < effect_size.MIN_VALUES:
        remedy = f"find a table of at least {effect_size.MIN_VALUES} runs a problem"
    elif not fit.effect.problems:
        yield _why_none_counts(fit)
        remedy = (
            f"try harder problems, from {source}, or means of the evaluations to success or of the "
            "errors at an earlier checkpoint"
        )
    else:
        remedy = f"try {_more_problems(fit)}, from {source}"
        if enough := runs * _factor_of_runs(fit):
            remedy += f", or about {enough} runs a problem"
            if replication.computes:
                remedy += f" (--seeds 0-{enough - 1})"
        else:
            remedy += f". Even {runs * FACTORS[-1]} runs of ours would hardly be enough"
    yield f"To reach a verdict, {remedy}."


def _why_none_counts(fit: Fit) -> str:
    cells = [cell for of_problem in fit.cells.values() for cell in of_problem]
    if {cell.statistic for cell in cells} - {""} in ({"best"}, {"worst"}, {"best", "worst"}):
        return "The table has no mean or median, and an effect size needs one."
    return (
        "No problem can be compared: on each, one side has too few feasible or successful runs, "
        "or all runs tie, as those of any other good solver would."
    )


def _factor_of_runs(fit: Fit) -> int:
    """How many times as many runs, if like these, would give a verdict; 0 if none would."""
    for factor in FACTORS:
        column = {
            problem: [_repeated(quantity, factor) for quantity in quantities]
            for problem, quantities in fit.quantities.items()
        }
        if effect_size.effect(column).verdict != INCONCLUSIVE:
            return factor
    return 0


def _repeated(quantity: Quantity, factor: int) -> Quantity:
    ranked = None if quantity.ranked is None else np.tile(quantity.ranked, factor)
    return quantity._replace(ours=np.tile(quantity.ours, factor), ranked=ranked)


def _more_problems(fit: Fit) -> str:
    for factor in FACTORS:
        column = {
            f"{problem} {i}": quantities
            for problem, quantities in fit.quantities.items()
            for i in range(factor)
        }
        found = effect_size.effect(column)
        if found.verdict != INCONCLUSIVE:
            return f"about {len(found.problems)} problems like these"
    return "more problems"


def _choice(replication: "Replication") -> Iterator[str]:
    tried = replication.tried
    best, *others = tried
    if not others:
        return
    if best.failures or best.runs < effect_size.MIN_VALUES:
        cause = "each failed in some runs" if best.failures else "their runs are too few"
        yield f"The {len(tried)} candidates cannot be ranked, since {cause}."
        return
    if replication.computes:
        yield (
            f"Of {len(tried)} combinations tried on seeds {format_seeds(best.seeds)}, "
            f"{label(best.settings)} fits best. The verdict rests on new runs with those settings."
        )
    else:
        yield (
            f"Of the {len(tried)} solvers in the table of runs, {best.name} fits best. It was "
            "chosen on the same runs that give its verdict, so that verdict is too favourable."
        )
    ranked = [fit for fit in others if not fit.failures and fit.runs >= effect_size.MIN_VALUES]
    if tied := [fit for fit in ranked if fit.rank == best.rank]:
        yield f"These candidates fit exactly as well, and only came later: {_labels(tied)}."
    if close := [fit for fit in ranked if fit not in tied and fit.effect.low <= best.effect.high]:
        yield (
            "These candidates fit about as well, since their intervals overlap that of the best: "
            f"{_labels(close)}."
        )


def _labels(fits: list[Fit]) -> str:
    text = "; ".join(label(fit.settings) for fit in fits[:MAX_QUOTED])
    if len(fits) > MAX_QUOTED:
        text += f"; and {len(fits) - MAX_QUOTED} more"
    return text


def _scale(replication: "Replication") -> str:
    fit = replication.fit
    sizes = sorted(map(len, fit.samples.values()))
    budgets = sorted(sample.budget for sample in fit.samples.values())
    text = f"Scale: {_counted(len(sizes), 'problem')}, {_span(map(str, sizes))} runs each"
    if replication.computes:
        text += f" (seeds {format_seeds(fit.seeds)})"
    text += f" against the paper's {replication.column.runs}"
    text += f", and {_span(f'{budget:,}' for budget in budgets)} evaluations a run"
    if replication.stopped:
        text += ", or until its success"
    if not replication.computes:
        text += ", which the given runs are taken to have had too"
    if untried := len(replication.column.untried):
        text += f". The verdict leaves out {untried} of the table's problems"
    if replication.computes or replication.control:
        return f"{text}. {replication.collection.provenance()}"
    return f"{text}."
