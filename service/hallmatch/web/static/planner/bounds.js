// Bounds by label: those that are typed in, and those of 0 that remove someone.

import { element, named } from "../shared/dom.js";
import { SIDES, isSame } from "./graph.js";
import { typed } from "./planning.js";

const MOST_LISTED = 200;
const ENDS = { min: "At least", max: "At most" };

/** Like the pointer of a mistake in it. */
export const boundName = (field, label) => `${field}/${label}`;

export function boundFields(side, labels) {
  if (!labels.length || labels.length > MOST_LISTED) return [];
  const row = (label) => [named(label), Object.entries(ENDS).map(([end, title]) =>
    element("input", { name: boundName(`${side}_${end}`, label), inputmode: "numeric", autocomplete: "off", "aria-label": `${title}, for ${label}` }))];
  return [
    element("summary", {}, "Type them in one by one"),
    element("div", { class: "bounds" }, element("span"), Object.values(ENDS).map((title) => element("small", {}, title)), labels.map(row)),
  ];
}

/** Where any label of a side has bounds of its own, all are spelled out. `rules` may set one for all. */
export function boundOptions({ settings, removed }, graph, rules) {
  if (!graph && SIDES.some((side) => removed[side].length)) throw new Error("This input is too large to remove anyone from it here. Put them back.");
  const options = {};
  for (const side of graph ? SIDES : []) {
    const own = (end, label) => {
      const text = settings[boundName(`${side}_${end}`, label)];
      return removed[side].some((other) => isSame(label, other)) ? 0 : text?.trim() ? typed(text) : undefined;
    };
    if (!rules[`${side}_optional`] && graph[side].every((label) => (own("min", label) ?? own("max", label)) === undefined)) continue;
    const least = graph[side].map((label, index) => own("min", label) ?? rules[`${side}_min`] ?? graph[`${side}_min`][index]);
    // A maximum that nobody stated follows the minimum.
    const isStated = graph[`${side}_max`].some((most, index) => most !== Math.max(1, Number(graph[`${side}_min`][index]))) || settings[`${side}_max`]?.trim();
    const most = graph[side].map((label, index) => own("max", label) ?? (isStated || !(least[index] > graph[`${side}_max`][index]) ? graph[`${side}_max`][index] : least[index]));
    for (const [end, bounds] of Object.entries({ min: least, max: most })) {
      options[`${side}_${end}`] = Object.fromEntries(graph[side].map((label, index) => [label, bounds[index]]));
    }
  }
  return options;
}
