"""Check that the edits since a commit changed no result, so that its stored runs stay in use.

Both versions run here and now, so the processor does not matter. CONTRIBUTING.md has more.
"""

import io
import json
import os
import platform
import subprocess
import sys
import tempfile
import time
import zipfile
from collections import Counter
from collections.abc import Sequence
from datetime import date
from pathlib import Path
from typing import Any

import click
import numpy as np
from equivalence import cases, side, statements, users_code
from equivalence.cases import Case, Description
from equivalence.statements import Statement

ROOT = Path(__file__).resolve().parents[1]
RECORD = ROOT / "cpso_study" / "experiment" / "equivalent_fingerprints.json"
FOLDERS = ("cpso_lite", "cpso_study", "cpso_tools", "data")
Pair = tuple[str, str]  # an algorithm and a problem


def git(*arguments: str) -> bytes:
    done = subprocess.run(["git", *arguments], cwd=ROOT, capture_output=True)
    if done.returncode:
        raise click.ClickException(f"git {arguments[0]}: {done.stderr.decode().strip()}")
    return done.stdout


def check_out(commit: str, folder: Path) -> Path:
    paths = git("ls-tree", "--name-only", commit, *FOLDERS).decode().split()
    archive = git("archive", "--format=zip", "-0", commit, *paths)
    zipfile.ZipFile(io.BytesIO(archive)).extractall(folder)
    return folder


def side_by_side(trees: Sequence[Path], jobs: Sequence[Any], scratch: Path) -> list[Description]:
    threads = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1")
    files = [(scratch / f"job-{i}", scratch / f"answer-{i}") for i in range(len(trees))]
    processes = []
    for tree, job, (question, answer) in zip(trees, jobs, files, strict=True):
        question.write_text(json.dumps(job))
        command = [sys.executable, "-m", side.__name__, tree, question, answer]
        options: Any = {"env": os.environ | threads, "cwd": Path(__file__).parent}
        processes.append(subprocess.Popen([*map(str, command)], **options))
    if sum(abs(process.wait()) for process in processes):
        raise click.ClickException("one of the two versions does not run; nothing is recorded")
    return [json.loads(answer.read_bytes()) for _, answer in files]


def differences(compared: list[Case], old: Description, new: Description) -> dict[Pair, str]:
    """For each pair that differs, the first case that does."""
    found: dict[Pair, str] = {}
    for case, before, now in zip(compared, old["outcomes"], new["outcomes"], strict=False):
        usual = old["algorithms"][case.algorithm].get("settings", {})
        changes = {key: value for key, value in case.settings.items() if value != usual.get(key)}
        if changes and before.startswith("fails: InputError"):
            continue  # a setting that the earlier code refuses
        if before.endswith("absolute") and now.endswith("relative"):
            continue  # the fingerprints of such runs tell them apart
        if now != before:
            text = f"{case.algorithm} on {case.problem}, {case.budget:,} evaluations, {changes}"
            found.setdefault(case[:2], f"{text}: {now}" if now.startswith("fails") else text)
    return found


def linked(
    old: Description, new: Description, doubtful: set[Pair], unreached: set[str]
) -> tuple[list[str], list[str]]:
    """The fingerprints that give the same results, and the algorithms that have some that do not.

    One fingerprint stands for all algorithms of a file on all problems of a file.
    """
    links, spoilt = {}, set()
    for name, problem in doubtful:  # what differs on one of our problems may on a user's
        codes = old["algorithms"][name]["fingerprints"]
        spoilt |= {codes[problem], codes.get(users_code.OWN_PROBLEM)}
    for name, entry in old["algorithms"].items():
        later = new["algorithms"].get(name, {"fingerprints": {}, "modules": {}})
        for problem, code in entry["fingerprints"].items():
            links[name, problem] = code, later["fingerprints"].get(problem)
            modules = [*entry["modules"][problem], *later["modules"].get(problem, [])]
            if not links[name, problem][1] or unreached.intersection(modules):
                spoilt.add(code)
    same = {f"{code} {later}" for code, later in links.values() if code not in {later, *spoilt}}
    return sorted(same), sorted({name for (name, _), (code, _) in links.items() if code in spoilt})


def modules_in_use(description: Description) -> set[str]:
    entries = description["algorithms"].values()
    return {name for entry in entries for names in entry["modules"].values() for name in names}


def unreached_edits(
    old: Description, new: Description, earlier: list[Statement], later: list[Statement]
) -> dict[str, list[str]]:
    """By module, the edits whose effect the runs may not show."""
    doubtful = [
        *statements.not_run(earlier, later, old["unseen"]),
        *statements.not_run(later, earlier, new["unseen"]),
        *statements.edited_constants(earlier, later),
    ]
    found: dict[str, list[str]] = {}
    for statement in dict.fromkeys(doubtful):
        module = statement.file.removesuffix(".py").removesuffix("/__init__").replace("/", ".")
        when = "now" if statement in later else "earlier"
        found.setdefault(module, []).append(f"{statement} ({when})")
    return found


