"""`--set`, the keywords of a user's function, and runs that end at their first success."""

import json

import numpy as np
import pytest

import cpso_lite
from cpso_lite.errors import InputError
from cpso_study.experiment import store
from cpso_study.experiment.audit.verification import verify
from cpso_study.experiment.batch import Batch
from cpso_study.experiment.collection import Collection
from cpso_study.experiment.combinations import combinations, label
from cpso_tools.user_code.batch import OwnBatch
from cpso_tools.user_code.solver import Solver

BEST = cpso_lite.get_problem("g08").best_x.tolist()


def test_values_are_literals_or_else_text():
    assert combinations(None) == combinations([]) == [{}]
    assert combinations(["a=1, 2.5", "b=clip,None"]) == [
        {"a": a, "b": b} for a in (1, 2.5) for b in ("clip", None)
    ]
    found = [each["a"] for each in combinations("a=(1,2),[3,'x,y'],'1',rand/1,1-3,1#2,it's,1,1")]
    assert found == [(1, 2), [3, "x,y"], "1", "rand/1", "1-3", "1#2", "it's", 1]
    assert combinations({"a": range(2), "b": "x"}) == [{"a": 0, "b": "x"}, {"a": 1, "b": "x"}]
    assert label({"a": "1", "b": "clip", "c": 1, "d": abs}) == "a='1', b=clip, c=1, d=abs"


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ("size", "given as NAME=V1,V2"),
        ("a=1,", "empty value"),
        ("a=1,b=2", "a second ="),
        ("a=(1,2", "unmatched"),
        (["a=1", "a=2"], "set twice"),
        ("pop-size=1", "cannot be the name"),
        ({"a": range(40), "b": range(40)}, "1,600 combinations"),
    ],
)
def test_bad_settings_are_refused(given, cause):
    with pytest.raises(InputError, match=cause):
        combinations(given)


def test_a_repeated_value_is_run_once_with_a_notice():
    runs = cpso_lite.compare(
        "ipso", "g08", 0, 200, rivals="none", workers=1, settings="k=0.6,0.7,0.60"
    )
    notices = [each for each in runs.attrs["notices"] if "more than once" in each]
    assert len(runs) == 2 and notices == ["k=0.6 is given more than once, and is run once."]


def stepper(problem, seed, point=(5.0, 5.0), elitist=True):
    problem.evaluate(point)


def test_keywords_are_passed_and_stored_as_they_were_given(tmp_path):
    solver = Solver.of(stepper)
    variants = [solver.with_keywords(each) for each in combinations("point=(1,4),[1,4],[2,4.5]")]
    plan = [(str(i), OwnBatch.of("s", each, "g08", [0], 10)) for i, each in enumerate(variants)]
    runs = Collection("c", tmp_path, 1).gather(plan)
    assert [x.tolist() for x in runs.x] == [[1, 4], [1, 4], [2, 4.5]]
    assert [json.loads(text)["keywords"]["point"] for text in runs.settings] == [
        {"python": "(1, 4)"},
        [1, 4],
        [2, 4.5],
    ]
    assert [solver.as_stored(text).settings for text in runs.settings] == [
        each.settings for each in variants
    ]
    assert "keywords" not in solver.settings


def test_keywords_are_checked_before_any_work():
    with pytest.raises(InputError, match="unknown keyword 'pont'; did you mean 'point'"):
        Solver.of(stepper).with_keywords({"pont": 1})
    with pytest.raises(InputError, match="write True or False"):
        Solver.of(stepper).with_keywords({"elitist": "false"})
    with pytest.raises(InputError, match="also needs size"):
        OwnBatch.of("s", Solver.of(lambda problem, seed, size: None), "g08", [0], 10)


@pytest.mark.parametrize("algorithm", ["zielinski-pso", "scipy-de", "hybrid-pso"])
def test_a_stopped_run_is_the_full_run_up_to_its_success(algorithm):
    full = cpso_lite.run(algorithm, "g08", "0-5", 3000)
    cut = cpso_lite.run(algorithm, "g08", "0-5", 3000, until_success=True)
    assert full.success_evals.notna().any()
    for whole, part in zip(full.to_dict("records"), cut.to_dict("records"), strict=True):
        if np.isnan(whole["success_evals"]):
            assert not store.differences(whole, part)
            continue
        assert part["evals"] == part["success_evals"] == whole["success_evals"]
        assert part["f"] == cpso_lite.get_problem("g08").evaluate(part["x"])[0][0] < -0.09572
        earlier = [entry for entry in whole["trace"] if entry[0] < part["evals"]]
        assert part["trace"] == [*earlier, [part["evals"], part["f"]]]


def test_stopped_runs_save_the_time_and_never_stand_in_for_full_ones(tmp_path):
    def solve(problem, seed, at):
        for step in range(2000):
            problem.evaluate(BEST if step == at else [5.0, 5.0])
        raise AssertionError("it was not stopped")

    own = OwnBatch.of("solve", Solver.of(solve).with_keywords({"at": 199}), "g08", [0], 10**9)
    ours = Batch.plan("peso", "g08", [0, 1], 10**9)
    plan = [(batch.algorithm, batch.until_success()) for batch in (own, ours)]
    runs = Collection("c", tmp_path, 1).gather(plan)
    assert runs.evals[0] == 200 and json.loads(runs.notes[0]).keys() <= {"loaded"}
    assert list(runs.evals) == list(runs.success_evals)
    report = verify(tmp_path, 0, everything=True, solvers=[own.solver])
    assert not report.faults and "all 3 runs are bit-identical" in report.lines[-1]
    file = tmp_path / "results" / "c.csv"
    file.write_text(file.read_text().replace(',""until_success"":true', ""))
    assert "peso spends its whole budget" in str(verify(file, 0).faults)
    assert ours.until_success().identity != ours.identity
    final = Batch.plan("cpso-shake", "g08", [0], 1000, reported="final-best")
    assert final.until_success() == final
