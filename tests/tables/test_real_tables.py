"""Tables in the forms that PDFs, web pages and manuscripts give them. Answers are model-labelled.

The designs' figures are from doi:10.1016/j.knosys.2015.07.006, Tables 10 to 16, and the errors from
Huang, Qin and Suganthan, CEC 2006, Table I. The other statistics and the wrong values are made up.
"""

import re

import pytest

from cpso_study.experiment import store
from cpso_study.paths import ARCHIVE, ROOT
from cpso_tools.checks.verdict import FAILS, NOT_CHECKED, OK
from cpso_tools.compare import cec_tables, export
from cpso_tools.tables.formats import read_grids

SOUND = "0.051728 0.357644 11.244543 0.0126747"
WRONG = "0.051728 0.357644 11.244543 0.0116747"
TRUSS = "CS 0.78867 0.40902 263.9716\nBad 0.78867 0.40902 262.9716"
VESSEL = "0.8125 0.4375 42.091266 176.746500"
TWO_VESSELS = f"PSO {VESSEL} 6061.0777\nBad {VESSEL} 6051.0777"


def verdicts(found):
    return [each.verdict for each in found]


def cells(text, separator=","):
    return text.replace(" ", separator)


@pytest.mark.parametrize(
    "header",
    [
        "Algorithm Optimum variables Optimum\nweight\nd D N",
        "Algorithm Optimum variables Optimum\nd D N weight",
        "Algorithm Optimal values for variables f\nx1 x2 x3",
        "Algorithm x 1 x 2 x 3 Optimal\ncost",
        "Algorithm z1 z2 z3 Best cost",
        "Algorithm d D N Spring weight",
        "Algorithm d D N ObjVal",
    ],
)
def test_pasted_headers(judged, header):
    found = judged(f"Table 16\nResults for the spring problem.\n{header}\nA {SOUND}\nB {WRONG}")
    assert verdicts(found) == [OK, FAILS]


@pytest.mark.parametrize(
    ("heading", "cell"),
    [("CPU time (s)", "2.1"), ("Max. eval.", "2000"), ("Ref.", "[12]"), ("p -value", "< 0.01")],
)
def test_a_last_column_that_is_not_checked(judged, heading, cell):
    found = judged(f"Spring\nAlgorithm d D N Weight {heading}\nA {SOUND} {cell}\nB {WRONG} {cell}")
    assert verdicts(found) == [OK, FAILS]


def test_labels_that_take_lines_of_their_own(judged):
    found = judged(f"Spring\nAlgorithm d D N f\nA {SOUND}\nConstraint\ncorrection\n[88]\n{WRONG}")
    assert [(e.label, e.verdict) for e in found] == [
        ("A", OK),
        ("Constraint correction [88]", FAILS),
    ]


def test_zeros_that_are_copied_apart_are_closed_up_only_where_that_evens_the_rows(judged):
    spring = f"Method d D N f\nA {SOUND}\nB 0.050 0 0 0 0.315900 14.250 0 0 0 0.0128334"
    statistics = "Problem Mean Std\ng01 -15.000 0\ng04 -30665.539 0\ng06 -6961.81 0.01"
    assert verdicts(judged(spring) + judged(statistics)) == [OK] * 5


def test_the_example_for_reviewers_prints_what_the_page_shows(command, tmp_path):
    page = (ROOT / "docs/reviewers.md").read_text("utf-8")
    table, report = re.findall(r"(?ms)^```text\n(.*?)^```", page.split("## Checking a manu")[1])[:2]
    (tmp_path / "table.txt").write_text(table, "utf-8")
    assert command("verify", tmp_path / "table.txt") == (1, report)


@pytest.mark.parametrize("suffix", [".csv", ".tex"])
def test_our_own_tables_of_errors_pass(command, tmp_path, suffix):
    runs = store.read(ARCHIVE / "comparison.csv")
    runs = runs[(runs.variant == "hybrid-pso") & runs.problem.isin(["g06", "g20", "g22"])]
    export.write_table(tmp_path / "t", cec_tables.errors(runs, 500_000), "Errors at 500,000 FES")
    code, output = command("verify", tmp_path / f"t{suffix}")
    assert code == 0 and ": ok" in output and ": not checked" in output


def test_spaces_within_the_cells_of_an_even_csv_part_nothing(tmp_path):
    (tmp_path / "t").write_text("problem,run,x\n" + "g04,1,[78 33 30 45 36.8]\n" * 2)
    (grid,) = read_grids(tmp_path / "t")
    assert grid.lines[1].cells == ["g04", "1", "[78 33 30 45 36.8]"]


def test_columns_named_after_their_authors(judged):
    rows = zip("dDNf", SOUND.split(), SOUND.split(), WRONG.split(), strict=True)
    header = "Design variables Coello et al. [12] He and Wang (2007) This study"
    found = judged("\n".join([header, *map(" ".join, rows)]))
    assert [each.label for each in found] == [
        "Coello et al. [12]",
        "He and Wang (2007)",
        "This study",
    ]
    assert verdicts(found) == [OK, OK, FAILS]


