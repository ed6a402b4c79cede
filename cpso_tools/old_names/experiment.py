"""`cpso_lite.experiment` of releases 0.1.0 to 0.3.0."""

from cpso_tools.old_names import forward

forward(
    __name__,
    "cpso_study.experiment",
    {
        "first_success": "cpso_lite.first_success",
        "runs": "cpso_lite.runs",
        "success": "cpso_lite.success",
        "user_code": "cpso_tools.user_code",
        "claims": "cpso_tools.checks.claimed_solutions",
        "verification": "cpso_study.experiment.audit.verification",
    },
)
