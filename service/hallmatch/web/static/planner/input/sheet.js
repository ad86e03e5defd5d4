// The sheet itself, with the role of each row and column. A click changes a role.

import { button, element, named } from "../../shared/dom.js";
import { menuItem, openMenu } from "../menu.js";
import { state, without } from "../state.js";
import { ROLE_KINDS, roleTitle } from "../words.js";
import { rereadWith } from "./reading.js";

const TAGS = {
  left: "names", right: "names", heading: "headings", edges: "", weight: "numbers", choice: "choice", ignore: "not used", max: "at most", min: "at least",
  members: "group", groups: "groups", start: "start", end: "end", sizes: "size", optional: "optional", shares: "share", history: "before",
};
const about = (side) => ROLE_KINDS.map((kind) => `${side}_${kind}`);
const kindOf = (role) => role?.split("_").at(-1);

/** The roles that a line could sensibly have, by the layout that the others suggest. */
function rolesFor(axis, { part, columns }) {
  const has = (role) => columns.some((column) => column.role === role);
  const [isLong, rowSide] = [has("left") && has("right"), has("right") && !has("left") ? "right" : "left"];
  const isWide = part === "graph" && !isLong && !has("choice");
  if (axis === "row") return ["edges", "heading", ...(isWide ? about(rowSide === "left" ? "right" : "left") : []), "ignore"];
  if (part !== "graph") return [part, ...about(part), "ignore"];
  if (isLong) return ["left", "right", "weight", ...about("left"), ...about("right"), "ignore"];
  return [rowSide, isWide ? "edges" : "choice", ...about(rowSide), "ignore"];
}

function setRole({ part, columns }, option, key, role) {
  const own = part === "graph" ? state.reading : (state.reading[`${part}_options`] ?? {});
  // To name one choice is to name them all, so the others are named with it.
  const fellows = option === "column_roles" && role === "choice" ? columns.filter((column) => column.role === role) : [];
  // Of two keys for one line, the later counts.
  const changes = { [option]: { ...Object.fromEntries(fellows.map((column) => [column.key, role])), ...without(own[option] ?? {}, key), [key]: role } };
  rereadWith(part === "graph" ? changes : { [`${part}_options`]: { ...own, ...changes } });
}

function roleButton(preview, axis, name, key, { role, doubted }) {
  const title = `${axis === "row" ? "Row" : "Column"} ${name}`;
  const item = (other) => menuItem(roleTitle(other), () => setRole(preview, `${axis}_roles`, key, other), other, other === role);
  const tag = doubted ? `${TAGS[kindOf(role)] ?? ""}?` : TAGS[kindOf(role)];
  return button([name, tag && element("small", {}, tag)], ({ currentTarget }) => openMenu(currentTarget, `${title} holds`, rolesFor(axis, preview).map(item)), {
    "aria-haspopup": "dialog", "data-key": `${preview.part} ${title}`, title: role && roleTitle(role),
    "aria-label": `${title}: ${role ? roleTitle(role) : "not settled"}${doubted ? ", in doubt" : ""}`,
  });
}

/** A cell takes the style of whichever of its two lines says more. */
function styleOf(...lines) {
  const roles = lines.map(({ role }) => role);
  const style = roles.includes("ignore") ? "unused" : roles.includes("heading") ? "heading"
    : roles.some((role) => role?.includes("_")) ? "rule" : roles.some((role) => role === "left" || role === "right") ? "names" : "";
  return lines.some(({ doubted }) => doubted) ? `${style} doubted` : style;
}

function sheetTable(preview) {
  const { sheet, columns, rows, is_whole: isWhole } = preview;
  const column = (line) => element("th", { scope: "col", class: styleOf(line) }, roleButton(preview, "column", line.letter, line.key, line));
  const row = (line) => element("tr", {},
    element("th", { scope: "row", class: styleOf(line) }, roleButton(preview, "row", `${line.number}`, `${line.number}`, line)),
    line.cells.map((text, index) => element("td", { class: styleOf(line, columns[index]) }, text && named(text))));
  return [
    sheet && element("h3", {}, named(sheet)),
    element("div", { class: "scroller" },
      element("table", { class: "sheet" }, element("thead", {}, element("tr", {}, element("td"), columns.map(column))), element("tbody", {}, rows.map(row)))),
    !isWhole && element("p", { class: "hint" }, "Only the first and the last rows and columns are shown."),
  ];
}

/** On a narrow screen, the first column in doubt may be out of sight. */
export function revealDoubts() {
  for (const scroller of document.querySelectorAll(".notice .scroller")) {
    const [corner, doubted] = [scroller.querySelector("thead td"), scroller.querySelector("thead .doubted")];
    if (doubted && doubted.offsetLeft + doubted.offsetWidth > scroller.clientWidth) scroller.scrollLeft = doubted.offsetLeft - corner.offsetWidth;
  }
}

export const sheets = (tables) => [
  element("p", { class: "hint" }, "Click a column's letter or a row's number to say what it holds."),
  tables.map(sheetTable),
];

export const sheetView = ({ read }) => sheets(read.tables);
