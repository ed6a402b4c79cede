"""The `cpso-lite` command: a thin layer over papermill and the verifier.

Each command imports what it needs when it runs, so that `--help` answers at once.
"""

import gc
import json
import secrets
import sys
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from cpso_lite import __version__
from cpso_lite.errors import InputError
from cpso_study.paths import ARCHIVE, NOTEBOOKS, PRIMER
from cpso_tools.verify import command as manuscript_command

if TYPE_CHECKING:
    from cpso_study.runner.execution import Execution

MAX_FAULTS_SHOWN = 20
SEEDS = "One run is made for each of these seeds, such as 0-4 or 1,5,9."


@click.group(context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="cpso-lite")
def cli() -> None:
    """Replications of five papers on constrained particle swarm optimisation.

    To rerun one paper on one problem, type `cpso-lite run --quick zielinski2006`. Each command
    explains its options with --help.
    """


def _where(command: Callable[..., int]) -> Callable[..., int]:
    """The options that say where to compute, and where to write."""
    for option in (
        click.option(
            "--scheduler",
            metavar="ADDRESS",
            help="Compute on the Dask cluster whose scheduler has this address.",
        ),
        click.option(
            "--workers",
            metavar="N",
            help="The number of processes that compute runs. [default: all cores]",
        ),
        click.option(
            "--out",
            metavar="DIR",
            default="runs",
            show_default=True,
            help="The output folder. Runs that it already holds are reused.",
        ),
    ):
        command = option(command)
    return command


def _own_runs(command: Callable[..., int]) -> Callable[..., int]:
    """The options that `compare` and `replicate` share."""
    for name, metavar, text in (
        ("--timeout", "SECONDS", "End each run of your own solver after this many seconds."),
        ("--dim", "N", "The number of variables of the CEC 2017 problems. [default: 30]"),
        (
            "--data",
            "DIR",
            "For the CEC 2017 problems: your copy of the organisers' folder inputData.",
        ),
    ):
        command = click.option(name, metavar=metavar, help=text)(command)
    return command


def _refuse(names: Iterable[str], reason: str) -> None:
    """Stop if one of these options was given, since it would have no effect."""
    context = click.get_current_context()
    names = set(names)
    for option in context.command.params:
        source = context.get_parameter_source(option.name or "")
        if option.name in names and source is click.core.ParameterSource.COMMANDLINE:
            raise InputError(f"{option.opts[0]} does not apply {reason}")


@cli.command()
@click.argument("notebooks", nargs=-1)
@click.option(
    "--quick",
    is_flag=True,
    help="Run one problem of each paper, at its budget, and no variants.",
)
@click.option(
    "--problems",
    metavar="LIST",
    help="The problems, such as g01,g06 or g01-g13. [default: the paper's]",
)
@click.option(
    "--seeds", metavar="LIST", help=f"{SEEDS} [default: as many as the paper has runs, from 0]"
)
@click.option(
    "--max-evals",
    metavar="N",
    help="The evaluations of each run, such as 5e4. [default: the paper's]",
)
@_where
@click.option(
    "--variants/--no-variants",
    default=None,
    help="Whether to run the variants too: other interpretations of a paper, and ablations.",
)
def run(notebooks: tuple[str, ...], quick: bool, out: str, **options: Any) -> int:
    """Rerun replications, and write their pages, runs and figures.

    NOTEBOOKS are names from `cpso-lite list`, or paths of your own notebooks. By default all are
    run at full scale, which takes hours: --quick is the short version.
    """
    from cpso_study.experiment.output_path import output_folder
    from cpso_study.papers import PAPERS

    folder = output_folder(out)
    sources = [_find(name) for name in dict.fromkeys(notebooks or [PRIMER.stem, *PAPERS])]
    if all(source.resolve() == PRIMER for source in sources):
        _refuse(options, "to the primer, whose experiments are fixed")
    if all(source.stem not in PAPERS and source != PRIMER for source in sources):
        _refuse(["quick"], "to a notebook of your own: give --problems or --seeds")
    plans = {source: _parameters(source, folder, quick, **options) for source in sources}
    all_ours = all(source.parent == NOTEBOOKS for source in sources)
    together = quick and all_ours and not (options["workers"] or options["scheduler"])
    return _execute(plans, folder, options["scheduler"], together)


