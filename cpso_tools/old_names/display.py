"""`cpso_lite.display` of release 0.3.0."""

from cpso_tools.old_names import forward

forward(
    __name__,
    "cpso_study.display",
    {
        "comparison_report": "cpso_tools.compare.report",
        "report_parts": "cpso_tools.compare.report_parts",
        "result_plots": "cpso_tools.compare.result_plots",
        "replication_report": "cpso_tools.replicate.report",
    },
)
