// An allocation's goals, in their order.

import { button, byId, element, refresh } from "../dom.js";
import { ownFields } from "../problems.js";
import { events, replan, state } from "../state.js";

const titles = ({ left, right }) => ({
  most: "Fill as many places as possible",
  "even-left": `Even loads for each ${left}`,
  "even-right": `Even loads for each ${right}`,
  keep: "Change as little as possible",
  "min-weight": "Lowest total of the numbers",
  "max-weight": "Highest total of the numbers",
  "min-largest": "Keep the highest number low",
  "max-smallest": "Keep the lowest number high",
});

let nouns = { left: "row", right: "column" };

export const usesWeights = (goals) => goals.some((goal) => /^(min|max)-/.test(goal));

/** With keep ahead of all but filling places, so that a plan in hand stays much as it is. */
export const keeping = (goals) => (goals.includes("keep") ? goals : goals.toSpliced(goals.indexOf("most") + 1, 0, "keep"));

function add(goal) {
  byId("add-goal").open = false;
  byId("add-goal").firstElementChild.focus();
  replan({ goals: [...state.goals, goal] });
}

function item(goal, index) {
  const [title, others] = [titles(nouns)[goal], state.goals.filter((other) => other !== goal)];
  const control = (sign, verb, isPossible, goals) =>
    button(sign, () => isPossible && replan({ goals }), {
      class: "icon", "aria-label": `${verb}: ${title}`, title: verb, "aria-disabled": `${!isPossible}`, "data-key": `${verb} ${goal}`,
    });
  return element("li", {}, element("span", {}, title),
    control("↑", "Move up", index > 0, others.toSpliced(index - 1, 0, goal)),
    control("↓", "Move down", index < others.length, others.toSpliced(index + 1, 0, goal)),
    control("×", "Drop", true, others));
}

export function showGoals(newNouns = nouns) {
  nouns = newNouns;
  const areOwn = Boolean(ownFields(state).goals);
  refresh("goals", areOwn ? element("li", {}, "As in the JSON") : state.goals.map(item));
  const unused = Object.entries(titles(nouns)).filter(([goal]) => !state.goals.includes(goal));
  refresh("other-goals", unused.map(([value, title]) => button(title, () => add(value), { value })));
  byId("add-goal").hidden = areOwn;
}

export function startGoals() {
  events.addEventListener("change", () => showGoals());
}
