// An allocation, arranged for its views: each vertex with its load, and each pair with its standing.

import { element } from "../dom.js";
import { SIDES, byEdge, edgeKey, nounsOf, vertexKey } from "../graph.js";

export function rotaOf({ answer, graph, state }) {
  const keys = (sides) => new Set(SIDES.flatMap((side) => sides[side].map((label) => vertexKey(side, label))));
  const removed = keys(state.removed);
  const inShortage = keys(Object.fromEntries(SIDES.map((side) => [side, answer.shortages.flatMap((one) => one[side])])));
  const vertices = new Map();
  const verticesOf = (side) => answer.loads[side].map(([label, load], index) => {
    const [key, minimum] = [vertexKey(side, label), graph?.[`${side}_min`][index]];
    const isRemoved = removed.has(key);
    // Without the bounds, all that is known is which groups fall short.
    const isShort = !isRemoved && (graph ? load < minimum : inShortage.has(key));
    vertices.set(key, { side, label, load, minimum, maximum: graph?.[`${side}_max`][index], isRemoved, isShort, rows: [] });
    return vertices.get(key);
  });
  const [left, right] = SIDES.map(verticesOf);
  for (const row of answer.allocation) SIDES.forEach((side, end) => vertices.get(vertexKey(side, row[end])).rows.push(row));

  const [edges, planned, pins, added, dropped] =
    [graph?.edges, answer.allocation, state.pins, answer.changes?.added, answer.changes?.removed].map((rows) => byEdge(rows ?? []));
  const pair = (from, to) => {
    const key = edgeKey(from, to);
    return {
      key, left: from, right: to,
      isPossible: edges.has(key), weight: edges.get(key)?.[2], amount: planned.get(key)?.[2] ?? 0,
      isPinned: pins.has(key), isNew: added.has(key), isDropped: dropped.has(key),
    };
  };
  const hasAmounts = answer.allocation.some(([, , amount]) => amount > 1);
  return { left, right, pair, hasAmounts, nouns: nounsOf(answer), canRemove: graph !== null };
}

/** Such as "2 of 3" against a minimum, or else the bare load. */
export function loadNote({ load, minimum, maximum, isShort, isRemoved }) {
  if (isRemoved) return element("span", { class: "load", role: "img", "aria-label": "removed" }, "–");
  const text = load.toLocaleString("en") + (minimum && load <= minimum ? ` of ${minimum.toLocaleString("en")}` : "");
  const title = maximum === undefined ? undefined : `At least ${minimum}, at most ${maximum}`;
  return element("span", { class: isShort ? "load short" : "load", title }, text, isShort && element("b", {}, minimum ? ` ${(minimum - load).toLocaleString("en")} short` : " short"));
}

export const pairClasses = ({ amount, isPinned, isNew, isDropped }) =>
  Object.entries({ pair: true, planned: amount, pinned: isPinned, new: isNew, dropped: isDropped })
    .filter(([, holds]) => holds).map(([name]) => name).join(" ");
