"""Published rates of feasibility and success, and CEC 2006's success performance."""

from collections.abc import Iterator, Mapping
from math import ceil, floor

from cpso_tools.checks.rounding import HALF, Interval, interval
from cpso_tools.tables.cells import PublishedNumber


def share(rate: PublishedNumber) -> Interval:
    """The fractions of all runs that round to this rate."""
    scale = 100 if rate.percent else 1
    unit = rate.unit
    if not rate.percent:
        unit = min(unit, 0.1 if float(rate) % 1 else 0.01)
    # Truncation stops short of the next unit: 96% is never published as 95%.
    low = float(rate) - HALF * unit
    high = float(rate) + unit * (1 - 1e-6)
    noise = 1e-12  # for a rate that is published in full
    return Interval(max(0, low / scale - noise), min(1, high / scale + noise))


def counts(rate: PublishedNumber, runs: int) -> range:
    """The numbers of runs that round to this rate."""
    low, high = share(rate)
    return range(ceil(low * runs), floor(high * runs) + 1)


def faults(
    row: Mapping[str, PublishedNumber], runs: int | None
) -> Iterator[tuple[str, tuple[str, ...]]]:
    """Each with the rates that it concerns."""
    rates = {name: row[name] for name in ("feasible", "success") if name in row}
    for name, rate in rates.items():
        value = float(rate) / (100 if rate.percent else 1)
        if not 0 <= value <= 1:
            yield f"the {name} rate {rate} is not between 0% and 100% of the runs", (name,)
        elif runs and not counts(rate, runs):
            yield (
                f"the {name} rate {rate} of {runs} runs is {value * runs:.4g} runs, which is no "
                "whole number",
                (name,),
            )
    if len(rates) == 2:
        feasible, success = rates.values()
        more = share(success).low > share(feasible).high
        if runs and counts(success, runs) and counts(feasible, runs):
            more = counts(success, runs)[0] > counts(feasible, runs)[-1]
        if more:
            yield f"the success rate {success} is above the feasible rate {feasible}", (*rates,)


def performance_fault(
    row: Mapping[str, PublishedNumber], mean: Interval, performance: Interval, runs: int | None
) -> str:
    """Success performance is the mean evaluations of the successful runs over the success rate."""
    rate = row["success"]
    published = row["performance"]
    value = float(rate) / (100 if rate.percent else 1)
    if not value:
        if runs and counts(rate, runs) == range(1) and published.value:
            return f"no run succeeded, yet the success performance is {published}"
        return ""
    low, high = share(rate)
    if runs and counts(rate, runs):  # or else the published rate was used
        possible = counts(rate, runs)
        low = min(value, possible[0] / runs)
        high = max(value, possible[-1] / runs)
    if Interval(performance.low * low, performance.high * high).meets(mean):
        return ""
    fault = f"success performance {published} is not the mean over the success rate, "
    fault += f"{row['mean']} / {value:.4g} = {float(row['mean']) / value:.7g}"
    squared = Interval(performance.low * low**2, performance.high * high**2)
    if squared.meets(interval(float(row["mean"]), row["mean"].unit)):
        fault += (
            "; it is the mean over the rate squared, as if failed runs counted as zero in the mean"
        )
    return fault
