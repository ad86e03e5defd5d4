// What has to be settled before there is a plan: the service's questions, its refusals, and what the cells are for.

import { button, byId, element, fill, named, sentence } from "../shared/dom.js";
import { evenLoads } from "./goals.js";
import { change, current } from "./job.js";
import { beyond, merged } from "./request.js";
import { reveal, sheetTables } from "./sheet.js";

const WORD_MEANINGS = [
  ["", "Choose…"], [1, "Yes, this is possible"], [2, "Yes, as a second choice"], [3, "Yes, as a last resort"], ["no", "No, this is not possible"], ["number", "A cost or a score…"],
];

/** [fields, answer], where `answer` gives the options that the user has chosen. */
function wordsQuestion({ option, candidates }) {
  const rows = candidates.map(({ value, meaning }) => {
    const number = element("input", { type: "number", step: "any", hidden: true, "aria-label": `The number for ${value}` });
    const select = element("select", { required: true }, WORD_MEANINGS.map(([key, title]) => element("option", { value: key }, title)));
    select.addEventListener("change", () => Object.assign(number, { hidden: select.value !== "number", required: select.value === "number" }));
    const chosen = () => (select.value === "no" ? null : Number(number.hidden ? select.value : number.value));
    return { value, chosen, label: element("label", {}, element("span", {}, element("strong", {}, named(value)), ` ${meaning}`), select, number) };
  });
  const answer = () => {
    const values = { values: Object.fromEntries(rows.map(({ value, chosen }) => [value, chosen()])) };
    return option === "values" ? values : { [option]: values };
  };
  return [element("div", { class: "fields" }, rows.map(({ label }) => label)), answer];
}

/** No answer is filled in, since even the likeliest one is a guess. */
function choiceQuestion({ candidates }, title) {
  const select = element("select", { "aria-label": title, required: true, class: "candidates" },
    element("option", { value: "" }, "Choose…"), candidates.map(({ meaning }, index) => element("option", { value: `${index}` }, meaning)));
  return [select, () => candidates[select.value].options];
}

const cellsOf = (errors) => errors.flatMap(({ pointer }) => {
  const [, part, letter, number] = /^\/(\w+)\/([A-Z]+)(\d+)$/.exec(pointer) ?? [];
  return part ? [{ part, letter, number: Number(number) }] : [];
});

function questionsForm({ doubts, errors, tables }, nouns, sent) {
  const asked = doubts.map((doubt) => {
    const [fields, answer] = doubt.candidates.every(({ value }) => typeof value === "string") ? wordsQuestion(doubt) : choiceQuestion(doubt, doubt.question);
    const focusin = () => reveal(byId("trouble"), doubt.part, doubt.lines[0]);
    const reason = doubt.reason && element("p", { class: "hint" }, sentence(doubt.reason));
    return { answer, node: element("fieldset", { class: "question", focusin }, element("legend", {}, sentence(doubt.question)), reason, fields) };
  });
  const submit = (event) => {
    event.preventDefault();
    change({ reading: asked.map(({ answer }) => beyond(answer(), sent)).reduce(merged, current.job.reading) });
  };
  return element("form", { id: "doubts", class: "notice ask", submit },
    element("h2", {}, doubts.length === 1 ? "A question about your sheet" : `${doubts.length} questions about your sheet`),
    tables && sheetTables(tables, nouns, cellsOf(errors)),
    asked.map(({ node }) => node),
    element("button", { class: "primary" }, "Read it so"));
}

/** The form's field that an error is about, if there is one. */
function fieldOf({ pointer }) {
  const fields = [...byId("rules").elements];
  const name = pointer.slice(1).replaceAll("~1", "/").replaceAll("~0", "~");
  return [name, name.split("/")[0]].map((wanted) => fields.find((field) => field.name === wanted && field.value)).find(Boolean);
}

export function refusal({ message, errors = [], tables }, title, nouns) {
  const lines = errors.map((error) => {
    const field = fieldOf(error);
    field?.setAttribute("aria-invalid", "true");
    return element("p", {}, sentence(error.detail));
  });
  const cells = cellsOf(errors);
  return element("section", { class: "notice bad error" }, element("h2", {}, title),
    lines.length ? lines : element("p", {}, sentence(message)),
    tables && nouns && (cells.length > 0 || errors[0]?.pointer === "/graph") && sheetTables(tables, nouns, cells));
}

/** `sent` are the options of the call that was refused. */
export function showTrouble(error, nouns, sent) {
  fill("trouble", error.doubts?.length ? questionsForm(error, nouns, sent) : refusal(error, "No plan could be made", nouns));
  reveal(byId("trouble"));
}

export function askForGoals(sheet) {
  const even = ["most", evenLoads(sheet)];
  const [question, answers] = sheet.kind === "lists"
    ? ["Each one's choices are listed in one cell. Does their order count?", [
      ["rank-maximal", "Yes, the first is wanted most", ["most", "rank-maximal"]],
      ["none", "No, they are ticked boxes", even],
    ]]
    : ["The cells hold numbers. Which are better?", [
      ["min-weight", "Lower is better, as with costs", ["most", "min-weight"]],
      ["max-weight", "Higher is better, as with scores", ["most", "max-weight"]],
      ["none", "Neither: a number only says that the pair is possible", even],
    ]];
  fill("trouble", element("section", { id: "purpose", class: "notice ask" }, element("h2", {}, question),
    element("div", { class: "choices" }, answers.map(([value, title, goals]) => button(title, () => change({ goals }), { value })))));
}
