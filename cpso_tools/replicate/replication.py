"""A solver's runs for a published column: choosing among its settings, and judging the choice."""

import sys
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from cpso_lite.algorithms import ALGORITHMS, get_algorithm
from cpso_lite.errors import InputError, unknown
from cpso_lite.seeds_and_budget import MAX_SEEDS
from cpso_study.experiment import parameters
from cpso_study.experiment.batch import Batch
from cpso_study.experiment.collection import from_any_archive
from cpso_study.replication.samples import OF_BEST_POINT
from cpso_tools.replicate import findings
from cpso_tools.replicate.column import Column
from cpso_tools.replicate.fit import Fit
from cpso_tools.replicate.given_runs import comparable_cells
from cpso_tools.solvers.entrants import TOLERANCE, Entrant, ours
from cpso_tools.solvers.experiment import Experiment
from cpso_tools.solvers.problem_set import OTHERS, ProblemSet
from cpso_tools.tables.reader import Choices
from cpso_tools.tables.results import MEASURES
from cpso_tools.tables.shipped import table_file
from cpso_tools.user_code.incidents import failures, incidents

NAME = "replicate"
SELECTION_SHIFT = 1000  # settings are chosen on seeds from 1000, and reported on seeds from 0


def replicate(
    solver: Any,
    table: object,
    *,
    column: str | Iterable[str] | None = None,
    runs: int | None = None,
    max_evals: object = None,
    settings: object = None,
    problems: object = None,
    seeds: object = None,
    measure: str | None = None,
    control: str | None = None,
    out: object = None,
    workers: int | None = None,
    scheduler: str | None = None,
    timeout: float | None = None,
    dim: int | None = None,
    data: object = None,
) -> list[dict[str, Any]]:
    """Test whether `solver` gives the results that `table` publishes.

    Parameters
    ----------
    solver : callable, str or path
        A function `solve(problem, seed)`, "file.py:function", one of our ids, or a table of runs.
    table : str or path
        Published statistics, in any file that `cpso-lite verify` reads, or the name of a file
        in data/published.
    column : str or list of str, optional
        The algorithm, the table, or both as "Table 8: IPSO", if the file has several.
    runs, max_evals : int, optional
        The paper's runs and budget, if no caption states them.
    settings : dict, optional
        Keywords of your function, or settings of our id, to try in every combination:
        `{"bounds": ["clip", "reflect"]}`.
    problems : optional
        Some of the table's problems, as `compare` takes them. By default all that we have.
    seeds : optional
        By default as many as the paper has runs, from seed 0.
    measure : {"objective", "error", "evaluations"}, optional
        What the statistics are of, if the table leaves that unclear.
    control : str, optional
        One of our ids, to show what a wrong algorithm scores on the same table.
    out, workers, scheduler, timeout, dim, data : optional
        As `compare` takes them.

    Returns
    -------
    list of dict
        One for each combination of settings, the best fit first, with `settings`, `verdict`,
        `effect`, `interval` and `differs_on`. Several are ranked on seeds from 1000, and the first
        is then judged anew on `seeds`. The findings in words are printed to standard error.

    Examples
    --------
    >>> paper = {"column": "Table V", "runs": 25, "max_evals": 500_000}
    >>> fits = replicate("epsilon-de", "takahama2006", problems="g08", workers=1, **paper)
    >>> fits[0]["verdict"]  # one problem is too few
    'inconclusive'
    """
    replication = Replication(**locals())
    replication.run()
    print(*findings.lines(replication), *replication.notices, sep="\n", file=sys.stderr)
    return replication.summaries()


