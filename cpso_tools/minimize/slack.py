"""Keeps the slack of a search true to the terms at its best point, and gives the verdict."""

from collections.abc import Callable

import numpy as np

from cpso_lite.problems.problem import Array, Problem
from cpso_tools.minimize import constants as c
from cpso_tools.minimize import tolerances
from cpso_tools.minimize.progress import Progress
from cpso_tools.minimize.tolerances import Terms


class SlackControl:
    """`evaluate` takes rows of points, and counts them like any others."""

    def __init__(
        self, problem: Problem, progress: Progress, evaluate: Callable[[Array], None]
    ) -> None:
        self.problem = problem
        self.progress = progress
        self.evaluate = evaluate
        self.simulation = progress.simulation
        self.cost = 2 * len(tolerances.continuous(problem))  # of measuring the terms once
        self.interval = self.next_check = c.FIRST_CHECK * (problem.dim + 2)
        self.terms: Terms | None = None  # the latest

    @property
    def is_due(self) -> bool:
        has_interior_after_all = self._relaxes_inequalities and not self.simulation.is_thin
        return self.simulation.count >= self.next_check or has_interior_after_all

    @property
    def needs_verdict(self) -> bool:
        """Whether some slack is in use that only the terms at the final point can justify."""
        return self.simulation.has_default_equalities or self._relaxes_inequalities

    @property
    def _relaxes_inequalities(self) -> bool:
        return bool(self.simulation.slack[: self.simulation.n_g].any())

    def revise(self) -> bool:
        """Change the slack if it misjudges the best point; whether it did. Checks grow rarer."""
        simulation = self.simulation
        progress = self.progress
        n_g = simulation.n_g
        self.interval *= 2
        self.next_check = simulation.count + self.interval
        if progress.violation == np.inf or not (self.needs_verdict or simulation.is_thin):
            return False
        # Taken first, since measuring the terms may find a better point.
        residuals = progress.residuals
        is_feasible = not progress.violation
        terms = self._known_terms() or self._measure()
        holds = (residuals <= self._allowed(terms)).all()
        if simulation.is_thin:
            is_misjudged = holds and not self._relaxes_inequalities
        else:
            is_misjudged = self._relaxes_inequalities
        if not is_misjudged and holds == is_feasible:
            return False
        # Where a constraint is flat, its residual is the only sign of how large its terms are.
        if terms:
            terms = terms._replace(size=np.maximum(terms.size, residuals))
        slack = self._allowed(terms, c.HEADROOM)
        if simulation.has_default_equalities:
            slack[n_g:] = tolerances.in_powers_of_two(slack[n_g:])
        if (slack == simulation.slack).all():
            return False
        simulation.slack = slack
        progress.accept(slack)
        if is_feasible:
            self.interval = c.FIRST_CHECK * (self.problem.dim + 2)
        self.next_check = simulation.count + self.interval
        return True

    def demand_exactness(self) -> None:
        """From now on the search aims at exact equalities, and accepts what the terms allow."""
        simulation = self.simulation
        n_g = simulation.n_g
        terms = self._measure()
        if terms:
            self.progress.accept(self._allowed(terms), prefers_exact=True)
            finer = np.minimum(simulation.slack, tolerances.exact_slack(terms))
            simulation.slack = np.r_[simulation.slack[:n_g], finer[n_g:]]

    def judge(self) -> None:
        """The verdict on the best point, which no later point may replace."""
        if self.needs_verdict:
            self.progress.is_final = True
            self.progress.accept(self._allowed(self._measure()))

    def _allowed(self, terms: Terms | None, headroom: float = 1) -> Array:
        """Each constraint's slack. Without terms, none is above its limit in the user's units."""
        simulation = self.simulation
        n_g = simulation.n_g
        unknown = terms is None
        if terms is None:
            terms = Terms(self.problem.lower, *np.zeros((2, len(simulation.slack))))
        slack = simulation.first_slack.copy()
        if simulation.is_thin:
            thin = tolerances.thin_slack(terms, headroom)
            if unknown:
                thin = np.minimum(simulation.slack, c.THIN_SLACK)
            slack[:n_g] = np.where(simulation.kept, 0, thin[:n_g])
        if simulation.has_default_equalities:
            guess = np.r_[slack[:n_g], self._guess(terms.size[n_g:] == 0, unknown)]
            slack[n_g:] = tolerances.equality_slack(terms, guess, headroom)[n_g:]
        return slack

    def _guess(self, is_flat: Array, unmeasured: bool) -> Array:
        """The slack of each equality whose terms no move shows; 0 for the others."""
        simulation = self.simulation
        is_hidden = np.isnan(simulation.typical) & (is_flat | simulation.has_fixed)
        is_hidden |= is_flat & (unmeasured or self.problem.steps.any())
        first = np.minimum(simulation.first_slack[simulation.n_g :], c.SLACK)
        # A product is flat where two factors are 0, and a small residual is then all of its size.
        rounding = np.fmin(c.ROUNDING * simulation.typical, c.THIN_SLACK)
        return np.where(is_hidden, first, rounding * is_flat)

    def _known_terms(self) -> Terms | None:
        if self.terms and np.allclose(self.progress.result.x, self.terms.x, c.COARSE_MOVE, 0):
            return self.terms
        return None

    def _measure(self) -> Terms | None:
        """The terms at the best point, if the evaluations allow it."""
        x = self.progress.result.x
        values = self.progress.constraints
        if not 0 < self.cost <= self.simulation.left or self.progress.violation == np.inf:
            return None
        self.evaluate(tolerances.neighbours(self.problem, x))
        with np.errstate(all="ignore"):
            changes = self.simulation.latest - values[:, None]
            self.terms = tolerances.terms_at(self.problem, x, changes, self.simulation.limits)
        return self.terms