def _execute(
    plans: dict[Path, dict[str, Any]],
    folder: Path,
    scheduler: str | None,
    together: bool = False,
    as_json: bool = False,
) -> int:
    """Execute each notebook with its parameters, print the outcomes, and return the exit code."""
    from cpso_study.experiment.workers import connect
    from cpso_study.runner.execution import execute_all
    from cpso_study.runner.index import write_index

    if scheduler:
        _refuse(["workers"], "with --scheduler, whose cluster has its own workers")
        connect(scheduler).close()
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder {folder}: {error.strerror}") from error

    # Absolute, since the executed copy may be run again from another folder.
    plans = {source: plan | {"out": str(folder.absolute())} for source, plan in plans.items()}
    report = []
    failed = False
    for source, execution in zip(plans, execute_all(plans, folder, together), strict=True):
        if isinstance(execution, Exception):
            report.append(f"{source.stem} FAILED: {execution}")
            failed = True
            continue
        fault = _fault_of(execution)
        if as_json and not execution.error:
            click.echo(json.dumps(execution.answer, indent=2))
        if as_json and not fault:  # the JSON cannot say what was left out
            report += execution.notices
        else:
            report.append(_account_of(source.stem, execution, fault))
        if fault:
            failed = True
    try:
        index = write_index(folder)
        if index and len(plans) > 1:
            report.append(f"Open {index}")
    except (OSError, InputError) as error:  # the pages are there without it
        report.append(f"The index of the pages was not updated: {error}")
    click.echo("\n".join(report), err=as_json, nl=bool(report))
    return int(failed)


def _fault_of(execution: "Execution") -> str:
    """Why an executed notebook counts as failed. Empty if it does not."""
    if execution.error:
        return execution.error
    if execution.failures:
        return f"{execution.failures} runs raised an exception, crashed or timed out"
    return ""


def _account_of(name: str, execution: "Execution", fault: str) -> str:
    """A line on how the notebook ended, with its findings, notices and page indented below."""
    if fault:
        lines = [f"{name} FAILED: {fault}"]
        if execution.findings:
            lines.append(execution.outcome)
    else:
        lines = [f"{name}: {execution.outcome or 'done'}"]
    lines += [*execution.findings, *execution.notices, str(execution.html)]
    return "\n".join(lines).replace("\n", "\n  ")


def _find(name: str) -> Path:
    """A notebook of ours by name, or any notebook by path."""
    from cpso_study.papers import get_paper

    if name.endswith(".ipynb") and Path(name).is_file():
        return Path(name)
    stem = Path(name).name.lower().removesuffix(".ipynb")
    return PRIMER if stem == PRIMER.stem else NOTEBOOKS / f"{get_paper(stem).name}.ipynb"


def _parameters(source: Path, folder: Path, quick: bool, **options: Any) -> dict[str, Any]:
    """The parameters for papermill, checked here so that bad input stops before any work."""
    from cpso_study.experiment import parameters
    from cpso_study.papers import PAPERS

    if (folder / source.name).resolve() == source.resolve():
        raise InputError(f"--out {folder} would overwrite {source.name}: choose another folder")
    paper = PAPERS.get(source.stem)
    parsers: dict[str, Any] = {
        "problems": parameters.parse_problems,
        "seeds": lambda text: parameters.format_seeds(parameters.parse_seeds(text)),
        "max_evals": paper.budget if paper else parameters.parse_budget,
        "workers": parameters.parse_workers,
        "scheduler": str,
        "variants": bool,
    }
    defaults: dict[str, Any] = {}
    if quick and paper:
        defaults = {"problems": list(paper.quick), "variants": False}
        if paper.quick_runs:
            defaults["seeds"] = f"0-{paper.quick_runs - 1}"
    given = {name: parsers[name](value) for name, value in options.items() if value is not None}
    return {} if source.resolve() == PRIMER else defaults | given


