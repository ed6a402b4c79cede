"""`cpso_lite.comparison` of release 0.3.0."""

from cpso_tools.old_names import forward

forward(
    __name__,
    "cpso_tools.compare",
    {
        "ranking": "cpso_study.replication.ranking",
        "quoted_duels": "cpso_tools.compare.quoted_outcomes",
        "entrants": "cpso_tools.solvers.entrants",
        "given_runs": "cpso_tools.solvers.given_runs",
        "portable": "cpso_tools.solvers.portable",
        "problem_set": "cpso_tools.solvers.problem_set",
        "table_of_runs": "cpso_tools.solvers.table_of_runs",
    },
)
