"""Zielinski and Laur 2006: a ring PSO with feasibility rules, under the CEC 2006 rules."""

from cpso_lite.problems import CEC2006
from cpso_study.papers.checks import GAP, NO_VIOLATION, ONE_LEADER, Check, Mutation, short_runs
from cpso_study.papers.interpretations import AGAINST, OPEN, Change, Space, best_fitting_settings
from cpso_study.papers.paper import Paper

_OWN = "zielinski2006"

# fmt: off
SPACE = Space(
    "zielinski2006",
    ("zielinski-pso", "zielinski-pso-100"),
    {
        "starting at rest": Change(
            {"initial_velocity": "zero"}, OPEN, crossed=True,
            meaning="The initial velocity is zero, not random."),
        "stopped at a bound": Change(
            {"repaired_velocity": "zero"}, OPEN, crossed=True,
            meaning="A coordinate that is moved back inside its bounds loses its velocity."),
        "slowed to the repaired step": Change(
            {"repaired_velocity": "step"}, OPEN, crossed=True,
            meaning="A coordinate that is moved back inside its bounds takes the step that it "
            "really made as its velocity."),
        "draws by coordinate": Change(
            {"draws": "coordinate"}, AGAINST,
            meaning="The random factors r1 and r2 are drawn for each coordinate, not once for each "
            "particle."),
    },
    [
        {"zielinski-pso": "g01 g06 g09 g21"},
        {"zielinski-pso": "g04 g10 g13 g18"},
        {"zielinski-pso": "g02 g05 g07 g15 g16 g17 g19 g23"},
    ],
)
CHECKS = [
    Check("zielinski-pso", "g06", "success_evals", 2_200),
    Check("zielinski-pso", "g09", "success_evals", 13_000),
    Check("zielinski-pso", "g11", "success_evals", 6_400),
    short_runs("zielinski-pso", "g07", (300, 3_000), GAP, 2.683, 0.111),
    short_runs("zielinski-pso", "g06", (200, 3_000), GAP, 2.097, 0.123),
    short_runs("zielinski-pso", "g08", (1_000, 2_000), GAP, -3.871, 0.102),
    short_runs("zielinski-pso", "g09", (600, 500), GAP, 3.208, 0.146),
]
MUTATIONS = {
    "inertia": Mutation(_OWN, "s.w * self.v", "0 * self.v"),
    "pull to the personal best": Mutation(_OWN, "s.c1 * r1", "0 * r1"),
    "pull to the leader": Mutation(_OWN, "s.c2 * r2", "0 * r2"),
    "ring": ONE_LEADER,
    "one draw a particle": Mutation(_OWN, 'self.s.draws == "particle"', "False"),
    "velocity limit": Mutation(_OWN, "clamp(v, self.v_min, self.v_max)", "v"),
    "halfway repair": Mutation("swarm", "(old.ravel()[where] + bound) / 2", "bound"),
    "guidance by violation": NO_VIOLATION,
}
# fmt: on
PAPER = Paper(
    "zielinski2006",
    "Zielinski and Laur 2006",
    ("zielinski-pso", "zielinski-pso-100"),
    problems=CEC2006,
    runs=25,
    max_evals=500_000,
    quick=("g06",),
    closest=best_fitting_settings(SPACE),
    outsiders=("scipy-de",),
    choices=SPACE,
    checks=CHECKS,
    mutations=MUTATIONS,
    colours={
        "zielinski-pso": "#0072B2",
        "zielinski-pso-100": "#88CCEE",
    },
    position=1,
)
