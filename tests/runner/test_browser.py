"""The committed notebooks as pages, in a real browser at the width of a phone."""

import json
import os
import re
import shutil
import subprocess
from html import unescape

import nbformat
import pandas as pd
import pytest

from cpso_study.display import keys, scoreboard, tables
from cpso_study.paths import NOTEBOOKS
from cpso_study.runner.manual import _of_markdown
from cpso_study.runner.page import READING, render

BROWSER = next(filter(None, map(shutil.which, ["chromium", "google-chrome"])), None)
NAMES = ["mezura2009", "zielinski2006"]  # the widest tables and formulas, and the longest numbers
# A headless window is never this narrow, so each page is put in a frame.
FRAMES = r"""<script>
function faults(page) {
  const found = {cut: [], code: [], broken: [], small: []};
  const width = page.documentElement.clientWidth;
  const announced = (part) => part.closest(".scrolls")?.previousSibling.hidden === false;
  for (const part of page.querySelectorAll("table, math[display=block], p, li, img")) {
    const right = part.getBoundingClientRect().left + part.scrollWidth;
    if (right > width + 1 && !announced(part)) found.cut.push(part.textContent.slice(0, 50));
    if (part.width && part.width < part.naturalWidth / 2 && !announced(part))
      found.small.push(part.alt);
  }
  for (const code of page.querySelectorAll(".highlight > pre"))
    if (code.scrollWidth > code.clientWidth + 1 && code.previousSibling?.hidden !== false)
      found.code.push(code.textContent.slice(0, 50));
  for (const table of page.querySelectorAll("table")) {
    const walker = page.createTreeWalker(table, NodeFilter.SHOW_TEXT), range = page.createRange();
    while (walker.nextNode())
      for (const number of walker.currentNode.data.matchAll(/-?\d[\d.,]*(e[-+]?\d+)?/gi)) {
        range.setStart(walker.currentNode, number.index);
        range.setEnd(walker.currentNode, number.index + number[0].length);
        if (new Set([...range.getClientRects()].map((box) => box.top)).size > 1)
          found.broken.push(number[0]);
      }
  }
  return found;
}
// What a reader sees of the scoreboard, and of a long, wide table after scrolling to its last cell.
function inView(page) {
  const [scoreboard, long] = page.querySelectorAll("table"), key = page.querySelector(".key");
  const shows = (part) => {
    const box = part.getBoundingClientRect();
    return part.contains(page.elementFromPoint(box.right - 3, (box.top + box.bottom) / 2));
  };
  const last = [...long.rows].at(-1), fits = scoreboard.scrollWidth <= page.body.clientWidth;
  last.lastChild.scrollIntoView({block: "end", inline: "end"});
  const parts = [key, long.rows[0].lastChild, last.firstChild];
  return [fits, ...parts.map(shows)];
}
onload = () => {
  const pages = [...document.querySelectorAll("iframe")].map((frame) => frame.contentDocument);
  const found = pages.map((page) => (page.title === "tables" ? inView : faults)(page));
  document.body.textContent = JSON.stringify(found);
};
</script>"""


pytestmark = pytest.mark.skipif(not BROWSER, reason="needs Chromium")


@pytest.fixture(scope="module")
def seen(tmp_path_factory):
    """What the browser finds on each page. A control is the page before it, without our script."""
    tmp_path = tmp_path_factory.mktemp("pages")
    pages = [render(nbformat.read(NOTEBOOKS / f"{n}.ipynb", as_version=4), n) for n in NAMES]
    pages = [page.replace("<details>", "<details open>") for page in pages]
    long = tables.table(pd.DataFrame([[-1234.5] * 12] * 60), key=keys.EFFECTS).data
    both = _of_markdown(scoreboard.scoreboard(), "tables").replace("</main>", f"{long}</main>")
    pages += [pages[-1].replace(READING, ""), both, both.replace(READING, "")]
    for number, page in enumerate(pages):
        (tmp_path / f"{number}.html").write_text(page, "utf-8")
    frames = "".join(f'<iframe src="{n}.html" width=390 height=800></iframe>' for n in range(5))
    (tmp_path / "all.html").write_text(f'<meta charset="utf-8">{FRAMES}<body>{frames}')
    flags = "headless disable-gpu disable-quic no-first-run disable-background-networking"
    flags += " disable-component-update disable-sync allow-file-access-from-files dump-dom"
    flags += " no-sandbox" * (hasattr(os, "geteuid") and os.geteuid() == 0)
    options = [*(f"--{flag}" for flag in flags.split()), f"--user-data-dir={tmp_path / 'profile'}"]
    address = (tmp_path / "all.html").as_uri()
    shown = subprocess.run([BROWSER, *options, address], capture_output=True, timeout=300)
    return json.loads(unescape(re.search("<body>(.*)</body>", shown.stdout.decode())[1]))


def test_nothing_is_cut_off_without_a_cue_and_no_number_breaks(seen):
    *ours, control = seen[:3]
    assert ours == [{"cut": [], "code": [], "broken": [], "small": []}] * len(NAMES)
    assert all(control.values())


def test_the_scoreboard_fits_and_a_long_table_keeps_its_key_and_labels_in_view(seen):
    assert seen[3:] == [[True] * 4, [False] * 4]
