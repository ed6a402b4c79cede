"""Cagnina et al. 2007: CPSO-shake, against stochastic ranking."""

from cpso_lite.problems import CEC2006
from cpso_study.papers.checks import GAP, ONE_LEADER, VIOLATION, Check, Mutation, short_runs
from cpso_study.papers.interpretations import (
    AGAINST,
    LITERAL,
    OPEN,
    Change,
    Space,
    best_fitting_settings,
)
from cpso_study.papers.paper import Paper

_NO_SHAKE = {"shake_chance": 0}  # the shake and the Gaussian step drown out the other parts
_PLAIN = _NO_SHAKE | {"gaussian_chance": 0}
_REDRAWN = {"keeping": "redraw"}
_LATE = _NO_SHAKE | _REDRAWN | {"last_drop": 0.75}
_OWN = "cagnina2007"
_SR = "stochastic_ranking"

# fmt: off
SPACE = Space(
    "cagnina2007",
    ("cpso-shake",),
    {
        "late drops": Change(
            {"last_drop": 0.75}, OPEN, crossed=True,
            meaning="The equality tolerance reaches its final value at 75% of the run, not 30%."),
        "redrawn at a bound": Change(
            {"keeping": "redraw"}, OPEN, crossed=True,
            meaning="A coordinate that crosses a bound is redrawn anywhere in its range, not put "
            "on the bound."),
        "reset to the lower bound": Change(
            {"keeping": "lower"}, OPEN,
            meaning="A coordinate that crosses either bound is put on the lower bound."),
        "shake by a difference": Change(
            {"shake_pull": "difference"}, AGAINST, crossed=True,
            meaning="The shake pulls by the difference between a personal best and the position, "
            "not by the personal best itself."),
        "shake sets the velocity only": Change(
            {"shake": "velocity-only"}, AGAINST, crossed=True,
            meaning="The shake changes the velocity, and makes no move of its own."),
        "one coin shakes all": Change(
            {"shake_coin": "cycle"}, OPEN,
            meaning="One random draw in a generation decides whether all particles are shaken, or "
            "none."),
        "draws by particle": Change(
            {"draws": "particle"}, OPEN,
            meaning="The random factors of the velocity and the shake are drawn once for each "
            "particle, not for each coordinate."),
        "Gaussian choice by particle": Change(
            {"gaussian_choice": "particle"}, AGAINST,
            meaning="All coordinates of a particle take the Gaussian step, or all move by the "
            "velocity."),
        "Gaussian chance of 0.1": Change(
            {"gaussian_chance": 0.1}, AGAINST,
            meaning="One coordinate in ten takes the Gaussian step, not nine in ten."),
        "spread as a variance": Change(
            {"spread": "variance"}, OPEN,
            meaning="The spread of the Gaussian step is its variance, not its standard deviation."),
        "whole particle mutated": Change(
            {"mutation": "particle"}, OPEN,
            meaning="A mutation redraws all coordinates of a particle, not one."),
        "bests not judged again": Change(
            {"judge_again": False}, OPEN,
            meaning="A personal best is still judged by its old tolerance after a drop."),
        "scaled by the generation": Change(
            {"scale": "generation"}, AGAINST,
            meaning="A violation is divided by the largest of the current generation, not by the "
            "largest so far."),
        "inequalities relaxed": Change(
            {"slack": 1e-4}, AGAINST,
            meaning="The swarm treats an inequality as met if it is broken by at most 1e-4. "
            "Results are still judged strictly."),
        "final best reported": Change(
            {"reported": "final-best"}, LITERAL, source="Figure 3",
            meaning="A run's result is its best personal best at the end, not the best point ever "
            "evaluated."),
    },
    [
        {"cpso-shake": "g05"},
        {"cpso-shake": "g07 g17"},
        {"cpso-shake": "g03 g10 g15"},
    ],
)
CHECKS = [
    Check("cpso-shake", "g06", "f", 76),
    Check("sr", "g09", "f", 0.052),
    short_runs("cpso-shake", "g07", (600, 2_000), GAP, 2.142, 0.069),
    short_runs("cpso-shake", "g10", (400, 500), VIOLATION, -2.128, 0.834),
    short_runs("cpso-shake", "g02", (200, 300), GAP, -0.261, 0.008, **_REDRAWN),
    short_runs("cpso-shake", "g08", (500, 500), GAP, -3.594, 0.354, **_NO_SHAKE),
    short_runs("cpso-shake", "g08", (1_000, 500), GAP, -1.624, 0.083, **_PLAIN),
    short_runs("cpso-shake", "g11", (400, 1_500), GAP, -1.818, 0.237, **_LATE),
    short_runs("sr", "g08", (200, 2_000), GAP, -2.629, 0.209),
]
MUTATIONS = {
    "Gaussian step": Mutation(_OWN, "flip < s.gaussian_chance", "flip < 0"),
    "noise of the Gaussian step": Mutation(_OWN, "normal * deviation", "0 * deviation"),
    "step by the velocity": Mutation(_OWN, "flip < s.gaussian_chance", "flip < 1"),
    "inertia": Mutation(_OWN, "s.w * (self.v + ", "s.w * ("),
    "pull to the personal best": Mutation(_OWN, "draws.r1 * (p - x) + ", ""),
    "pull to the neighbours' best": Mutation(_OWN, "draws.r2 * (p_l - x) + ", ""),
    "pull to the population's best": Mutation(_OWN, " + draws.r3 * (p_g - x)", ""),
    "ring": ONE_LEADER,
    "two populations": Mutation(_OWN, "s.populations", "1"),
    "shake": Mutation(_OWN, "< s.shake_chance", "< 0"),
    "threshold of the shake": Mutation(_OWN, "> s.shake_above", "> -1"),
    "mutation": Mutation(_OWN, "np.where(mutated, redrawn, self.x)", "self.x"),
    "decline of the mutation rate": Mutation(_OWN, " - (s.pm_max - s.pm_min) * cycle / cycles", ""),
    "repair at the bounds": Mutation(
        _OWN, "clamp(self.replace_outside(self.x), self.lower, self.upper)",
        "self.replace_outside(self.x)"),
    "normalised violations": Mutation(_OWN, "excess / self.largest", "excess"),
    "dynamic tolerance": Mutation(_OWN, "if progress >= s.last_drop:", "if True:"),
    "`sr`: stochastic ranking": Mutation(_SR, "toss(rng, n, s.pf)", "toss(rng, n, 0)"),
    "`sr`: self-adaptation": Mutation(_SR, "sigma *= np.exp(", "sigma *= 1 + 0 * np.exp("),
}
# fmt: on
PAPER = Paper(
    "cagnina2007",
    "Cagnina et al. 2007",
    ("cpso-shake", "sr", "cpso"),
    problems=CEC2006[:20],
    runs=25,
    max_evals=350_000,
    quick=("g06",),
    closest=best_fitting_settings(SPACE),
    choices=SPACE,
    checks=CHECKS,
    mutations=MUTATIONS,
    colours={
        "cpso-shake": "#D55E00",
        "sr": "#56B4E9",
        "cpso": "#332288",
    },
    position=4,
)
