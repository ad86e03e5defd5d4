// An allocation, arranged for its views: each vertex with its load, and each pair with its standing.

import { element } from "../shared/dom.js";
import { SIDES, byEdge, edgeKey, vertexKey } from "./graph.js";

const TICK = /^[✓✔☑✅]\uFE0F?$/u; // In a cell it would look planned.
const ORDINALS = { one: "st", two: "nd", few: "rd", other: "th" };
const RANKS = new Intl.PluralRules("en", { type: "ordinal" });
export const ordinal = (rank) => rank + ORDINALS[RANKS.select(rank)];

export function rotaOf({ answer, graph, state, read }) {
  const keys = (sides) => new Set(SIDES.flatMap((side) => sides[side].map((label) => vertexKey(side, label))));
  const removed = keys(state.removed);
  const inShortage = keys(Object.fromEntries(SIDES.map((side) => [side, answer.shortages.flatMap((one) => one[side])])));
  const vertices = new Map();
  const verticesOf = (side) => answer.loads[side].map(([label, load], index) => {
    const [key, minimum] = [vertexKey(side, label), graph?.[`${side}_min`][index]];
    const [isRemoved, isBelow] = [removed.has(key), !graph || load < minimum];
    // One that is below its minimum, and in no shortage, is optional and closed.
    const standing = { isRemoved, isShort: !isRemoved && isBelow && inShortage.has(key), isClosed: !isRemoved && !load && minimum > 0 && !inShortage.has(key) };
    vertices.set(key, { side, label, load, minimum, maximum: graph?.[`${side}_max`][index], ...standing, rows: [] });
    return vertices.get(key);
  });
  const [left, right] = SIDES.map(verticesOf);
  for (const row of answer.allocation) SIDES.forEach((side, end) => vertices.get(vertexKey(side, row[end])).rows.push(row));

  const written = read.tables[0]?.words ?? [];
  const [edges, words, planned, pins, forbidden, added, dropped] =
    [graph?.edges, written, answer.allocation, state.pins, state.forbidden, answer.changes?.added, answer.changes?.removed].map((rows) => byEdge(rows ?? []));
  // One word for all, such as x, says no more than that a pair is possible.
  const hasWords = new Set(written.map(([, , word]) => word.toLowerCase())).size > 1;
  const isRanked = read.readAs?.layout === "choices";
  const pair = (from, to) => {
    const key = edgeKey(from, to);
    const [weight, word] = [edges.get(key)?.[2], words.get(key)?.[2]];
    return {
      key, left: from, right: to, weight, word, isPossible: edges.has(key), amount: planned.get(key)?.[2] ?? 0,
      text: TICK.test(word) ? "" : hasWords && word ? word : weight === undefined || (word && !isRanked && written.length === edges.size) ? "" : isRanked ? ordinal(weight) : `${weight}`,
      isPinned: pins.has(key), isForbidden: forbidden.has(key), isNew: added.has(key), isDropped: dropped.has(key),
    };
  };
  const hasAmounts = answer.allocation.some(([, , amount]) => amount > 1);
  return { left, right, pair, hasAmounts, hasWords, isRanked, canRemove: graph !== null };
}

/** Such as "2 of 3" against a minimum, or else the bare load. */
export function loadNote({ load, minimum, maximum, isShort, isRemoved, isClosed }) {
  if (isRemoved) return element("span", { class: "load", role: "img", "aria-label": "removed" }, "–");
  if (isClosed) return element("span", { class: "load" }, "not running");
  const text = load.toLocaleString("en") + (minimum && load <= minimum ? ` of ${minimum.toLocaleString("en")}` : "");
  const title = maximum === undefined ? undefined : `At least ${minimum}, at most ${maximum}`;
  return element("span", { class: isShort ? "load short" : "load", title }, text, isShort && element("b", {}, minimum ? ` ${(minimum - load).toLocaleString("en")} short` : " short"));
}

export const pairClasses = ({ amount, isPinned, isForbidden, isNew, isDropped }) =>
  Object.entries({ pair: true, planned: amount, pinned: isPinned, forbidden: isForbidden, new: isNew, dropped: isDropped })
    .filter(([, holds]) => holds).map(([name]) => name).join(" ");

/** For those who do not see the marks. */
export function pairTitle({ left, right, amount, text, isPinned, isForbidden, isNew, isDropped }) {
  const words = [amount ? `planned${amount > 1 ? ` ${amount}` : ""}` : "possible", text, isPinned && "pinned", isForbidden && "forbidden", isNew && "new", isDropped && "dropped"];
  return `${left}, ${right}: ${words.filter(Boolean).join(", ")}`;
}
