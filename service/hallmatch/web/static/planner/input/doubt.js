// A question about how to read the input, with the answers that the service offers.

import { fieldText } from "../../shared/api.js";
import { button, element, named } from "../../shared/dom.js";
import { PLAIN_GOALS } from "../defaults.js";
import { change, state } from "../state.js";
import { shortened } from "../../shared/table.js";
import { plain, plainClauses } from "../words.js";
import { LAYOUTS, rereadWith } from "./reading.js";
import { sheets } from "./sheet.js";

const QUESTIONS = {
  sheet: "Which sheet is it?",
  layout: "How is the table laid out?",
  header_row: "Which row has the headings?",
  left_column: "Which column has the names?",
  right_column: "Which column has what they are matched to?",
  weight_column: "Which column has the costs or scores?",
  ignore_columns: "Is a column not needed?",
  ignore_rows: "Is a row not needed?",
  values: "What do these words mean?",
  column_roles: "What do the marked lines hold?",
  row_roles: "What do the marked lines hold?",
  repeated_labels: "Are these the same?",
  no_edge: "Which cells mean no?",
  labels: "Are these the same?",
  totals: "Are these totals?",
  notes: "Is this a note?",
  bounds: "Are these limits?",
  decimal: "Which number is this?",
  delimiter: "What divides the cells?",
  choice_separator: "What divides the choices?",
  encoding: "Which of these reads correctly?",
};
const NAMED_BY_VALUE = /^sheet$|_columns?$/;
const CHOICES_AT_ONCE = 6;
const MEANINGS = { "": "Choose…", 1: "Yes", 2: "Yes, as a second choice", 3: "Yes, as a third choice", no: "No", number: "A number…" };

/** The buttons list the ways. */
const finding = (message) => plain(message.replace(/(more than one way): .*/s, "$1."));

function titleOf(option, { value, options }) {
  if (Object.keys(options).length > 1 || !value) return false;
  if (option === "layout") return `As ${LAYOUTS[value]}`;
  return NAMED_BY_VALUE.test(option) && option in options && named(value);
}

const isTried = ([name, value]) => name in state.reading && fieldText(value) === fieldText(state.reading[name]);

/** A question is of no use if its only answers have been tried. */
export const canSettle = ({ doubt }) =>
  doubt?.option === "values" || doubt?.candidates.some(({ options }) => !Object.entries(options).every(isTried));

export function doubtForm({ message, doubt: { option, candidates }, tables = [] }, attributes = { id: "doubt", class: "notice ask" }, showsSheet = true) {
  // Roles can be set in the sheet below, so their likeliest answer is enough to start with.
  const choices = () => shortened(candidates, (candidate) => choice(option, candidate), option.endsWith("_roles") && tables.length ? 1 : CHOICES_AT_ONCE);
  return element("div", attributes,
    element("h2", {}, QUESTIONS[option] ?? "How should this be read?"),
    element("p", {}, finding(message)),
    option === "values" ? wordsForm(candidates) : element("div", { class: "choices likeliest-first" }, choices()),
    showsSheet && tables.length > 0 && sheets(tables));
}

function choice(option, candidate) {
  const title = titleOf(option, candidate);
  const text = [title && element("strong", {}, title), plainClauses(candidate.meaning).map((clause) => element("span", {}, clause))];
  return button(text, () => rereadWith(candidate.options), { value: candidate.value });
}

function wordsForm(candidates) {
  const words = candidates.map(wordField);
  const submit = (event) => {
    event.preventDefault();
    const isChosen = (...meanings) => words.some(({ select }) => meanings.includes(select.value));
    // Whether a higher number is better is asked next. A second choice is plainly worse.
    if (isChosen("number")) change({ goals: state.goals ?? PLAIN_GOALS });
    else if (isChosen("2", "3") && state.goals?.every((goal) => !/^(min|max|rank)-/.test(goal))) change({ goals: [...state.goals, "min-weight"] });
    rereadWith({ values: { ...state.reading.values, ...Object.fromEntries(words.map(({ entry }) => entry())) } });
  };
  return element("form", { submit },
    element("div", { class: "fields" }, words.map(({ node }) => node)),
    element("button", { class: "primary" }, "Go on"));
}

function wordField({ value: word, meaning: place }) {
  const number = element("input", { type: "number", step: "any", hidden: "", "aria-label": `The number for ${word}` });
  const reveal = () => Object.assign(number, { hidden: select.value !== "number", required: select.value === "number" });
  const options = ["", "1", "2", "3", "no", "number"].map((value) => element("option", { value }, MEANINGS[value]));
  const select = element("select", { required: "", change: reveal }, options);
  const meaning = () => (select.value === "no" ? null : Number(select.value === "number" ? number.value : select.value));
  const title = element("span", {}, element("strong", {}, named(word || "An empty cell")), ` (${place.replace("First", "first")})`);
  return { node: element("label", {}, title, select, number), select, entry: () => [word, meaning()] };
}
