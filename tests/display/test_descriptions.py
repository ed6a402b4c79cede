"""Each figure has an alternative text that says what it shows."""

from types import SimpleNamespace

import nbformat
import pytest

from cpso_study.display import plots, scoreboard
from cpso_study.display.images import image
from cpso_study.paths import NOTEBOOKS
from cpso_study.replication import record
from cpso_study.runner.page import described_images


def test_the_figure_of_effect_sizes_is_described_by_its_results():
    effect = record.archived("munoz2005").columns["peso"].best_fitting
    assert f"peso {effect}, {effect.verdict}" in image(scoreboard.figure(), "a name").alt


def test_a_notebooks_description_replaces_the_labels(monkeypatch):
    shown, (figure, (panel,)) = [], plots.grid(1)
    panel.set_xlabel("evaluations")
    monkeypatch.setattr(plots, "display", shown.append)
    for description in ("", "The error falls."):
        plots.show(SimpleNamespace(out=None), figure, "mean-error", description)
    assert [each.alt for each in shown] == [
        "Figure of the mean error: evaluations",
        "The error falls.",
    ]


@pytest.mark.parametrize("path", sorted(NOTEBOOKS.glob("*.ipynb")), ids=lambda path: path.stem)
def test_no_committed_figure_is_described_by_a_word_or_a_path(path):
    cells = nbformat.read(path, as_version=nbformat.NO_CONVERT).cells
    outputs = [output for cell in cells for output in cell.get("outputs", [])]
    texts = [text for output in outputs for *_, text in described_images(output)]
    assert len(texts) == sum("image/png" in output.get("data", {}) for output in outputs)
    assert [text for text in texts if len(text.split()) < 4 or ".png" in text] == []
