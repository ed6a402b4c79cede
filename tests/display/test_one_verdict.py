"""The terminal, the page and the README give one verdict, and a small run gives none."""

import json
import re

import nbformat
import pandas as pd
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output
from page_statements import of_variants, unsupported

from cpso_lite.errors import InputError
from cpso_study.display import layouts, plots, scoreboard, summary, tables, verdict_text
from cpso_study.papers import PAPERS, REPLICATED
from cpso_study.paths import NOTEBOOKS, ROOT
from cpso_study.replication import record
from cpso_study.replication.study import Study


@pytest.mark.parametrize("name", [name for name in REPLICATED if not PAPERS[name].reconstruction])
def test_the_notebook_the_terminal_and_the_readme_agree(name):
    own, column = next(iter(record.archived(name).columns.items()))
    opening, first, *rest = nbformat.read(NOTEBOOKS / f"{name}.ipynb", as_version=4).cells
    (row,) = (line for line in scoreboard.scoreboard().splitlines() if name in line)
    findings, effect = first.outputs[0], column.best_fitting
    assert findings.metadata.cpso_lite.outcome.startswith(f"{own} is {effect.verdict};")
    assert re.search(r"<b>(.*?)</b>", findings.data["text/html"])[1] == effect.verdict
    assert f"| {effect.verdict}" in row and str(effect) in row
    assert str(effect) in findings.data["text/html"]
    assert effect.verdict in " ".join(opening.source.split("In the full run")[1].split())
    assert any("summary.check_record(study)" in cell.source for cell in rest)


@pytest.fixture(scope="module")
def small():
    study = Study("zielinski2006", "g04,g07,g21", variants=False)
    study.run_interpretations()
    return study


def test_some_problems_give_no_verdict_beside_the_archives(small):
    found, full = record.of(small), record.archived("zielinski2006").columns["zielinski-pso"]
    outcome, agreement, archived = verdict_text.for_terminal(small, found)
    assert outcome == "no verdict: only 3 of the paper's 24 problems ran (g04, g07, g21)"
    assert re.search(": significant difference on g07.*no significant difference on g04", agreement)
    assert archived.startswith(verdict_text.FROM_ARCHIVE) and str(full.best_fitting) in archived
    own, quoted = verdict_text.for_page(small, found).split(verdict_text.FROM_ARCHIVE)
    assert "replicated" not in own and f"<b>{full.best_fitting.verdict}</b>" in quoted
    assert "comparison" not in small.provenance() and "scipy-de" not in small.scores.samples


@pytest.mark.parametrize(("seeds", "budget"), [("0-9", None), (None, 5000)])
def test_fewer_runs_or_another_budget_give_none_either(seeds, budget):
    assert Study("zielinski2006").is_whole
    assert not Study("zielinski2006", seeds=seeds, max_evals=budget).is_whole


def test_a_figure_of_some_runs_says_how_many(small):
    runs = small.runs.query("variant == 'zielinski-pso'")
    solved = runs.groupby("problem").success.sum()
    g04, g07, _ = re.findall(
        "<tr><td>(.*)</tr>", layouts.table(small, "V", "problem", "statistic").data
    )
    assert solved.g04 == 25 and " runs]" not in g04 and f"[{solved.g07} run" in g07


def test_a_tables_key_explains_the_marks_that_it_uses_and_no_others(small):
    def key(*arguments):
        return re.search('class="key">(.*?)</p><table>', layouts.table(small, *arguments).data)[1]

    successes, errors = key("V", "problem", "statistic"), key("IV", "statistic", "problem")
    assert "[n runs]" in successes and "violates" not in successes
    assert "[n runs]" not in errors and "violates" in errors


def test_a_stored_label_is_shown_as_best_fitting_but_a_users_name_stays():
    names = ["peso (closest), no M", "mine (closest)"]
    html = tables.table(pd.DataFrame({"peso (closest)": names})).data
    assert html.count("peso (best-fitting)") == 2 and "mine (closest)" in html
    assert plots.line(names[0])["label"] == "peso (best-fitting), no M"


def test_a_reconstruction_gets_no_verdict_on_its_experiments(tmp_path):
    study = Study("tang2016", "truss", "0-4", out=tmp_path, variants=False)
    study.runs = study.published.assign(variant="")
    study.claim_by_interpretation("5", "It leads.", ["truss"])(lambda runs: (False, "Second."))
    study.claim("It converges.", [])(lambda: (False, "It drifts."))
    assert [claim.verdict for claim in study.claims] == ["no verdict", "does not hold"]
    assert sum(record.of(study).claims.values()) == 1


def test_an_outdated_record_fails_its_notebook(monkeypatch, tmp_path):
    stored, study = record.archived("zielinski2006"), Study("zielinski2006")
    monkeypatch.setattr(record, "of", lambda _: stored)
    monkeypatch.setattr(record, "VERDICTS", tmp_path)
    record.save(stored, path := tmp_path / "zielinski2006.json")
    summary.check_record(study)
    entry = json.loads(path.read_text())
    entry["columns"]["zielinski-pso"]["best_fitting"]["high"] += 0.001
    path.write_text(json.dumps(entry))
    with pytest.raises(AssertionError, match="zielinski-pso best_fitting high is"):
        summary.check_record(study)
    path.write_text(json.dumps(entry | {"format": record.FORMAT + 1}))
    with pytest.raises(InputError, match="later cpso-lite"):
        summary.check_record(study)


@pytest.mark.parametrize(
    ("text", "output"),
    [
        ("Both swarms are a little further than chance allows.", ""),
        ("", "IPSO is ahead on 0 of 0 problems."),
        ("", "<td>ipso</td><td><b>replicated</b></td>"),
        ("These are the problems that differ.", "<p>Nothing to show with these parameters.</p>"),
        ("", "against global best as it fits the tables"),
    ],
)
def test_the_reader_of_pages_finds_each_kind_of_fault(text, output):
    shown = new_code_cell(outputs=[new_output("display_data", {"text/html": output})])
    page = new_notebook(cells=[new_markdown_cell(text), shown])
    assert len(unsupported(page) + of_variants(page)) == 1


def test_no_column_passes_the_strict_test_as_the_docs_say():
    columns = [column for name in REPLICATED for column in record.archived(name).columns.values()]
    assert "No column passes" in (ROOT / "docs" / "verdicts.md").read_text("utf-8")
    assert all(column.misfit > column.limit for column in columns)
