"""What went wrong in the runs of a user's solver, as notices."""

from collections.abc import Iterator

import pandas as pd

from cpso_study.experiment import store
from cpso_study.experiment.parameters import format_seeds

TRACEBACKS_SHOWN = 3
FAILURES = {  # by the note `ended`
    "": "{} raised on {}. Those runs count with the best point that they had found.",
    "timeout": (
        "{} timed out on {}. Those runs count with the best point that they could still report."
    ),
    "crash": "{} crashed on {}. Those runs have no result.",
}
NOTED = ["outside", "past_budget", "swallowed", "repeats", "error", "ended"]


def incidents(name: str, runs: pd.DataFrame) -> list[str]:
    """The notices on the runs of one solver, which is called `name`."""
    notes = _notes(runs)
    return [*_of_evaluations(name, runs, notes), *_of_failures(name, runs, notes)]


def failures(runs: pd.DataFrame) -> int:
    """In how many runs the solver raised, crashed or ran out of time."""
    return int(_notes(runs).error.count())


def _notes(runs: pd.DataFrame) -> pd.DataFrame:
    notes = [store.notes_of(row) for row in runs.reindex(columns=[store.NOTES]).to_dict("records")]
    return pd.DataFrame(notes, runs.index).reindex(columns=NOTED)


def _of_evaluations(name: str, runs: pd.DataFrame, notes: pd.DataFrame) -> Iterator[str]:
    if idle := ((runs.evals == 0) & notes.error.isna()).sum():
        yield f"{name} evaluated no point in {idle} runs."
    if outside := notes.outside.sum():
        yield (
            f"{name} evaluated {outside:,.0f} points outside the bounds, in "
            f"{notes.outside.count()} runs. Those points count against the budget, but cannot be "
            "a run's result."
        )
    if late := notes.past_budget.sum():
        text = f"{name} asked for {late:,.0f} points past the budget, which were refused."
        if went_on := notes.swallowed.count():
            text += (
                f" In {went_on} runs it went on after the stop, so it may be catching the "
                "exception that ends a run."
            )
        yield text
    unrepeatable = runs[notes.repeats.eq(False)]
    if len(unrepeatable):
        run = unrepeatable.iloc[0]
        yield (
            f"Two runs of {name} with seed {run.seed} on {run.problem} differ, so its results "
            "cannot be repeated. Draw all random numbers from the seed, and keep no state "
            "between runs."
        )


def _of_failures(name: str, runs: pd.DataFrame, notes: pd.DataFrame) -> Iterator[str]:
    failed = runs.assign(error=notes.error, ended=notes.ended).dropna(subset="error")
    if failed.empty:
        return
    causes = failed.groupby([error.splitlines()[-1] for error in failed.error], sort=False)
    for shown, (cause, part) in enumerate(causes):
        seeds = part.groupby("problem", sort=False).seed.agg(format_seeds)
        where = "; ".join(f"{problem}, seed {listed}" for problem, listed in seeds.items())
        detail = part.error.iloc[0] if shown < TRACEBACKS_SHOWN else cause
        yield f"{FAILURES.get(part.ended.iloc[0], FAILURES['']).format(name, where)}\n{detail}"
