"""Rivals that the papers quote. nbval checks their verdicts at full scale, on the archive."""

from dataclasses import replace

import pytest

from cpso_study.notebook import RivalStudy, Study, published, rivals
from cpso_study.papers.rivals import RIVALS


@pytest.fixture
def study_of(monkeypatch, tmp_path):
    """Studies of three runs on a tiny budget, which passes for the paper's and the rival's."""
    small = replace(RIVALS["toscano-coello"], problems=("g04", "g09"), max_evals=400)
    monkeypatch.setitem(RIVALS, "toscano-coello", small)

    def make(name, problems="g04,g09", max_evals=400, variants=True):
        study = Study(name, problems, "0-2", max_evals, tmp_path, variants, workers=1)
        algorithms = study.paper.algorithms[:1]
        study.paper = replace(study.paper, algorithms=algorithms, closest={}, runs=3, max_evals=400)
        study.run()
        return study

    return make


@pytest.mark.parametrize("scale", [{"variants": False}, {"max_evals": 500}, {"problems": "g06"}])
def test_a_quick_or_other_run_leaves_the_rival_out(study_of, scale, tmp_path):
    rival = RivalStudy(study_of("munoz2005", **scale), "toscano-coello")
    assert rival.runs.empty and rival.cells.empty and not list(tmp_path.rglob("rival-*"))
    assert "No table" in rivals.verdict(rival).data and rivals.finding(rival, "It") == ""


def test_some_of_its_problems_give_figures_but_no_verdict(study_of):
    rival = RivalStudy(study_of("munoz2005", "g09"), "toscano-coello")
    assert set(rival.cells.problem) == {"g09"} and "No table" in rivals.verdict(rival).data


def test_two_notebooks_share_its_runs_and_each_gives_a_verdict_with_a_control(study_of, capsys):
    for name, control, computed in [("munoz2005", "peso", 6), ("mezura2009", "ipso", 0)]:
        rival = RivalStudy(study := study_of(name), "toscano-coello")
        assert f"loaded {6 - computed} runs and computed {computed}." in capsys.readouterr().out
        assert "toscano" not in (study.out / "results" / f"{name}.csv").read_text()
        assert f"<td>{control}, 0." in rivals.verdict(rival).data
        assert rivals.finding(rival, "It").startswith(
            f"It gets the verdict “{rival.scores.effect('toscano-coello').verdict}”"
        )


def test_exactly_the_tagged_aessr_cells_differ_from_their_source():
    quoted = published.load("cagnina2007").query("algorithm == 'aessr'")
    source = published.load("runarsson2006").query("table == 'IV'").dropna(subset="value")
    pairs = quoted.merge(source, on=["problem", "statistic"], suffixes=("", "_source"))
    differs = pairs.value != pairs.value_source
    assert set(pairs.problem[differs]) == {"g03"}
    assert differs.equals(pairs.note.str.contains("misquoted: "))
