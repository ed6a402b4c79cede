"""Mezura-Montes and Flores-Mendoza 2009: IPSO, and the four plain swarms before it."""

from cpso_lite.problems import CEC2006
from cpso_study.papers.checks import GAP, VIOLATION, Check, Mutation, short_runs
from cpso_study.papers.interpretations import (
    AGAINST,
    LITERAL,
    OPEN,
    Change,
    Space,
    best_fitting_settings,
)
from cpso_study.papers.paper import Paper

_IPSO, _LOCAL, _GLOBAL = "ipso", "lbest-constriction", "gbest-constriction"
_RINGS = (_IPSO, _LOCAL, "lbest-inertia")
_OWN = "mezura2009"

# fmt: off
SPACE = Space(
    "mezura2009",
    (*_RINGS, _GLOBAL, "gbest-inertia"),
    {
        "whole vector halved": Change(
            {"halving": "vector"}, LITERAL, crossed=True,
            meaning="A step that would leave the box is halved in all coordinates, and so keeps "
            "its direction."),
        "only the step halved": Change(
            {"velocity_at_bound": "whole"}, OPEN, crossed=True,
            meaning="A step is halved to stay in the box, but the particle keeps its whole "
            "velocity."),
        "velocity halved once": Change(
            {"velocity_at_bound": "halved-once"}, OPEN, crossed=True,
            meaning="However often a coordinate's step is halved to stay in the box, its velocity "
            "is halved once."),
        "stopped at a bound": Change(
            {"velocity_at_bound": "zero"}, AGAINST, crossed=True,
            meaning="A coordinate whose step is halved to stay in the box loses its velocity."),
        "global best forgets": Change(
            {"leaders": "positions"}, OPEN, [_GLOBAL], crossed=True,
            meaning="The leader is the best current position, not the best of the personal bests."),
        "k as an inertia": Change(
            {"w": 0.729, "k": 1}, AGAINST, [_GLOBAL], crossed=True,
            meaning="The constriction factor k damps only the old velocity, as an inertia weight "
            "does."),
        "every swarm forgets": Change(
            {"leaders": "positions"}, OPEN,
            meaning="In all five swarms a leader is the best current position, not the best of the "
            "personal bests."),
        "leader's current position": Change(
            {"leaders": "best-particle"}, OPEN,
            meaning="The particle that has the best of the personal bests leads from its current "
            "position."),
        "a true ring": Change(
            {"topology": "ring"}, OPEN, _RINGS,
            meaning="A particle's neighbours are the two beside it in a ring, not a fixed group of "
            "ten."),
        "draws by particle": Change(
            {"draws": "particle"}, LITERAL,
            meaning="The random factors r1 and r2 are drawn once for each particle, not for each "
            "coordinate."),
        "raw violations": Change(
            {"normalise": "no"}, OPEN,
            meaning="Violations are added up without being normalised."),
    },
    [
        {_LOCAL: "g01 g14 g23", _IPSO: "g01", _GLOBAL: "g05 g07"},
        {_LOCAL: "g05 g07 g10 g19 g21", _IPSO: "g05 g07 g14", _GLOBAL: "g01 g06"},
        {_LOCAL: "g02 g13 g17 g18", _IPSO: "g02 g10 g13 g18 g21 g23",
         _GLOBAL: "g09 g10 g14 g18", "gbest-inertia": "g01 g07 g09"},
    ],
)
CHECKS = [
    Check("ipso", "g07", "f", 0.32),
    Check("ipso", "g13", "first_feasible_evals", 2_660),
    Check("lbest-constriction", "g09", "f", 0.042),
    Check("gbest-inertia", "g09", "f", 19),
    short_runs("ipso", "g05", (500, 4_000), VIOLATION, 0.249, 0.080),
    short_runs("ipso", "g23", (400, 2_400), VIOLATION, 0.079, 0.283),
    short_runs("lbest-inertia", "g08", (200, 2_000), GAP, -2.923, 0.224),
]
MUTATIONS = {
    "constriction": Mutation(_OWN, "v = k * (", "v = k / s.k * ("),
    "inertia weight": Mutation(_OWN, "s.w * self.v", "self.v"),
    "pull to the personal best": Mutation(_OWN, "s.c1 * r1", "0 * r1"),
    "pull to the leader": Mutation(_OWN, "c2 * r2", "0 * r2"),
    "neighbourhoods": Mutation(_OWN, "s.swarm_size // s.neighbourhoods", "s.swarm_size"),
    "halving": Mutation(_OWN, "halve(step, ", "halve(step.copy(), "),
    "normalised violations": Mutation(_OWN, "scores.excess * weights", "scores.excess"),
    "dynamic k": Mutation(_OWN, "s.k * factor", "s.k"),
    "dynamic c2": Mutation(_OWN, "s.c2 * factor", "s.c2"),
    "rise of the dynamic values": Mutation(_OWN, "y**4", "0"),
    "oscillating share of slow particles": Mutation(_OWN, "k + sin(4 * pi * y) / 10.3", "k"),
    "dominance": Mutation(_OWN, "if dominance and", "if False and"),
}
# fmt: on
PAPER = Paper(
    "mezura2009",
    "Mezura-Montes and Flores-Mendoza 2009",
    ("ipso", "lbest-constriction", "lbest-inertia", "gbest-constriction", "gbest-inertia"),
    problems=CEC2006,
    runs=30,
    max_evals=160_000,
    quick=("g09",),
    closest=best_fitting_settings(SPACE),
    earlier_tables=("2", "3", "4"),
    choices=SPACE,
    checks=CHECKS,
    mutations=MUTATIONS,
    colours={
        "ipso": "#E69F00",
        "lbest-constriction": "#332288",
        "lbest-inertia": "#88CCEE",
        "gbest-constriction": "#882255",
        "gbest-inertia": "#44AA99",
    },
    position=2,
)
