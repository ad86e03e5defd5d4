// What comes before the plan itself: shortages, warnings, and what has changed.

import { button, byId, count, element, named, sentence } from "../dom.js";
import { doubtForm } from "../input/doubt.js";
import { replan, state } from "../state.js";
import { shortened } from "../table.js";
import { loadNote, rotaOf } from "./rota.js";

const SHORTAGES_AT_ONCE = 5;
const CHANGES_AT_ONCE = 8;
const FIELD_NAME = / \((left|right|pair)_max\)(?=[,.]| and )/g; // The form does not go by those names.

export function shortageNotice(solved) {
  const { shortages = [] } = solved.answer;
  if (!shortages.length) return null;
  const { left, right } = rotaOf(solved);
  const chip = (vertex) => element("span", { class: "chip" }, named(vertex.label), " ", loadNote(vertex));
  return element("section", { id: "shortages", class: "notice bad" },
    element("h3", {}, "What falls short, and why"),
    element("div", { class: "chips" }, shortened([...right, ...left].filter(({ isShort }) => isShort), chip)),
    shortened(shortages, ({ detail }) => element("p", {}, sentence(detail.replace(FIELD_NAME, ""))), SHORTAGES_AT_ONCE));
}

export const warningNotices = ({ answer, problem, state: { text } }) =>
  answer.warnings.map(({ code, detail, doubt }) =>
    doubt ? doubtForm({ message: detail, doubt }, { class: "notice ask warning" }) : element("div", { class: "notice ask warning" },
      code === "values_ignored" && problem === "allocation" && !text.includes('"goals"') ? weightsOffer() : element("p", {}, sentence(detail))));

function weightsOffer() {
  const offer = (text, goal) => button(text, () => replan({ goals: [...state.goals, goal] }));
  return [
    element("p", {}, "The cells have numbers, which so far only count as yes. Should they guide the plan?"),
    element("div", { class: "buttons" }, offer("Lower is better", "min-weight"), offer("Higher is better", "max-weight")),
  ];
}

/** A bare sheet says who can, but not how many are needed. */
export function defaultsNotice({ problem, answer, graph, state: { example, settings } }) {
  if (problem !== "allocation" || !answer.read_as?.layout || !graph || example !== null) return null;
  if (answer.read_as.bounds.length || Object.entries(settings).some(([name, text]) => /_m(in|ax)$/.test(name) && text)) return null;
  return element("div", { id: "defaults", class: "notice ask" },
    element("p", {}, "So far, everyone and everything is used at most once."),
    button("Say how many are needed", () => byId("rules").elements.right_min.focus()));
}

export function changeNotice({ answer: { changes } }) {
  if (!changes) return null;
  const line = (verb, style) => ([left, right, amount]) =>
    element("p", { class: style }, element("b", {}, verb), " ", named(left), " – ", named(right), amount > 1 && ` × ${amount.toLocaleString("en")}`);
  const { added, removed } = changes;
  const title = added.length || removed.length ? `Since the last plan: ${count(added.length, "pair")} added, ${removed.length} dropped` : "No pair has changed since the last plan";
  return element("section", { id: "changes", class: "notice" }, element("h3", {}, title),
    element("div", { class: "columns" },
      added.length > 0 && element("div", {}, shortened(added, line("Added", "gained"), CHANGES_AT_ONCE)),
      removed.length > 0 && element("div", {}, shortened(removed, line("Dropped", "gone"), CHANGES_AT_ONCE))));
}
