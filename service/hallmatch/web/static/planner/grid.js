// A plan in the shape of its spreadsheet. It is one stop for the Tab key, and arrows move within it.

import { button, element, named } from "../dom.js";
import { legend } from "../legend.js";
import { removeButton, togglePin } from "./edits.js";
import { loadNote, pairClasses, rotaOf } from "./rota.js";

const STEPS = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };

/** More cells than this are slow to lay out, and too many to scan. */
export const fitsGrid = (graph) =>
  graph !== null && graph.left.length * graph.right.length > 0 && graph.right.length <= 60 && graph.left.length * graph.right.length <= 6000;

export function gridView(solved) {
  const rota = rotaOf(solved);
  const standing = (vertex) => (vertex.isRemoved ? "removed" : vertex.isShort && "short");
  const heading = (vertex, scope) => element("th", { scope, class: standing(vertex) },
    element("div", {}, named(vertex.label), loadNote(vertex), removeButton(vertex, { tabindex: -1 })));
  const row = (left) => element("tr", {}, heading(left, "row"), rota.right.map((right) => {
    const pair = rota.pair(left.label, right.label);
    return element("td", { class: standing(right) }, pair.isPossible && cell(pair, rota, left.isRemoved || right.isRemoved));
  }));
  const table = element("table", { class: "grid", role: "grid", "aria-label": "The plan", keydown: move, focusin: takeTabStop },
    element("thead", {}, element("tr", {}, element("td", { class: "corner" }, "Load"), rota.right.map((right) => heading(right, "col")))),
    element("tbody", {}, rota.left.map(row)));
  table.querySelector("button").tabIndex = 0;
  const sample = (style, sign) => element("span", { class: `pair ${style}` }, sign);
  return [
    element("p", { class: "hint" }, "Click a cell to pin that pair, or × to remove someone. The rest is planned again."),
    element("div", { class: "scroller" }, table),
    legend([
      [sample("planned", rota.hasAmounts ? "7" : "✓"), rota.hasAmounts ? "the amount planned" : "planned"],
      [sample("", "·"), "possible"],
      solved.graph.edges[0]?.[2] !== undefined && [sample("", element("small", {}, "2")), "its number in the table"],
      [sample("planned pinned", "✓"), "pinned"],
      solved.answer.changes && [sample("planned new", "+"), "new"],
      solved.answer.changes && [sample("dropped", "−"), "dropped"],
    ]),
  ];
}

function cell(pair, { hasAmounts }, isRemoved) {
  const { left, right, amount, weight, isNew, isDropped, isPinned } = pair;
  const planned = hasAmounts ? amount.toLocaleString("en") : isNew ? "+" : "✓";
  const sign = amount ? planned : isDropped ? "−" : weight === undefined && "·";
  const words = [amount ? `planned${hasAmounts ? ` ${amount}` : ""}` : "possible", isNew && "new", isDropped && "dropped", weight !== undefined && `number ${weight}`];
  return button([sign, weight !== undefined && element("small", {}, `${weight}`)], () => isRemoved || togglePin(left, right, amount), {
    class: pairClasses(pair), tabindex: -1, "data-key": pair.key, "aria-pressed": `${isPinned}`, "aria-disabled": isRemoved && "true",
    "aria-label": `Pin ${left} to ${right}: ${words.filter(Boolean).join(", ")}`,
  });
}

function takeTabStop({ currentTarget: table, target }) {
  for (const other of table.querySelectorAll("[tabindex='0']")) other.tabIndex = -1;
  target.tabIndex = 0;
}

/** To the next button in that direction, past the empty cells. */
function move(event) {
  if (!STEPS[event.key] || event.altKey) return;
  event.preventDefault();
  const [[down, across], from] = [STEPS[event.key], event.target.closest("td, th")];
  for (let distance = 1; ; distance++) {
    const next = event.currentTarget.rows[from.parentNode.rowIndex + distance * down]?.cells[from.cellIndex + distance * across];
    if (!next) return;
    if (next.querySelector("button")) return next.querySelector("button").focus();
  }
}
