"""What the checks of a manuscript return."""

from dataclasses import dataclass

from cpso_tools.tables.results import Cell, Result

OK = "ok"
FAILS = "fails"
NOT_CHECKED = "not checked"
EXTRACT = "to correct how the table was read, edit and verify the file that --extract writes"


@dataclass(frozen=True)
class Verdict:
    result: Result
    verdict: str
    reasons: list[str]
    fits: str | None = None  # the id of the problem, if the numbers tell which vessel is meant
    impossible: tuple[Cell, ...] = ()  # the cells that cannot all be true
    absent: bool = False  # not checked because the paper itself gives nothing to check
    undecidable: bool = False  # not checked, though it was read whole and no option would help

    @property
    def where(self) -> str:
        return self.result.where

    @property
    def label(self) -> str:
        return self.result.algorithm or self.result.problem or self.where

    @property
    def problem(self) -> str | None:
        return self.fits or self.result.problem_id or self.result.problem or None

    @property
    def is_unusable(self) -> bool:
        return self.verdict == NOT_CHECKED and not (self.absent or self.undecidable)

    def __str__(self) -> str:
        at = f"at {self.result.checkpoint:,} evaluations" if self.result.checkpoint else ""
        names = ", ".join(filter(None, [self.where, self.result.algorithm, self.problem, at]))
        return "\n  ".join([f"{names}: {self.verdict.replace(FAILS, 'FAILS')}", *self.reasons])


def no_problem(result: Result) -> str:
    if not result.problem:
        return "the table names no problem for this result, or several: give --problem"
    own = "--problem file.py:NAME gives your own"
    return (
        f"unknown problem {result.problem!r}; `cpso-lite list` names the known problems, and {own}"
    )
