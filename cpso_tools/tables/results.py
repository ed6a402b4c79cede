"""The plain table of results: all that the checks see of a manuscript."""

import re
from dataclasses import dataclass, field

from cpso_tools.tables.cells import PublishedNumber, is_blank, number
from cpso_tools.tables.problem_names import id_of

MEASURES = ("objective", "error", "evaluations", "other")
MAX_RUNS = 10**6
MERGED = "a number is merged over several columns, and was taken for each of them"  # a `guess`


@dataclass(frozen=True)
class Cell:
    """One published number."""

    statistic: str  # of headings.STATISTICS or RATES, or "performance"; or "f", "x1", "x2", ...
    published: str  # its digits are its precision. A rate is 96%, 24/25 or 0.96
    source: str  # where it stands in the file
    heading: str = ""
    count: int | None = None  # in brackets: the feasible runs, or the constraints that a run breaks
    doubt: str = ""  # why it cannot be used, and the remedy

    @property
    def is_blank(self) -> bool:
        return is_blank(self.published)

    @property
    def is_variable(self) -> bool:
        return self.statistic.startswith("x")

    @property
    def number(self) -> PublishedNumber:
        """The value and its precision. Raises InputError, with the cause, if it is no number."""
        match = re.fullmatch("([0-9]{1,7}) ?/ ?([1-9][0-9]{0,6})", self.published)
        if match and self.statistic in ("feasible", "success"):
            return PublishedNumber(
                number(f"{int(match[1]) / int(match[2]):.14f}").value, self.published
            )
        return number(self.published, name=self.heading or self.statistic)


@dataclass(frozen=True)
class Result:
    """One claimed solution, or the statistics of one algorithm on one problem at one checkpoint."""

    where: str
    algorithm: str
    problem: str  # an id, or the file's own words
    cells: tuple[Cell, ...]
    measure: str = ""  # what the statistics are of: one of MEASURES, if that is clear
    checkpoint: int | None = None  # evaluations
    runs: int | None = None
    runs_in_text: int | None = None  # from the prose, which may be about other experiments
    budget: int | None = None  # the evaluations of a run, from the caption
    infeasible: bool = False  # the table shows a violation beside these statistics
    guess: str = ""  # what was inferred about which number is which

    @property
    def problem_id(self) -> str | None:
        return id_of(self.problem)

    @property
    def doubt(self) -> str:
        """Why some cell cannot be used."""
        return next((cell.doubt for cell in self.cells if cell.doubt), "")


@dataclass(frozen=True)
class Unread:
    """A number that is in no result, or a part of the file that was left out whole."""

    source: str
    reason: str
    published: str = ""
    heading: str = ""
    like_results: bool = False  # then the file was not checked whole


@dataclass
class Table:
    name: str  # such as "page 9, Table 8"; empty if the file is just this table
    results: list[Result] = field(default_factory=list)
    unread: list[Unread] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # how it was read, for the report