def keep_only(names: Sequence[str], description: Description) -> None:
    """Leave the algorithms that share a file with one of these."""
    known = description["algorithms"]
    files = {known[name]["module"] for name in names if name in known}
    description["algorithms"] = {name: e for name, e in known.items() if e["module"] in files}


def check(commit: str, only: Sequence[str], accept_unreached: bool, scratch: Path) -> Description:
    trees = [check_out(commit, scratch / "earlier"), ROOT]
    old, new = side_by_side(trees, [{}, {}], scratch)
    names = [*(only or old["algorithms"])]
    if unknown := set(names) - old["algorithms"].keys():
        raise click.ClickException(f"{commit[:7]} has no algorithm {min(unknown)!r}")
    keep_only(names, old)
    keep_only(names, new)
    compared = cases.compared(old, new, trees)
    earlier = statements.statements(trees[0], modules_in_use(old))
    later = statements.statements(trees[1], modules_in_use(new))
    click.echo(f"Running {len(compared):,} cases with {commit[:7]} and with the working tree.")
    jobs = [
        {"cases": compared, "lines": statements.lines_to_trace(earlier)},
        {
            "cases": compared + cases.of_new_code(old, new),
            "lines": statements.lines_to_trace(later),
        },
    ]
    for before, after in zip((old, new), side_by_side(trees, jobs, scratch), strict=True):
        if any(after["algorithms"][name] != entry for name, entry in before["algorithms"].items()):
            raise click.ClickException("the code was edited during the check; nothing is recorded")
        before.update(outcomes=after["outcomes"], unseen=after["unseen"])

    unreached = unreached_edits(old, new, earlier, later)
    different = differences(compared, old, new)
    same, unproved = linked(old, new, set(different), set() if accept_unreached else {*unreached})
    counts = Counter(name for name, _ in different)
    examples = {name: text for (name, _), text in reversed(different.items())}
    return {
        "cases": len(compared),
        "unreached": sum(unreached.values(), []),
        "different": [
            f"{examples[name]} (problems that differ: {n})" for name, n in counts.items()
        ],
        "not_proved": unproved,
        "added": cases.added_settings(old, new),
        "same": same,
    }


def add_to_record(
    commit: str, only: Sequence[str], accepted: list[str], found: Description
) -> None:
    versions = f"python {platform.python_version()} numpy {np.__version__}"
    entry = {
        "earlier": commit[:7],
        "later": git("describe", "--always", "--dirty= with edits", "--exclude=*").decode().strip(),
        "date": str(date.today()),
        "machine": f"{platform.system()} {platform.machine()} {versions}",
        "method": "short runs side by side",
        "only": sorted(only),
        "cases": found["cases"],
        "accepted_unreached": accepted,
        "added": found["added"],
        "same": found["same"],
    }
    record = json.loads(RECORD.read_bytes())
    if any(known["same"] == entry["same"] for known in record["checks"]):
        return
    record["checks"].append(entry)
    RECORD.write_text(json.dumps(record, indent=1) + "\n", "utf-8", newline="\n")
    click.echo(f"Recorded in {RECORD.relative_to(ROOT)}; commit it with the edit.")


@click.command(help=__doc__)
@click.argument("revision", default="HEAD")
@click.option(
    "--only",
    metavar="ID",
    multiple=True,
    help="Check only this algorithm's file, or with `solver` the code that runs users' solvers.",
)
@click.option(
    "--accept-unreached",
    is_flag=True,
    help="Accept edits that the short runs cannot check: lines that they never reach, and changed "
    "constants.",
)
def main(revision: str, only: tuple[str, ...], accept_unreached: bool) -> None:
    started = time.monotonic()
    commit = git("rev-parse", "--verify", f"{revision}^{{commit}}").decode().strip()
    with tempfile.TemporaryDirectory() as scratch:
        found = check(commit, only, accept_unreached, Path(scratch).resolve())
    for text in found["different"]:
        click.echo(f"DIFFERS: {text}")
    for text in found["unreached"]:
        click.echo(f"{'accepted' if accept_unreached else 'NOT REACHED'}: {text}")
    if found["same"]:
        add_to_record(commit, only, found["unreached"] if accept_unreached else [], found)
    seconds = f"({time.monotonic() - started:.0f} s)"
    if found["not_proved"]:
        sys.exit(f"Not shown to be equivalent: {', '.join(found['not_proved'])}. {seconds}")
    click.echo(f"Equivalent: no result has changed. {seconds}")


if __name__ == "__main__":
    main()
