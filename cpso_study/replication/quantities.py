"""A problem's published cells and our runs on it, as the quantities that an effect size needs."""

from collections.abc import Mapping, Sequence
from math import inf, isnan

from cpso_study.replication.effect_size import Effect, Published, Quantity, effect, rate
from cpso_study.replication.published_cells import OF_F, RATES, PublishedCell
from cpso_study.replication.samples import AT_CHECKPOINTS, Sample

NAMES = {
    "objective": "f",
    "error": "error",
    "mean_violation": "mean violation",
    "evals_to_success": "evaluations to success",
    "first_feasible_evals": "evaluations to feasibility",
    "feasible_rate": "feasible rate",
    "success_rate": "success rate",
}


def counts_for_effect(cell: PublishedCell) -> bool:
    """Progress ratios do not: the published ones follow another formula where f is negative."""
    return cell.measure in NAMES and cell.is_judged and not cell.flaw


def effect_of(
    column: Mapping[str, Sequence[PublishedCell]], samples: Mapping[str, Sample]
) -> Effect:
    """The effect size of runs on a column of settled cells, over the problems in both."""
    return effect({p: quantities(column[p], samples[p]) for p in column if p in samples})


def quantities(cells: Sequence[PublishedCell], sample: Sample) -> list[Quantity]:
    """One for each measure and checkpoint."""
    groups: dict[tuple[str, float], dict[str, PublishedCell]] = {}
    for cell in cells:
        groups.setdefault((cell.measure, cell.evaluations), {})[cell.statistic] = cell
    return [_quantity(group, sample) for group in groups.values()]


def name_of(cell: PublishedCell) -> str:
    """The name of the quantity to which the cell belongs."""
    if cell.measure in AT_CHECKPOINTS:
        return f"{NAMES[cell.measure]} at {cell.evaluations:,.0f} evaluations"
    return NAMES[cell.measure]


def _quantity(cells: Mapping[str, PublishedCell], sample: Sample) -> Quantity:
    first = next(iter(cells.values()))
    name = name_of(first)
    ours = sample.figure(first, "mean").values
    if first.measure in RATES:
        return rate(name, ours, first.value, first.n, first.unit)
    accuracy = sample.accuracy if first.measure in OF_F else 0
    published = {}
    for statistic, cell in cells.items():
        value = inf if cell.is_of_infeasible_run else cell.value
        published[statistic] = Published(value, max(cell.unit, accuracy))
        if statistic == "mean" and not isnan(cell.std):
            published["std"] = Published(cell.std)
    ranked = sample.figure(first, "best").values if first.measure == "error" else None
    is_final = first.measure in OF_F and first.evaluations == sample.budget
    return Quantity(name, ours, first.n, published, is_final, ranked)
