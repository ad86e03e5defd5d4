// Changing a plan by hand: pinning a pair, forbidding one, and removing someone.

import { button, element, named } from "../shared/dom.js";
import { SIDES, edgeKey, isSame, vertexKey } from "./graph.js";
import { ownFields } from "./problems.js";
import { replan, state } from "./state.js";
import { keeping } from "./goals.js";

/** Only the first edit adds the goal keep, so that the user can drop it again. */
function edit(changes) {
  replan({ ...changes, ...(!hasEdits() && keeping()) }, { isTrial: true });
}

export const hasEdits = () => [state.pins, state.forbidden, state.removed.left, state.removed.right].some(({ length }) => length);

/** A pair is in at most one of the lists `pins` and `forbidden`. A pin's row ends with its amount. */
export function togglePair(list, row) {
  const others = (rows) => rows.filter((other) => edgeKey(...other) !== edgeKey(...row));
  const changes = { pins: others(state.pins), forbidden: others(state.forbidden) };
  edit(changes[list].length < state[list].length ? changes : { ...changes, [list]: [...changes[list], row] });
}

function toggleRemoved(side, label) {
  const others = state.removed[side].filter((other) => !isSame(other, label));
  const labels = others.length < state.removed[side].length ? others : [...others, label];
  edit({ removed: { ...state.removed, [side]: labels } });
}

/** Pins and forbidden pairs, beside those of a JSON input. Whoever is removed loses their pins. */
export function editOptions(given) {
  const isPresent = (row) => SIDES.every((side, end) => !given.removed[side].some((label) => isSame(label, row[end])));
  const edited = new Set([...given.pins, ...given.forbidden].map((row) => edgeKey(...row)));
  const options = {};
  for (const [name, rows] of Object.entries({ pinned: given.pins, forbidden: given.forbidden })) {
    const own = Array.isArray(ownFields(given)[name]) ? ownFields(given)[name] : [];
    const all = [...own.filter((row) => !edited.has(edgeKey(...row))), ...rows].filter(isPresent);
    if (rows.length || all.length < own.length) options[name] = all;
  }
  return options;
}

export function removeButton({ side, label, isRemoved }, attributes = {}) {
  const verb = isRemoved ? "Put back" : "Remove";
  return button(isRemoved ? "↩" : "×", () => toggleRemoved(side, label), {
    class: "icon", "aria-label": `${verb} ${label}`, title: verb, "data-key": vertexKey(side, label), ...attributes,
  });
}

export function editList(given) {
  const item = (title, labels, lift) => element("li", {},
    element("span", {}, `${title}: `, named(labels[0]), labels.length > 1 && [" – ", named(labels[1])]),
    button("Lift", lift, { class: "quiet", "aria-label": `Lift: ${title}, ${labels.join(", ")}` }));
  return [
    ...Object.entries({ pins: "Pinned", forbidden: "Forbidden" }).flatMap(([list, title]) =>
      given[list].map((row) => item(title, row.slice(0, 2), () => togglePair(list, row)))),
    ...SIDES.flatMap((side) => given.removed[side].map((label) => item("Removed", [label], () => toggleRemoved(side, label)))),
  ];
}
