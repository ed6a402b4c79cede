import pytest

from cpso_lite.algorithms import ALGORITHMS
from cpso_study.experiment.parameters import format_seeds, parse_budget, parse_problems, parse_seeds
from cpso_study.papers import PAPERS


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("g06", ["g06"]),
        ("G6, g8", ["g06", "g08"]),
        (7, ["g07"]),
        (["g06", 8, "g6"], ["g06", "g08"]),
        ("g1-g3 Spring", ["g01", "g02", "g03", "spring"]),
    ],
)
def test_problems(typed, meant):
    assert parse_problems(typed) == meant


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        (7, [7]),
        (0, [0]),
        ("0-4", [0, 1, 2, 3, 4]),
        ("1,5,9", [1, 5, 9]),
        ([3, "0-1", 3], [3, 0, 1]),
    ],
)
def test_seeds(typed, meant):
    assert parse_seeds(typed) == meant
    assert parse_seeds(format_seeds(meant)) == sorted(meant)


@pytest.mark.parametrize("typed", [50000, "50000", "50_000", "5e4", 5e4])
def test_budget(typed):
    assert parse_budget(typed) == 50_000


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["zelinski"], "did you mean 'zielinski2006'"),
        (["--problems", "g25"], "did you mean 'g24'"),
        (["--problems", "g99"], "the numbered ones are g01 to g24"),
        (["--problems", "sprng"], "did you mean 'spring'"),
        (["--problems", ""], "empty"),
        (["--seeds", ""], "empty"),
        (["--seeds", "4-0"], "reversed"),
        (["--seeds", "-1"], "negative"),
        (["--seeds", "1.5"], "whole numbers"),
        (["--seeds", "0-99999999999"], "limit is 10,000"),
        (["--max-evals", "49"], "below one swarm"),
        (["--max-evals", "1e99"], "above the limit"),
        (["--max-evals", "nan"], "whole number"),
        (["--workers", "0"], "whole number of 1 or more"),
        (["--seed", "1"], "--seeds"),
    ],
)
def test_bad_input_gets_one_line_before_any_work(command, tmp_path, arguments, cause):
    code, output = command("run", "--out", tmp_path / "out", *arguments)
    assert code == 2 and cause in output and output.count("\n") == 1
    assert not (tmp_path / "out").exists()


def test_list_names_everything(command):
    code, output = command("list")
    assert code == 0 and {*ALGORITHMS, *PAPERS, "g24", "truss"} <= set(output.split())