@cli.command()
@click.argument("solvers", nargs=-1, required=True, metavar="SOLVER...")
@click.option(
    "--problems",
    metavar="LIST",
    help="The problems, such as g01,g06, C01-C05, designs, cec2017 or file.py:NAME. [default: "
    "cec2006]",
)
@click.option("--seeds", metavar="LIST", help=f"{SEEDS} [default: 0-24]")
@click.option(
    "--max-evals",
    metavar="N",
    help="The evaluations of each run, such as 5e4, '2000*dim' or g06=5e3,designs=2e4. [default: "
    "500,000; CEC 2017: 20000*dim]",
)
@click.option(
    "--rivals",
    metavar="LIST",
    help="What to compare with: algorithms from `cpso-lite list`, files of published statistics, "
    "or none. [default: the algorithms of the notebook comparison]",
)
@click.option(
    "--set",
    "settings",
    metavar="NAME=V1,V2",
    multiple=True,
    help="Run a variant of SOLVER for each value of this keyword or setting. With several --set, "
    "every combination is run.",
)
@_own_runs
@_where
def compare(solvers: tuple[str, ...], out: str, **options: Any) -> int:
    """Compare solvers with our algorithms, and write a report.

    Each SOLVER is file.py:function, module:function, a table with one row for each run, or an
    algorithm from `cpso-lite list`. The report has the tables and figures of a paper's experiments
    section.
    """
    from cpso_study.experiment.output_path import output_folder
    from cpso_tools.compare.comparison import Comparison
    from cpso_tools.solvers.portable import from_any_folder

    folder = output_folder(out)
    Comparison(solvers, out=folder, **options)  # so that bad input stops before any work
    given = {name: value for name, value in options.items() if value not in (None, ())}
    plan = from_any_folder(solvers, given)
    return _execute({NOTEBOOKS / "compare.ipynb": plan}, folder, options["scheduler"])


@cli.command()
@click.argument("solver")
@click.argument("table")
@click.option(
    "--column",
    metavar="NAME",
    multiple=True,
    help="Which published results to use, if TABLE has several: an algorithm, a table or both, "
    "such as IPSO, 'Table 8' or 'Table 8: IPSO'.",
)
@click.option(
    "--runs",
    metavar="N",
    help="How many runs the paper made on each problem. [default: from the caption]",
)
@click.option(
    "--max-evals",
    metavar="N",
    help="The evaluations of each run in the paper. [default: from the caption]",
)
@click.option(
    "--set",
    "settings",
    metavar="NAME=V1,V2",
    multiple=True,
    help="Try each value of a keyword or setting that the paper leaves open, and report the best "
    "fit. With several --set, every combination is tried.",
)
@click.option("--json", "as_json", is_flag=True, help="Print only the verdicts, as JSON.")
@click.option(
    "--problems",
    metavar="LIST",
    help="Use only these problems, such as g01,g06. [default: all in TABLE]",
)
@click.option(
    "--seeds", metavar="LIST", help=f"{SEEDS} [default: as many as the paper has runs, from 0]"
)
@click.option(
    "--measure",
    metavar="WHAT",
    help="What the statistics in TABLE describe: objective, error or evaluations. [default: "
    "inferred]",
)
@click.option(
    "--control",
    metavar="ID",
    help="Also test this algorithm from `cpso-lite list`, to show what a wrong algorithm scores "
    "against TABLE.",
)
@_own_runs
@_where
def replicate(solver: str, table: str, out: str, as_json: bool, **options: Any) -> int:
    """Test whether a solver gives a paper's published results.

    SOLVER is file.py:function, module:function, a table with one row for each run, or an algorithm
    from `cpso-lite list`. TABLE is a file with the paper's statistics, in any format that `verify`
    reads, or the name of a table that comes with cpso-lite, such as takahama2006. The verdict is
    printed, and a report is written.
    """
    from cpso_study.experiment.output_path import output_folder
    from cpso_tools.replicate.replication import Replication
    from cpso_tools.solvers.portable import from_any_folder

    folder = output_folder(out)
    given = {name: value for name, value in options.items() if value not in (None, ())}
    Replication(solver, table, out=folder, **given)  # so that bad input stops before any work
    plan = from_any_folder([solver, table], given | {"column": [*options["column"]] or None})
    plan["solver"], plan["table"] = plan.pop("solvers")
    plans = {NOTEBOOKS / "replicate.ipynb": plan}
    return _execute(plans, folder, options["scheduler"], as_json=as_json)


