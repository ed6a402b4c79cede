"""Search the papers' interpretations, and record the outcome in data/searches.

The runs are computed into FOLDER, or resumed from it.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import click

from cpso_lite.errors import InputError
from cpso_study.papers import PAPERS
from cpso_study.papers.interpretations import Interpretation, describe, record
from cpso_study.replication.search import basis, screen, search
from cpso_study.replication.study import Study
from cpso_study.replication.variants import screening


def score(
    study: Study, entrants: Sequence[Interpretation], stages: int
) -> dict[Interpretation, float]:
    runs = study.gather(screening(study.paper.space, dict.fromkeys(entrants, stages)))
    misfits = screen(study.paper, study.published_cells, runs)(entrants, stages)
    print(f"{study.paper.name}, stage {stages}:")
    for interpretation in sorted(misfits, key=misfits.__getitem__):
        print(f"  {misfits[interpretation]:.2f}  {describe(interpretation)}", flush=True)
    return misfits


def search_and_record(study: Study) -> None:
    paper = study.paper
    found = replace(search(paper.space, partial(score, study)), basis=basis(paper))
    record(paper.name, found)
    print(f"{paper.name}: of {len(found.stages)} tried, {describe(found.fitting[0])} fits best")


def check_one_entry(study: Study) -> None:
    """The cheapest with the lowest misfit: a high one may be at the cap, whatever the runs."""
    found = study.searched
    if not found.misfits:
        raise InputError(
            f"{study.paper.name} has no recorded search to check: run `make search` first"
        )
    entry = min(found.misfits, key=lambda tried: (found.stages[tried], found.misfits[tried]))
    fresh = score(study, [entry], found.stages[entry])[entry]
    recorded = found.misfits[entry]
    if round(fresh, 2) != recorded:
        raise InputError(
            f"{study.paper.name} records {recorded:.2f} for it. Either the record is outdated, "
            "or this machine rounds differently from the one that made it"
        )
    print("  as recorded")


@click.command(help=__doc__)
@click.argument("folder", type=Path)
@click.argument("notebooks", nargs=-1)
@click.option("--check", is_flag=True, help="Only recompute one entry of each record, and compare.")
@click.option("--workers", help="Processes; by default, all cores.")
def main(folder: Path, notebooks: Sequence[str], check: bool, workers: str | None) -> None:
    try:
        for name in notebooks or [name for name, paper in PAPERS.items() if paper.space.screens]:
            study = Study(name, out=folder, workers=workers)
            if not study.paper.space.screens:
                raise InputError(f"{name} has no published table to screen interpretations on")
            (check_one_entry if check else search_and_record)(study)
    except InputError as error:
        raise click.ClickException(str(error)) from None


if __name__ == "__main__":
    main()
