// Sorts a table by the clicked column. Numbers come before words, and empty cells last, in either direction.
const collator = new Intl.Collator(undefined, { numeric: true });

function sortBy(heading) {
  const table = heading.closest("table");
  const descending = heading.getAttribute("aria-sort") === "ascending";
  for (const other of table.querySelectorAll("[aria-sort]")) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", descending ? "descending" : "ascending");

  const body = table.tBodies[0];
  const entries = Array.from(body.rows, (row) => {
    const cell = row.cells[heading.cellIndex];
    const kind = "value" in cell.dataset ? 0 : cell.textContent ? 1 : 2;
    return { row, kind, value: Number(cell.dataset.value), text: cell.textContent };
  });
  const order = (a, b) => (a.kind === 0 ? a.value - b.value : collator.compare(a.text, b.text));
  entries.sort((a, b) => a.kind - b.kind || (descending ? order(b, a) : order(a, b)));
  body.replaceChildren();
  for (const { row } of entries) body.append(row);
}

document.addEventListener("click", (event) => {
  const heading = event.target.closest('th[scope="col"]');
  if (heading) sortBy(heading);
});
