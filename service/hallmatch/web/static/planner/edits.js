// Changing a plan by hand: pinning a pair, and removing someone.

import { button, element, named } from "../dom.js";
import { SIDES, edgeKey, isSame, vertexKey } from "../graph.js";
import { replan, state } from "../state.js";
import { keeping } from "./goals.js";

/** Only the first edit adds the goal keep, so that the user can drop it again. */
function edit(changes) {
  replan({ ...changes, goals: hasEdits() ? state.goals : keeping(state.goals) }, { isTrial: true });
}

export const hasEdits = () => state.pins.length > 0 || SIDES.some((side) => state.removed[side].length);

/** A pin holds the pair's present amount, or 1. */
export function togglePin(left, right, amount) {
  const others = state.pins.filter((pin) => edgeKey(...pin) !== edgeKey(left, right));
  edit({ pins: others.length < state.pins.length ? others : [...others, [left, right, amount || 1]] });
}

function toggleRemoved(side, label) {
  const others = state.removed[side].filter((other) => !isSame(other, label));
  const labels = others.length < state.removed[side].length ? others : [...others, label];
  edit({ removed: { ...state.removed, [side]: labels } });
}

export function removeButton({ side, label, isRemoved }, attributes = {}) {
  const verb = isRemoved ? "Put back" : "Remove";
  return button(isRemoved ? "↩" : "×", () => toggleRemoved(side, label), {
    class: "icon", "aria-label": `${verb} ${label}`, title: verb, "data-key": vertexKey(side, label), ...attributes,
  });
}

export function editList({ pins, removed }) {
  const item = (text, undo, description) =>
    element("li", {}, element("span", {}, text), button("Undo", undo, { class: "quiet", "aria-label": `Undo ${description}` }));
  return [
    ...pins.map(([left, right]) =>
      item(["Pinned: ", named(left), " – ", named(right)], () => togglePin(left, right), `the pin of ${left} to ${right}`)),
    ...SIDES.flatMap((side) => removed[side].map((label) =>
      item(["Removed: ", named(label)], () => toggleRemoved(side, label), `the removal of ${label}`))),
  ];
}
