// A plan in the shape of its spreadsheet. It is one stop for the Tab key, and arrows move within it.

import { button, element, named } from "../shared/dom.js";
import { legend } from "../shared/legend.js";
import { dayTitle, daysOf } from "./days.js";
import { removeButton } from "./edits.js";
import { openPair } from "./pair.js";
import { loadNote, pairClasses, pairTitle, rotaOf } from "./rota.js";

const STEPS = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };
const PRINTED_COLUMNS = 8; // What fits across A4, upright.

/** More cells than this are slow to lay out, and too many to scan. */
export const fitsGrid = (graph) =>
  graph !== null && graph.left.length * graph.right.length > 0 && graph.right.length <= 100 && graph.left.length * graph.right.length <= 8000;

/** Runs of columns, each {day, columns}. Without days, each column is a run. */
function runsOf(vertices) {
  const parts = daysOf(vertices.map(({ label }) => label));
  const hasSessions = parts?.every(({ session }) => session);
  const runs = [];
  vertices.forEach((vertex, index) => {
    const day = hasSessions ? dayTitle(parts[index].day) : null;
    if (!day || runs.at(-1)?.day !== day) runs.push({ day, columns: [] });
    runs.at(-1).columns.push({ ...vertex, title: hasSessions ? parts[index].session : dayTitle(`${vertex.label}`) });
  });
  return runs;
}

function gridOf(solved, rota, runs, attributes = {}) {
  const columns = runs.flatMap((run) => run.columns.map((column, index) => ({ ...column, startsDay: run.day && !index })));
  const style = ({ isRemoved, isShort, startsDay }) => [isRemoved ? "removed" : isShort && "short", startsDay && "day"].filter(Boolean).join(" ") || null;
  const heading = (vertex, scope) => element("th", { scope, class: style(vertex) },
    element("div", {}, named(vertex.title ?? vertex.label), loadNote(vertex), removeButton(vertex, { tabindex: -1 })));
  const row = (left) => element("tr", {}, heading(left, "row"), columns.map((right) => {
    const pair = rota.pair(left.label, right.label);
    return element("td", { class: style(right) }, pair.isPossible && cell(pair, rota, solved, left.isRemoved || right.isRemoved));
  }));
  const days = runs[0].day && element("tr", { class: "days" }, element("td"),
    runs.map(({ day, columns: { length } }) => element("th", { scope: "colgroup", colspan: length, class: "day" }, named(day))));
  return element("table", { class: "grid", ...attributes },
    element("thead", {}, days, element("tr", {}, element("td", { class: "corner" }, "In all"), columns.map((right) => heading(right, "col")))),
    element("tbody", {}, rota.left.map(row)));
}

export function gridView(solved) {
  const rota = rotaOf(solved);
  const table = gridOf(solved, rota, runsOf(rota.right), { role: "grid", "aria-label": "The plan", keydown: move, focusin: takeTabStop });
  table.querySelector("button").tabIndex = 0;
  const sample = (style, sign) => element("span", { class: `pair ${style}` }, sign);
  const hasTexts = solved.graph.edges.some(([left, right]) => rota.pair(left, right).text);
  return [
    element("p", { class: "hint" }, "Click a cell to pin it, forbid it or ask why not, or × to remove someone. The rest is planned again."),
    element("div", { class: "scroller" }, table),
    legend([
      [sample("planned", rota.hasAmounts ? "7" : "✓"), rota.hasAmounts ? "the amount planned" : "planned"],
      [sample("", hasTexts ? element("small", {}, "…") : "·"), hasTexts ? "possible, with what your sheet says" : "possible"],
      [sample("planned pinned", "✓"), "pinned"],
      [sample("forbidden", "⊘"), "forbidden"],
      solved.answer.changes && [sample("planned new", "+"), "new"],
      solved.answer.changes && [sample("dropped", "−"), "dropped"],
    ]),
  ];
}

/** Several narrow grids, each with all the names. A day stays whole if it fits. */
export function printedGrid(solved) {
  const rota = rotaOf(solved);
  const pieces = [];
  for (const { day, columns } of runsOf(rota.right)) {
    for (let start = 0; start < columns.length; start += PRINTED_COLUMNS) {
      const run = { day, columns: columns.slice(start, start + PRINTED_COLUMNS) };
      const taken = pieces.at(-1)?.reduce((sum, other) => sum + other.columns.length, 0) ?? Infinity;
      if (taken + run.columns.length > PRINTED_COLUMNS) pieces.push([]);
      pieces.at(-1).push(run);
    }
  }
  return pieces.map((runs) => gridOf(solved, rota, runs));
}

function cell(pair, { hasAmounts }, solved, isRemoved) {
  const { amount, text, isNew, isDropped, isForbidden } = pair;
  const planned = hasAmounts ? amount.toLocaleString("en") : isNew ? "+" : "✓";
  const sign = amount ? planned : isForbidden ? "⊘" : isDropped ? "−" : !text && "·";
  return button([sign, text && element("small", {}, named(text))], ({ currentTarget }) => isRemoved || openPair(currentTarget, pair, solved), {
    class: pairClasses(pair), tabindex: -1, "data-key": pair.key, "aria-haspopup": "dialog", "aria-disabled": isRemoved && "true", "aria-label": pairTitle(pair),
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
