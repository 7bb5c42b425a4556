// Sorts the table of designs, and narrows the keys' ranges. Users' text is only ever set as text.

// Each column has its distinct `labels` in order, and for each design the `levels` among them.
const { columns, cost, bound, verdict, rows: firstRows } = JSON.parse(document.getElementById("data").textContent);
const named = (name) => columns.find((column) => column.name === name);
const label = (column, design) => column.labels[column.levels[design]];
const [bounds, verdicts] = [named(bound), named(verdict)];
const designs = [...verdicts.levels.keys()];

const root = document.getElementById("designs");
const all = (selector, within = root) => [...within.querySelectorAll(selector)];
const grouped = (count) => count.toLocaleString("en");

let kept = designs;
let sorting = { column: bounds, sign: 1 };
let rowCount = firstRows;

const panels = all(".panel").map((panel) => ({
  column: columns[panel.dataset.column],
  sliders: all("[type=range]", panel),
  boxes: all("[type=checkbox]", panel),
  // A path has one marker for each design of its verdict, in their order, and each begins with M.
  series: all("path[class]", panel).map((path) => {
    const pale = path.cloneNode();
    pale.setAttribute("class", "pale");
    path.parentNode.prepend(pale);
    const members = designs.filter((design) => label(verdicts, design) === path.classList[0]);
    return { path, members, markers: path.getAttribute("d").split(/(?=M)/) };
  }),
}));

/** Whether a design lies within what a panel's controls leave of its key. */
function testOf({ column, sliders, boxes }) {
  const [from, to] = sliders.map((slider) => slider.valueAsNumber);
  const isOpen = column.labels.map((_, level) => boxes[level]?.checked ?? (from <= level && level <= to));
  return (design) => isOpen[column.levels[design]];
}

const byColumn = (column, sign = 1) => (a, b) => sign * (column.levels[a] - column.levels[b]);

function showShare() {
  const holding = kept.filter((design) => label(verdicts, design) === "holds");
  const percent = ((100 * holding.length) / kept.length).toFixed(1);
  let text = `The claim holds for ${grouped(holding.length)} of the ${grouped(kept.length)} in these ranges (${percent} %).`;
  if (cost !== null && holding.length > 0) {
    const [cheapest] = holding.sort(byColumn(bounds)).sort(byColumn(named(cost)));
    text += ` The cheapest of those is ${label(named("design"), cheapest)}, at ${label(named(cost), cheapest)}.`;
  }
  document.getElementById("share").textContent = kept.length > 0 ? text : "No design lies in these ranges.";
}

function showTable() {
  const shown = [...kept].sort(byColumn(sorting.column, sorting.sign)).slice(0, rowCount);
  const rows = shown.map((design) => {
    const row = document.createElement("tr");
    for (const column of columns) {
      const cell = row.insertCell();
      cell.textContent = label(column, design);
      if (column === verdicts) cell.className = cell.textContent;
    }
    return row;
  });
  root.querySelector("tbody").replaceChildren(...rows);
  document.getElementById("extent").textContent =
    `Showing ${grouped(shown.length)} of ${grouped(kept.length)}. Click a heading to sort by it.`;
  document.getElementById("more").hidden = shown.length === kept.length;
}

function narrow() {
  const tests = panels.map(testOf);
  const isKept = designs.map((design) => tests.every((test) => test(design)));
  kept = designs.filter((design) => isKept[design]);
  for (const { column, sliders, series } of panels) {
    for (const slider of sliders) {
      slider.ariaValueText = slider.nextElementSibling.textContent = column.labels[slider.value];
    }
    for (const { path, members, markers } of series) {
      path.setAttribute("d", markers.filter((_, at) => isKept[members[at]]).join(""));
    }
  }
  showShare();
  // Laying out thousands of rows at each step of a slider would make it drag.
  rowCount = firstRows;
  showTable();
}

/** Sets every control to its default, or else to what `valueOf` gives for it. */
function setControls(valueOf) {
  for (const input of all("input")) {
    const value = valueOf(input);
    if (input.type === "range") input.value = value ?? input.defaultValue;
    else input.checked = value !== "false";
  }
  narrow();
}

for (const { sliders: [from, to] } of panels.filter((panel) => panel.sliders.length > 0)) {
  // A slider pushes the other along, so that the range is never upside down.
  from.addEventListener("input", () => (to.value = Math.max(to.value, from.value)));
  to.addEventListener("input", () => (from.value = Math.min(from.value, to.value)));
}

all("th").forEach((heading, position) => {
  // Chromium does not repeat a printed table's headings if they hold real buttons.
  const button = Object.assign(heading.firstElementChild, { role: "button", tabIndex: 0 });
  button.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" && event.key !== " ") return;
    event.preventDefault();
    button.click();
  });
  button.addEventListener("click", () => {
    const column = columns[position];
    sorting = { column, sign: sorting.column === column ? -sorting.sign : 1 };
    all("th").forEach((other) => other.removeAttribute("aria-sort"));
    heading.setAttribute("aria-sort", sorting.sign > 0 ? "ascending" : "descending");
    showTable();
  });
});

document.getElementById("more").addEventListener("click", () => {
  rowCount *= 4;
  showTable();
});

if (panels.length > 0) {
  root.addEventListener("input", narrow);
  document.getElementById("reset").addEventListener("click", () => setControls(() => undefined));
  const specify = document.getElementById("specify");
  specify.addEventListener("click", () => setControls((input) => input.dataset.specified));
  specify.hidden = all("[data-specified]").length === 0;
  showShare();
}
showTable();
all(".controls").forEach((controls) => (controls.hidden = false));
