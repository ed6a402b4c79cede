"""What is special to PDF, Word, HTML and xlsx files."""

import io

import docx
import openpyxl
import pytest
from rendering import pdf_of

from cpso_lite.errors import InputError
from cpso_tools.tables.formats import read_grids

HEAD = ["Problem", "Best", "Mean"]
SOUND, WRONG = ["g07", 24.31, 24.45], ["g07", 23.31, 24.45]
PROSE = "we ran it 30 times at a rate of 0.25 or 0.75 and saw that"


def saved(file):
    data = io.BytesIO()
    file.save(data)
    return data.getvalue()


def hidden(tables):
    return [each.source for each in tables[-1].unread if "hid" in each.reason]


def column(x, rows, step=70):
    return "".join(
        f"BT /F 10 Tf {x + step * j} {900 - 12 * i} Td ({text}) Tj ET\n"
        for i, row in enumerate(rows)
        for j, text in enumerate(row)
    )


def test_two_columns_of_a_page_with_numbered_lines(judged):
    left = [[PROSE]] * 2 + [["Table 1: Results"], HEAD, SOUND, WRONG] + [[PROSE]] * 6
    right = [[PROSE]] * 3 + [HEAD, WRONG, SOUND, ["Table 2: More results."]] + [[PROSE]] * 5
    numbers = column(20, [[k] for k in range(1, 13)]) + column(425, [[k] for k in range(13, 25)])
    found = judged(pdf_of(column(50, left) + column(450, right) + numbers))
    assert [(each.where, each.verdict) for each in found] == [
        ("page 1, Table 1, row 2", "ok"),
        ("page 1, Table 1, row 3", "fails"),
        ("page 1, Table 2, row 2", "fails"),
        ("page 1, Table 2, row 3", "ok"),
    ]


def test_text_that_was_recognised_from_a_scan_accuses_nobody(judged):
    (found,) = judged(pdf_of("3 Tr\n" + column(50, [HEAD, WRONG])))
    assert found.verdict == "not checked" and "scan" in found.reasons[0]


def test_a_caption_without_a_table_is_named(read):
    (table,) = read(pdf_of(column(50, [["Table 4: Results for the spring"], [PROSE]])))
    assert [(each.source, each.like_results) for each in table.unread] == [
        ("page 1, Table 4", True)
    ]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (pdf_of("0 0 50 50 re f"), "has no text, so it may be a scan"),
        (pdf_of("", pages=301), "above the limit of 300"),
        (b"%PDF-1.4 and no more", "damaged or locked"),
        (b"\x89PNG\r\n", "is a picture"),
    ],
    ids=["scan", "pages", "damaged", "picture"],
)
def test_refusals(read, content, cause):
    with pytest.raises(InputError, match=cause):
        read(content)


def test_a_web_page_with_hidden_rows_and_formulas(read, marks):
    power = "<math><mn>2.431</mn><mo>×</mo><msup><mn>10</mn><mn>1</mn></msup></math>"
    page = f"""<!doctype html><style>.old {{display: none}}</style><h2>Results on g07</h2>
        <table><tr><th>Method<th>Best<th>Mean
        <tr><td>A<td>{power}<td>24.45<sup>a</sup>
        <tr class=old><td>B<td>23.31<td>24.45
        <tr><td>C<td><del>24.31</del>23.31<td>24.45
        <tr><td>D<td><img src="minus.png">24.31<td>24.45</table>"""
    assert marks(page) == ".X?" and hidden(read(page)) == ["line 4", "line 5"]


def test_a_word_file_with_its_caption_below_and_struck_text(read, marks):
    file = docx.Document()
    for name, best in (("spring", "0.0127"), ("three-bar truss", "261.4")):
        table = file.add_table(2, 2)
        for cell, text in zip(table._cells, ["Method", "Best", "A", best], strict=True):
            cell.text = text
        cell.paragraphs[0].add_run("263.91").font.strike = True
        file.add_paragraph(f"Table 1. The {name}")
    assert marks(saved(file)) == ".X" and hidden(read(saved(file)))


def test_hidden_rows_columns_and_sheets(read, marks, tmp_path):
    book = openpyxl.Workbook()
    for sheet in (book.active, book.create_sheet("Old")):
        for row in ([*HEAD, "Worst"], [*SOUND, 1.25], WRONG):
            sheet.append(row)
    sheet.sheet_state = "hidden"
    book.active.row_dimensions[3].hidden = book.active.column_dimensions["D"].hidden = True
    assert marks(saved(book)) == "."
    assert hidden(read(saved(book))) == [
        "sheet 'Sheet', row 3",
        "sheet 'Sheet', column 4",
        "sheet 'Old'",
    ]
    assert [len(grid.lines) for grid in read_grids(tmp_path / "table")] == [3, 3]


@pytest.mark.parametrize("name", ["Results", "Search spaces", "With semicolons"])
def test_the_name_of_a_sheet_changes_no_verdict(marks, name):
    book = openpyxl.Workbook()
    book.active.title = name
    for row in (["Method", "Best", "Mean"], ["A", "7,050", 7060.5], [None, 7040.5, 7060.5]):
        book.active.append(row)
    assert marks(saved(book), problem="g10") == ".X"


@pytest.mark.parametrize(("value", "style"), [(96, '0"%"'), (96, "0\\%"), (0.96, "0%")])
def test_a_percent_sign_scales_a_number_only_if_it_is_not_quoted(read, value, style):
    book = openpyxl.Workbook()
    book.active.append([*HEAD, "Success rate"])
    book.active.append(["g07", 24.30620906817991, 24.45, value])
    book.active["D2"].number_format = style
    cells = read(saved(book))[0].results[0].cells
    assert [cell.published for cell in cells] == ["24.30620906817991", "24.45", "96%"]
