"""`cpso_lite.review` of release 0.2.0."""

from cpso_tools.old_names import forward

forward(
    __name__,
    "cpso_tools.checks",
    {
        "claims": "cpso_tools.checks.claimed_solutions",
        "spreadsheet": "cpso_tools.tables.spreadsheet",
        "verification": "cpso_study.experiment.audit.verification",
    },
)
