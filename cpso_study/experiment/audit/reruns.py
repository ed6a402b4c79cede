"""Computing stored runs again, and telling another processor's rounding from a wrong number."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import chain
from math import isclose
from typing import Any, Protocol

import numpy as np
import pandas as pd
from tqdm import tqdm

from cpso_lite.problems import get_problem
from cpso_study.experiment import store, versions
from cpso_study.experiment.audit.each_run import name_of
from cpso_study.experiment.batch import IDENTITY, Batch
from cpso_study.experiment.ordering import ALPHA, rank_test
from cpso_study.experiment.parameters import format_seeds
from cpso_study.experiment.workers import PROGRESS_BAR, compute

SAMPLE_GROUPS = 6
SAMPLE_SEEDS = 10
SAMPLE_COST = 20e6  # `Batch.cost` of the whole sample: about 20 seconds of one core
ROUNDING = 1e-9  # relative; a value that differs by less comes from the same point

Groups = dict[Batch, pd.DataFrame]


class Solver(Protocol):
    """What the audit asks of a user's solver."""

    @property
    def digest(self) -> str: ...

    def as_stored(self, settings: str) -> "Solver | None": ...

    def changed_files(self, notes: Mapping[str, Any]) -> list[str]: ...

    def batch_like(self, stored: Batch) -> Batch: ...


@dataclass
class Reruns:
    count: int = 0
    identical: int = 0
    faults: list[str] = field(default_factory=list)
    diverged: list[str] = field(default_factory=list)
    undecided: list[pd.DataFrame] = field(default_factory=list)  # each group's diverged runs
    repeated: Counter[object] = field(default_factory=Counter)  # by group, and by algorithm
    not_repeated: Counter[object] = field(default_factory=Counter)
    rounded: set[str] = field(default_factory=set)  # problems whose reruns show other rounding


def groups_of(runs: pd.DataFrame, solvers: Mapping[str, Solver]) -> Groups:
    """`solvers` are the user's, by the text of their settings."""
    groups: Groups = {}
    for identity, part in runs.drop_duplicates([*IDENTITY, "seed"]).groupby(IDENTITY):
        batch = Batch(**dict(zip(IDENTITY, identity, strict=True)), seeds=tuple(part.seed))
        if solver := solvers.get(batch.settings):
            batch = solver.batch_like(batch)
        groups[batch] = part
    return groups


def sample(groups: Groups, seed: int) -> Groups:
    """All runs if that is quick, or else a few seeds of a few groups. Duplicates are always in."""
    if sum(batch.cost for batch in groups) <= SAMPLE_COST / 2:
        return groups
    rng = np.random.default_rng(seed)
    batches = list(groups)
    chosen: Groups = {}
    for batch in (batches[index] for index in rng.permutation(len(batches))):
        part = groups[batch].sample(min(SAMPLE_SEEDS, len(batch.seeds)), random_state=rng)
        if replace(batch, seeds=tuple(part.seed)).cost > SAMPLE_COST:
            part = part[:3]  # a few seeds of a slow algorithm
        batch = replace(batch, seeds=tuple(part.seed))
        if sum(taken.cost for taken in (*chosen, batch)) <= SAMPLE_COST:
            chosen[batch] = part
        if len(chosen) == SAMPLE_GROUPS:
            break
    for batch, part in groups.items():
        twins = part[_paths(part).duplicated(keep=False)]
        if len(twins):
            chosen[replace(batch, seeds=tuple(twins.seed))] = twins
    return chosen


def rerun(groups: Groups, stored: pd.DataFrame, progress: bool) -> Reruns:
    """`stored` is every run, of which the `groups` are some."""
    pieces = [piece for batch in groups for piece in batch.split()]
    fresh: dict[tuple[Any, ...], list[pd.DataFrame]] = {}
    total = sum(piece.cost for piece in pieces)
    with tqdm(desc="rerun", total=total, bar_format=PROGRESS_BAR, disable=not progress) as bar:
        for piece, runs in compute(list(dict.fromkeys(pieces)), None, None):
            fresh.setdefault(piece.identity, []).append(runs)
            bar.update(min(piece.cost, total - bar.n))
    result = Reruns()
    whole = stored.drop_duplicates([*IDENTITY, "seed"]).groupby(IDENTITY)
    makers = {path: key for key, parts in fresh.items() for path in _paths(pd.concat(parts))}
    for batch, part in groups.items():
        again = pd.concat(fresh[batch.identity]).drop_duplicates("seed")
        again = again.set_index("seed").loc[part.seed].reset_index()
        group = whole.get_group(tuple(part[IDENTITY].iloc[0]))
        foreign = [makers.get(path, batch.identity) != batch.identity for path in _paths(part)]
        _judge(part, again, group, foreign, result)
        p, _ = rank_test(part, again)
        # A tenth of the usual level, shared by all groups: this is an accusation.
        if p < ALPHA / 10 / len(groups):
            result.faults.append(
                f"{_names(part)}: a rerun differs significantly (rank-sum test, p = {p:.1g})"
            )
    for part in result.undecided:
        _excuse_or_accuse(part, stored, result)
    return result


