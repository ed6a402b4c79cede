"""The parts of the site that need no Sphinx. `make site` checks the rest as it builds."""

import re
import runpy
import tomllib

import nbformat
import pytest
from packaging.requirements import Requirement

from cpso_study.paths import ROOT
from cpso_study.runner.formulas import mathml
from cpso_study.runner.links import faults
from cpso_study.runner.page import render

navigation = runpy.run_path(ROOT / "website" / "navigation.py")


@pytest.mark.parametrize(
    ("html", "fault"),
    [
        ('<a id="here" href="#here"></a><a href="../index.html#caf%C3%A9"></a>', None),
        ('<a href="https://example.org/x"></a><img src="data:image/png;base64,">', None),
        ('<a href="#"></a><link href="../a%20b.css?v=1">', None),
        ('<a href="gone.html"></a>', "gone.html is not in the site"),
        ('<img src="../../outside.png">', "../../outside.png is not in the site"),
        ('<a href="../index.html#cafe"></a>', "../index.html#cafe names no place on that page"),
        ('<a href="#gone"></a>', "#gone names no place on that page"),
        ('<script src="//example.org/x.js"></script>', "//example.org/x.js needs a network"),
    ],
)
def test_dead_links_are_named(tmp_path, html, fault):
    site = tmp_path / "site"
    (site / "docs").mkdir(parents=True)
    (site / "index.html").write_text('<h1 id="café">', "utf-8")
    (site / "a b.css").touch()
    (tmp_path / "outside.png").touch()
    (site / "docs" / "page.html").write_text(html)
    assert list(faults(site)) == ([f"docs/page.html: {fault}"] if fault else [])


def test_an_empty_site_is_a_fault(tmp_path):
    assert list(faults(tmp_path)) == ["index.html is missing"]


def test_every_page_joins_the_navigation():
    notebooks = [f"notebooks/{name}" for name in ("primer", "z2016", "a2005", "old", "new")]
    manual = ["docs/b", "docs/a", "docs/added", "website/reference"]
    rows = ["docs/a.md", "notebooks/old.ipynb", "notebooks/z2016.ipynb", "docs/b.md", "docs/a.md#x"]
    readme = "".join(f"| [page]({link}) |\n" for link in rows) + "See [B](docs/b.md)."
    found = navigation["sections"]({"README", *notebooks, *manual}, readme)
    assert found == {"Notebooks": notebooks, "Manual": manual}


def test_each_keyword_of_the_search_names_one_page_that_mentions_it():
    words = [(word.lower(), page) for page, own in navigation["KEYWORDS"].items() for word in own]
    assert len(dict(words)) == len(words) and dict(words)["peso"] == "notebooks/munoz2005"
    for word, page in words:
        (source,) = ROOT.glob(f"{page}.*")
        assert word in source.read_text("utf-8").lower()


@pytest.mark.parametrize(
    ("name", "opened"), [("munoz2005", [False, True, True]), ("primer", [True] * 3)]
)
def test_code_is_folded_unless_it_teaches(name, opened):
    tags = [[], ["parameters"], ["method"]]
    cells = [nbformat.v4.new_code_cell("x", metadata={"tags": own}) for own in tags]
    page = render(nbformat.v4.new_notebook(cells=cells), name)
    assert ["open" in tag for tag in re.findall("<details[^>]*>", page)] == opened


def test_a_page_has_contents_a_way_back_and_described_figures():
    notebook = nbformat.read(ROOT / "notebooks" / "primer.ipynb", as_version=4)
    page = render(notebook, "primer", "index.html")
    contents = "".join(re.findall("<nav>.*?</nav>", page))
    assert contents.count('href="#') == page.count("<h2 ") > 1 and 'href="index.html"' in contents
    assert "<img" in page and "No description" not in page


def test_a_formula_is_drawn_whole_or_not_at_all():
    aligned = mathml(r"\begin{aligned} a &= |b| \\ c &= d \end{aligned} \tag{3}", "block")
    assert aligned.count("<mtr>") == 2 and "(3)" in aligned and aligned.count('lspace="0"') == 2
    assert [mathml(tex, "inline") for tex in (r"\unknown x", r"x^", r"a & b")] == [None] * 3


def test_the_extras_are_pinned_apart():
    extras = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"][
        "optional-dependencies"
    ]
    base, apart = (
        dict(re.findall(r"(?m)^([\w-]+)==(\S+)", (ROOT / name).read_text()))
        for name in ("requirements.txt", "requirements-extras.txt")
    )
    for requirement in map(Requirement, extras["site"] + extras["lab"]):
        assert requirement.name not in base and apart[requirement.name] in requirement.specifier
    assert [name for name in base.keys() & apart.keys() if base[name] != apart[name]] == []
