"""The result so far, and those who follow it: the callback and the progress bar."""

import inspect
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.optimize import OptimizeResult
from tqdm import tqdm

from cpso_lite.algorithms.hybrid.single_run import WITHHELD
from cpso_lite.algorithms.task import Scores, excess_of, merit_of
from cpso_lite.errors import InputError
from cpso_lite.problems.problem import Array, total
from cpso_tools.minimize.functions import UserError
from cpso_tools.minimize.near_miss import NearMiss
from cpso_tools.minimize.simulation import Simulation


class Stopped(BaseException):
    """The callback has asked to stop."""


class Progress:
    """The best point has the least violation, then the least inexactness, then the least f."""

    def __init__(self, simulation: Simulation, steps: Array, callback: Any, bar: tqdm) -> None:
        self.simulation = simulation
        self.bar = bar
        self.near_miss = NearMiss(simulation, steps)
        self.callback = None if callback is None else _uniform(callback)
        self.result = OptimizeResult(x=None, fun=np.nan, nfev=0, nit=0, maxcv=np.nan)
        self.violation = self.inexactness = self.merit = np.inf
        self.constraints = self.residuals = np.zeros(0)  # of the best point, in the user's units
        self.slack: Array | None = None  # what is accepted, if not the simulation's first slack
        self.prefers_exact = self.is_final = False

    def accept(self, slack: Array, prefers_exact: bool = False) -> None:
        """Judge the best point again, and all later ones, with this slack for each constraint."""
        self.slack = slack
        self.prefers_exact = prefers_exact
        if self.violation < np.inf:
            self.violation = self._violation(self.residuals[:, None]).item()
            self.merit = np.inf if self.violation else self.result.fun
            if prefers_exact:
                self.inexactness = np.inf

    def record(self, points: Array, scores: Scores) -> None:
        """Of the batch that the simulation has just evaluated."""
        self.result.update(nfev=self.simulation.count, nit=self.result.nit + 1)
        if self.result.x is None:  # it stands in, should no point be defined
            self.result.x = points[0]
        if not self.is_final:
            self._keep_best(points, scores)
        self._report()

    def _violation(self, residuals: Array) -> Array:
        slack = self.simulation.first_slack if self.slack is None else self.slack
        return total(np.maximum(residuals - slack[:, None], 0))

    def _keep_best(self, points: Array, scores: Scores) -> None:
        constraints = self.simulation.latest
        n_g = scores.n_g
        f = scores.f[0, : constraints.shape[1]]
        residuals = excess_of(constraints, n_g, 0)
        self.near_miss.note(points, f, residuals)
        violation = np.where(f < np.inf, self._violation(residuals), np.inf)
        merit = merit_of(f, violation)
        inexactness = np.zeros(len(f))
        if self.prefers_exact:
            inexactness = scores.excess[n_g:, 0, : len(f)].max(axis=0)
        i = np.lexsort((merit, inexactness, violation))[0]
        key = violation[i], inexactness[i], merit[i]
        if violation[i] < np.inf and key < (self.violation, self.inexactness, self.merit):
            self.violation, self.inexactness, self.merit = key
            self.constraints = constraints[:, i]
            self.residuals = residuals[:, i]
            maxcv = float(self.residuals.max(initial=0))
            fun = float(f[i]) if f[i] != WITHHELD else np.nan
            self.result.update(x=points[i].copy(), fun=fun, maxcv=maxcv)
            if not self.bar.disable:
                self.bar.set_postfix_str(f"f={fun:.8g}, maxcv={maxcv:.2g}", refresh=False)

    def _report(self) -> None:
        self.bar.update(self.result.nfev - self.bar.n)
        if self.simulation.interrupt:
            raise self.simulation.interrupt
        if self.callback is None:
            return
        try:
            stop = self.callback(OptimizeResult(self.result, x=self.result.x + 0))
        except StopIteration:
            stop = True
        except Exception as error:
            raise UserError from error
        if stop:
            raise Stopped


def _uniform(callback: Any) -> Callable[[OptimizeResult], bool]:
    """Any of SciPy's forms of a callback, as a function of the result."""
    if not callable(callback):
        raise InputError(f"callback must be a function, not {callback!r}")
    try:
        parameters = dict(inspect.signature(callback).parameters)
    except ValueError:  # some built-ins have no signature
        parameters = {}
    if list(parameters) == ["intermediate_result"]:
        return lambda result: bool(callback(intermediate_result=result))
    # differential_evolution's older form also takes its convergence, which swarms lack.
    required = [
        p for p in parameters.values() if p.default is p.empty and p.kind < p.VAR_POSITIONAL
    ]
    more = [0.0] if len(required) == 2 or "convergence" in parameters else []
    return lambda result: bool(callback(result.x, *more))
