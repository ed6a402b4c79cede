"""python -m cpso_study.runner.links FOLDER: fails if a page has a dead link or needs a network.

It checks the site or a run's folder. Unlike Sphinx, it sees the links in a notebook's outputs.
Links to other sites are not followed.
"""

import sys
from collections.abc import Iterator
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import unquote, urlsplit


class Page(HTMLParser):
    def __init__(self, path: Path) -> None:
        super().__init__()
        self.anchors: set[str | None] = {""}
        self.targets: dict[tuple[str, str], None] = {}  # (tag, address), in the page's order
        self.feed(path.read_text("utf-8"))

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        for name, value in attrs:
            if name == "id" or (tag, name) == ("a", "name"):
                self.anchors.add(value)
            elif name in ("href", "src") and value and not value.startswith("data:"):
                self.targets[tag, value] = None


def faults(site: Path) -> Iterator[str]:
    site = site.resolve()
    pages = {path: Page(path) for path in sorted(site.rglob("*.html"))}
    if site / "index.html" not in pages:
        yield "index.html is missing"
    for path, page in pages.items():
        for tag, address in page.targets:
            fault = _fault(tag, address, path, site, pages)
            if fault:
                yield f"{path.relative_to(site).as_posix()}: {address} {fault}"


def _fault(tag: str, address: str, path: Path, site: Path, pages: dict[Path, Page]) -> str:
    """What is wrong with one link of the page at `path`; empty if nothing is."""
    url = urlsplit(address)
    target = (path.parent / unquote(url.path)).resolve() if url.path else path
    if url.scheme or url.netloc:
        return "" if tag == "a" else "needs a network"
    if not (target.is_relative_to(site) and target.is_file()):
        return "is not in the site"
    spellings = {url.fragment, unquote(url.fragment)}
    if target in pages and spellings.isdisjoint(pages[target].anchors):
        return "names no place on that page"
    return ""


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    found = list(faults(folder))
    if found:
        sys.exit("\n".join(found))
    print(f"No link is broken. Open {folder / 'index.html'}")
