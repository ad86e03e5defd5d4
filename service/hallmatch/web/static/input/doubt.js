// A question about how to read the input, with the answers that the service offers.

import { fieldText } from "../api.js";
import { button, element, named, sentence } from "../dom.js";
import { usesWeights } from "../planner/goals.js";
import { change, state } from "../state.js";
import { LAYOUTS, reread, rereadWith } from "./reading.js";

const QUESTIONS = {
  sheet: "Which sheet is it?",
  layout: "How is the table laid out?",
  header_row: "Which row has the headings?",
  left_column: "Which column has the names?",
  right_column: "Which column has what they are matched to?",
  weight_column: "Which column has the costs or scores?",
  ignore_columns: "Should a column be left out?",
  ignore_rows: "Should a row be left out?",
  values: "What do these words mean?",
  column_roles: "What do these columns hold?",
  row_roles: "What do these rows hold?",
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
const MOST_CHOICES = { sheet: 100, encoding: 100, left_column: 100, right_column: 100, weight_column: 100 };
const MEANINGS = { "": "Choose…", 1: "Yes", 2: "Yes, as a second choice", 3: "Yes, as a third choice", no: "No", number: "A number…" };

/** The rest of the message tells a program which option to set. Here the buttons do that. */
const finding = (message) =>
  message.replace(/(more than one way): .*/s, "$1.").split(/(?<=\.) (?=(?:Set|Say|Name|Choose|Pick|Rename|In \w+_options,) )/)[0];

function titleOf(option, { value, options }) {
  if (Object.keys(options).length > 1 || !value) return false;
  if (option === "layout") return `As ${LAYOUTS[value]}`;
  return NAMED_BY_VALUE.test(option) && option in options && named(value);
}

const isTried = ([name, value]) => name in state.reading && fieldText(value) === fieldText(state.reading[name]);

/** A question is of no use if its only answers have been tried. */
export const canSettle = ({ doubt }) =>
  doubt?.option === "values" || doubt?.candidates.some(({ options }) => !Object.entries(options).every(isTried));

export function doubtForm({ message, doubt: { option, candidates } }, attributes = { id: "doubt", class: "notice ask" }) {
  return element("div", attributes,
    element("h2", {}, QUESTIONS[option] ?? "How should this be read?"),
    element("p", {}, sentence(finding(message))),
    option === "values" ? wordsForm(candidates) : element("div", { class: "choices" }, candidates.slice(0, MOST_CHOICES[option] ?? 6).map((one) => choice(option, one))));
}

function choice(option, candidate) {
  const title = titleOf(option, candidate);
  const text = [title && element("strong", {}, title), element("span", {}, sentence(candidate.meaning))];
  return button(text, () => rereadWith(candidate.options), { value: candidate.value });
}

function wordsForm(candidates) {
  const words = candidates.map(wordField);
  const submit = (event) => {
    event.preventDefault();
    const isRanked = words.some(({ select }) => ["2", "3"].includes(select.value));
    if (isRanked && !usesWeights(state.goals)) change({ goals: [...state.goals, "min-weight"] });
    reread("values", { ...state.reading.values, ...Object.fromEntries(words.map(({ entry }) => entry())) });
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
  const title = element("span", {}, element("strong", {}, named(word)), ` (${place.replace("First", "first")})`);
  return { node: element("label", {}, title, select, number), select, entry: () => [word, meaning()] };
}
