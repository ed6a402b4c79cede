"""The search over interpretations, its records, and claims judged under those that fit."""

import json
from dataclasses import replace

import pytest

from cpso_lite import run
from cpso_lite.errors import InputError
from cpso_lite.runs import split
from cpso_study.papers import PAPERS, REPLICATED, interpretations
from cpso_study.papers.interpretations import Change, Searched, Space, searched
from cpso_study.replication import claims
from cpso_study.replication.search import MARGIN, basis, outdated, screen, search
from cpso_study.replication.study import Study, Variant
from cpso_study.replication.variants import screening

SPACES = {name: PAPERS[name].space for name in REPLICATED}
SEARCHED = [name for name, space in SPACES.items() if space.screens]
CHANGES = {name: Change({name: 1}, "", crossed=name in "abc") for name in "abcdef"}
SPACE = Space("made-up", ["x"], CHANGES, [{"x": "g01"}, {"x": "g02"}])


def searched_with(misfit):
    return search(SPACE, lambda readings, _: {r: misfit(set(r)) for r in readings})


def test_a_study_keeps_its_released_names():
    study = Study("munoz2005", "g06", variants=False)
    assert study.closest == study.best_fitting and study.printed is study.published_cells
    assert study.run_readings == study.run_interpretations
    assert study.claim_by_reading == study.claim_by_interpretation


def test_changes_that_help_only_together_are_found():
    def misfit(names):
        pair = 0.2 * len(names & {*"ab"}) if not names >= {*"ab"} else -0.6
        return 1.5 + pair - 0.3 * len(names & {*"de"}) + 0.5 * len(names & {*"cf"})

    found = searched_with(misfit)
    assert found.fitting == [tuple("abde")]
    assert found.stages[("c",)] == 1 and len(found.stages) < 2 ** len(CHANGES) / 3


def test_the_changes_are_crossed_on_an_earlier_winner_too():
    def score(entrants, _):
        return {each: 0.2 if {*each} == {*"aef"} else 1 + len(each) for each in entrants}

    assert search(SPACE, score).fitting == [()]
    assert search(replace(SPACE, start=("e", "f")), score).fitting == [tuple("aef")]


def test_the_default_stays_unless_it_is_clearly_beaten():
    found = searched_with(lambda names: 0.45 if names == {"a"} else 0.5 + len(names))
    assert found.fitting == [(), ("a",)]


def test_claims_are_judged_under_the_best_fitting_and_the_simplest_that_fit():
    fitting = [tuple(names) for names in ("abc", "abcd", "ab", "acd", "a")]
    assert Searched({(): 1}, fitting).judged == [tuple("abc"), ("a",), ("a", "b")]
    assert len(searched(replace(SPACES["cagnina2007"], most_judged=2)).judged) == 2


def test_a_change_replaces_another_of_the_same_setting():
    reading = SPACES["munoz2005"].reading(["clipped", "draws by particle", "random re-entry"])
    assert reading == ("draws by particle", "random re-entry")


@pytest.mark.parametrize("name", SEARCHED)
def test_the_record_is_of_todays_code_and_choices(name):
    found = searched(SPACES[name])
    assert outdated(PAPERS[name], found.basis) == [], f"run `make search ARGS={name}`"
    tried = {change for each in found.stages for change in each}
    assert tried == SPACES[name].changes.keys() - {*SPACES[name].rejected}


@pytest.mark.parametrize("name", SEARCHED)
def test_the_record_has_a_score_for_all_that_was_tried_and_they_decide_what_fits(name):
    found, last = searched(SPACES[name]), len(SPACES[name].screens)
    assert found.misfits.keys() == found.stages.keys()
    assert all(0 <= misfit <= 4 for misfit in found.misfits.values())
    finalists = {each: found.misfits[each] for each in found.stages if found.stages[each] == last}
    limit, rounding = min(finalists.values()) + MARGIN, 0.011
    assert all(finalists[each] < limit + rounding for each in found.fitting)
    assert all(finalists[each] > limit - rounding for each in finalists.keys() - {*found.fitting})
    assert not found.fitting[0] or finalists[found.fitting[0]] == min(finalists.values())


def test_a_record_is_outdated_by_whatever_decides_its_runs():
    paper = PAPERS["zielinski2006"]
    space, recorded = paper.space, basis(paper)
    changes = {**space.changes, "starting at rest": Change({"w": 0.5}, "", crossed=True)}
    assert outdated(paper, recorded) == []
    assert outdated(replace(paper, max_evals=1_000), recorded) == ["budget"]
    assert outdated(replace(paper, choices=replace(space, changes=changes)), recorded) == [
        "changes"
    ]
    reordered = replace(space, screens=space.screens[::-1])
    assert outdated(replace(paper, choices=reordered), recorded) == ["screens"]
    other_code = {**recorded["fingerprints"], "zielinski-pso g06": "0" * 12}
    assert outdated(paper, recorded | {"fingerprints": other_code}) == ["fingerprints"]
    preset = {"zielinski-pso": recorded["defaults"]["zielinski-pso"].replace(":50,", ":51,")}
    assert outdated(paper, recorded | {"defaults": preset}) == ["defaults"]
    assert outdated(paper, {}) == [*recorded]


