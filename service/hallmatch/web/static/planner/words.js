// A planner's words: what the input calls its two sides, and the service's sentences in those terms.

import { sentence } from "../shared/dom.js";
import { shiftsOf } from "./days.js";
import { isJson } from "./problems.js";
import { state } from "./state.js";

const GRAPH_NOUNS = { left: "left vertex", right: "right vertex" };
const NAMES_A_PERSON = /name|naam|navn|^nom|^who$/i;
const MAY_BE_REWRITTEN = /vert|edge|weight|left|right|allocat|load|option|rank-|_|\. /i;
const ADVICE = /^(Set|Say|Name|Choose|Pick|Rename|Give|To \w+|If|In \w+_options,) .*(\boptions?\b|[a-z]_[a-z]|\bset \w+ to\b|\b(layout|sheet) to\b)/s;

/** What to call one vertex of each side. */
export let nouns = GRAPH_NOUNS;
let [labelsAtRisk, rankedWords, isTableKnown] = [[], [], false];

/** From a reading, or from the tables that came with an error. */
export function learnWords({ tables, graph, options }) {
  const meanings = Object.entries(options?.values ?? {}).filter(([word, rank]) => word && [1, 2, 3].includes(rank));
  rankedWords = [...new Map(meanings.sort(([, one], [, other]) => one - other).map(([word, rank]) => [rank, word])).values()];
  isTableKnown = tables.length > 0;
  const labels = [...(graph?.left ?? []), ...(graph?.right ?? [])].map(String);
  labelsAtRisk = labels.filter((label) => MAY_BE_REWRITTEN.test(label)).sort((one, other) => other.length - one.length);
  const lines = tables.flatMap(({ columns }) => columns);
  const across = tables[0]?.columns.filter(({ role, doubted }) => role === "edges" && !doubted).map(({ key }) => key) ?? [];
  const shiftSide = shiftsOf(graph ?? { left: [], right: across })?.side;
  const nounOf = (side, otherwise) => {
    const keys = lines.filter(({ role }) => role === side).map(({ key }) => key);
    if (side === shiftSide) return "shift";
    if (keys.some((key) => NAMES_A_PERSON.test(key))) return side === "left" ? "person" : otherwise;
    if (/^\p{L}{3,20}$/u.test(keys[0] ?? "") && !MAY_BE_REWRITTEN.test(keys[0])) return keys[0].toLowerCase();
    return shiftSide ? "person" : otherwise;
  };
  const [left, right] = [nounOf("left", "row"), nounOf("right", lines.some(({ role }) => role === "choice") ? "choice" : "column")];
  nouns = isJson(state) ? GRAPH_NOUNS : { left, right: right === left ? "partner" : right };
}

export const goalTitles = () => ({
  most: "Fill as many places as possible",
  "rank-maximal": "Most first choices, then second ones",
  "even-left": `Even loads for each ${nouns.left}`,
  "even-right": `Even loads for each ${nouns.right}`,
  keep: "Change as little as possible",
  "min-weight": rankedWords.length > 1 ? rankedWords.join(" before ") : "Lowest total of the numbers",
  "max-weight": "Highest total of the numbers",
  "min-largest": "Keep the highest number low",
  "max-smallest": "Keep the lowest number high",
  "left-minimums": `Give each ${nouns.left} the least that is due`,
  "right-minimums": `Give each ${nouns.right} what it needs`,
});

export const goalTitle = (goal) => goalTitles()[goal] ?? "Meet the minimums";

const KINDS = {
  max: (noun) => `The most for each ${noun}`,
  min: (noun) => `The least for each ${noun}`,
  members: (noun) => `Whether a ${noun} is in this group`,
  groups: (noun) => `The groups of each ${noun}`,
  start: (noun) => `The date or time at which each ${noun} starts`,
  end: (noun) => `The time at which each ${noun} ends`,
  sizes: (noun) => `The hours or size of each ${noun}`,
  optional: (noun) => `Whether a ${noun} may be dropped`,
  shares: (noun) => `The fair share of each ${noun}`,
  history: (noun) => `What each ${noun} has done before`,
};
export const ROLE_KINDS = Object.keys(KINDS);

export function roleTitle(role) {
  const [side, kind] = role.split("_");
  if (side in nouns) return kind ? KINDS[kind](nouns[side]) : `The name of each ${nouns[side]}`;
  return { heading: "Headings", edges: "Who can do what", weight: "Costs or scores", choice: "A choice", ignore: "Not used" }[role];
}

export const lowered = (text) => text[0].toLowerCase() + text.slice(1);

