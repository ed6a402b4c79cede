"""`verify --extract`: the plain table is written, corrected in a spreadsheet, and verified."""

import io
import json

import pandas as pd
import pytest

from cpso_tools.verify.command import report

TABLE = r"""\begin{tabular}{lrrrr}
Problem & Best & Mean & σ & Time \\
g10 & \odd{7070.00} & 7060.00 & 12.0 & 3.5 \\
g06 & -6961.8139 & -6961.8000 & 0.0300 & 1.5 \\
\end{tabular}"""


@pytest.fixture
def extracted(command, tmp_path):
    def on(text):
        (tmp_path / "paper").write_text(text, "utf-8")
        command("verify", tmp_path / "paper", "--extract", tmp_path / "plain.csv")
        return tmp_path / "plain.csv"

    return on


def verdicts(command, path, *options):
    return [each["verdict"] for each in json.loads(command("verify", path, "--json", *options)[1])]


def test_it_gives_the_same_report_until_it_is_corrected(command, extracted):
    path = extracted(TABLE)
    assert command("verify", path, "--json") == command("verify", path.with_name("paper"), "--json")
    assert verdicts(command, path) == ["not checked", "ok"]
    path.write_text(path.read_text("utf-8").replace(r"\odd 7070.00", "7070.00"), "utf-8")
    assert verdicts(command, path) == ["fails", "ok"]


@pytest.mark.parametrize(
    "save",
    [
        lambda table, path: table.to_csv(path, index=False),
        lambda table, path: table.to_csv(path, sep=";", index=False, encoding="utf-16"),
        lambda table, path: table.iloc[:, ::-1].to_excel(path, index=False),
    ],
)
def test_it_keeps_its_digits_through_a_spreadsheet(command, extracted, tmp_path, save):
    path = extracted("Truss\nMethod,x1,x2,f\n=A1,0.78868,0.40825,264.00\nB,0.78868,0.40825,264")
    assert "'=A1" in path.read_text("utf-8")
    save(pd.read_csv(path), tmp_path / "saved.xlsx")
    assert verdicts(command, tmp_path / "saved.xlsx") == ["fails", "ok"]


def test_a_table_that_was_not_understood_can_be_named_and_checked(command, extracted):
    path = extracted("Aufgabe,Bester,Mittel\nSieben,24.31,24.20")
    table = pd.read_csv(path)
    assert [*table.statistic] == ["skipped"] * 2
    table.assign(statistic=["best", "mean"]).to_csv(path, index=False)
    assert verdicts(command, path, "--problem", "g07") == ["fails"]


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("1,g07,best,24.31,,2", "row 2 is of version 2"),
        ("1,g07,bets,24.31,,", "row 2 needs a number under 'result', and one of these"),
        ("1,g07,best,24.31,,\n1,g07,best,24.32,,", "row 3: result 1 has best twice"),
        ("1,g07,best,24.31,,\n1,g06,mean,24.32,,", "has problem 'g07' and 'g06'"),
        ("1,g07,best,24.31,many,", "runs is 'many', not a whole number"),
    ],
)
def test_a_slip_in_the_plain_table_is_refused_with_its_row(command, tmp_path, rows, cause):
    (tmp_path / "t.csv").write_text(f"result,problem,statistic,published,runs,version\n{rows}")
    code, output = command("verify", tmp_path / "t.csv")
    assert code == 2 and cause in output


def test_it_does_not_overwrite_the_manuscript(command, extracted):
    path = extracted(TABLE).with_name("paper")
    assert command("verify", path, "--extract", path)[0] == 2 and path.read_text("utf-8") == TABLE


def test_a_report_that_goes_to_a_file_in_a_windows_code_page(tmp_path, monkeypatch):
    (tmp_path / "t").write_text("Problem,Mean,σ\ng07,24.4,0.1", "utf-8")
    monkeypatch.setattr("sys.stdout", output := io.TextIOWrapper(io.BytesIO(), "cp1252"))
    assert report(tmp_path / "t") == 0 and b"'\\u03c3' as std" in output.buffer.getvalue()


def test_problems_of_the_user(command, tmp_path):
    (tmp_path / "own.py").write_text(
        "from cpso_lite import Problem\n"
        "P = Problem('leaf', [0, 0], [2, 2], lambda x: (x[0] + x[1], [1 - x[0] * x[1]], []))"
    )
    (tmp_path / "t").write_text("Method,x1,x2,f\nA,1.000,1.100,2.100\nB,0.900,0.950,1.850")
    assert verdicts(command, tmp_path / "t", "--problem", f"{tmp_path}/own.py:P") == ["ok", "fails"]
