"""The mutation study of the regression checks: `mutate.py [--measure] [NOTEBOOK ...]`.

Each check must fail without each mechanism that has an effect, and pass on ten other seed sets
and without AVX.
With --measure it prints what the short rows of cpso_study/papers/ should expect.
"""

import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from inspect import getsource

import numpy as np
import pandas as pd

from cpso_lite import run
from cpso_lite.problems.problem import Array
from cpso_study.display.tables import where
from cpso_study.experiment.measures import contrast
from cpso_study.papers import PAPERS
from cpso_study.papers.checks import SEEDS, Check, Mutation
from cpso_study.replication.regression_check import expected, fresh_values
from cpso_study.replication.scores import archived
from cpso_study.replication.study import Study

OTHER_SETS = range(3_000, 13_000, 1_000)  # the first seed of each
MEASURED_SETS = range(20_000, 24_000, 1_000)
EFFECT_PROBLEMS = ("g05", "g07", "g10", "g13")
STANDARD_ERRORS = 4.5
MUTATED = [name for name, paper in PAPERS.items() if paper.mutations]
EDITED = [mutation.module for paper in PAPERS.values() for mutation in paper.mutations.values()]
MODULES = [*dict.fromkeys(["swarm", "relaxation", *EDITED])]  # in the order of their imports


@contextmanager
def mutated(mutation: Mutation) -> Iterator[None]:
    """Run the edited source in place of the module, in this process only."""
    modules = {name: import_module(f"cpso_lite.algorithms.{name}") for name in MODULES}
    sources = {name: getsource(module) for name, module in modules.items()}
    if mutation.old not in sources[mutation.module]:
        sys.exit(f"{mutation.module}.py no longer has {mutation.old!r}: update MUTATIONS")

    def load(texts: dict[str, str]) -> None:
        for name, text in texts.items():
            exec(text, vars(modules[name]))

    load(sources | {mutation.module: sources[mutation.module].replace(mutation.old, mutation.new)})
    try:
        yield
    finally:
        load(sources)


def misses(study: Study, check: Check, first_seeds: range = SEEDS[:1]) -> Array:
    """By how many tolerances each seed set is off. Above 1 the check fails."""
    means = fresh_values(study, [check], first_seeds)[0].mean(axis=1)
    return np.nan_to_num(abs(means - expected(study, check)) / check.tolerance, nan=np.inf)


def is_caught_or_idle(study: Study, mechanism: str, mutation: Mutation) -> bool:
    """Prints the first row that fails, trying the short ones first."""
    checks = sorted(study.paper.checks, key=lambda check: not check.max_evals)
    with mutated(mutation):
        for check in checks:
            miss = misses(study, check)[0]
            if miss > 1:
                print(f"| {mechanism} | {check.label} | {miss:.1f} |", flush=True)
                return True
    changed = effects(study, mutation)
    outcome = f"NOT CAUGHT, with an effect on {where(changed)}" if changed.any() else "No effect"
    print(f"| {mechanism} | {outcome} | |", flush=True)
    return not changed.any()


def effects(study: Study, mutation: Mutation) -> pd.Series:
    """On which problems the paper's own experiment would show the edit, for its proposal."""
    name = study.paper.algorithms[0]
    whole = archived(study.paper).query("variant == @name and problem in @EFFECT_PROBLEMS")
    with mutated(mutation):
        edited = [run(name, p, study.seeds).assign(variant="edited") for p in EFFECT_PROBLEMS]
    return contrast(pd.concat([whole, *edited]), "edited", name) != "level"


def worst_miss(study: Study, first_seeds: range = SEEDS[:1]) -> float:
    return max(misses(study, check, first_seeds).max() for check in study.paper.checks)


def without_avx(name: str) -> float:
    """In a process whose NumPy and C library take their plainest paths, which round otherwise."""
    extensions = np.show_config(mode="dicts")["SIMD Extensions"].get("found", [])
    plain = {
        "NPY_DISABLE_CPU_FEATURES": " ".join(extensions),
        "GLIBC_TUNABLES": "glibc.cpu.hwcaps=-AVX,-AVX2,-FMA,-AVX512F",
    }
    command = [sys.executable, __file__, "--plain", name]
    return float(subprocess.check_output(command, env=os.environ | plain))


def holds(study: Study) -> bool:
    name = study.paper.name
    print(f"\n| {name}, without | Fails on | Off by, in tolerances |\n|---|---|---|")
    caught = [is_caught_or_idle(study, *entry) for entry in study.paper.mutations.items()]
    others = worst_miss(study, OTHER_SETS)
    plain = without_avx(name)
    print(
        f"\nUnedited, at worst: {others:.2f} on other seeds, {plain:.2f} without AVX.", flush=True
    )
    return all(caught) and max(others, plain) <= 1


def measure(study: Study) -> None:
    """The tolerance allows for the error of both means: the fresh one and the measured one."""
    for check in study.paper.checks:
        if check.max_evals:
            (values,) = fresh_values(study, [check], MEASURED_SETS)
            error = values.std(ddof=1) * np.sqrt(1 / check.runs + 1 / values.size)
            mean = values.mean()
            tolerance = STANDARD_ERRORS * error
            print(f"{check.label}, {check.column}: {mean:.3f} ± {tolerance:.3f}")


if __name__ == "__main__":
    names = [argument for argument in sys.argv[1:] if not argument.startswith("--")] or MUTATED
    if unknown := set(names) - set(MUTATED):
        sys.exit(f"Error: no mutations for {', '.join(unknown)}; choose from {', '.join(MUTATED)}")
    studies = [Study(name, workers=1) for name in names]  # one process, as mutations live in it
    if "--plain" in sys.argv:
        print(max(map(worst_miss, studies)))
    elif "--measure" in sys.argv:
        for study in studies:
            measure(study)
    elif failed := [study.paper.name for study in studies if not holds(study)]:
        sys.exit(f"The regression check is too lax or too strict in: {', '.join(failed)}")