class Replication:
    """Making one checks all input; nothing is computed or written before `run`.

    Afterwards `fit` is the reported one, and `tried` holds every candidate's, the best first.
    """

    def __init__(
        self,
        solver: Any,
        table: object,
        *,
        column: Any = None,
        runs: object = None,
        max_evals: object = None,
        problems: object = None,
        seeds: object = None,
        measure: str | None = None,
        control: str | None = None,
        out: object = None,
        dim: object = None,
        data: object = None,
        **options: Any,
    ) -> None:
        """`options` are `settings`, `workers`, `scheduler` and `timeout`."""
        choices = _choices(runs, measure)
        problem_set = ProblemSet(problems, max_evals, dim, data)
        self.column = Column(
            table_file(table), _wanted(column), choices, problem_set, _tolerance(solver)
        )
        problem_set.check_all_used({name: problem_set.find(name) for name in self.column.budgets})
        budgets = {name: self.column.budgets[name] for name in self.column.cells}
        experiment = Experiment(
            NAME,
            solver,
            [*map(problem_set.find, budgets)],
            range(self.column.runs) if seeds is None else seeds,
            budgets | {OTHERS: max(budgets.values())},
            out=out,
            **options,
        )
        self.experiment = experiment
        self.out = experiment.out
        self.collection = experiment.collection
        self.notices = [*self.column.notices, *experiment.notices]
        self.candidates = [*map(_at_its_own_tolerance, experiment.entrants)]
        self.computes = all(candidate.table is None for candidate in self.candidates)
        self._check_options(solver, seeds, control, options)
        self.controls = [_at_its_own_tolerance(ours(control, {}))] if control else []
        if control in {candidate.name for candidate in self.candidates}:
            raise InputError(f"the control must be another algorithm than {control}")
        self.cells = {name: self.column.cells[name] for name in experiment.problems}
        self.until_success = {
            name
            for name, cells in self.cells.items()
            if all(cell.measure not in OF_BEST_POINT for cell in cells)
        }
        self.stopped = False  # whether some runs ended at their success

    def _check_options(
        self, solver: Any, seeds: object, control: str | None, options: dict[str, Any]
    ) -> None:
        """Refuses several solvers, and an option that this kind of solver would ignore."""
        if isinstance(solver, list | dict) and len(solver) > 1:
            raise InputError("replicate takes one solver: `settings` makes variants of it")
        if options.get("timeout") is not None and not self.candidates[0].solver:
            raise InputError("--timeout applies only to a function of yours")
        if self.computes:
            return
        unused = {"seeds": seeds}
        if not control:
            unused |= {name: options.get(name) for name in ("workers", "scheduler")}
        for name, value in unused.items():
            if value is not None:
                raise InputError(f"--{name} does not apply to a table of runs, which is only read")

    def run(self) -> None:
        seeds = self.experiment.seeds
        self.tried = []
        chosen = self.candidates
        done = 0.0  # the share of the work that choosing takes
        if len(chosen) > 1 and self.computes:
            done = len(chosen) / (len(chosen) + 1 + len(self.controls))
            self.tried = _ranked(self._fits(chosen, _selection_seeds(seeds), (0, done)))
            chosen = [candidate for candidate in chosen if candidate.name == self.tried[0].name]
        fits = self._fits([*chosen, *self.controls], seeds, (done, 1))
        self.control = fits.pop() if self.controls else None
        self.fit = _ranked(fits)[0]
        self.tried = self.tried or _ranked(fits)
        self.notices = list(dict.fromkeys([*self.notices, *self.collection.notices]))

    def summaries(self) -> list[dict[str, Any]]:
        return [fit.summary() for fit in (self.fit, *self.tried[1:])]

    @property
    def failures(self) -> int:
        return sum(fit.failures for fit in {self.fit, *self.tried})

    def _fits(
        self, entrants: Sequence[Entrant], seeds: Sequence[int], span: tuple[float, float]
    ) -> list[Fit]:
        problems = self.experiment.problems
        budgets = self.experiment.budgets
        plan = self.experiment.plan_of(entrants)
        plan = [(name, replace(batch, seeds=tuple(seeds))) for name, batch in plan]
        plan = self._stopping_early(plan)
        gathered = self.collection.gather(plan, span) if plan else pd.DataFrame()
        fits = []
        for entrant in entrants:
            runs = entrant.table
            cells = self.cells
            settings = entrant.settings
            if runs is None:
                runs = gathered[gathered.variant == entrant.name]
            else:
                runs = runs[runs.problem.isin(list(problems))]
                runs = runs.assign(max_evals=runs.problem.map(budgets))
                cells = comparable_cells(entrant, cells, problems, budgets, self.notices)
                settings = {"algorithm": entrant.name} if len(self.candidates) > 1 else {}
            if seeds == self.experiment.seeds or failures(runs):  # else it was only a candidate
                self.notices += incidents(entrant.name, runs)
            fits.append(Fit(entrant.name, settings, runs, cells, problems))
        return fits

    def _stopping_early(self, plan: list[tuple[str, Batch]]) -> list[tuple[str, Batch]]:
        """Ends runs at their success if nothing later is compared, unless they are archived."""
        could = [batch for _, batch in plan if batch.problem in self.until_success]
        archived = from_any_archive(could)
        early = {b for b in could if any((*b.identity, seed) not in archived for seed in b.seeds)}
        self.stopped |= bool(early)
        return [(name, batch.until_success() if batch in early else batch) for name, batch in plan]


def _choices(runs: object, measure: str | None) -> Choices:
    if measure and measure not in MEASURES[:3]:
        raise unknown("measure", measure, MEASURES[:3])
    size = None if runs is None else parameters.parse_count(runs, "runs", MAX_SEEDS)
    return Choices(runs=size, measure=measure)


def _wanted(column: Any) -> list[str]:
    names = column if isinstance(column, list | tuple) else [column]
    return [str(name) for name in names if name is not None]


def _selection_seeds(seeds: Sequence[int]) -> list[int]:
    """As many other seeds, so that the verdict does not rest on the runs that made the choice."""
    shift = SELECTION_SHIFT
    while {*seeds} & {seed + shift for seed in seeds}:
        shift += SELECTION_SHIFT
    return [seed + shift for seed in seeds]


def _ranked(fits: list[Fit]) -> list[Fit]:
    return sorted(fits, key=lambda fit: fit.rank)


def _tolerance(solver: Any) -> float:
    """The tolerance of equalities. Unlike in a comparison, our ids keep their papers'."""
    is_ours = isinstance(solver, str) and solver in ALGORITHMS
    return get_algorithm(solver).settings().tolerance if is_ours else TOLERANCE


def _at_its_own_tolerance(entrant: Entrant) -> Entrant:
    return replace(entrant, changes={**entrant.changes, "tolerance": _tolerance(entrant.algorithm)})
