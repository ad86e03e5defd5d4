// What is said above a plan: its headline, what is proved of it, what is short, and what has changed.

import { byId, count, element, fill, joined, named, sentence } from "../shared/dom.js";
import { shortened } from "../shared/table.js";
import { changeLines } from "./edits.js";
import { SIDES, otherSide } from "./job.js";
import { rulesOf } from "./rules.js";
import { isShort, loadOf, ordinal } from "./views.js";

const REASONS_AT_ONCE = 4;

const number = (value) => value.toLocaleString("en", { maximumFractionDigits: 6 });
const notice = (id, style, title, ...content) => element("section", { id, class: `notice ${style}` }, element("h3", {}, title), content);

function ofChoices({ answer, left, pair }) {
  const present = left.filter(({ isRemoved }) => !isRemoved);
  const firsts = new Set(answer.allocation.filter((row) => pair(row).weight === 1).map(([label]) => label));
  const unplaced = present.filter(({ load }) => !load).length;
  return [`${number(firsts.size)} of ${number(present.length)} get their first choice.`, [
    ...answer.profile.filter(([rank]) => rank > 1).map(([rank, amount]) => `${ordinal(rank)} choice: ${number(amount)}`),
    unplaced ? element("b", {}, `Without a place: ${number(unplaced)}`) : "Everyone has a place",
  ]];
}

/** With its currency, if the sheet's cells have one. */
function totalOf({ answer: { total }, sheet }) {
  const { rows, columns } = sheet.tables[0];
  const isOfPairs = ({ role }) => role === "edges" || role === "weight";
  const cells = rows.filter(isOfPairs).flatMap((row) => row.cells.filter((_, index) => isOfPairs(columns[index])));
  const [currency] = /\p{Sc}/u.exec(cells.join("")) ?? [""];
  const isInCents = currency && !Number.isInteger(total);
  return `Total: ${currency}${total.toLocaleString("en", { minimumFractionDigits: isInCents ? 2 : 0, maximumFractionDigits: 6 })}`;
}

function ofPlaces(plan) {
  const { answer: { unmet, size, total, allocation }, sheet, pair, hasAmounts } = plan;
  const done = `${count(size, hasAmounts ? "unit" : "place")} ${size === 1 ? "is" : "are"} ${hasAmounts ? "planned" : "filled"}`;
  // What is unmet may also count hours, or members of a group.
  const isInPlaces = SIDES.some((side) => !sheet.roles.has(`${otherSide(side)}_sizes`) && plan[side].reduce((sum, { short }) => sum + short, 0) === unmet);
  const lack = isInPlaces ? `which is ${number(unmet)} short` : "but not every minimum is met";
  const headline = unmet ? `${done}, ${lack}.` : `${done}.`;
  // Without a minimum nothing is short, so one that gets nobody would go unnoticed.
  const empty = plan.right.filter(({ load, least, isRemoved }) => !load && !least && !isRemoved).length;
  const unfilled = empty > 0 && !sheet.roles.has("right_min") && `Left empty: ${number(empty)} of ${number(plan.right.length)}`;
  if (sheet.kind !== "words") return [headline, [total !== null && totalOf(plan), unfilled]];
  const byWord = Map.groupBy(allocation.map(pair), ({ word }) => word.toLowerCase());
  return [headline, [...byWord.values()].sort(([one], [other]) => one.weight - other.weight).map((pairs) => [named(pairs[0].word), `: ${number(pairs.length)}`])];
}

/** [whether all is well, what the checker has confirmed]. */
function proved({ verified, optimal, unmet, broken }, idleRules) {
  if (!verified) return [false, "✗ Not verified. Do not rely on this plan."];
  if (idleRules.length) return [false, "This plan was made without a rule that you ticked."];
  let holds = unmet ? "apart from what is short, it keeps the rules that are on" : "it keeps the rules that are on";
  if (broken?.length) holds = "it bends only rules that may bend";
  if (!optimal) return [false, `✓ Verified: ${holds}. It is not proved to be the best, so a better plan may exist.`];
  return [true, `✓ Verified: ${holds}, and no plan does better by your goals.`];
}

