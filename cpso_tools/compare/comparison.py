"""The runs of a comparison: the user's, computed or read, and the rivals', from the archive."""

import sys
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from cpso_lite.algorithms import get_algorithm
from cpso_lite.errors import InputError
from cpso_study.experiment import store
from cpso_study.papers import get_paper
from cpso_tools.solvers.entrants import Entrant, ours, rivals_in
from cpso_tools.solvers.experiment import Experiment
from cpso_tools.solvers.problem_set import unit_of
from cpso_tools.user_code.batch import OwnBatch
from cpso_tools.user_code.incidents import failures, incidents

NAME = "compare"
RIVALS = get_paper("comparison").algorithms
RUNS = 25  # the rule of the competitions
COLUMNS = ["algorithm", "problem", "seed", *store.OUTCOMES]


def compare(
    solvers: Any,
    problems: object = None,
    seeds: object = None,
    max_evals: object = None,
    *,
    rivals: Iterable[str] | str | None = None,
    out: object = None,
    workers: int | None = None,
    scheduler: str | None = None,
    settings: object = None,
    dim: int | None = None,
    data: object = None,
    timeout: float | None = None,
) -> pd.DataFrame:
    """Run `solvers` and their rivals under the competitions' rules.

    Parameters
    ----------
    solvers : one, a list, or a dict by name
        Each is a function `solve(problem, seed)`, text as `cpso-lite compare` takes it, or one of
        our ids with changes: `("ipso", {"k": 0.6})`.
    problems : optional
        Names, "cec2006" (the default), "cec2017", "designs", "file.py:NAME", or `Problem`s.
    seeds : optional
        By default 25 runs, from seed 0.
    max_evals : int, str or dict, optional
        A budget, a rule such as "20000*dim", or a dict of those by problem, with "default" for
        the rest. By default 500,000, and 20000*dim on CEC 2017.
    rivals : optional
        Our ids; by default those of the comparison notebook, from the archive where it has them.
    out : path, optional
        A folder to store the runs in, and to resume.
    workers, scheduler : optional
        The number of processes, or the address of a Dask scheduler.
    settings : dict, optional
        Keywords of your function, or settings of our id, to run in every combination:
        `{"size": [20, 50]}`.
    dim, data : optional
        For CEC 2017, as `get_problem` takes them.
    timeout : float, optional
        The seconds after which a run is ended.

    Returns
    -------
    pandas.DataFrame
        A row for each run, with the columns of `run`. Outside CEC 2006, `success_evals` counts to
        a relative error of 1e-4. Whatever went wrong is printed, and is in `attrs["notices"]`.

    Examples
    --------
    >>> sweep = {"settings": {"k": [0.6, 0.7]}, "workers": 1}
    >>> runs = compare("ipso", "g06", "0-2", "500*dim", rivals="none", **sweep)
    >>> len(runs)
    6
    """
    scale = problems, seeds, max_evals, rivals, out, workers, scheduler
    comparison = Comparison(solvers, *scale, settings=settings, dim=dim, data=data, timeout=timeout)
    if comparison.quoted:
        comparison.notices.append(
            "Rivals from a published table have no runs, so they are not in the returned table. "
            "The report of `cpso-lite compare` includes them."
        )
    runs = comparison.run(quiet=False)
    for notice in comparison.notices:
        print(notice, file=sys.stderr)
    runs = runs.assign(algorithm=runs.variant)[COLUMNS]
    runs.attrs["notices"] = [comparison.provenance(), *comparison.notices]
    return runs


class Comparison(Experiment):
    """Making one checks all input; nothing is computed or written before `run`."""

    def __init__(
        self,
        solvers: Any,
        problems: object = None,
        seeds: object = None,
        max_evals: object = None,
        rivals: Iterable[str] | str | None = None,
        out: object = None,
        workers: object = None,
        scheduler: object = None,
        *,
        settings: object = None,
        dim: object = None,
        data: object = None,
        timeout: object = None,
    ) -> None:
        super().__init__(
            NAME,
            solvers,
            problems,
            range(RUNS) if seeds is None else seeds,
            max_evals,
            out=out,
            workers=workers,
            scheduler=scheduler,
            settings=settings,
            dim=dim,
            data=data,
            timeout=timeout,
        )
        self.failed: dict[str, int] = {}  # how many runs of each solver
        self.quoted: list[pd.DataFrame] = []  # summaries of published rivals, for each file
        self.rivals = self._rivals(rivals)
        self.plan += self.plan_of(self.rivals)

    def _rivals(self, given: Iterable[str] | str | None) -> list[Entrant]:
        if given is None:
            least = min(self.budgets.values())
            names = [name for name in RIVALS if get_algorithm(name).settings().swarm_size <= least]
            if too_large := ", ".join(name for name in RIVALS if name not in names):
                self.notices.append(
                    f"These rivals are left out, since one swarm exceeds the budget: {too_large}."
                )
        else:
            names, tables = rivals_in(given)
            self._quote(tables)
        taken = {entrant.name for entrant in self.entrants} | {"none"}
        return [ours(name, {}) for name in dict.fromkeys(names) if name not in taken]

    def _quote(self, tables: list[Path]) -> None:
        for path in tables:
            from cpso_tools.compare.quoted import read_quoted  # slow to import

            taken = {name for earlier in self.quoted for name in earlier.variant}
            taken |= {entrant.name for entrant in self.entrants}
            summaries = read_quoted(path, self.problems, self.budgets, self.notices)
            names = [
                f"{path.stem}: {name}" if name in taken else name for name in summaries.variant
            ]
            self.quoted.append(summaries.assign(variant=names))

    def run(self, quiet: bool = True) -> pd.DataFrame:
        """Every run, the entrants' first. `variant` is the name; `quiet` drops solvers' prints."""
        for entrant in self.entrants:
            if entrant.table is not None and store.end_at_success(entrant.table):
                raise InputError(
                    f"the runs of {entrant.name} end at their success, so they have no final "
                    "results: give runs that used their whole budget"
                )
        plan = [
            (name, replace(batch, quiet=quiet) if isinstance(batch, OwnBatch) else batch)
            for name, batch in self.plan
        ]
        gathered = self.collection.gather(plan) if plan else pd.DataFrame(columns=["variant"])
        self.notices += self.collection.notices
        parts = []
        for entrant in (*self.entrants, *self.rivals):
            runs = entrant.table
            if runs is None:
                runs = gathered[gathered.variant == entrant.name]
            runs = runs[runs.problem.isin(list(self.problems))]
            parts.append(
                runs.assign(variant=entrant.name, max_evals=runs.problem.map(self.budgets))
            )
            self.notices += incidents(entrant.name, runs)
            if count := failures(runs):
                self.failed[entrant.name] = count
        runs = pd.concat(parts, ignore_index=True)
        columns = ["variant", *COLUMNS[1:], "max_evals", "rounding"]
        facts = {name: (p.best_f, unit_of(p)) for name, p in self.problems.items()}
        known = pd.DataFrame.from_dict(facts, "index", float, ["best_f", "unit"])
        return runs.reindex(columns=columns).astype({"feasible": bool}).join(known, on="problem")

    @property
    def failures(self) -> int:
        return sum(self.failed.values())

    def provenance(self) -> str:
        return self.collection.provenance()