@cli.command()
@click.argument("path", required=False, type=click.Path(exists=True, path_type=Path))
@click.option(
    "--seed",
    type=click.IntRange(0),
    help="Stored runs: the seed that draws the sample of runs to repeat. [default: random]",
)
@click.option(
    "--all", "everything", is_flag=True, help="Stored runs: repeat every run, not a sample."
)
@click.option(
    "--solver",
    "solvers",
    metavar="SOLVER",
    multiple=True,
    help="Stored runs: your solver, as file.py:function, so that its runs can be repeated.",
)
def verify(
    path: Path | None,
    seed: int | None,
    everything: bool,
    solvers: tuple[str, ...],
    **table_options: Any,
) -> int:
    """Check a manuscript's tables, or stored runs.

    If PATH is a manuscript or a table (PDF, LaTeX, Word, HTML, Markdown, a spreadsheet or text),
    its points and statistics are checked for numbers that cannot be true.

    If PATH is an output folder or a results file, every stored point is evaluated again and a
    sample of the runs is repeated. Without PATH, this is done for the archive: the runs behind the
    notebooks.

    The exit code is 1 if a check fails, and 2 if some input could not be read or used.
    """
    from cpso_study.experiment import store
    from cpso_study.experiment.audit import verification
    from cpso_tools.solvers.entrants import solver_in

    if path and not path.is_dir() and not store.is_results_file(path):
        _refuse(["seed", "everything", "solvers"], "to a manuscript's table, only to stored runs")
        return manuscript_command.report(path, **table_options)
    _refuse(table_options, "to stored runs, only to a manuscript's table")
    if everything:
        _refuse(["seed"], "with --all, which draws no sample")
    seed = secrets.randbelow(10**6) if seed is None else seed
    report = verification.verify(path or ARCHIVE, seed, everything, [*map(solver_in, solvers)])
    click.echo("\n".join(report.lines))
    for lines in (report.remarks, report.faults):
        shown = lines if everything else lines[:MAX_FAULTS_SHOWN]
        for line in shown:
            click.echo(line)
        if hidden := len(lines) - len(shown):
            click.echo(f"and {hidden} more (--all lists them, and repeats every run)")
    click.echo("FAILED" if report.faults else "OK")
    return int(bool(report.faults))


verify.params += manuscript_command.OPTIONS


@cli.command(name="list")
def list_() -> None:
    """List the notebooks, algorithms and problems."""
    from cpso_lite.algorithms import ALGORITHMS
    from cpso_lite.problems import PROBLEMS
    from cpso_study.papers import PAPERS

    click.echo("Notebooks")
    click.echo(
        f"  {PRIMER.stem:<20}An introduction to particle swarms under constraints: start here"
    )
    for paper in PAPERS.values():
        scale = (
            f"{len(paper.problems)} problems, {paper.runs} runs of {paper.max_evals:,} evaluations"
        )
        click.echo(f"  {paper.name:<20}{paper.title}: {scale}")
    click.echo("Algorithms, by the ids that commands and functions take")
    for name, algorithm in ALGORITHMS.items():
        click.echo(f"  {name:<20}{algorithm.summary}")
    click.echo("Problems")
    click.echo(click.wrap_text(" ".join(PROBLEMS), initial_indent="  ", subsequent_indent="  "))
    click.echo("  C01 to C28 of CEC 2017, for `compare` and `replicate` with --data")


def main() -> None:
    gc.set_threshold(100_000)  # the default spends a fifth of the libraries' import on collecting
    try:
        sys.exit(cli(standalone_mode=False))
    except click.exceptions.NoArgsIsHelpError as error:
        error.show()
    except (InputError, click.ClickException) as error:
        message = error.format_message() if isinstance(error, click.ClickException) else error
        click.echo(f"Error: {message}", err=True)
    except click.Abort:
        click.echo(
            "Interrupted. Repeat the command to continue: the stored runs are reused.", err=True
        )
        sys.exit(130)
    sys.exit(2)
