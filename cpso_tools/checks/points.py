"""One claimed solution against one formulation, with allowance for the rounding of its numbers."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from cpso_lite.problems.problem import Array, Problem
from cpso_tools.checks.box_search import has_witness
from cpso_tools.checks.formulations import LIMITS, MAXIMISED
from cpso_tools.checks.rounding import (
    ARITHMETIC,
    decimals,
    interval,
    rounding_of,
    unpadded,
    without_added_zeros,
)
from cpso_tools.tables.cells import PublishedNumber


class Tolerances(NamedTuple):
    equality: float = 1e-4  # |h| <= this
    inequality: float = 0.0  # g <= this


class Part(NamedTuple):
    holds: bool
    text: str


@dataclass(frozen=True)
class Assessment:
    bounds: Part  # and steps
    feasibility: Part
    objective: Part
    distance: str

    @property
    def sound(self) -> bool:
        return self.bounds.holds and self.feasibility.holds and self.objective.holds


class _Claim:
    """The points that round to x, or with `cut`, those whose further digits were cut off."""

    def __init__(
        self, problem: Problem, x: Array, half: Array, tolerances: Tolerances, cut: bool = False
    ) -> None:
        self.problem = problem
        self.x = x
        self.half = half
        self.tolerances = tolerances
        centre = x + np.sign(x) * half if cut else x
        low = np.maximum(centre - half, problem.lower)
        high = np.minimum(centre + half, problem.upper)
        at = problem.stepped
        step = problem.round_to_steps(x)[at]
        slack = ARITHMETIC * abs(step)  # 0.8125 may be published as 0.812
        self.on_steps = bool((abs(step - x[at]) <= half[at] + slack).all())
        low[at] = high[at] = step
        self.allowed = self.on_steps and bool((low <= high).all())
        self.box = (low, high) if self.allowed else (x - half, x + half)

    def excess(self, points: Array) -> Array:
        """By how much each g, each h and each -h is above its tolerance."""
        _, g, h = self.problem.evaluate(points)
        equality, inequality = self.tolerances
        return np.column_stack([g - inequality, h - equality, -h - equality])

    def allows(self, feasible: bool, f: tuple[float, float] | None = None) -> bool:
        """Whether one such point is feasible, or has an f in this range, or both."""

        def conditions(points: Array) -> Array:
            columns = [self.excess(points)] if feasible else []
            if f:
                values = self.problem.evaluate(points)[0]
                columns += [f[0] - values, values - f[1]]
            return np.column_stack(columns)

        return has_witness(conditions, *self.box)


def assess(
    problem: Problem,
    published: list[Decimal],
    f: PublishedNumber | None,
    tolerances: Tolerances,
    kept_zeros: Collection[int] = (),
) -> Assessment:
    unit = f.unit if f else 0
    if f:
        *short_x, short_f = unpadded([*published, f.value])
        if short_f.compare_total(f.value):  # f lost zeros, so the whole row was padded
            published = short_x
            unit = 10.0 ** -decimals(short_f)
    published = without_added_zeros(published)
    x = np.array(published, dtype=float)
    half = rounding_of(published, kept_zeros)
    if not np.isfinite(problem.evaluate(x)[0][0]):  # g14's 1e-9 rounds to 0, which has no logarithm
        x = np.where(x == 0, 1e-6 * half, x)
    claim = _Claim(problem, x, half, tolerances)
    value = float(problem.evaluate(x)[0][0])
    if not np.isfinite([value, *claim.excess(x)[0]]).all():
        undefined = Part(False, "infeasible: the problem is undefined at this point")
        return Assessment(_bounds(claim), undefined, Part(False, "f unknown"), "no distance")
    found = _assessment(claim, value, f, unit)
    if found.sound:
        return found
    cut = _assessment(_Claim(problem, x, claim.half, tolerances, cut=True), value, f, unit)
    if not cut.sound:
        return found
    # An f that is not the published point's, rounded, is the sign of a table that cuts digits off.
    if f and abs(abs(value) - abs(float(f))) > unit / 2:
        text = f"{cut.objective.text}, if the point's digits were cut off and not rounded"
        return replace(cut, objective=Part(True, text))
    text = (
        found.feasibility.text
        + "; the point would pass if its digits were cut off and not rounded, but its f shows "
        "no sign of that"
    )
    return replace(found, feasibility=found.feasibility._replace(text=text))


def _assessment(claim: _Claim, value: float, f: PublishedNumber | None, unit: float) -> Assessment:
    feasibility = _feasibility(claim)
    objective = Part(True, f"f = {value:.12g}")
    if f:
        objective = _objective(claim, value, f, unit, feasibility.holds)
    return Assessment(_bounds(claim), feasibility, objective, _distance(claim.problem, value))


def _distance(problem: Problem, value: float) -> str:
    if problem.best_f is None:
        return ""
    best_f = problem.best_f or 0  # never -0
    side = "below" if value < best_f else "above"
    return f"f is {abs(value - best_f):.3g} {side} the best known, {best_f:.12g}"


def _bounds(claim: _Claim) -> Part:
    problem = claim.problem
    x = claim.x
    holds = claim.allowed
    outside = np.maximum(problem.lower - x, x - problem.upper)
    if not claim.on_steps and (outside <= claim.half).all():
        i = (abs(problem.round_to_steps(x) - x) - claim.half).argmax()
        step = f"x{i + 1} = {x[i]:.10g} is not a multiple of {problem.steps[i]:g}"
        return Part(False, f"a discrete variable is off its steps: {step}")
    if outside.max() <= 0:
        return Part(True, "inside the bounds")
    i = (outside if holds else outside - claim.half).argmax()
    span = f"x{i + 1} = {x[i]:.10g} is not in [{problem.lower[i]:g}, {problem.upper[i]:g}]"
    if holds:
        return Part(True, f"outside the bounds by no more than its rounding: {span}")
    return Part(False, f"outside the bounds: {span}")


def _feasibility(claim: _Claim) -> Part:
    x = claim.x
    _, g, h = claim.problem.evaluate(x)
    names = [f"g{k + 1}" for k in range(g.size)] + [f"h{k + 1}" for k in range(h.size)] * 2
    excess = claim.excess(x)[0]
    if not names:
        return Part(True, "feasible (the problem has no constraints)")
    if excess.max() <= 0 and (claim.problem.round_to_steps(x) == x).all():
        k = excess.argmax()
        return Part(True, f"feasible (tightest: {names[k]}, {abs(excess[k]):.3g} to spare)")
    explained = claim.allows(feasible=True)
    if explained and excess.max() <= 0:
        return Part(True, "feasible")
    if excess.max() <= 0:
        return Part(
            False, "infeasible once its discrete variables are rounded to their allowed values"
        )
    k = _worst_constraint(claim, excess)
    worst = f"worst: {names[k]}, over by {excess[k]:.3g}{_relative(claim, k, excess[k])}"
    if explained:
        return Part(True, f"infeasible by no more than its rounding explains ({worst})")
    return Part(False, f"infeasible ({worst})")


def _worst_constraint(claim: _Claim, excess: Array) -> int:
    """The most violated of those that rounding cannot explain, or else of all."""
    reach = abs(claim.excess(claim.x + np.diag(claim.half)) - excess).sum(axis=0)
    is_unexplained = excess > reach
    if is_unexplained.any():
        return int(np.where(is_unexplained, excess, -np.inf).argmax())
    return int(excess.argmax())


def _relative(claim: _Claim, k: int, excess: float) -> str:
    """A violation as a share of what its constraint limits."""
    limits = LIMITS.get(claim.problem.name.removesuffix("-continuous"))
    limit = limits[k] if limits else None
    if limit:
        return f", {100 * excess / limit:.2g}% of its limit"
    nudged = claim.excess(claim.x + np.diag(1e-6 * claim.x))[:, k]
    term = np.nan_to_num(abs(nudged - excess)).max() / 1e-6  # the largest x_i dg/dx_i
    return f", {100 * excess / term:.2g}% of its largest term" if term else ""


def _objective(
    claim: _Claim, value: float, f: PublishedNumber, unit: float, feasible: bool
) -> Part:
    text = f"f = {value:.12g}"
    claimed = float(f)
    if claim.problem.name in MAXIMISED and claimed > 0 > value:
        text += ", published as a maximum"
        claimed = -claimed
    wanted = interval(claimed, unit, 10 * abs(value))
    equal = wanted.low <= value <= wanted.high
    rounds = abs(value - claimed) <= unit / 2
    relation = f"{text}, {'equals' if rounds else 'within rounding of'} the claimed {f.value}"
    if feasible:
        holds_as_published = equal and claim.excess(claim.x).max(initial=0) <= 0
        if holds_as_published or claim.allows(True, wanted):
            return Part(True, relation)
    if not (equal or claim.allows(False, wanted)):
        return Part(
            False, f"{text}, differs from the claimed {f.value} by {abs(value - claimed):.3g}"
        )
    if not feasible:
        return Part(True, relation)
    return Part(
        False,
        f"{text}: no point that rounds to the published one is feasible and also gives {f.value}",
    )
