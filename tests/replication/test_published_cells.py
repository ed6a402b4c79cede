"""The rules for a published figure, and the files in which figures are transcribed."""

import pytest

from cpso_lite.errors import InputError
from cpso_study.papers import PAPERS
from cpso_study.replication import published, verdicts
from cpso_study.replication.published_cells import read_brackets
from cpso_tools.replicate.replication import Replication

HEADER = "table,algorithm,problem,measure,statistic,printed\n"
CAPTION = "of 25 runs with 1000 evaluations"


@pytest.mark.parametrize(
    ("counts", "measure", "meaning"),
    [
        ({"best": 12}, "objective", (12, False)),
        ({"best": 12}, "error", (None, True)),
        ({"best": 0}, "objective", (None, False)),
        ({"best": 31}, "objective", (None, True)),
        ({"best": 0, "worst": 2}, "objective", (None, True)),
    ],
)
def test_only_a_count_beside_the_best_alone_is_of_runs(counts, measure, meaning):
    assert read_brackets(counts, measure, 30) == meaning


def test_a_transcription_without_values_is_settled_alike_for_notebooks_and_replicate(tmp_path):
    rows = [
        "1,peso,g08,objective,mean,0.0951",
        "1,peso,g01,objective,best,-15",
        "1,peso,g01,objective,mean,-14.5",
        "2,peso,g01,objective,mean,-14.52",
        "3,peso,g01,objective,std,0.7",
        "4,peso,g01,feasible_rate,,80%",
    ]
    (path := tmp_path / "t.csv").write_text(HEADER + "\n".join(rows))
    paper = PAPERS["munoz2005"]
    notebook = verdicts.cells_in(verdicts.printed_cells(paper, published.read(path)))
    column = Replication("peso", path, runs=paper.runs, max_evals=paper.max_evals).column
    for cells in (notebook, column.cells["g01"] + column.cells["g08"]):
        found = {(cell.problem, cell.statistic): cell for cell in cells}
        assert found["g08", "mean"].value == -0.0951
        assert found["g01", "best"].unit == 0.015
        mean = found["g01", "mean"]
        assert (mean.value, mean.std, mean.n, mean["n"]) == (-14.52, 0.7, 24, 24)


def test_a_deviation_that_has_no_mean_is_named(tmp_path):
    means = f"Table 1: Results {CAPTION}\n\n|Problem|Mean|\n|-|-|\n|g06|-6950.2|\n|g09|690.1|\n\n"
    stds = f"Table 2: Deviations {CAPTION}\n\n|Problem|Std|\n|-|-|\n|g06|3.1|\n|g04|2.5|\n"
    (path := tmp_path / "paper.md").write_text(means + stds)
    column = Replication("peso", path).column
    assert column.cells["g06"][0].std == 3.1
    assert "not clear which mean it belongs to: g04." in " ".join(column.notices)


def test_the_advice_on_two_different_deviations_can_be_followed(tmp_path):
    rows = (
        "2,a,g06,objective,mean,-6000.2",
        "3,a,g06,objective,std,900.1",
        "4,a,g06,objective,std,9",
    )
    (path := tmp_path / "t.csv").write_text(HEADER + "\n".join(rows))
    with pytest.raises(InputError, match="--column 'Table 2: a' --column 'Table 3: a'"):
        Replication("peso", path, runs=5, max_evals=800)
    chosen = Replication("peso", path, runs=5, max_evals=800, column=["Table 2: a", "Table 3: a"])
    assert chosen.column.cells["g06"][0].std == 900.1


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_transcription_is_read_as_a_spreadsheet_saves_it(tmp_path, encoding):
    text = "My table\n" + HEADER.replace(",", ";").title() + "\n1;PESO;G6;objective;mean;–6950,20\n"
    (path := tmp_path / "t.csv").write_text(text, encoding)
    cell = published.read(path).iloc[0]
    assert (cell.algorithm, cell.problem, cell.value, cell.unit) == ("peso", "g06", -6950.2, 0.01)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("algorithm,problem\npeso,g06", "t.csv is no CSV file that has a header row with"),
        (HEADER + "1,peso,g06,objective,mean,-6950,2", "t.csv, row 2: more cells .* semicolons"),
        (HEADER + "\n1,peso,g06,objective,mean,1.2.3", "t.csv, row 3: printed is '1.2.3', not a"),
        (HEADER + "1,peso,g66,objective,mean,1.2", "t.csv, row 2: .*g66"),
    ],
)
def test_a_badly_written_transcription_is_refused_with_the_place(tmp_path, text, message):
    (path := tmp_path / "t.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        published.read(path)
