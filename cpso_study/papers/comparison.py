"""Not a paper: each paper's own algorithm and some others, under the CEC 2006 rules."""

from cpso_lite.problems import CEC2006
from cpso_study.papers.paper import Paper

PAPER = Paper(
    "comparison",
    "All of them under the CEC 2006 rules",
    (
        *("hybrid-pso", "zielinski-pso", "ipso", "peso", "cpso-shake", "saspso"),
        *("sr", "depso", "epsilon-de", "scipy-de"),
    ),
    problems=CEC2006,
    runs=25,
    max_evals=500_000,
    quick=("g06",),
    colours={
        "hybrid-pso": "#000000",
        "depso": "#DDCC77",
        "epsilon-de": "#661100",
        "scipy-de": "#999999",
    },
    position=1000,
)
