"""`cpso_lite.manuscript` of release 0.3.0."""

from cpso_tools.old_names import forward

forward(
    __name__,
    "cpso_tools.checks",
    {
        "command": "cpso_tools.verify.command",
        "report": "cpso_tools.verify.report",
    },
)
