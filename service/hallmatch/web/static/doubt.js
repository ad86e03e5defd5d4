// A question about how to read the input, with the answers that the service offers.

import { button, element, named, sentence } from "./dom.js";
import { usesWeights } from "./goals.js";
import { LAYOUTS, reread } from "./reading.js";
import { change, state } from "./state.js";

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
const MEANINGS = { "": "Choose…", 1: "Yes", 2: "Yes, as a second choice", 3: "Yes, as a third choice", no: "No", number: "A number…" };

/** The rest of the message tells a program which option to set. Here the buttons do that. */
const finding = (message) =>
  message.replace(/(more than one way): .*/s, "$1.").split(/(?<=\.) (?=(?:Set|Say|Name|Choose|Pick|Rename) )/)[0];

function titleOf(option, value) {
  if (option === "layout") return `As ${LAYOUTS[value]}`;
  if (option === "ignore_rows") return `Row ${value}`;
  return NAMED_BY_VALUE.test(option) && named(value);
}

/** A question is of no use if its only answers have been tried. */
export const canSettle = ({ doubt }) => doubt?.candidates.some(({ value }) => value !== state.reading[doubt.option]);

export function doubtForm({ message, doubt: { option, candidates } }) {
  return element("div", { id: "doubt", class: "notice ask" },
    element("h2", {}, QUESTIONS[option] ?? "How should this be read?"),
    element("p", {}, sentence(finding(message))),
    option === "values" ? wordsForm(candidates) : element("div", { class: "choices" }, candidates.map((one) => choice(option, one))));
}

function choice(option, { value, meaning }) {
  const added = { ignore_rows: value.split(",").map(Number), ignore_columns: [value] }[option];
  const settled = added ? [...(state.reading[option] ?? []), ...added] : value;
  const title = titleOf(option, value);
  const text = [title && element("strong", {}, title), element("span", {}, sentence(meaning))];
  return button(text, () => reread(option, settled), { value });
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
