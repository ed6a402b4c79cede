"""`cpso-lite verify` on someone else's claimed solutions."""

import re

import pytest

from cpso_lite.problems import PROBLEMS
from cpso_tools.checks.claimed_solutions import check_claims

CLEAN = """problem,x1,x2,x3,f
g06,14.095,0.84296,,-6961.814
g06,14.0,0.8,,-7013.888
spring,0.06,0.5,10.5,0.0225
"""


@pytest.fixture
def verify(command, tmp_path):
    def on(content, *options):
        path = tmp_path / "claims.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return command("verify", path, *options)

    return on


@pytest.mark.parametrize(
    ("row", "code", "says"),
    [
        ("g06,14.095,0.84296,-6961.814", 0, "infeasible by no more than its rounding explains"),
        ("g06,14.09400,0.84296,", 1, "infeasible (worst: g1"),
        ("g06,14.09500000,0.84296079,-6961.825", 1, "differs from the claimed -6961.825"),
        ("g06,12,1,", 1, "outside the bounds: x1 = 12"),
        ("g06,15.05,5,-3246.212", 0, "\n  feasible (tightest: g"),
        ("g06,15.05,5,", 0, "3.72e+03 above the best known"),
        ("g08,0,0,", 1, "undefined"),
    ],
)
def test_findings(verify, row, code, says):
    exit_code, output = verify(f"problem,x1,x2,f\n{row}")
    assert exit_code == code and says in output


def test_the_tolerance_is_the_users(verify):
    claim = "problem,x1,x2\ng11,0.50000000,0.25050000"
    assert "infeasible (worst: h1" in verify(claim)[1]
    assert verify(claim, "--tolerance", "1e-3")[0] == 0


@pytest.mark.parametrize("digits", [6, 9, 17])
def test_every_known_optimum_passes_however_it_is_rounded(verify, digits):
    known = [problem for problem in PROBLEMS.values() if problem.name != "g20"]
    rows = [",".join([p.name, *(f"{x:.{digits - 1}e}" for x in p.best_x)]) for p in known]
    code, output = verify("\n".join(["problem," + ",".join(f"x{i + 1}" for i in range(24)), *rows]))
    assert code == 0, output


@pytest.mark.parametrize(
    "saved",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
        CLEAN.encode("utf-16-be"),
        ("Résultats, été\n\n" + CLEAN.replace("-", "–")).encode("cp1252"),
        CLEAN.replace(",", ";").replace(".", ","),
        CLEAN.upper().replace(",", " , ").replace("\n", "\n,,,\n\n"),
        CLEAN.replace("-", "−"),
    ],
)
def test_the_file_is_read_as_people_save_it(verify, saved):
    def answer(content):
        code, output = verify(content)
        return code, re.sub(r"row \d+", "row", output.split("\n\n", 1)[1].lower())

    assert answer(saved) == answer(CLEAN)
    assert "1 of 3 rows fail" in answer(CLEAN)[1]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "no header row"),
        ("problem,x1,x2\n", "no solution"),
        ("problem,x1,x2\ng06,14", "row 2: g06 has x1 to x2, but x2 is missing"),
        ("problem,x1,x2\ng06,14,one", "row 2: x2 is 'one', not a number"),
        ("problem,x1,x2\n\ng66,14,1", "row 3: unknown problem"),
        ("problem,x1,x2\ng06,14,095,0,84", "row 2: more cells"),
        (b"PK\x03\x04", "save it as CSV"),
    ],
)
def test_a_bad_file_gets_its_row_and_cause(verify, content, cause):
    code, output = verify(content)
    assert code == 2 and cause in output


def test_check_claims_gives_findings_and_stops_at_a_bad_row(tmp_path):
    path = tmp_path / "claims.csv"
    path.write_text(CLEAN.replace(",f", ",Optimal weight").replace("0.0225", "0.0125"))
    findings = check_claims(path, 1e-4)
    assert [finding.sound for finding in findings] == [True, False, False]
    assert str(findings[2]).startswith("row 4, spring: FAILS")
    path.write_text(CLEAN + "g66,1,2")
    with pytest.raises(ValueError, match="row 5: unknown problem"):
        check_claims(path, 1e-4)