def test_an_edit_with_an_equivalence_check_leaves_a_record_current():
    paper, release_2 = PAPERS["munoz2005"], "11d696da3343"  # which had no m_rate
    space = replace(paper.space, screens=[{"peso": "g01"}])
    recorded = basis(paper := replace(paper, choices=space))
    settings = recorded["defaults"]["peso"].replace(',"m_rate":1.0', "")
    earlier = recorded | {"fingerprints": {"peso g01": release_2}, "defaults": {"peso": settings}}
    assert earlier != recorded and outdated(paper, earlier) == []


def test_a_record_of_the_first_format_opens_and_one_of_a_later_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(interpretations, "SEARCHES", tmp_path)
    first = {"fitting": ["a + b"], "stages": {"as released": 2, "a + b": 2}}
    (tmp_path / "made-up.json").write_text(json.dumps(first))
    assert searched(SPACE) == Searched({(): 2, ("a", "b"): 2}, [("a", "b")])
    (tmp_path / "made-up.json").write_text(json.dumps(first | {"format": 3}))
    with pytest.raises(InputError, match="needs a later cpso-lite"):
        searched(SPACE)


def test_a_screen_prefers_the_interpretation_that_made_the_table(tmp_path):
    study = Study("zielinski2006", "g09", max_evals=5_000, out=tmp_path, workers=1)
    space = replace(study.paper.space, screens=[{"zielinski-pso": "g09"}])
    study.paper = replace(study.paper, choices=space)
    right, wrong = (), ("draws by coordinate",)
    runs = study.gather(screening(space, {right: 1, wrong: 1}))
    assert runs.seed.min() == 1000
    misfits = screen(study.paper, study.published_cells, runs)([right, wrong], 1)
    assert misfits[right] < 1 < misfits[wrong]


@pytest.mark.parametrize("space", SPACES.values(), ids=SPACES)
def test_every_change_changes_runs_and_leaves_them_independent(space):
    for name, change in space.changes.items():
        algorithm = (change.only or space.algorithms)[0]
        for problem in ("g11", "g05", "g06"):
            changed = run(algorithm, problem, "0-7", 1_500, **change.settings)
            if (changed.f != run(algorithm, problem, "0-7", 1_500).f).any():
                break
        else:
            assert name == "inequalities relaxed"  # 1e-4 matters only at the end of a long run
        assert run(algorithm, problem, 3, 1_500, **change.settings).f[0] == changed.f[3], name


def test_a_claim_depends_on_what_parts_the_most_alike_interpretations():
    yes, no = (True, "For."), (False, "Against.")
    assert claims.across({("a",): yes, ("b",): yes}) == ("holds", "For.")
    assert claims.across({("a",): no, ("b",): no}) == ("does not hold", "Against.")
    verdict, evidence = claims.across({("a", "b"): yes, ("c", "d"): no, ("a", "b", "e"): no})
    assert verdict == "depends on “e”" and "1 of 3" in evidence and evidence.endswith("Against.")


def test_a_test_sees_one_interpretation_at_a_time(tmp_path):
    study = Study("tang2016", "truss", "0-4", 300, tmp_path, workers=1)
    study.paper = replace(study.paper, reconstruction=False)  # or its claims get no verdict
    study.run_interpretations([Variant("saspso, small", "saspso", {"swarm_size": 20})])
    seen = []

    @study.claim_by_interpretation("1", "It keeps moving.", needs=[])
    def _(runs):
        seen.append(set(runs.variant))
        stopped = runs.settings.str.contains('"velocity_at_bound":"zero"')
        assert stopped.sum() in (0, 10)  # the swarm and its ablation
        return not stopped.any(), ""

    assert seen == [{*study.paper.algorithms, "saspso, small"}] * len(study.fitting)
    assert study.claims[0].verdict == "depends on “stopped at a bound”"


@pytest.mark.parametrize("algorithm", ["cpso-shake", "saspso", "tvpso"])
def test_the_final_best_is_never_better_than_the_best_ever(algorithm, command, tmp_path):
    ever, final = (
        run(algorithm, "g11", "0-19", 2_000, reported=which)
        for which in ("best-ever", "final-best")
    )
    assert (final.violation >= ever.violation).all() and (final.f != ever.f).any()
    assert (final.f >= ever.f)[final.feasible].all() and (final.evals == ever.evals).all()
    study = Study("tang2016", "g11", "0-4", 2_000, tmp_path, workers=1)
    study.gather([Variant("final", algorithm, {"reported": "final-best"})])
    assert command("verify", tmp_path)[0] == 0


def test_small_swarms_run_in_larger_batches():
    assert [len(batch) for batch in split(range(200), coordinates=10 * 10)] == [200]
    assert [len(batch) for batch in split(range(200), coordinates=10 * 100)] == [50] * 4
