// How the input was read, and the options that have it read otherwise.

import { fieldText } from "../api.js";
import { button, byId, count, element, fill, joined, named, refresh } from "../dom.js";
import { typed } from "../planning.js";
import { events, replan, state, without } from "../state.js";

export const LAYOUTS = { wide: "a grid", long: "a list of pairs", choices: "lists of choices" };
const FORMATS = { "matrix-market": "a Matrix Market file", "node-link": "node-link JSON", json: "JSON", "pandas-split": "a DataFrame" };
const TITLES = {
  sheet: "Sheet",
  layout: "Layout",
  header_row: "Row of headings",
  left_column: "Column of names",
  right_column: "Column of partners",
  weight_column: "Column of numbers",
  ignore_columns: "Columns left out",
  ignore_rows: "Rows left out",
  column_roles: "Columns",
  row_roles: "Rows",
  pair_max: "Most for one pair",
  no_edge: "Cells that mean no",
  values: "Words",
  labels: "Names that differ in case",
};
const LISTS = { ignore_columns: (item) => item.trim(), ignore_rows: typed, no_edge: typed };

const controls = () => [...byId("reading-options").elements].filter((control) => control.name);

/** An earlier plan may be of other labels, so nothing is compared with it. */
export function reread(option, value) {
  const reading = value === "" ? without(state.reading, option) : { ...state.reading, [option]: value };
  replan({ reading, previous: null, latest: null });
}

/** For the answer to a doubt, whose options take the place of those of the same names. */
export const rereadWith = (options) => replan({ reading: { ...state.reading, ...options }, previous: null, latest: null });

function described(value) {
  if (Array.isArray(value)) return value.join(", ");
  if (typeof value !== "object") return fieldText(value);
  return Object.entries(value).map(([word, meaning]) => `${word} = ${described(meaning ?? "no")}`).join(", ");
}

function showOptions() {
  for (const control of controls()) control.value = described(state.reading[control.name] ?? "");
  refresh("settled", Object.entries(state.reading).map(([option, value]) => {
    const title = TITLES[option] ?? option.replace("_", " ");
    return element("li", {}, element("span", {}, `${title}: `, named(described(value))),
      button("Undo", () => reread(option, ""), { class: "quiet", "aria-label": `Undo ${title}` }));
  }));
}

export function showReading(readAs) {
  if (!readAs) return fill("read-as");
  const { format, layout, sheet, header_row: header, columns, skipped_rows: skipped, bounds, counts } = readAs;
  const size = counts && `, ${counts.left.toLocaleString("en")} by ${counts.right.toLocaleString("en")}, with ${count(counts.edges, "possible pair")}`;
  const listed = (title, items) => items?.length > 0 && [` ${title} `, joined(items.map(named), ", "), "."];
  const limits = [...new Set(bounds.map((field) => ({ min: "minimums", max: "maximums", groups: "groups" })[field.split("_")[1]] ?? field.split("_")[1]))];
  fill("read-as", "Read ", sheet && ["the sheet ", named(sheet), " "], `as ${LAYOUTS[layout] ?? FORMATS[format]}`, size, ".",
    header > 0 && ` Headings are in row ${header}.`,
    limits.length > 0 && ` It gives ${new Intl.ListFormat("en").format(limits)}.`,
    listed(skipped.length > 1 ? "Left out: rows" : "Left out: row", skipped),
    listed(columns?.ignored.length > 1 ? "Left out: columns" : "Left out: column", columns?.ignored),
    readAs.decimal === "comma" && " Commas mark decimals.",
    readAs.encoding && !/^utf/i.test(readAs.encoding) && ` The encoding is ${readAs.encoding}.`);
}

export function startReading() {
  events.addEventListener("change", showOptions);
  byId("reading-options").addEventListener("change", ({ target: { name, value } }) => {
    reread(name, value.trim() && (LISTS[name] ? value.split(",").map(LISTS[name]) : value));
  });
}
