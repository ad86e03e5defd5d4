// The sheet itself, with the role of each row and column. A click changes a role.

import { button, element, named } from "../shared/dom.js";
import { change, current, without } from "./job.js";
import { closeMenu, menuItem, openMenu } from "./menu.js";
import { FACTS, roleTag, roleTitle } from "./words.js";

const about = (side) => Object.keys(FACTS).map((fact) => `${side}_${fact}`);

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

function setRole({ part, columns }, option, key, role, earlierRole) {
  const { reading } = current.job;
  const own = part === "graph" ? reading : (reading[`${part}_options`] ?? {});
  // To name one choice is to name them all, so the others are named with it.
  const fellows = option === "column_roles" && role === "choice" ? columns.filter((column) => column.role === role) : [];
  // Of two keys for one line, the later counts.
  const roles = { ...Object.fromEntries(fellows.map((column) => [column.key, role])), ...without(own[option] ?? {}, key), [key]: role };
  const changes = part === "graph" ? { [option]: roles } : { [`${part}_options`]: { ...own, [option]: roles } };
  closeMenu();
  // A group's terms go with the line that named it, which `isCarried` sees to.
  change({ reading: { ...reading, ...changes }, isCarried: /_(members|groups)$/.test(earlierRole) });
}

function roleButton(preview, nouns, axis, name, key, { role, doubted }) {
  const title = `${axis === "row" ? "Row" : "Column"} ${name}`;
  const item = (other) => menuItem(roleTitle(other, nouns), () => setRole(preview, `${axis}_roles`, key, other, role), other, other === role);
  const tag = doubted ? "?" : role && roleTag(role);
  const open = ({ currentTarget }) => openMenu(currentTarget, `${title} holds`, rolesFor(axis, preview).map(item));
  return button([name, tag && element("small", {}, tag)], open, {
    "aria-haspopup": "dialog", "data-key": `${preview.part} ${title}`,
    "aria-label": `${title}: ${role && !doubted ? roleTitle(role, nouns) : "not settled"}`,
  });
}

/** A cell takes the style of whichever of its two lines says more. */
function styleOf(...lines) {
  const roles = lines.map(({ role }) => role ?? "");
  if (lines.some(({ doubted }) => doubted)) return "doubted";
  if (roles.includes("ignore")) return "unused";
  if (roles.includes("heading")) return "heading";
  if (roles.some((role) => role.includes("_"))) return "rule";
  return roles.includes("left") || roles.includes("right") ? "names" : "";
}

/** The indexes of the first lines and of those around the marked ones, with null for each stretch between. */
function excerpt(lines, first, isMarked) {
  const marked = lines.map(isMarked);
  const isShown = (index) => index < first || marked[index - 1] || marked[index] || marked[index + 1];
  return lines.flatMap((_, index) => {
    if (isShown(index)) return [index];
    return isShown(index - 1) ? [null] : [];
  });
}

function sheetTable(preview, nouns, cells) {
  const { part, sheet, columns, rows, is_whole: isWhole } = preview;
  const own = (cells ?? []).filter((cell) => cell.part === part);
  const isAsked = (row, column) => own.some(({ letter, number }) => letter === column.letter && number === row.number);
  const columnIndexes = excerpt(columns, cells ? 4 : Infinity, (column) => column.doubted || own.some(({ letter }) => letter === column.letter));
  const rowIndexes = excerpt(rows, cells ? 6 : Infinity, (row) => row.doubted || own.some(({ number }) => number === row.number));
  const gap = (tag, span) => element(tag, { class: "gap", colspan: span }, "…");
  const head = columnIndexes.map((index) => {
    const column = columns[index];
    return column ? element("th", { scope: "col", class: styleOf(column) }, roleButton(preview, nouns, "column", column.letter, column.key, column)) : gap("th");
  });
  const cell = (row, index) => element("td", { class: isAsked(row, columns[index]) ? "doubted" : styleOf(row, columns[index]) }, named(row.cells[index]));
  const line = (row) => [
    element("th", { scope: "row", class: styleOf(row) }, roleButton(preview, nouns, "row", `${row.number}`, `${row.number}`, row)),
    columnIndexes.map((index) => (index === null ? gap("td") : cell(row, index))),
  ];
  const body = rowIndexes.map((index) => element("tr", {}, index === null ? gap("td", head.length + 1) : line(rows[index])));
  return [
    sheet && element("h3", {}, named(sheet)),
    element("div", { class: "scroller" }, element("table", { class: "sheet" }, element("thead", {}, element("tr", {}, element("td"), head)), element("tbody", {}, body))),
    !isWhole && element("p", { class: "hint" }, "Only the first and the last rows and columns are shown."),
  ];
}

/** With `cells`, which are {part, letter, number}, the tables are cut down to what is asked about. */
export const sheetTables = (tables, nouns, cells) => [
  tables.map((preview) => sheetTable(preview, nouns, cells)),
  element("p", { class: "hint" }, "Click a column's letter or a row's number to say what it holds."),
];

/** Scroll each sheet sideways to a column, or else to the first cell in doubt. */
export function reveal(container, part, letter) {
  for (const scroller of container.querySelectorAll(".scroller")) {
    const column = [...scroller.querySelectorAll("thead button")].find(({ dataset }) => dataset.key === `${part} Column ${letter}`);
    const cell = column?.parentNode ?? scroller.querySelector("thead .doubted") ?? scroller.querySelector("td.doubted");
    if (!cell) continue;
    const [box, room] = [cell.getBoundingClientRect(), scroller.getBoundingClientRect()];
    if (box.right > room.right || box.left < room.left) scroller.scrollLeft += box.right - room.right + 8;
  }
}
