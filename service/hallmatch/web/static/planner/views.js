// The plan as a grid, as a list for either side, and on paper.

import { button, byId, element, fill, named } from "../shared/dom.js";
import { legend } from "../shared/legend.js";
import { shortened, table } from "../shared/table.js";
import { openPairMenu, removeButton } from "./edits.js";
import { SIDES, otherSide } from "./job.js";
import { sheetTables } from "./sheet.js";

const MOST_COLUMNS = 100;
const MOST_CELLS = 8000;
const MOST_PRINTED_COLUMNS = 26;
const NARROW = matchMedia("(max-width: 36rem)");
const IS_A_DATE = /^\d{4}-\d\d-\d\d$/;
const STEPS = { ArrowLeft: [0, -1], ArrowRight: [0, 1], ArrowUp: [-1, 0], ArrowDown: [1, 0] };

let chosenView = null;

export const ordinal = (rank) => `${rank}${{ one: "st", two: "nd", few: "rd" }[new Intl.PluralRules("en", { type: "ordinal" }).select(rank)] ?? "th"}`;
export const isShort = ({ short, lacks }) => short > 0 || lacks.length > 0;
const rowOf = (side, own, partner) => (side === "left" ? [own, partner] : [partner, own]);
const styleOf = (name) => [isShort(name) && "short", name.isRemoved && "removed"].filter(Boolean).join(" ");

export function loadOf({ load, least, short, lacks, isClosed }) {
  if (isClosed) return element("span", { class: "load" }, "not running");
  return element("span", { class: "load" }, short ? `${load} of ${least}` : `${load}`,
    short > 0 && [" ", element("b", {}, `${short} short`)], lacks.map((group) => [" ", element("b", {}, "lacks ", named(group))]));
}

/** The day and the hours as the service read them. A date that the label already shows gives way to its weekday. */
function timeOf({ label, time }) {
  if (!time?.day && !time?.start) return null;
  let day = time.day ?? "";
  if (`${label}`.includes(day)) day = IS_A_DATE.test(day) ? new Date(day).toLocaleDateString("en", { weekday: "short", timeZone: "UTC" }) : "";
  // The view "Days and hours" also has the day on which each one ends.
  const clocks = time.start ? [time.start, time.end].map((moment) => moment.split(" ").at(-1)) : [];
  const isInLabel = clocks.length > 0 && clocks.every((clock) => `${label}`.includes(clock));
  return element("small", { class: isInLabel ? "time repeated" : "time" }, element("span", {}, day), " ", element("span", {}, clocks.join("–")));
}

/** What the sheet says of a pair. */
function noteOf({ sheet }, { word, weight }) {
  if (sheet.layout === "choices") return weight && ordinal(weight);
  return sheet.kind === "marks" ? null : (word ?? weight?.toLocaleString("en"));
}

function pairButton(plan, pair, text) {
  const states = { planned: pair.amount, pinned: pair.isPinned, forbidden: pair.isForbidden, new: pair.isNew, dropped: pair.isDropped };
  const held = Object.keys(states).filter((state) => states[state]);
  const note = noteOf(plan, pair);
  return button([text, note && element("small", {}, named(note))], ({ currentTarget }) => openPairMenu(currentTarget, plan, pair), {
    class: ["pair", ...held].join(" "), "data-key": pair.key, "aria-haspopup": "dialog",
    "aria-label": `${pair.left}, ${pair.right}: ${held.join(", ") || "possible"}`,
  });
}

/** The arrow keys go to the next cell that has a pair, and the grid is one stop for the Tab key. */
function moveFocus(event) {
  const [step, cell] = [STEPS[event.key], event.target.closest("td")];
  if (!step || !cell) return;
  event.preventDefault();
  const { rows } = cell.closest("tbody");
  for (let [row, column] = [cell.parentNode.sectionRowIndex, cell.cellIndex]; rows[row]?.cells[column];) {
    [row, column] = [row + step[0], column + step[1]];
    const next = rows[row]?.cells[column]?.querySelector(".pair");
    if (next) return next.focus();
  }
}

function grid(plan, side) {
  const columns = plan[otherSide(side)];
  const startsDay = (index) => columns[index].time?.day !== columns[index - 1]?.time?.day;
  const heading = (name, scope, style = "") => element("th", { scope, class: `${styleOf(name)} ${style}` },
    element("div", {}, named(name.label), timeOf(name), loadOf(name), removeButton(name)));
  const cell = (name) => (partner, index) => {
    const pair = plan.pair(rowOf(side, name.label, partner.label));
    const planned = plan.hasAmounts ? pair.amount.toLocaleString("en") : "✓";
    const unplanned = pair.isForbidden ? "⊘" : "";
    return element("td", { class: `${isShort(partner) || isShort(name) ? "short" : ""} ${startsDay(index) ? "day" : ""}` },
      pair.isPossible && pairButton(plan, pair, pair.amount ? planned : unplanned));
  };
  const body = element("tbody", { keydown: moveFocus }, plan[side].map((name) => element("tr", {}, heading(name, "row"), columns.map(cell(name)))));
  body.querySelectorAll(".pair").forEach((pair, index) => { pair.tabIndex = index ? -1 : 0; });
  const head = element("tr", {}, element("td"), columns.map((name, index) => heading(name, "col", startsDay(index) ? "day" : "")));
  return element("table", { class: "grid" }, element("thead", {}, head), body);
}

