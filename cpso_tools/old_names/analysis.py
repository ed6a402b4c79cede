"""`cpso_lite.analysis` of releases 0.1.0 and 0.2.0."""

from cpso_study.display.regression_table import regression_check
from cpso_study.papers import PAPERS, get_paper
from cpso_study.papers.checks import SEEDS, Check
from cpso_study.papers.paper import Paper, closest_name
from cpso_study.replication.evaluated_points import watch, watch_best
from cpso_study.replication.regression_check import expected, fresh_values
from cpso_tools.old_names import forward, gather

forward(
    __name__,
    "cpso_study.replication",
    {
        "cec_tables": "cpso_tools.compare.cec_tables",
        "drawings": "cpso_study.display.drawings",
        "export": "cpso_tools.compare.export",
        "field": "cpso_study.replication.ranking",
        "field_plots": "cpso_study.display.ranking_plots",
        "fit": "cpso_study.display.fit",
        "injected": "cpso_study.experiment.papermill_parameters",
        "layouts": "cpso_study.display.layouts",
        "measures": "cpso_study.experiment.measures",
        "plots": "cpso_study.display.plots",
        "readings": "cpso_study.papers.interpretations",
        "report": "cpso_tools.compare.report",
        "same_run": "cpso_study.replication.same_points",
        "scoreboard": "cpso_study.display.scoreboard",
        "summary": "cpso_study.display.summary",
        "tables": "cpso_study.display.tables",
    },
)
gather(f"{__name__}.checks", CHECKS={name: paper.checks for name, paper in PAPERS.items()})
gather(f"{__name__}.spaces", SPACES={name: paper.space for name, paper in PAPERS.items()})
gather(
    f"{__name__}.papers", PAPERS=PAPERS, Paper=Paper, closest_name=closest_name, get_paper=get_paper
)
gather(
    f"{__name__}.live",
    Check=Check,
    SEEDS=SEEDS,
    expected=expected,
    fresh_values=fresh_values,
    live_check=regression_check,
    watch=watch,
    watch_best=watch_best,
)
