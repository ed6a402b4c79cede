"""nbval runs the primer itself. Here are its parameters, its animation and its table."""

import base64
import re

import nbformat
import numpy as np
import pytest
from PIL import Image

from cpso_lite import get_problem
from cpso_lite.errors import InputError
from cpso_study.display.drawings import animation, primer
from cpso_study.paths import NOTEBOOKS, ROOT


def embedded(html):
    return base64.b64decode(re.search('data:image/gif;base64,(.*?)"', html)[1])


def test_the_readmes_animation_is_that_of_the_executed_notebook():
    cells = nbformat.read(NOTEBOOKS / "primer.ipynb", as_version=4).cells
    code = [cell for cell in cells if cell.cell_type == "code"]
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    (film,) = (cell.outputs[0].data["text/html"] for cell in code if "primer.film" in cell.source)
    assert embedded(film) == (ROOT / "figures" / "primer-swarm.gif").read_bytes()


def test_the_animation_moves_and_is_saved_in_the_output_folder(tmp_path):
    start, end = np.array([[[0.5, 1.0]], [[2.5, 1.0]]])
    shown = primer.film(get_problem("g24"), [(start, start), (end, start)], tmp_path)
    saved = tmp_path / "figures" / "primer-swarm.gif"
    assert embedded(shown.data) == saved.read_bytes()
    with Image.open(saved) as gif:
        assert gif.n_frames == animation.FRAMES + 1


@pytest.mark.parametrize(
    ("seed", "out", "cause"),
    [("0-4", None, "one number"), (-1, None, "negative"), (0, ROOT, "own files")],
)
def test_bad_parameters_are_refused(seed, out, cause):
    with pytest.raises(InputError, match=cause):
        primer.checked(seed, out)


def test_the_table_counts_constraints_and_feasible_points():
    g05, g24 = re.findall("<tr><td>(.*)</td></tr>", primer.features(["g05", "g24"], 2000).data)
    assert g05.split("</td><td>") == ["g05", "4", "2", "3", "3", "0", "5126.497"]
    x1 = np.linspace(0, 3, 1000)  # the area under g24's two curves
    top = np.minimum(2 * (x1 * (x1 - 2)) ** 2 + 2, 4 * ((x1 - 1) * (x1 - 3)) ** 2)
    assert int(g24.split("</td><td>")[5]) / 2000 == pytest.approx(top.mean() / 4, abs=0.035)
