"""The one module of helpers that a paper's notebook imports. Its names stay in later releases."""

from cpso_lite.algorithms.streams import generator
from cpso_lite.problems import CEC2006
from cpso_study.display import fit, layouts, plots, ranking_plots, rivals, summary, tables
from cpso_study.display.drawings import methods, primer
from cpso_study.display.regression_table import regression_check
from cpso_study.experiment import measures
from cpso_study.experiment.ordering import DECIMALS, ranks
from cpso_study.papers.checks import Check
from cpso_study.papers.interpretations import describe, label
from cpso_study.replication import published, same_points, statistics, verdicts
from cpso_study.replication.evaluated_points import watch_best
from cpso_study.replication.ranking import Ranking, Standings
from cpso_study.replication.rival_study import RivalStudy
from cpso_study.replication.scores import Scores
from cpso_study.replication.study import Study
from cpso_study.replication.variants import Variant

__all__ = [
    "CEC2006",
    "Check",
    "DECIMALS",
    "Standings",
    "Ranking",
    "RivalStudy",
    "Scores",
    "Study",
    "Variant",
    "describe",
    "fit",
    "generator",
    "label",
    "layouts",
    "measures",
    "methods",
    "plots",
    "primer",
    "published",
    "ranking_plots",
    "ranks",
    "regression_check",
    "rivals",
    "same_points",
    "statistics",
    "summary",
    "tables",
    "verdicts",
    "watch_best",
]
