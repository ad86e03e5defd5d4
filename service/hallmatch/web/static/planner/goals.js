// An allocation's goals, in their order. Until the user changes them, they are those that fit the input.

import { button, byId, element, refresh } from "../shared/dom.js";
import { ownFields } from "./problems.js";
import { events, replan, state } from "./state.js";
import { goalTitle, goalTitles } from "./words.js";
import { PLAIN_GOALS } from "./defaults.js";

let fitted = {};

export const goalsInForce = () => state.goals ?? fitted.goals ?? PLAIN_GOALS;

/** The changes that set these goals. The meanings of words that were fitted with the old ones stay. */
export const withGoals = (goals) => ({ goals, reading: !state.goals && fitted.values ? { ...state.reading, values: fitted.values } : state.reading });

/** With keep ahead of all but filling places, so that a plan in hand stays much as it is. */
export function keeping() {
  const goals = goalsInForce();
  return withGoals(goals.includes("keep") ? goals : goals.toSpliced(goals.indexOf("most") + 1, 0, "keep"));
}

function add(goal) {
  byId("add-goal").open = false;
  byId("add-goal").firstElementChild.focus();
  replan(withGoals([...goalsInForce(), goal]));
}

function item(goal, index) {
  const title = goalTitle(goal);
  const others = () => goalsInForce().filter((other) => other !== goal);
  const control = (sign, verb, isPossible, goals) =>
    button(sign, () => isPossible && replan(withGoals(goals())), {
      class: "icon", "aria-label": `${verb}: ${title}`, title: verb, "aria-disabled": `${!isPossible}`, "data-key": `${verb} ${goal}`,
    });
  return element("li", {}, element("span", {}, title),
    control("↑", "Move up", index > 0, () => others().toSpliced(index - 1, 0, goal)),
    control("↓", "Move down", index < others().length, () => others().toSpliced(index + 1, 0, goal)),
    control("×", "Drop", true, others));
}

/** `used` are the options that the input was last read with. */
export function showGoals(used = fitted) {
  fitted = used;
  const areOwn = Boolean(ownFields(state).goals);
  refresh("goals", areOwn ? element("li", {}, "As in the JSON") : goalsInForce().map(item));
  const unused = Object.entries(goalTitles()).filter(([goal]) => !goalsInForce().includes(goal));
  refresh("other-goals", unused.map(([value, title]) => button(title, () => add(value), { value })));
  byId("add-goal").hidden = areOwn;
}

export function startGoals() {
  events.addEventListener("change", () => showGoals());
}
