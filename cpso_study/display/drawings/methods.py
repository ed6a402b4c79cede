"""What is special in each paper's method. The clouds and curves come from the notebook's code."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Patch
from numpy.typing import ArrayLike

from cpso_lite.algorithms.relaxation import tightened
from cpso_lite.problems import get_problem
from cpso_lite.problems.problem import Array, Problem, Values
from cpso_lite.runs import run
from cpso_study.display import plots
from cpso_study.display.drawings import plane
from cpso_study.display.drawings.plane import BLUE, FEASIBLE, GREEN, ORANGE, PALE_GREEN
from cpso_study.replication.same_points import engine_points

Points = Mapping[str, ArrayLike]  # by name
SHARES = np.linspace(0, 1, 201)
ANGLES = range(0, 91, 15)


def valley(degrees: float) -> Problem:
    """A bowl 1,000 times as long as it is wide, turned about its lowest point, where f = 0."""
    cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))

    def formulas(x: Array) -> Values:
        a, b = x[0] - 0.3, x[1] + 0.2  # off the box's diagonals, which clipped steps favour
        return (cos * a + sin * b) ** 2 + (1000 * (cos * b - sin * a)) ** 2, [], []

    return Problem("valley", [-1, -1], [1, 1], formulas)


def draws(named: Points, by_particle: ArrayLike, by_coordinate: ArrayLike) -> Figure:
    """Where one step can end under each way to draw, and what that does to a run in a valley."""
    figure, (*maps, curves) = plots.grid(3)
    kinds = [("particle", by_particle, BLUE), ("coordinate", by_coordinate, ORANGE)]
    for panel, (kind, points, colour) in zip(maps, kinds, strict=True):
        plane.cloud(panel, points, colour)
        plane.name(panel, named)
        plane.frame(panel, f"One step: a draw per {kind}")
        runs = [run("zielinski-pso", valley(a), range(15), 10_000, draws=kind) for a in ANGLES]
        medians = [at_angle.f.median() for at_angle in runs]
        curves.plot(
            ANGLES, np.log10(medians), "o-", color=colour, label=f"random numbers drawn per {kind}"
        )
    maps[0].set(xlim=maps[1].get_xlim(), ylim=maps[1].get_ylim())
    curves.set(title="Whole runs in a narrow valley", xticks=(0, 45, 90))
    curves.set(xlabel="the valley's angle (degrees)", ylabel="log₁₀ of the median error")
    plots.legend(figure)
    return plots.described(
        figure,
        "Left and middle: the points at which one step can end, if random numbers are drawn "
        "once for a particle or anew for each coordinate. Right: the median error of whole runs"
        " in a narrow valley under each rule, against the valley's angle.",
    )


def candidates(
    problem: Problem, named: Points, clouds: Points, swarm: ArrayLike | None = None
) -> Figure:
    """A map for each cloud of the points that one particle may try next."""
    figure, axes = plots.grid(len(clouds), sharex=True, sharey=True)
    for panel, (title, points) in zip(axes, clouds.items(), strict=True):
        plane.chart(panel, problem, title)
        plane.cloud(panel, points, label="where the particle may try next")
        if swarm is not None:
            plane.dots(panel, swarm, "the swarm")
        plane.name(panel, named)
        panel.label_outer()
    plots.legend(figure, [FEASIBLE])
    return plots.described(
        figure,
        f"Maps of {problem.name}, with the points that one particle may try next under each "
        f"operator: {'; '.join(clouds)}.",
    )


def ipso(slowing: Callable[[float], float], chance_of_fixed: Callable[[float], float]) -> Figure:
    """The paper's Figures 3 and 4, and the idea of its Figure 5 on g11 with an inequality added."""
    figure, (left, middle, right) = plots.grid(3)
    for panel, curve, title, label in (
        (left, slowing, "The paper's Figure 3", "factor on k and c₂"),
        (middle, chance_of_fixed, "The paper's Figure 4", "chance of the fixed values"),
    ):
        panel.plot(SHARES, [curve(share) for share in SHARES], color=plots.COLOURS["ipso"])
        panel.set(title=title, xlabel="share of the run completed", ylabel=label)
    on = plane.mesh(get_problem("g11"))
    old = (0.3, 0.4)
    s1 = np.maximum(on.x1, 0) - old[0]
    s2 = abs(on.h[..., 0]) - (old[1] - old[0] ** 2)
    plane.shade(right, on, s1 + s2, "0.85")
    plane.shade(right, on, np.maximum(s1, s2), "#F3CF80")
    x1 = np.linspace(-1, 0)
    right.plot(x1, x1**2, color=GREEN, label="feasible")
    plane.name(right, {"old": old})
    plane.frame(right, "Points that replace an old point")
    rules = {
        "replaces the old point under both rules": "#F3CF80",
        "replaces it only if all violations are one sum": "0.85",
    }
    plots.legend(figure, [Patch(color=colour, label=text) for text, colour in rules.items()])
    return plots.described(
        figure,
        "Left: the factor on k and c₂ over a run. Middle: the chance of using the fixed values "
        "instead. Right: on a map of g11, the points that replace an old point if all "
        "violations are one sum, and those that do if equalities and inequalities are summed "
        "apart.",
    )


