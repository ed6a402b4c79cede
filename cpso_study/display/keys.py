"""The keys that stand above the notebooks' tables, so that each table can be read alone."""

EFFECT_SIZE = (
    "The effect size is the chance that a run of the better side, ours or the paper's, beats a run "
    "of the other side: 0.50 means that the two are alike, and 1.00 that they do not overlap."
)
EFFECTS = f"{EFFECT_SIZE} Parentheses hold its 90% interval."
COUNTED = (
    "A problem is not compared if all runs of both sides tie on it, or if too few are feasible."
)
WRONG_ALGORITHM = (
    "The nearest wrong algorithm is a control: of the other algorithms that we ran, it is the one "
    "whose runs fit the same published results best."
)
INTERPRETATIONS = (
    "An interpretation is one way to settle the choices that a paper leaves open or may have "
    "misprinted. The default interpretation is the one that our code runs unless a setting is "
    "changed. The best-fitting one is the one that a search on separate seeds found closest to the "
    "published tables, and may contradict the paper's text."
)
# Each explanation, by a pattern for the mark that it explains. A key has those that its table uses.
MARKS = {
    "<b>": "A cell has the published value, and below it ours in bold.",
    "matches": "Matches: equal to the published precision.",
    "consistent": "Consistent: no significant difference.",
    "BETTER|WORSE": "BETTER, WORSE: our runs differ significantly, in that direction.",
    "not comparable": "Not comparable: no test applies.",
    r"\[\d+ runs?\]": "[n runs]: our value is over only the n feasible or successful runs.",
    r" \(\d+\)(?: \[.*?\])?</b>": "(n) after our value: that run violates n constraints.",
    "–</b>": "–: too few of our runs were feasible or successful to give a value.",
    "†": "†: the published value cannot be true, and is not tested.",
    "<small title=": "Point at an outcome, or tap it, for the details of its test.",
    "accepted range": "Accepted range: the published values that would pass the test at 5%.",
}
OF_BEST_FIT = "Our values are those of the best-fitting interpretation."
OPTIMA = "Under a problem's name is its best known value, as published."
QUOTED = "Quoted: the paper took the value from another paper."
DIFFERENCES = (
    "For each problem on which our runs differ significantly from the paper's, this is the "
    "published statistic with the smallest p-value. The effect size is that of this statistic "
    "alone, from 0.50 (alike) to 1.00 (no overlap)."
)
CHOICES = "Each row is one change that can be made to our default interpretation of the paper."
IN_BOLD = " The changes in bold make up the best-fitting interpretation."
SEARCH = (
    "The search runs in stages, each on further problems, and drops the interpretations that fit "
    "worst after each stage. The misfit is the mean of -log10 p, capped at 4, over the tests of "
    "the published values: lower is closer. Compare only rows with the same number of stages."
)
STANDINGS = (
    "Each row compares two sets of our own runs, problem by problem, and names the problems on "
    "which they differ significantly (Mann-Whitney test at 5%, with Holm's correction)."
)
GAPS = (
    "The code on this page and the package run from the same seed, and every point that they "
    "evaluate is compared. A gap is the largest difference in any coordinate, as a share of that "
    "variable's range. The control changes a setting of the package, and must show a large gap."
)
CLAIMS = (
    "A claim holds, or does not hold, if its test has that outcome under each interpretation that "
    "we tested it under. Otherwise the verdict names the change on which the outcome depends."
)
