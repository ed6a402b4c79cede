"""The quoted entries to CEC 2006, compared with sources other than their own tables."""

import re

import pandas as pd
import pytest

from cpso_study.paths import PUBLISHED
from cpso_study.replication import published

ENTRIES = pd.read_csv(PUBLISHED / "cec2006-competition.csv")
TABLES = ENTRIES.pivot(index="problem", columns="algorithm")
RATE, COST = TABLES.success_rate, TABLES.success_performance


def test_every_entry_has_every_problem_in_whole_runs():
    assert list(RATE.index) == [f"g{number:02}" for number in range(1, 25)]
    assert RATE.isin([successes / 25 for successes in range(26)]).all(axis=None)
    assert COST.notna().equals(RATE > 0)


def test_the_mean_success_rates_are_those_of_the_organisers():
    quoted = {
        **{"zielinski-de": 78.09, "dms-pso": 90.61, "epsilon-de": 95.65, "gde": 77.39},
        **{"jde-2": 80.00, "mde": 87.65, "mpde": 87.65, "pcx": 94.09},
        **{"peso-plus": 67.83, "sade": 87.13},
    }
    means = 100 * RATE.drop(index="g20", columns=["aessr", "zielinski-pso"]).mean()
    assert means.to_dict() == pytest.approx(quoted, abs=0.005)


def test_the_lowest_success_performances_are_those_of_the_organisers():
    quoted = [
        *(25115, 96222, 24861, 15281, 21306, 5202, 26578, 918, 16152, 25520, 3000),
        *(1308, 21732, 25220, 10458, 8730, 26364, 28261, 21830, 38217, 129550, 1794),
    ]
    lowest = COST.drop(index=["g20", "g22"], columns=["aessr", "zielinski-pso"]).min(axis=1)
    assert list(lowest.round()) == quoted


@pytest.mark.parametrize("measure", ["success_rate", "success_performance"])
def test_zielinski_pso_is_as_in_its_own_file(measure):
    cells = published.load("zielinski2006")
    cells = cells[(cells.algorithm == "zielinski-pso") & (cells.measure == measure)]
    assert TABLES[measure]["zielinski-pso"].equals(cells.set_index("problem").value)


def test_the_readme_credits_each_entry_with_the_problems_that_it_solves():
    rows = re.findall(
        r"(?m)^\| `([^.`]+)` \| (\d+) \|", (PUBLISHED / "README.md").read_text("utf-8")
    )
    assert {name: int(solved) for name, solved in rows} == (RATE == 1).sum().to_dict()
