// The answer in a line or two, and what is proved of it.

import { byId, element, fill, joined, named, sentence } from "../shared/dom.js";
import { shiftsOf } from "./days.js";
import { ordinal, rotaOf } from "./rota.js";
import { isJson } from "./problems.js";
import { plain } from "./words.js";

const number = (value) => value.toLocaleString("en");

export function showHeadline(solved) {
  const { answer, problem, graph, state } = solved;
  const isRota = problem === "allocation" && !isJson(state);
  // A short plan's summary goes on to the first shortage, which has a notice of its own.
  const summary = answer.unmet ? answer.summary.replace(/(\. The largest)?: .*/s, ".") : answer.summary;
  const [own, facts = []] = isRota && graph ? (answer.read_as.layout === "choices" && answer.profile ? ofChoices : ofPlaces)(solved) : [];
  fill("summary", own || (isRota ? plain : sentence)(summary));
  fill("facts", joined(facts.filter(Boolean), " · "));
  fill("verified", proved(solved, isRota));
  byId("verified").className = answer.verified && answer.optimal !== false && !isInDoubt(solved) ? "" : "unsure";
}

const isInDoubt = ({ warnings }) => warnings.some(({ doubt }) => doubt);

function proved(solved, isRota) {
  const { verified, optimal, unmet } = solved.answer;
  if (!verified) return "✗ Not verified";
  if (isInDoubt(solved)) return "Your sheet may have been misread. Answer the question below before you use this.";
  if (optimal === false) return `✓ Verified: it ${unmet ? "passes no limit" : "keeps every rule"}. It is not proved to be the best, so a better plan may exist.`;
  const claim = unmet ? ": no plan falls short by less." : ": it keeps every rule, and no plan is better.";
  return `✓ Verified by the independent checker${isRota ? claim : ""}`;
}

function ofChoices(solved) {
  const [{ profile, allocation }, rota] = [solved.answer, rotaOf(solved)];
  const present = rota.left.filter(({ isRemoved }) => !isRemoved);
  const firsts = allocation.filter(([left, right]) => rota.pair(left, right).weight === 1);
  const unplaced = present.filter(({ load }) => !load).length;
  const closed = rota.right.filter(({ isClosed }) => isClosed).map(({ label }) => named(label));
  return [`${number(new Set(firsts.map(([left]) => left)).size)} of ${number(present.length)} get their first choice.`, [
    ...profile.filter(([rank]) => rank > 1).map(([rank, amount]) => `${ordinal(rank)} choice: ${number(amount)}`),
    unplaced ? element("b", {}, `Without a place: ${number(unplaced)}`) : "Everyone has a place",
    closed.length > 0 && ["Not running: ", joined(closed, ", ")],
  ]];
}

function ofPlaces(solved) {
  const [{ unmet, size, total }, rota] = [solved.answer, rotaOf(solved)];
  const needed = rota[shiftsOf(solved.graph)?.side ?? "right"].reduce((sum, { minimum, isClosed }) => sum + (isClosed ? 0 : Number(minimum)), 0);
  const places = size === 1 ? "1 place is" : `${number(size)} places are`;
  const offers = solved.graph.edges.map(([left, right]) => rota.pair(left, right)).sort((one, other) => one.weight - other.weight);
  const byWord = rota.hasWords && offers.every(({ word }) => word) && [...Map.groupBy(offers, ({ word }) => word.toLowerCase()).values()];
  const facts = byWord ? byWord.map((pairs) => [named(pairs[0].word), `: ${number(pairs.filter(({ amount }) => amount).length)}`]) : [total !== null && `Total: ${number(total)}`];
  return [!unmet && size > 0 && `${needed === size && size > 1 ? "All " : ""}${places} filled.`, facts];
}
