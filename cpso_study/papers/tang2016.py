"""Tang et al. 2016: SASPSO 2011, reconstructed from a copy without formulas or tables."""

from cpso_study.papers.checks import GAP, Check, Mutation, short_runs
from cpso_study.papers.interpretations import LITERAL, OPEN, Change, Space, best_fitting_settings
from cpso_study.papers.paper import Paper

_SASPSO = "saspso"
_OWN = "tang2016"
_RIVALS = "tang2016_baselines"
_RELAXATION = "relaxation"

# fmt: off
SPACE = Space(
    "tang2016",
    (_SASPSO,),
    {
        "ω to 0.4 and φ to 0.3": Change(
            {"w_final": 0.4, "phi_final": 0.3}, OPEN, [_SASPSO],
            meaning="The inertia falls to 0.4, φ1 falls to 0.3 and φ2 starts at 0.3. By default "
            "all three values are 0.1."),
        "uniform in the ball": Change(
            {"radius": "volume"}, OPEN, [_SASPSO],
            meaning="The random point is uniform over the ball's volume, not in its distance from "
            "the centre."),
        "random factors on φ": Change(
            {"random_factors": True}, OPEN, [_SASPSO],
            meaning="φ1 and φ2 are multiplied by a uniform random number for each coordinate."),
        "stopped at a bound": Change(
            {"velocity_at_bound": "zero"}, OPEN, [_SASPSO],
            meaning="A coordinate that reaches a bound loses its velocity."),
        "exact equalities": Change(
            {"equalities": "exact"}, LITERAL, [_SASPSO],
            meaning="The swarm compares points without a tolerance for equalities."),
        "final best reported": Change(
            {"reported": "final-best"}, LITERAL, [_SASPSO],
            meaning="A run's result is the leader's personal best at the end, not the best point "
            "ever evaluated."),
    },
)
CHECKS = [
    Check("saspso", "spring", "f", 1.27e-4, against="optimum"),
    Check("saspso", "truss", "f", 0.0264, against="optimum"),
    Check("spso2011", "truss", "f", 0.0264, against="optimum"),
    short_runs("saspso", "spring", (300, 4_000), GAP, -2.861, 0.115),
    short_runs("saspso", "g04", (200, 4_000), GAP, 1.003, 0.245),
    short_runs("tvpso", "truss", (100, 3_000), GAP, -1.769, 0.205),
    short_runs("rpso", "truss", (100, 3_000), GAP, -1.421, 0.220),
    short_runs("fgiwpso", "truss", (100, 3_000), GAP, -1.925, 0.254),
    short_runs("saiwpso-standin", "truss", (100, 3_000), GAP, -2.299, 0.313),
]
MUTATIONS = {
    "adaptive inertia": Mutation(_OWN, "s.w_final + w_left", "s.w_start + 0 * w_left"),
    "adaptive accelerations": Mutation(_OWN, "s.phi_final, time)", "s.phi_final, 0 * time)"),
    "distance in the schedules": Mutation(_OWN, "np.maximum(beta, 1e-300)", "(1 + 0 * beta)"),
    "inertia": Mutation(_OWN, "w * swarm.v + ", ""),
    "pull to the personal best": Mutation(_OWN, "* to_p", "* 0"),
    "pull to the leader": Mutation(_OWN, "* to_g", "* 0"),
    "sampling in the ball": Mutation(_OWN, "normal * scale", "0 * scale"),
    "relaxation": Mutation(_RELAXATION, "violation * (violation >= self.mu)", "violation"),
    "shrinking tolerance": Mutation(_RELAXATION, "tightened(self.mu, self.violation)", "self.mu"),
    "clipping at the bounds": Mutation(
        _RELAXATION, "clamp(moved, self.lower, self.upper)", "moved"),
    "`tvpso`: time-varying coefficients": Mutation(_RIVALS, " * progress, ", " * 0, "),
    "`rpso`: random inertia": Mutation(_RIVALS, "0.5 + rng.uniform(1) / 2", "0.5"),
    "`fgiwpso`: fine-grained inertia": Mutation(_RIVALS, "if progress:", "if False:"),
    "`saiwpso-standin`: adaptive inertia": Mutation(_RIVALS, ".clip(0.1, 0.9)", ".clip(0.9, 0.9)"),
}
# fmt: on
PAPER = Paper(
    "tang2016",
    "Tang et al. 2016",
    ("saspso", "spso2011", "fgiwpso", "tvpso", "rpso", "saiwpso-standin", "cpso-standin"),
    problems=("g01", "g04", "g06", "g07", "g09", "g10", "g13", "spring", "truss"),
    runs=50,
    max_evals=400_000,
    quick=("truss",),
    quick_runs=10,  # there is no published table whose 50 runs ours must match
    closest=best_fitting_settings(SPACE),
    choices=SPACE,
    checks=CHECKS,
    mutations=MUTATIONS,
    colours={
        "saspso": "#CC79A7",
        "spso2011": "#332288",
        "fgiwpso": "#88CCEE",
        "tvpso": "#117733",
        "rpso": "#999933",
        "saiwpso-standin": "#882255",
        "cpso-standin": "#44AA99",
    },
    position=5,
    reconstruction=True,
)
