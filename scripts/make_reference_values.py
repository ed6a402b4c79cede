"""Write tests/data/pygmo_cec2006.json, the oracle of the problem tests. Needs pygmo."""

import json
from pathlib import Path

import numpy as np
import pygmo

rng = np.random.default_rng(2006)
problems = {}
for number in range(1, 25):
    definition = pygmo.cec2006(number)
    problem = pygmo.problem(definition)
    lower, upper = problem.get_bounds()
    points = [definition.best_known(), *rng.uniform(lower, upper, (12, len(lower)))]
    values = np.array([problem.fitness(point) for point in points])
    f, h, g = np.split(values, [1, 1 + problem.get_nec()], axis=1)
    columns = {"lower": lower, "upper": upper, "x": np.array(points), "f": f[:, 0], "g": g, "h": h}
    problems[f"g{number:02}"] = {name: column.tolist() for name, column in columns.items()}

credit = (
    f"Computed with cec2006 of pygmo {pygmo.__version__} (the pagmo development team), which "
    "follows the code of the CEC 2006 organisers. The first point of each is its best known."
)
path = Path(__file__).parents[1] / "tests" / "data" / "pygmo_cec2006.json"
path.write_text(json.dumps({"credit": credit, "problems": problems}) + "\n")
