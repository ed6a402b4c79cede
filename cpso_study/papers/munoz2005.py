"""Muñoz Zavala et al. 2005: PESO, a ring PSO with two perturbations."""

from cpso_lite.problems import CEC2006
from cpso_study.papers.checks import GAP, NO_VIOLATION, ONE_LEADER, Check, Mutation, short_runs
from cpso_study.papers.interpretations import (
    AGAINST,
    LITERAL,
    OPEN,
    Change,
    Space,
    best_fitting_settings,
)
from cpso_study.papers.paper import Paper

_WITH_C, _WITH_M = ("peso", "pso-c"), ("peso", "pso-m")
_OWN = "munoz2005"
_PLUS = "PESO+"  # the same authors' "PESO+ for Constrained Optimization", CEC 2006, pages 231-238

# fmt: off
SPACE = Space(
    "munoz2005",
    ("peso", "ring-pso", "pso-c", "pso-m"),
    {
        "c1 = 1": Change(
            {"c1": 1.0}, AGAINST, crossed=True, source=f"{_PLUS}, Section III-A",
            meaning="The pull towards the personal best has the weight 1, not 0.1."),
        "draws by particle": Change(
            {"draws": "particle"}, AGAINST,
            meaning="The velocity's random factors are drawn once for each particle, not for each "
            "coordinate."),
        "clipped": Change(
            {"bounds": "clip"}, OPEN,
            meaning="A coordinate that crosses a bound is put on the bound, not reflected."),
        "halfway to a bound": Change(
            {"bounds": "midpoint"}, OPEN,
            meaning="A coordinate that crosses a bound is put halfway between the particle and "
            "the bound."),
        "random re-entry": Change(
            {"bounds": "redraw"}, OPEN,
            meaning="A coordinate that crosses a bound is redrawn anywhere in its range."),
        "stopped at a bound": Change(
            {"velocity_at_bound": "zero"}, OPEN,
            meaning="The velocity of a coordinate that crosses a bound is set to zero."),
        "turned at a bound": Change(
            {"velocity_at_bound": "reversed"}, OPEN,
            meaning="The velocity of a coordinate that crosses a bound is reversed."),
        "half the velocity limit": Change(
            {"v_max": 0.5}, OPEN, meaning="A step is at most half of a variable's range."),
        "a tenth of the velocity limit": Change(
            {"v_max": 0.1}, OPEN, meaning="A step is at most a tenth of a variable's range."),
        "a random first velocity": Change(
            {"initial_velocity": "random"}, OPEN, crossed=True, source=f"{_PLUS}, Figure 7",
            meaning="Particles start with a random velocity within the limit, not at rest."),
        "in its own ring": Change(
            {"in_own_ring": True}, AGAINST,
            meaning="A particle's own personal best can be its leader."),
        "the misprinted velocity": Change(
            {"social_from": "personal-best"}, LITERAL, source="Figure 4",
            meaning="The pull towards the leader is measured from the personal best, not from the "
            "position."),
        "one C draw a particle": Change(
            {"c_draws": "particle"}, AGAINST, _WITH_C,
            meaning="The C-perturbation uses the same three particles and the same factor for "
            "all coordinates."),
        "C from the particle itself": Change(
            {"c_base": "own"}, AGAINST, _WITH_C, source=f"{_PLUS}, Figure 4",
            meaning="The C-perturbation adds its difference to the particle's own position, not "
            "to a random particle's."),
        "one M draw a particle": Change(
            {"m_draws": "particle", "m_rate": 1.0}, AGAINST, _WITH_M,
            meaning="The M-perturbation redraws all coordinates of a particle with chance 1/d, "
            "and otherwise none."),
        **{
            f"M {times} times rarer": Change(
                {"m_draws": "coordinate", "m_rate": 1 / times}, AGAINST, _WITH_M, crossed=True,
                meaning=f"The M-perturbation redraws a coordinate with chance 1/({times}d), not "
                "1/d.")
            for times in (10, 50, 250)
        },
        "M moves the particle": Change(
            {"m_moves": True}, OPEN, _WITH_M, source="Section 4.1",
            meaning="The M-perturbation's point also replaces the particle's position if it is "
            "better."),
        "personal bests perturbed": Change(
            {"perturbed": "personal-bests"}, AGAINST, (*_WITH_C, "pso-m"),
            source=f"{_PLUS}, Section III-E",
            meaning="Both perturbations start from the personal bests, not from the positions."),
    },
    [
        {"ring-pso": "g07", "pso-c": "g10", "pso-m": "g07"},
        {"ring-pso": "g03 g10", "pso-m": "g02", "peso": "g05"},
        {"ring-pso": "g01 g13", "pso-c": "g03 g07", "pso-m": "g10", "peso": "g02 g07 g10"},
    ],
    start=("draws by particle", "clipped", "turned at a bound", "one M draw a particle"),
    rejected=(
        "halfway to a bound", "random re-entry", "stopped at a bound", "half the velocity limit",
        "a tenth of the velocity limit", "in its own ring", "the misprinted velocity",
        "one C draw a particle", "M moves the particle",
    ),
    most_judged=2,  # each one costs the whole experiment with all four algorithms
)
CHECKS = [
    Check("peso", "g06", "f", 1e-6),
    Check("peso", "g09", "f", 1e-6, best_fitting_settings(SPACE)["peso"]),
    Check("ring-pso", "g02", "f", 0.135, {"draws": "particle"}),
    short_runs("peso", "g07", (500, 5_000), GAP, 2.188, 0.042),
    short_runs("pso-m", "g02", (400, 2_000), GAP, -0.297, 0.009),
]
MUTATIONS = {
    "C-perturbation": Mutation(_OWN, "if s.c_perturbation:", "if False:"),
    "M-perturbation": Mutation(_OWN, "if s.m_perturbation:", "if False:"),
    "both perturbations": Mutation(_OWN, "_perturbation:\n", "_perturbation and False:\n"),
    "C's difference": Mutation(_OWN, "r * (p2 - p3)", "0"),
    "M's redraw": Mutation(_OWN, "task.scatter(r * task.dim)", "x"),
    "inertia": Mutation(_OWN, "w * self.v", "0 * self.v"),
    "pull to the personal best": Mutation(_OWN, "s.c1 * r1", "0 * r1"),
    "pull to the leader": Mutation(_OWN, "s.c2 * r2", "0 * r2"),
    "ring": ONE_LEADER,
    "velocity limit": Mutation(_OWN, "clamp(v, self.v_min, self.v_max)", "v"),
    "guidance by violation": NO_VIOLATION,
}
# fmt: on
PAPER = Paper(
    "munoz2005",
    "Muñoz Zavala et al. 2005",
    ("peso", "ring-pso", "pso-c", "pso-m"),
    problems=CEC2006[:13],
    runs=30,
    max_evals=350_000,
    quick=("g13",),  # the quickest of the problems on which runs do not all tie
    closest=best_fitting_settings(SPACE),
    choices=SPACE,
    checks=CHECKS,
    mutations=MUTATIONS,
    colours={
        "peso": "#009E73",
        "ring-pso": "#332288",
        "pso-c": "#999933",
        "pso-m": "#AA4499",
    },
    position=3,
)
