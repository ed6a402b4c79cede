// Keeps tables, formulas, code and figures readable in a narrow window. Pages are complete without it.
addEventListener("DOMContentLoaded", () => {
  const root = document.querySelector("article, main") ?? document.body;
  const NUMBER = /(\[\d+ runs?\]|[-−+]?\d[\d.,]*(?:[eE][-−+]?\d+)?%?)/;
  const SHRUNK = 0.7; // of its own width, below which a figure's labels are hard to read
  const LABELS = 0.55; // of a table's frame, the most that pinned row labels may cover
  const SHORT = 9; // rows, with the header
  const SIDEWAYS = "Scroll sideways for the rest →";
  const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
  const overflows = (box) => box.scrollWidth > box.clientWidth + 1;

  function keepNumbersWhole(table) {
    const walker = document.createTreeWalker(table, NodeFilter.SHOW_TEXT), texts = [];
    while (walker.nextNode()) texts.push(walker.currentNode);
    for (const text of texts) {
      if (!/[-−+[]\d/.test(text.data) || text.parentElement.closest("math")) continue;
      text.replaceWith(...text.data.split(NUMBER).map((part, i) =>
        i % 2 ? make("span", {className: "unbroken", textContent: part}) : part));
    }
  }

  // Puts the element in a box that scrolls, under a cue. `arrange(box)` runs at each new width.
  function frame(element, arrange = () => {}) {
    const box = make("div", {className: "scrolls"}), cue = make("div", {className: "cue", hidden: true});
    element.replaceWith(cue, box);
    box.append(element);
    let arrangedAt = 0;
    function update() {
      if (box.offsetWidth !== arrangedAt) arrange(box);
      arrangedAt = box.offsetWidth;
      const words = [];
      if (overflows(box)) words.push(SIDEWAYS);
      if (box.matches(".long")) words.push("More rows below ↓");
      if (element.clientWidth < SHRUNK * element.naturalWidth) words.push("Tap the figure to enlarge it");
      if (box.matches(".enlarged") && overflows(box)) words.push("Tap to shrink");
      cue.textContent = words.join(" · ");
      cue.hidden = !words.length;
      box.tabIndex = words.length ? 0 : -1;
    }
    const observer = new ResizeObserver(update);
    observer.observe(box);
    observer.observe(element);
    addEventListener("load", update);
    return box;
  }

  // Numbers are easier to compare in columns, so a longer table must be nearly all words.
  function isInWords(table) {
    const text = table.tBodies[0]?.textContent ?? "", count = (pattern) => text.match(pattern)?.length ?? 0;
    return Boolean(table.tHead) && count(/[a-z]/gi) > (table.rows.length <= SHORT ? 1.5 : 5) * count(/\d/g);
  }

  // The first column stays in view. So does the second, where the first only names groups of rows.
  function pinRowLabels(table, room) {
    const rows = [...table.rows], grouped = rows.slice(1).some((row) => !row.cells[0].textContent);
    const widths = [...rows[0].cells].slice(0, 1 + grouped).map((cell) => cell.offsetWidth);
    const fits = widths[0] + (widths[1] ?? 0) < room;
    for (const row of rows)
      [...row.cells].slice(0, widths.length).forEach((cell, i) => {
        cell.classList.toggle("row-label", fits);
        cell.style.left = fits ? `${i * widths[0]}px` : "";
      });
  }

  for (const table of root.querySelectorAll("table:has(td)")) {
    const key = table.previousElementSibling?.closest("p.key"), stacks = isInWords(table);
    keepNumbersWhole(table);
    for (const cell of stacks ? table.querySelectorAll("td") : [])
      cell.dataset.heading = table.rows[0].cells[cell.cellIndex]?.textContent.trim();
    frame(table, (box) => {
      box.classList.remove("stacked", "long");
      const keyHeight = key?.offsetHeight ?? 0, stacked = stacks && overflows(box);
      box.style.setProperty("--key-height", `${keyHeight}px`);
      box.classList.toggle("stacked", stacked);
      const needsHeader = !stacked && table.rows[0].cells.length > 2; // a glossary needs none
      box.classList.toggle("long", needsHeader && table.offsetHeight + keyHeight > 0.9 * innerHeight);
      pinRowLabels(table, overflows(box) ? LABELS * box.clientWidth : 0);
    });
    // A finger cannot point, so a tap shows the details of a test.
    table.addEventListener("click", (event) =>
      event.target.closest("small[title]")?.classList.toggle("explained"));
  }
  for (const formula of root.querySelectorAll("math[display=block]")) frame(formula);
  // The page's own style already makes a block of code scroll, so it needs only the cue.
  for (const code of root.querySelectorAll(".highlight > pre, main > pre")) {
    const cue = make("div", {className: "cue", hidden: true, textContent: SIDEWAYS});
    code.before(cue);
    const update = () => (cue.hidden = !overflows(code));
    new ResizeObserver(update).observe(code);
    addEventListener("load", update);
  }
  for (const image of root.querySelectorAll("img")) {
    const box = frame(image);
    function toggle(event) {
      event.preventDefault();
      box.classList.toggle("enlarged");
    }
    box.addEventListener("click", toggle);
    box.addEventListener("keydown", (event) => event.key === "Enter" && toggle(event));
  }
});
