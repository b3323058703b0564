// Looks at the report in each frame, and replaces this document's body with the problems found, or with "fine".

function* sorting(page) {
  const table = page.querySelector("#table-runs table");
  const button = [...table.querySelectorAll("button")].find((button) => button.textContent === "Lightpaths");
  const column = () => [...table.tBodies[0].rows].map((row) => row.cells[button.parentNode.cellIndex].textContent);
  const numbers = column().filter(Boolean).sort((a, b) => a - b);
  const blanks = column().filter((text) => !text);
  if (new Set(numbers).size < 2) yield "there is nothing to sort";
  for (const expected of [numbers, numbers.toReversed()]) {
    button.click();
    if (column().join() !== [...expected, ...blanks].join()) yield `a click sorts wrongly: ${column()}`;
  }
}

function* loading(page) {
  for (const entry of page.defaultView.performance.getEntriesByType("resource")) yield `it loads ${entry.name}`;
  for (const element of page.querySelectorAll("[src], [href]")) {
    const address = element.getAttribute("src") ?? element.getAttribute("href");
    if (!/^(#|data:)/.test(address)) yield `it refers to ${address}`;
  }
  if (/@import|url\(/.test(page.querySelector("style").textContent)) yield "its style refers to a file";
  if (page.scripts.length !== 1 || page.querySelector("b")) yield "a name became markup";
}

function* fitting(page) {
  const root = page.documentElement;
  if (root.scrollWidth > root.clientWidth) yield `it is ${root.scrollWidth} px wide in ${root.clientWidth}`;
  const plots = page.querySelectorAll("figure");
  if (plots.length === 0) yield "it has no plots";
  for (const plot of plots) {
    const edge = plot.querySelector("svg").getBoundingClientRect();
    const texts = [...plot.querySelectorAll("text")].map((text) => [text.textContent.trim(), text.getBoundingClientRect()]);
    for (const [place, [text, box]] of texts.entries()) {
      if (box.left < edge.left || box.right > edge.right || box.top < edge.top || box.bottom > edge.bottom) {
        yield `${plot.id} clips "${text}"`;
      }
      for (const [other, next] of texts.slice(place + 1)) {
        const across = Math.min(box.right, next.right) - Math.max(box.left, next.left);
        const down = Math.min(box.bottom, next.bottom) - Math.max(box.top, next.top);
        if (across > 1 && down > 1) yield `in ${plot.id}, "${text}" overlaps "${other}"`;
      }
    }
  }
}

addEventListener("load", () => {
  const problems = [...document.querySelectorAll("iframe")].flatMap((frame) => {
    const page = frame.contentDocument;
    return [...sorting(page), ...loading(page), ...fitting(page)].map((problem) => `${page.title}: ${problem}`);
  });
  const output = document.createElement("output");
  output.textContent = problems.join("\n") || "fine";
  document.body.replaceChildren(output);
});
