"""The facts about single problems: the formulations that share a name, and their optima."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from cpso_lite.problems import PROBLEMS, classic
from cpso_lite.problems.problem import Array, Formulas, Problem, Values
from cpso_study.replication.published_cells import MAXIMISED as MAXIMISED
from cpso_tools.tables.problem_names import id_of

UNSETTLED = {
    "g20": "no feasible point of g20 is known",
    "g22": "the best known value of g22 can be beaten",
}
# What each g of a design limits, for the size of a violation; None where that is a variable.
LIMITS: dict[str, list[float | None]] = {
    "spring": [1] * 4,
    "truss": [2] * 3,
    "pressure-vessel": [None, None, 1_296_000, 240],
    "welded-beam": [13_600, 30_000, None, 5, 0.125, 0.25, 6000],
    "speed-reducer": [1] * 11,
    "cantilever": [1],
}


@dataclass(frozen=True)
class Formulation:
    problem: Problem
    about: str = ""  # how it differs from the others of its name
    stricter: bool = False  # whatever fits it fits the usual one too

    def __str__(self) -> str:
        optimum = "" if self.problem.best_f is None else f" (optimum {self.problem.best_f:.8g})"
        return f"{self.problem.name} {self.about}{optimum}"


def _like(
    name: str,
    about: str,
    best_x: Sequence[float],
    formulas: Formulas | None = None,
    **bounds: Array,
) -> Formulation:
    usual = PROBLEMS[name]
    formulas = formulas or usual.formulas
    parts = {"lower": usual.lower, "upper": usual.upper, "steps": usual.steps} | bounds
    best_f = float(formulas(np.array(best_x, dtype=float)[:, None])[0][0])
    return Formulation(
        Problem(name, formulas=formulas, best_f=best_f, best_x=best_x, **parts), about
    )


def _g17_as_reported(x: Array) -> Values:
    _, g, h = PROBLEMS["g17"].formulas(x)
    return (30.0 + (x[0] >= 300)) * x[0] + (28.0 + (x[1] >= 100) + (x[1] >= 200)) * x[1], g, h


def _older_beam(x: Array) -> Values:
    """Ragsdell and Phillips's: half the weld's polar moment, and sqrt(E G) for E in buckling."""
    h, length, t, b = x
    cost, g, _ = classic.beam(x)
    radius = np.sqrt(length**2 + (h + t) ** 2) / 2
    direct = 6000 / (2**0.5 * h * length)
    torsion = direct * (14 + length / 2) * radius / (length**2 / 12 + (h + t) ** 2 / 4)
    shear = np.sqrt(direct**2 + direct * torsion * length / radius + torsion**2)
    return cost, [shear - 13_600, *g[1:6], 6000 - (6000 - g[6]) * (12 / 30) ** 0.5], []


def _best_x(name: str) -> list[float]:
    return np.asarray(PROBLEMS[name].best_x).tolist()


_COUNTS = np.array([classic.PLATE, classic.PLATE, 1, 1])
_LONGER = np.array([99, 99, 200, 240])
# fmt: off
_RIVALS = [
    _like("pressure-vessel", "with thicknesses counted in steps of 0.0625",
          (_best_x("pressure-vessel") / _COUNTS).tolist(),
          lambda x: classic.vessel(x * _COUNTS[:, None]), lower=np.array([1, 1, 10, 10]),
          upper=np.array([99, 99, 200, 200]), steps=np.array([1, 1, 0, 0])),
    _like("welded-beam", "with l^2/4 for l^2/12 in J",
          [0.20572963978607947, 3.2531200407441236, 9.036623910357633, 0.20572963978607947],
          partial(classic.beam, polar=4)),
    _like("welded-beam", "of CEC 2020, with l^2/4 in J and 30 for 36 in the buckling load",
          [0.19883230722432893, 3.337365298646101, 9.19202432248105, 0.19883230722432893],
          partial(classic.beam, polar=4, buckling=30)),
    replace(
        _like("welded-beam", "in its older form, with half of J and sqrt(E G) in the buckling load",
              [0.24436897580173436, 6.217519715174409, 8.291471390486555, 0.24436897580173436],
              _older_beam),
        stricter=True,
    ),
    _like("speed-reducer", "of CEC 2020, with 7.477 in f and 16.91e6 in g5",
          [3.5, 0.7, 17, 7.3, 7.715319911478246, 3.3505409491058917, 5.286654464980222],
          partial(classic.reducer, shafts=7.477, torque=16.91e6)),
    _like("gear-train", "with the ratio x2 x3 / (x1 x4)", [43, 16, 19, 49],
          lambda x: classic.gears(x[[1, 2, 0, 3]])),
    _like("cantilever", "with 0.6224 for 0.0624 in f", _best_x("cantilever"),
          partial(classic.sections, density=0.6224)),
    _like("g17", "with f as the CEC 2006 report states it",
          [201.78446249355, *_best_x("g17")[1:]], _g17_as_reported),
]
_LONG_VESSELS = [
    _like("pressure-vessel", "with L up to 240",
          [0.75, 0.375, 38.860103626943, 221.36547135600821], upper=_LONGER),
    _like("pressure-vessel-continuous", "with L up to 240",
          [0.7275909293536158, 0.35964857336961115, 37.699011883607035, 240], upper=_LONGER),
]
_CONTINUOUS_GEARS = _like("gear-train", "of CEC 2020, whose best known needs fractions of teeth",
                          [12, 12, 24, 6 * 6.931], steps=np.zeros(4))
# fmt: on


def formulations(name: str) -> list[Formulation]:
    """What goes by one of our ids, the usual formulation first."""
    rivals = [rival for rival in _RIVALS if rival.problem.name == name]
    return [Formulation(PROBLEMS[name], "as usually stated"), *rivals]


def family(problem: Problem | str) -> list[Formulation]:
    """What goes by a problem's name in prose, where "the vessel" may be either of ours."""
    name = problem if isinstance(problem, str) else problem.name
    if name.startswith("pressure-vessel") and name in PROBLEMS:
        vessels = formulations("pressure-vessel") + formulations("pressure-vessel-continuous")
        return vessels + _LONG_VESSELS
    return formulations(name) if name in PROBLEMS else []


def meant_by(text: str, problems: Sequence[Problem] = ()) -> list[Formulation]:
    """What a problem's name may mean: one of the user's `problems`, or formulations of ours."""
    for problem in problems:
        if problem.name.lower() == text.lower():
            return [Formulation(problem)]
    name = id_of(text)
    if not name:
        return []
    if name == text.lower():
        return formulations(name)
    found = family(name)
    if name.startswith("pressure-vessel"):
        found = _vessels_meant_by(text, found)
    if re.search(r"(?i)\brc ?31\b", text):
        found.append(_CONTINUOUS_GEARS)
    older = [formulation for formulation in found if formulation.stricter]
    if older and re.search(r"(?i)\bolder\b", text):
        return older
    return found


def _vessels_meant_by(text: str, vessels: list[Formulation]) -> list[Formulation]:
    """The text may say whether the thicknesses are continuous or discrete."""
    if re.search("(?i)continuous", text):
        return [vessel for vessel in vessels if not vessel.problem.stepped.size]
    if re.search("(?i)discrete|stepped|integer", text):
        return [vessel for vessel in vessels if vessel.problem.stepped.size]
    return vessels