def tolerance(schedules: Mapping[str, Callable[[float], float]]) -> Figure:
    """The band that each tolerance of the first schedule leaves of g11, and when each holds."""
    figure, (*maps, steps) = plots.grid(3)
    for (label, schedule), style in zip(schedules.items(), ("-", "--"), strict=False):
        values = np.log10([schedule(share) for share in SHARES])
        steps.plot(SHARES, values, style, color=plots.COLOURS["cpso-shake"], label=label)
    steps.set(
        title="The tolerance ε over a run", xlabel="share of the run completed", ylabel="log₁₀ ε"
    )
    steps.set_yticks(range(-4, 0))
    first = next(iter(schedules.values()))
    widths = sorted({first(share) for share in SHARES}, reverse=True)
    for panel, width in zip(maps, widths, strict=False):
        on = plane.chart(panel, get_problem("g11"), f"g11 at ε = {width:g}", (0.3, 1, 0.15, 0.85))
        plane.shade(panel, on, on.margin(width))
        # On the band's upper edge f = x1² + (x1² + ε - 1)², which is least at x1² = 1/2 - ε.
        plane.star(panel, [(0.5 - width) ** 0.5, 0.5], "the best point of the band")
    plots.legend(figure, [FEASIBLE])
    return plots.described(
        figure,
        "Left and middle: the band of g11 that counts as feasible at two tolerances of its "
        "equality, with the best point of each band. Right: the tolerance over a run.",
    )


def hypersphere(named: Points, samples: ArrayLike, iterations: Sequence[int] = (0, 5)) -> Figure:
    """The ball around G that reaches to x; then a run on g08, with the region that mu admits."""
    figure, (ball, *maps) = plots.grid(1 + len(iterations))
    radius = np.linalg.norm(np.subtract(named["G"], named["x"]))
    ball.add_patch(Circle(tuple(np.asarray(named["G"])), float(radius), fill=False, color=ORANGE))
    plane.cloud(ball, samples, label="draws of x′")
    plane.name(ball, named)
    plane.frame(ball, "The hypersphere")
    ball.set_aspect("equal", "datalim")
    problem = get_problem("g08")
    n = 100
    swarms = engine_points("saspso", problem, [0], n * (max(iterations) + 1)).reshape(-1, n, 2)
    values = map(problem.evaluate, swarms)  # f is undefined where x1 = 0
    violations = [np.where(np.isfinite(f), g.clip(0).sum(axis=1), np.inf) for f, g, _ in values]
    mus = [np.median(violations[0])]
    for violation in violations[1:]:
        mus.append(tightened(mus[-1], violation[None]).item())
    on = plane.mesh(problem)
    for panel, t in zip(maps, iterations, strict=True):
        plane.shade(panel, on, on.g.clip(0).sum(axis=2) - mus[t])
        plane.shade(panel, on, on.margin(), GREEN)
        plane.dots(panel, swarms[t], "the swarm")
        plane.frame(panel, f"g08, iteration {t}: μ = {mus[t]:.2g}")
    regions = {"feasible": GREEN, "counts as feasible under the relaxation μ": PALE_GREEN}
    plots.legend(figure, [Patch(color=colour, label=text) for text, colour in regions.items()])
    return plots.described(
        figure,
        "Left: random points in the ball around G that reaches to the particle x. The other "
        "panels: a swarm on g08 at successive iterations, with the region that the relaxed "
        "constraints admit.",
    )
