// Sorting and filtering for the long tables. Without scripts they stay as they were written.
for (const table of document.querySelectorAll("table.sortable")) {
  const body = table.tBodies[0];
  const rows = [...body.rows];

  const filter = document.createElement("input");
  filter.type = "search";
  filter.placeholder = filter.ariaLabel = "Show only the rows with these words";
  filter.addEventListener("input", () => {
    const words = filter.value.toLowerCase().split(" ");
    for (const row of rows) {
      const text = row.textContent.toLowerCase();
      row.hidden = !words.every((word) => text.includes(word));
    }
  });
  table.parentElement.before(filter);

  for (const heading of table.tHead.rows[0].cells) {
    const button = document.createElement("button");
    button.append(...heading.childNodes);
    heading.append(button);
    button.addEventListener("click", () => {
      const isNumber = heading.classList.contains("number");
      const wasDescending = heading.ariaSort === "descending";
      const isDescending = heading.ariaSort ? !wasDescending : isNumber;
      for (const other of heading.parentElement.cells) other.ariaSort = null;
      heading.ariaSort = isDescending ? "descending" : "ascending";

      const textOf = (row) => row.cells[heading.cellIndex].textContent;
      const sorted = [...rows].sort((one, other) => {
        const [a, b] = [textOf(one), textOf(other)];
        if (!a || !b) return !a - !b; // empty cells go last
        const order = parseFloat(a) - parseFloat(b) || a.localeCompare(b, "en", { numeric: true });
        return isDescending ? -order : order;
      });
      body.append(...sorted);
    });
  }
}
