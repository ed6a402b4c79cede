"""The stages of one call of `minimize`: the algorithm, a last local search, and the verdict."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from cpso_lite.algorithms import Algorithm, hybrid, scipy_de
from cpso_lite.algorithms.evaluator import Evaluator, Fly
from cpso_lite.algorithms.hybrid.constants import DIFFERENCE_STEPS
from cpso_lite.algorithms.hybrid.multistart import Converged, Options
from cpso_lite.algorithms.hybrid.single_run import BudgetSpent, SingleRun
from cpso_lite.algorithms.hybrid.sqp import SQP
from cpso_lite.algorithms.streams import Streams
from cpso_lite.algorithms.task import BaseSettings, Scores, Task
from cpso_lite.problems.problem import Array, Problem
from cpso_tools.minimize import constants as c
from cpso_tools.minimize.progress import Progress
from cpso_tools.minimize.slack import SlackControl
from cpso_tools.minimize.tolerances import continuous


class SlackChanged(BaseException):
    """The search has judged points by the wrong slack, and must start again."""


class LimitReached(BaseException):
    """The checks of the slack have taken the rest of the algorithm's budget."""


def has_local_step(settings: BaseSettings) -> bool:
    return isinstance(settings, hybrid.Settings) and settings.local_step


@dataclass
class Search:
    problem: Problem
    algorithm: Algorithm
    settings: BaseSettings
    seed: int
    budget: int
    options: Options
    progress: Progress

    def __post_init__(self) -> None:
        self.simulation = self.progress.simulation
        self.slack = SlackControl(self.problem, self.progress, self._evaluate)

    def run(self) -> str | None:
        """Returns why it stopped early, if it did."""
        reason = self._search()
        is_spent = not self.simulation.left
        self.simulation.limit = self.budget
        if (
            self.simulation.has_default_equalities
            and self.simulation.left > 2 * self.slack.cost > 0
        ):
            self.slack.demand_exactness()
            last_search = partial(self._meet_equalities, spend_all=is_spent)
            self._run(last_search, self.simulation.left - self.slack.cost)
        self.slack.judge()
        if not reason and not is_spent:
            return "the population has converged"
        return reason

    def _search(self) -> str | None:
        """Starts again, from the best point, whenever the slack turns out wrong for that point."""
        self.simulation.limit = self.budget - self._reserve()
        options = self.options
        while self.simulation.left:
            reason = None
            try:
                self._run(self._algorithm(options), self.simulation.left, self._check_slack)
            except Converged as converged:
                reason = str(converged)
            except LimitReached:
                break
            except SlackChanged:
                pass
            else:
                if not self.slack.revise():
                    break
            if reason and not self.slack.revise():
                return reason
            self.seed += 1
            options = options._replace(x0=self.progress.result.x)
            self.simulation.limit = max(self.budget - self._reserve(), self.simulation.count)
        return None

    def _check_slack(self, task: Task) -> None:
        if self.slack.is_due and self.slack.revise():
            raise SlackChanged
        if not self.simulation.left and task.running:
            raise LimitReached

    def _reserve(self) -> int:
        """The evaluations kept back to meet the equalities exactly, and for the verdict."""
        if not (self.simulation.has_default_equalities and self.slack.cost):
            return self.slack.cost if self.slack.needs_verdict else 0
        least = 1 if has_local_step(self.settings) else self.settings.swarm_size
        wanted = c.LAST_SEARCH * (self.problem.dim + 2) + 2 * self.slack.cost
        reserve = min(wanted, int(c.LAST_SHARE * self.budget), self.budget - least)
        return reserve if reserve >= self.slack.cost else 0

    def _run(
        self, algorithm: Fly, budget: int, after_batch: Callable[[Task], None] | None = None
    ) -> None:
        evaluator = Evaluator(self.problem, [self.seed], self.settings, budget)

        def evaluate(x: Array, run: int | None = None) -> Scores:
            before = evaluator.spent()
            scores = evaluator.evaluate(x, run)
            if evaluator.spent() > before:
                self.progress.record(self.problem.round_to_steps(x[:, 0].T), scores)
                if after_batch:
                    after_batch(evaluator.task)
            return scores

        evaluator.fly(algorithm, replace(evaluator.task, evaluate=evaluate))

    def _evaluate(self, points: Array) -> None:
        self._run(lambda task, *_: task.evaluate(points.T[:, None].copy()), len(points))

    def _algorithm(self, options: Options) -> Fly:
        if has_local_step(self.settings):
            return partial(hybrid.fly, options=options)
        if options.x0 is None:
            return self.algorithm.module.fly
        return partial(self._from_x0, x0=options.x0)

    def _from_x0(self, task: Task, rng: Streams, settings: BaseSettings, x0: Array) -> None:
        """x0 becomes the first particle. SciPy's DE hands out copies, so there it comes extra."""

        def evaluate(x: Array, run: int | None = None) -> Scores:
            if not task.spent():
                first = x[:, :, :1].copy() if self.algorithm.module is scipy_de else x
                first[:, 0, 0] = x0
                if first is not x:
                    task.evaluate(first, run)
            return task.evaluate(x, run)

        self.algorithm.module.fly(replace(task, evaluate=evaluate), rng, settings)

    def _meet_equalities(self, task: Task, rng: Streams, _: BaseSettings, spend_all: bool) -> None:
        """One local search; to spend all, more from close by, with other differences in turn."""
        run = SingleRun(task, 0, c.SLACK, self.options.withholds)
        generator = rng.generators[0]
        x = self.progress.result.x
        free = continuous(self.problem)
        start = x
        step = DIFFERENCE_STEPS[0]
        with suppress(BudgetSpent):
            while True:
                run.begin(start)
                search = SQP(run, start, c.LAST_RADIUS, step)
                search.explore(None)
                search.polish()
                if not spend_all:
                    return
                nudge = np.zeros(len(x))
                nudge[free] = c.LAST_NUDGE * run.width[free] * generator.standard_normal(len(free))
                start = run.inside(x + nudge)
                step = generator.choice(DIFFERENCE_STEPS)