const key = () => legend([["planned", "Planned"], ["", "Possible"], ["pinned", "Pinned"], ["forbidden", "Forbidden"], ["new", "New"], ["dropped", "Dropped"]]
  .map(([style, meaning]) => [element("span", { class: `pair ${style}` }), meaning]));

/** [heading, names, row] for a table of one side. On the screen, the pairs that are only possible follow the planned ones. */
function list(plan, side, isPrinted = false) {
  const rows = isPrinted || !plan.possible ? plan.answer.allocation : plan.possible;
  const pairsOf = Map.groupBy(rows.map(plan.pair), (pair) => pair[side]);
  const chip = (pair) => pairButton(plan, pair, [named(pair[otherSide(side)]), plan.hasAmounts && pair.amount > 0 && ` × ${pair.amount}`]);
  const row = (name) => {
    const pairs = (pairsOf.get(name.label) ?? []).toSorted((one, other) => Boolean(other.amount) - Boolean(one.amount) || one.weight - other.weight || 0);
    const atOnce = Math.max(3, pairs.filter(({ amount }) => amount).length);
    return element("tr", { class: styleOf(name) }, element("th", { scope: "row" }, named(name.label), timeOf(name)), element("td", {}, loadOf(name)),
      element("td", {}, element("div", { class: "chips" }, shortened(pairs, chip, atOnce, "not planned"))), element("td", {}, removeButton(name)));
  };
  return [[named(plan.nouns[side]), "Has", "Planned", ""], plan[side], row];
}

function listView(plan, side) {
  const [header, names, row] = list(plan, side);
  return [table(header, names.toSorted((one, other) => isShort(other) - isShort(one)), row, "list"), key()];
}

function timesView(plan) {
  const side = plan.sheet.timedSide;
  const rows = plan[side].map(({ label, time }) => [label, ...["day", "start", "end"].map((part) => time?.[part] ?? "not known")]);
  return table([named(plan.nouns[side]), "Day", "Starts", "Ends"], rows, undefined, "times");
}

const fitsGrid = ({ possible, left, right }) => possible && right.length <= MOST_COLUMNS && left.length * right.length <= MOST_CELLS;

export function showViews(plan) {
  const views = [
    fitsGrid(plan) && ["grid", "Grid", () => [element("div", { class: "scroller" }, grid(plan, "left")), key()]],
    ...SIDES.toReversed().map((side) => [side, ["By ", named(plan.nouns[side])], () => listView(plan, side)]),
    plan.sheet.timedSide && ["times", "Days and hours", () => timesView(plan)],
    ["sheet", "Your sheet", () => sheetTables(plan.answer.read_as.tables, plan.nouns)],
  ].filter(Boolean);
  const usual = NARROW.matches || plan.sheet.layout === "choices" ? (plan.sheet.timedSide ?? "right") : views[0][0];
  const [shown, , content] = views.find(([name]) => name === chosenView) ?? views.find(([name]) => name === usual);
  const choose = (name) => {
    chosenView = name;
    showViews(plan);
  };
  fill("views", views.map(([name, title]) => button(title, () => choose(name), { id: `show-${name}`, "data-key": name, "aria-pressed": `${name === shown}` })));
  fill("view", content());
}

export function forgetView() {
  chosenView = null;
}

/** A grid with its longer side down the page, or a list if that is too wide, and then the other side's list. */
export function fillPrintout(plan) {
  const whole = (side) => {
    const [header, names, row] = list(plan, side, true);
    return element("table", { class: "list" }, element("thead", {}, element("tr", {}, header.map((title) => element("th", {}, title)))), element("tbody", {}, names.map(row)));
  };
  const [down, across] = SIDES.toSorted((one, other) => plan[other].length - plan[one].length);
  const isGrid = plan.possible && plan.sheet.layout !== "choices" && plan[across].length <= MOST_PRINTED_COLUMNS;
  fill("printed", isGrid ? [grid(plan, down), whole(across)] : [whole(across), whole(down)]);
  byId("print-title").textContent = titleOf(plan.sheet.tables[0]) ?? plan.job.files.graph.name;
}

/** A first row that is not used, and has one cell. */
function titleOf({ rows: [first] }) {
  const cells = first.cells.filter(Boolean);
  return first.role === "ignore" && new Set(cells).size === 1 ? cells[0] : null;
}
