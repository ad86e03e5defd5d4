// How the input was read, and the options that have it read otherwise.

import { fieldText } from "../../shared/api.js";
import { button, byId, count, element, fill, joined, named, refresh } from "../../shared/dom.js";
import { SIDES } from "../graph.js";
import { groupName } from "../sentences.js";
import { typed } from "../planning.js";
import { events, replan, state, without } from "../state.js";
import { lowered, roleTitle } from "../words.js";

export const LAYOUTS = { wide: "a grid", long: "a list of pairs", choices: "lists of choices" };
const FORMATS = { "matrix-market": "a Matrix Market file", npy: "a NumPy file", "node-link": "node-link JSON", json: "JSON", "pandas-split": "a DataFrame" };
const TITLES = {
  sheet: "Sheet",
  layout: "Layout",
  header_row: "Row of headings",
  left_column: "Column of names",
  right_column: "Column of partners",
  weight_column: "Column of numbers",
  ignore_columns: "Columns not used",
  ignore_rows: "Rows not used",
  column_roles: "Columns",
  row_roles: "Rows",
  left_options: "Limits",
  right_options: "Places",
  pair_max: "Most for one pair",
  no_edge: "Cells that mean no",
  values: "Words",
  labels: "Names that differ in case",
  repeated_labels: "Repeated names",
  bounds: "Limits in the sheet",
  choice_separator: "Between choices",
};
const MEANINGS = { null: "no", 1: "yes", 2: "second choice", 3: "third choice" };
const BY_PLACE = /^(\d+|[A-Z]{1,2})(:(\d*|[A-Z]{0,2}))?$/;

/** For the answer to a doubt, whose options take the place of those of the same names. */
export function rereadWith(options) {
  const [reading, settings] = [{ ...state.reading, ...options }, { ...state.settings }];
  // A group's rule is a sentence here, where it can be changed.
  for (const side of SIDES) {
    for (const [group, terms] of Object.entries(reading[`${side}_groups`] ?? {})) {
      const [name, [[term, amount]]] = [groupName(side, group), Object.entries(terms)];
      Object.assign(settings, { [name]: "on", [`${name}/term`]: term, [`${name}/count`]: `${amount}` });
    }
    delete reading[`${side}_groups`];
  }
  // An earlier plan may be of other labels, so nothing is compared with it.
  replan({ reading, settings, previous: null, latest: null });
}

function reread(option, value) {
  if (value !== "") return rereadWith({ [option]: value });
  replan({ reading: without(state.reading, option), previous: null, latest: null, isAskedWords: state.isAskedWords || option === "values" });
}

/** The options for a newer version of a file, whose lines may have moved. `pinned` has them by name where it can. */
export function carriedOver(reading, pinned = {}) {
  const carried = without(without(reading, "ignore_rows"), "header_row");
  for (const option of ["column_roles", "row_roles"].filter((name) => name in reading)) {
    carried[option] = Object.fromEntries(Object.entries(pinned[option] ?? reading[option]).filter(([key]) => !BY_PLACE.test(key)));
    if (!Object.keys(carried[option]).length) delete carried[option];
  }
  return carried;
}

function described(option, value) {
  if (Array.isArray(value)) return value.join(", ");
  if (typeof value !== "object") return LAYOUTS[option === "layout" && value] ?? fieldText(value);
  return Object.entries(value).map(([key, item]) => {
    if (option === "values") return `${key || "blank"} = ${MEANINGS[item] ?? item}`;
    if (option.endsWith("_roles")) return `${key} = ${lowered(roleTitle(item))}`;
    return key.endsWith("_roles") ? described(key, item) : `${lowered(titleOf(key))} ${described(key, item)}`;
  }).join("; ");
}

const titleOf = (option) => TITLES[option] ?? option[0].toUpperCase() + option.slice(1).replaceAll("_", " ");

function showOptions() {
  const options = (none) => [none, ...state.sheets].map((name, index) => element("option", { value: index ? name : "" }, name));
  refresh("sheet", options("Work it out"));
  refresh("places-sheet", options("No other sheet"));
  for (const id of ["sheet", "places-sheet"]) byId(id).parentNode.hidden = state.sheets.length < 2;
  byId("places-sheet").value = state.reading.right_options?.sheet ?? "";
  for (const control of byId("reading-options").elements) control.value = [state.reading[control.name] ?? ""].flat().join(", ");
  refresh("settled", Object.entries(state.reading).map(([option, value]) =>
    element("li", {}, element("span", {}, `${titleOf(option)}: `, named(described(option, value))),
      button("Forget", () => reread(option, ""), { class: "quiet", "aria-label": `Forget: ${titleOf(option)}` }))));
}

/** A grid with one mark does not say whether that is a yes or a no. */
function markMeaning({ readAs, tables, options }) {
  const marks = [...new Set((tables[0]?.words ?? []).map(([, , word]) => word.toUpperCase()))];
  if (readAs.layout !== "wide" || marks.length !== 1 || options.values) return null;
  const turn = () => rereadWith({ values: { "": 1, [marks[0]]: null } });
  return [" ", named(marks[0]), " means yes. ", button("No, an empty cell does", turn, { id: "turn-marks", class: "quiet" })];
}

const ruleLines = (tables) => tables.flatMap(({ columns, rows }) => [...columns, ...rows.map(({ role, cells }) => ({ role, key: cells.find(Boolean) }))])
  .filter(({ role }) => role?.includes("_")).map(({ key, role }) => [" ", element("b", {}, named(key)), ` is ${lowered(roleTitle(role))}.`]);

export function showReading(read) {
  const { readAs, tables } = read;
  showOptions();
  if (!readAs) return fill("read-as");
  const { format, layout, sheet, columns, skipped_rows: skipped, counts } = readAs;
  const size = counts && `, ${counts.left.toLocaleString("en")} by ${counts.right.toLocaleString("en")}, with ${count(counts.edges, "possible pair")}`;
  const listed = (noun, items) => items?.length > 0 && [` Not used: ${noun}${items.length > 1 ? "s" : ""} `, joined(items.map(named), ", "), "."];
  fill("read-as", "Read ", sheet && ["the sheet ", named(sheet), " "], `as ${LAYOUTS[layout] ?? FORMATS[format]}`, size, ".",
    ruleLines(tables), listed("row", skipped), listed("column", columns?.ignored),
    readAs.decimal === "comma" && " Commas mark decimals.",
    readAs.encoding && !/^utf/i.test(readAs.encoding) && ` The encoding is ${readAs.encoding}.`,
    markMeaning(read));
}

export function startReading() {
  events.addEventListener("change", showOptions);
  byId("places-sheet").addEventListener("change", ({ target: { value } }) => reread("right_options", value && { sheet: value }));
  byId("reading-options").addEventListener("change", ({ target: { name, value } }) => {
    reread(name, value.trim() && (name === "no_edge" ? value.split(",").map(typed) : value));
  });
}
