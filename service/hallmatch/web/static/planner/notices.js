// What comes before the plan itself: shortages, warnings, and what has changed.

import { button, byId, count, element, named, sentence } from "../shared/dom.js";
import { doubtForm } from "./input/doubt.js";
import { isJson } from "./problems.js";
import { replan } from "./state.js";
import { shortened } from "../shared/table.js";
import { nouns, plain } from "./words.js";
import { goalsInForce, withGoals } from "./goals.js";
import { loadNote, rotaOf } from "./rota.js";
import { lacksTimes } from "./sentences.js";

const SHORTAGES_AT_ONCE = 5;
const CHANGES_AT_ONCE = 8;

const caution = (...content) => element("div", { class: "notice ask warning" }, content);
const says = (...text) => element("p", {}, text);

export function shortageNotice(solved) {
  const { shortages = [] } = solved.answer;
  if (!shortages.length) return null;
  const { left, right } = rotaOf(solved);
  const chip = (vertex) => element("span", { class: "chip" }, named(vertex.label), " ", loadNote(vertex));
  return element("section", { id: "shortages", class: "notice bad" },
    element("h3", {}, "What falls short, and why"),
    element("div", { class: "chips" }, shortened([...right, ...left].filter(({ isShort }) => isShort), chip)),
    shortened(shortages, ({ detail }) => says(plain(detail)), SHORTAGES_AT_ONCE));
}

export function warningNotices({ warnings, problem, state, read, options }) {
  const firstDoubt = warnings.find(({ doubt }) => doubt);
  const notice = (warning) => {
    const { code, detail, doubt } = warning;
    if (doubt) return doubtForm({ message: detail, doubt, tables: read.tables }, { class: "notice ask warning" }, warning === firstDoubt);
    if (problem !== "allocation") return caution(says(sentence(detail)));
    if (code === "values_ignored" && options.goals) return caution(weightsOffer(read));
    return caution(says(plain(detail), code === "group_unused" && !isJson(state) && " Switch on its rule, under “What you want”."));
  };
  return [lacksTimes(state, read) && caution(says("The rule about rest is not in force yet. Fill in when each shift starts and ends.")), warnings.map(notice)];
}

function weightsOffer({ readAs }) {
  const offer = (text, goal) => button(text, () => replan(withGoals([...goalsInForce(), goal])));
  if (readAs?.layout === "choices") return [says("The order of each one's choices does not count. If it is an order of preference, plan by rank."), offer("Plan by rank", "rank-maximal")];
  return [
    says("The cells have numbers, which so far only count as yes. Should they guide the plan?"),
    element("div", { class: "buttons" }, offer("Lower is better", "min-weight"), offer("Higher is better", "max-weight")),
  ];
}

/** A bare sheet says who can, but not how many are needed. */
export function defaultsNotice({ problem, read: { readAs }, graph, state: { example, settings } }) {
  if (problem !== "allocation" || !readAs?.layout || !graph || example !== null) return null;
  const isSet = (name) => readAs.bounds.some((field) => name.test(field)) || Object.entries(settings).some(([field, text]) => name.test(field) && text);
  const ask = (text, request, field) => element("div", { id: "defaults", class: "notice ask" }, says(text), button(request, () => byId("rules").elements[field].focus()));
  if (readAs.layout === "choices") return !isSet(/^right_m/) && ask(["So far, each ", named(nouns.right), " has only one place."], "Say how many places there are", "right_max");
  return !isSet(/^(left|right)_m/) && ask("So far, everyone and everything is used at most once.", "Say how many are needed", "right_min");
}

export function changeLines({ added, removed }, adding, dropping) {
  const line = (verb, style) => ([left, right, amount]) =>
    element("p", { class: style }, element("b", {}, verb), " ", named(left), " – ", named(right), amount > 1 && ` × ${amount.toLocaleString("en")}`);
  return element("div", { class: "columns" },
    added.length > 0 && element("div", {}, shortened(added, line(adding, "gained"), CHANGES_AT_ONCE)),
    removed.length > 0 && element("div", {}, shortened(removed, line(dropping, "gone"), CHANGES_AT_ONCE)));
}

export function changeNotice({ answer: { changes } }) {
  if (!changes) return null;
  const { added, removed } = changes;
  const title = added.length || removed.length ? `Since the last plan: ${count(added.length, "pair")} added, ${removed.length} dropped` : "No pair has changed since the last plan";
  return element("section", { id: "changes", class: "notice" }, element("h3", {}, title), changeLines(changes, "Added", "Dropped"));
}