const REWRITES = [
  [/ \((?:[a-z]+_[a-z_]+|together)(?:(?:,| and) [a-z_]+)*\)/g, () => ""],
  [/\[(\0\d+\0), (\0\d+\0)\]/g, (left, right) => `${left} – ${right}`],
  [/\b(?:left|right) (?=\0|group\b|\d)/g, () => ""],
  [/\bThe load of group (\0\d+\0) with (\0\d+\0) is ([\d.,]*\d)/g, (group, label, load) => `${label} has ${load} of ${group}`],
  [/\bThe load of ((?:group )?\0\d+\0) is /g, (label) => `${label} has `],
  [/ is not a (?:left|right) vertex of the request/g, () => " is not in your sheet"],
  [/\bha(s|ve) no room for more within a maximum of 0\b/g, (ending) => (ending === "s" ? "takes none" : "take none")],
  [/ needs a maximum in (left|right)_max, since its load counts .*/g, () => " needs a maximum, in hours. Give one, or mark the column that has it."],
  [/\bis no number, and could mean yes or no/g, () => "could mean yes or no"],
  [/, which is above its maximum of /g, () => ", where the most is "],
  [/ is allocated, but is not an edge/g, () => " is planned, but your sheet does not offer it"],
  [/(?<=\b[Ff]or )(most|keep|minimums)\b(?! [a-z]+s\b)/g, (goal) => `“${goalTitle(goal)}”`],
  [/\b((?:even|min|max|rank|left|right)-(?:left|right|weight|largest|smallest|maximal|minimums))\b/g, (goal) => `“${goalTitle(goal)}”`],
  [new RegExp(`\\b((?:left|right)_(?:${ROLE_KINDS.join("|")}))\\b`, "g"), (role) => lowered(roleTitle(role))],
  [/\b(left|right)_times\b/g, (side) => `the times of each ${nouns[side]}`],
  [/\bpair_max\b/g, () => "the most for one pair"],
  [/\b(min|max)_each\b/g, (end) => (end === "min" ? "least" : "most")],
  [/ as the graph\b/g, () => " for who can do what"],
  [/ as the table (left|right)\b/g, (side) => (side === "left" ? " for each one's limits" : " for the places")],
  [/ gives, for each (left|right) vertex, (the [a-z ]+?)(?=[;.,]|$)/g, (side, what) => ` gives ${what}${isTableKnown ? ` for each ${nouns[side]}` : ""}`],
  [/ gives, for each (left|right) vertex, whether it is in this group/g, () => " says who is in a group"],
  [/\bthe total would rise by (\d+)/g, (by) => (rankedWords.length === 2 ? `there would be ${by} more ${rankedWords[1]}` : `the total would rise by ${by}`)],
  [/\btable (?:of the )?(left|right)(?: side)?\b/g, (side) => `table about each ${nouns[side]}`],
  [/\b(left|right) vertex\b/g, (side) => nouns[side]],
  [/\b(left|right) (?:labels|vertices|ones)\b/g, (side) => `${nouns[side]} names`],
  [/\b(?:is|be) a vertex like\b/g, () => "is a name like"],
  [/\bone vertex\b/g, () => "the same"],
  [/\bvert(ex|ices)\b/g, (ending) => (ending === "ex" ? "name" : "names")],
  [/\b(?:is|are) (?:not an|no) edge\b/g, () => "is not possible"],
  [/\b(an )?edge(s?)\b/g, (article, plural) => `${article ? "a " : ""}possible pair${plural}`],
  [/\bfewer of weight (\d+)/g, (rank) => `fewer with choice number ${rank}`],
  [/\bweight(s?)\b/g, (plural) => `number${plural}`],
  [/\b([Aa])n allocation\b/g, (article) => `${article} plan`],
  [/\ballocat(ion|ed)\b/g, (ending) => (ending === "ion" ? "plan" : "planned")],
  [/\b([Ll])eft (out|over)\b/g, (letter, how) => (how === "over" ? "spare" : `${letter === "L" ? "N" : "n"}ot used`)],
];

const escaped = (text) => text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");

/** A sentence of the service's, less its advice to programs. The user's own text is set aside meanwhile. */
function plainText(text, mark) {
  if (isJson(state)) return text;
  const [kept, labels] = [[], labelsAtRisk.map((label) => `(?<![\\p{L}_])${escaped(label)}(?![\\p{L}_])`)];
  const masked = text.replace(new RegExp(['"(?:[^"\\\\]|\\\\.)*"', ...labels].join("|"), "gu"), (own) => `\0${kept.push(own) - 1}\0`);
  const findings = masked.split(/(?<=[.?]) (?=[A-Z\0])/).filter((part, index) => !index || !ADVICE.test(part));
  const rewritten = REWRITES.reduce((sofar, [pattern, to]) => sofar.replace(pattern, (_, ...groups) => to(...groups)), findings.join(" "));
  return rewritten.replace(/[;.] (?=.)/g, (stop) => mark ?? stop).replace(/\0(\d+)\0/g, (_, index) => kept[index]);
}

export const plain = (text) => sentence(plainText(text));
export const plainClauses = (text) => plainText(text, "\x1f").split("\x1f").map(sentence);