@pytest.mark.parametrize(
    "table",
    [
        "Three-bar truss\nAlgorithm\nOptimum variables\nWeight\nx1\nx2\n" + cells(TRUSS, "\n\n"),
        "Algorithm\tOptimum variables\tOptimal cost\nA1\tA2\n" + cells(TRUSS, "\t"),
        "Truss\nMethod x∗ f(x∗)\nCS (0.78867, 0.40902) 263.9716\nBad (0.78867, 0.40902) 262.9",
        f"Vessel\nAlgorithm T s T h R L f (x)\n{TWO_VESSELS}",
        "Gear train\n,TA,TB,TC,TD,Gear ratio,Error\nA,43,19,16,49,0.1443,2.7e-12\n"
        "B,43,19,16,49,0.1443,2.7e-14",
        "Problem,DE Mean (Std),PSO Mean (Std)\nG1,-15.0 (0.0),-16.0 (0.1)",
        "Prob. DE PSO\ng01 −1.5E+01±0.0E+00 + −1.7E+01 ± 0.0E+00 −",
        r"Problem & DE & PSO \\ g01 & \textminus15.0$_{\pm 1e^{-5}}$ & $-16.0 \pm 0.1$ \\",
        "Spring, 30 runs\nAlgorithm,Best,Mean,Std\nA,0.012665,0.0127,1e-5\nB,0.011665,0.0127,1e-3",
        "Pressure vessel\nAlgorithm,Optimal cost,Mean,Std\nA,6059.72,6100,40\nB,5059.72,6100,400",
        "Problem,Best,Mean\nRC15,2994.4245,2994.4245\nRC19,1.5702,1.6702",
        "Prob. Best Mean\nFeasible\nRate\nSuccess\nRate\ng1 -15 -15 100% 96%\ng2 -0.8 -0.7 8% 96%",
    ],
)
def test_a_sound_result_and_then_a_wrong_one(judged, table):
    assert verdicts(judged(table)) == [OK, FAILS]


@pytest.mark.parametrize("separator", [" ", ","])
def test_captions_below_their_tables(judged, separator):
    truss, vessel = f"Method x1 x2 f\n{TRUSS}", f"Method x1 x2 x3 x4 f\n{TWO_VESSELS}"
    text = "{}\nTable 1: Three-bar truss.\n{}\nTable 2: Pressure vessel."
    found = judged(text.format(cells(truss, separator), cells(vessel, separator)))
    assert [each.problem for each in found] == ["truss"] * 2 + ["pressure-vessel"] * 2
    assert verdicts(found) == [OK, FAILS] * 2


@pytest.mark.parametrize(("caption", "verdict"), [("Results", OK), ("The I-beam", NOT_CHECKED)])
def test_a_section_names_the_problem_unless_the_caption_names_another(judged, caption, verdict):
    (found,) = judged(rf"""\section{{Pressure vessel}}\begin{{table}}\caption{{{caption}}}
        \begin{{tabular}}{{c}} x1&x2&x3&x4&f\\ {cells(VESSEL, "&")}&6061.0777
        \end{{tabular}}\end{{table}}""")
    assert found.verdict == verdict


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("Gear train\nMethod nA nB nC nD f\nMBA 43 16 19 49 2.7009e\x03012", "a sign was lost"),
        ("Problem Best Mean Worst\ng01 \x0215.000 \x0214.9 \x0213.0", "a sign was lost"),
        ("Gear train\nMethod nA nB nC nD f\nGA [71] 49 16 19 43 2.701 9e-012\n"
         "ISA N/A N/A N/A N/A 2.7e-12\nCS N/A N/A N/A N/A 2.7e-12", "6 values"),
        (f"Vessel\nx1,x2,x3,x4,Cost (×10³)\n{cells(VESSEL)},6.0610777", "scales its numbers"),
        ("Problem;Best;Mean;Std\ng01;46.559;5,0386e+04;1,9651e+03", "may separate thousands"),
        ("Variable,A\nA1,30.5\nA2,0.1\nA3,23.2\nA4,15.2\nWeight,5060.85\nMean,5061", "--variables"),
        ("d,D,N,Quality\n0.051728,0.357644,11.244543,about 0.011", "--objective"),
        ("d,D,N,Cost of the best run\n0.051728,0.357644,11.244543,0.011", "--objective"),
        ("Quality,d,D,N\n0.011,0.051728,0.357644,11.244543", "--objective"),
    ],
)  # fmt: skip
def test_what_could_be_misread_is_neither_accused_nor_passed(judged, table, cause):
    found = judged(table)[0]
    assert found.verdict == NOT_CHECKED and cause in found.reasons[0]


def test_p_values_are_no_objective(judged):
    assert not judged(
        "Funct.\t<i>p</i> -value\tLI\tLS\ng5\t0.6735\t-6.2\t9.5\ng7\t0.0011\t-20.9\t-5.2"
    )


def test_a_heading_of_checkpoints_does_not_make_errors_into_evaluations(judged):
    found = judged("""         Prob.        g04               g05
  FES
         Best    3.5714e+001(0)    2.2578e+001(3)
         Median  7.5864e+001(0)    2.7489e+002(3)
         Worst   1.1877e+002(0)    1.0948e+002(3)
           c        0, 0, 0           0, 1, 3""")
    assert [(e.label, e.verdict) for e in found] == [("g04", OK), ("g05", NOT_CHECKED)]


@pytest.mark.parametrize(
    ("problem", "row"),
    [
        ("g10", "7.08E+3,4.96E+2,1.15E+3,5.43E+3,1.75E+2,2.83E+2,2.25E+2,2.92E+2,3.83E+2"),
        ("g14", "-47.569589,0.008218,0.069315,0.926588,0.003417,0.481454,0.000001,0.033774,"
                "0.037136,0.001301,0.000000"),
    ],
)  # fmt: skip
def test_runs_of_the_archive_whose_rounding_gives_whole_numbers_or_a_zero(judged, problem, row):
    header = ",".join(f"x{k + 1}" for k in range(row.count(",")))
    assert verdicts(judged(f"f,{header}\n{row}", problem=problem)) == [OK]