function shortages(plan) {
  const { shortages: reasons } = plan.answer;
  const chip = (name) => element("span", { class: "chip" }, named(name.label), " ", loadOf(name));
  return reasons.length > 0 && notice("shortages", "bad", "What is short",
    element("div", { class: "chips" }, shortened([...plan.right, ...plan.left].filter(isShort), chip)),
    shortened(reasons, ({ detail }) => element("p", {}, sentence(detail)), REASONS_AT_ONCE));
}

function bentRules({ answer: { broken } }) {
  const line = ({ group, partner, by }) => element("p", {}, named(group), (partner ?? null) !== null && [", for ", named(partner)], `: by ${number(by)}`);
  return broken?.length > 0 && notice("broken", "ask", "Rules that were bent", shortened(broken, line));
}

/** A maximum that nobody has stated is 1, which is easily overlooked. */
function defaults(plan) {
  const { sheet, job, nouns } = plan;
  const isTyped = (side) => Object.entries(job.settings).some(([name, text]) => text && name.startsWith(`${side}_max`));
  const isOpen = (side) => !sheet.roles.has(`${side}_max`) && !isTyped(side)
    && plan[side].every(({ least, most, isRemoved }) => isRemoved || (least === 0 && most === 1));
  const open = SIDES.filter(isOpen).filter((side) => side === "right" || sheet.layout !== "choices");
  return open.length > 0 && element("p", { id: "defaults", class: "notice" },
    element("span", {}, "Each ", joined(open.map((side) => named(nouns[side])), " and each "), " has at most 1. Change that under “What you want”."));
}

function draw({ answer: { lottery }, nouns, job }) {
  return lottery && element("details", { id: "draw" }, element("summary", {}, "The order of the draw, from ", named(job.settings.seed)),
    SIDES.filter((side) => lottery[side]?.length).map((side) => element("p", {}, element("b", {}, "By ", named(nouns[side]), ": "),
      shortened(lottery[side], (label) => element("span", {}, named(label), "; ")))));
}

export function showOutcome(plan) {
  const { answer, sheet, job, changes } = plan;
  const [headline, facts] = sheet.layout === "choices" && answer.profile && sheet.edges ? ofChoices(plan) : ofPlaces(plan);
  const closed = plan.right.filter(({ isClosed }) => isClosed).map(({ label }) => named(label));
  const idleRules = rulesOf(job, sheet).filter(({ isTicked, isOn }) => isTicked && !isOn);
  const [isSure, verdict] = proved(answer, idleRules);
  fill("summary", headline);
  fill("facts", joined([...facts, closed.length > 0 && ["Not running: ", joined(closed, ", ")]].filter(Boolean), " · "));
  fill("verified", verdict);
  byId("verified").className = isSure ? "" : "unsure";
  const hasChanged = changes?.added.length || changes?.removed.length;
  const since = job.files.previous ? named(job.files.previous.name) : "the last plan";
  fill("notices",
    idleRules.map(({ title, lacks }) => element("p", { class: "notice ask idle" }, element("span", {}, sentence(`“${title}” is not on: ${lacks}.`)))),
    answer.warnings.filter(({ code }) => code !== "not_proved_best").map(({ detail }) => element("p", { class: "notice ask warning" }, element("span", {}, sentence(detail)))),
    shortages(plan),
    bentRules(plan),
    changes && notice("changes", "", [hasChanged ? "Changes since " : "Nothing has changed since ", since], changeLines(changes, plan.hasAmounts)),
    defaults(plan),
    draw(plan));
}

export function showDropped({ dropped }) {
  fill("dropped", dropped.length > 0 && notice(undefined, "ask", "These settings were dropped, since they may not fit this sheet",
    element("ul", {}, shortened(dropped, (title) => element("li", {}, sentence(title)), 8))));
}
