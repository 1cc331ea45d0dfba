// Adds searching and sorting to the table of stocks, which reads as it is without them.
const holder = document.getElementById("stocks");
if (holder) {
  const table = holder.querySelector("table");
  const rows = [...table.tBodies[0].rows];
  const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

  const label = document.createElement("label");
  const box = document.createElement("input");
  box.type = "search";
  label.append(document.body.dataset.search, box);
  holder.before(label);
  box.addEventListener("input", () => {
    const words = folded(box.value).split(/\s+/);
    for (const row of rows) row.hidden = !words.every((word) => folded(row.textContent).includes(word));
  });

  const collator = new Intl.Collator(document.documentElement.lang, { numeric: true });
  const headings = [...table.tHead.querySelectorAll("th")];
  headings.forEach((heading, column) => {
    const button = document.createElement("button");
    button.append(...heading.childNodes);
    heading.append(button);
    button.addEventListener("click", () => {
      const sign = heading.ariaSort === "ascending" ? -1 : 1;
      const blank = (cell) => /^—?$/.test(cell.textContent.trim());
      const order = (a, b) =>
        blank(a) - blank(b) ||
        sign * (a.dataset.value - b.dataset.value || collator.compare(a.textContent, b.textContent));
      for (const other of headings) other.ariaSort = null;
      heading.ariaSort = sign > 0 ? "ascending" : "descending";
      table.tBodies[0].append(...rows.toSorted((a, b) => order(a.cells[column], b.cells[column])));
    });
  });
}