def _excuse_or_accuse(part: pd.DataFrame, stored: pd.DataFrame, result: Reruns) -> None:
    """Another processor leaves signs: most runs of a kind diverge, or last bits differ."""
    algorithm = part.algorithm.iloc[0]
    problem = part.problem.iloc[0]
    here = versions.relevant(algorithm, versions.installed())
    theirs = part.versions.map(lambda text: versions.relevant(algorithm, text))
    for libraries, some in part[theirs != here].groupby(theirs):
        result.diverged.append(
            f"{_names(some)}: made with {libraries}; a rerun with the versions installed here is "
            "not bit-identical"
        )
    part = part[theirs == here]
    if part.empty:
        return
    rest_repeat = any(result.repeated[kind] >= result.not_repeated[kind] for kind in _kinds(part))
    if rest_repeat and problem not in result.rounded and _evaluate_alike(problem, stored):
        result.faults.append(
            f"{_names(part)}: a rerun differs, though most runs of {algorithm} repeat exactly "
            f"and nothing on {problem} shows another processor's rounding"
        )
    else:
        result.diverged.append(
            f"{_names(part)}: a rerun is not bit-identical, which another processor's rounding "
            "can explain"
        )


def _evaluate_alike(name: str, stored: pd.DataFrame) -> bool:
    """Whether no stored point of the problem gives an f here that differs in its last bits."""
    problem = get_problem(name)
    runs = stored[(stored.problem == name) & (stored.x.map(np.shape) == (problem.dim,))]
    with np.errstate(all="ignore"):
        f = problem.evaluate(np.stack(runs.x))[0]
    return not ((f != runs.f) & np.isclose(f, runs.f, ROUNDING, 0)).any()


def _parts_by_rounding(run: Any, fresh: Any) -> bool:
    """Whether the first number in which two traces differ does so in its last bits only."""
    numbers = zip(chain(*run.trace), chain(*fresh.trace), strict=False)
    first = next(((a, b) for a, b in numbers if a != b), None)
    return first is None or isclose(*first, rel_tol=ROUNDING)


def _judge(
    part: pd.DataFrame,
    again: pd.DataFrame,
    group: pd.DataFrame,
    foreign: list[bool],
    result: Reruns,
) -> None:
    """`foreign` marks the runs that another group's rerun gave."""
    twin = (_paths(part).duplicated(keep=False).array & ~_paths(again).duplicated(keep=False)).array
    ends = [x.tobytes() for x in group.x]
    seed_of = dict(zip(_paths(again), again.seed, strict=True))
    other_seeds = _paths(part).map(seed_of).array
    kinds = _kinds(part)
    diverged = []
    for i, (run, fresh) in enumerate(zip(part.itertuples(), again.itertuples(), strict=True)):
        result.count += 1
        columns = store.differences(run._asdict(), fresh._asdict())
        (result.not_repeated if columns else result.repeated).update(kinds)
        if not columns:
            result.identical += 1
        elif twin[i] and not _differs_only_by_rounding(run, fresh):
            result.faults.append(f"{name_of(run)}: a copy of another seed's run; its rerun differs")
        elif pd.notna(other_seeds[i]) and {"x", "trace"} <= {*columns}:
            result.faults.append(f"{name_of(run)}: this is the run of seed {other_seeds[i]:.0f}")
        elif foreign[i] and "x" in columns:
            result.faults.append(f"{name_of(run)}: this is the run of another algorithm or setting")
        elif "x" in columns or _may_have_diverged(run, fresh, ends):
            diverged.append(i)
            if _parts_by_rounding(run, fresh):
                result.rounded.add(run.problem)
        else:
            cause = f"a rerun ends at the same x, but {'; '.join(_beyond_rounding(run, fresh))}"
            result.faults.append(f"{name_of(run)}: {cause}")
    if diverged:
        result.undecided.append(part.iloc[diverged])


def _differs_only_by_rounding(run: Any, fresh: Any) -> bool:
    """Two seeds can converge to the same bits on one processor, and not on another."""
    return np.allclose(run.x, fresh.x, ROUNDING, 0) and not list(_beyond_rounding(run, fresh))


def _may_have_diverged(run: Any, fresh: Any, ends: list[bytes]) -> bool:
    """Whether rounding can explain a rerun that ends at the same x. `ends` are the group's x."""
    if not list(_beyond_rounding(run, fresh)):
        return True
    # Other paths lead to a corner that several seeds end on.
    return ends.count(run.x.tobytes()) > 1 and _entries_apart(run.trace, fresh.trace) > 2


def _kinds(part: pd.DataFrame) -> tuple[object, object]:
    """What these runs are counted under: their group, and their algorithm."""
    return tuple(part[IDENTITY].iloc[0]), part.algorithm.iloc[0]


def _beyond_rounding(run: Any, fresh: Any) -> Iterator[str]:
    for column in ("evals", "first_feasible_evals", "first_feasible_f", "success_evals"):
        stored, true = getattr(run, column), getattr(fresh, column)
        tolerance = ROUNDING if column == "first_feasible_f" else 0  # counts are exact
        if not np.isclose(stored, true, tolerance, 0, equal_nan=True):
            yield f"{column} is {true:.12g}, not {stored:.12g}"
    if _entries_apart(run.trace, fresh.trace):
        yield "has another trace"


def _entries_apart(one: list[list[float]], other: list[list[float]]) -> int:
    """In how many of the entries of either trace the two differ, by more than rounding."""

    def state(trace: list[list[float]], evals: float) -> list[float]:
        return [*max((e for e in trace if e[0] <= evals), default=[0])[1:], *[0] * 6][:6]

    moments = {entry[0] for entry in (*one, *other)}
    return sum(not np.allclose(state(one, at), state(other, at), ROUNDING, 0) for at in moments)


def _paths(runs: pd.DataFrame) -> pd.Series:
    """Equal for two seeds only if one is a copy, or by a chance that a rerun repeats."""
    return pd.Series(
        [repr((x.tolist(), t)) for x, t in zip(runs.x, runs.trace, strict=True)], runs.index
    )


def _names(part: pd.DataFrame) -> str:
    first = part.iloc[0]
    return f"{first.file}: {first.variant} on {first.problem}, seed {format_seeds(part.seed)}"
