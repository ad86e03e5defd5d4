// The form: which problem, and its options. Each named control holds the setting of that name.

import { byId, element, fill, joined, named, refresh } from "../shared/dom.js";
import { SIDES } from "./graph.js";
import { boundFields, boundName } from "./bounds.js";
import { shiftsOf } from "./days.js";
import { sentenceList } from "./sentences.js";
import { PROBLEMS, ownFields, problemsFor } from "./problems.js";
import { change, events, replan, state, without } from "./state.js";
import { nouns } from "./words.js";

const VERBS = { needing: { min: "needs at least", max: "takes at most" }, giving: { min: "gets at least", max: "gets at most" } };

const controls = () => [...byId("rules").elements].filter((control) => control.name);
const textOf = (control) => (control.type === "checkbox" ? "on".repeat(control.checked) : control.value);

function showForm() {
  const own = ownFields(state);
  refresh("problem", problemsFor(state).map((value) => element("option", { value }, PROBLEMS[value].title)));
  byId("problem").value = state.problem;
  for (const group of document.querySelectorAll("[data-problem]")) group.hidden = group.dataset.problem !== state.problem;
  for (const control of controls()) {
    control.disabled = Object.hasOwn(own, control.name);
    const ownText = typeof own[control.name] === "object" ? "in the JSON" : `${own[control.name]}`;
    const text = control.disabled ? ownText : (state.settings[control.name] ?? control.dataset.default ?? control.options?.[0].value ?? "");
    if (control.type === "checkbox") control.checked = Boolean(text);
    else if (control.value !== text) control.value = text;
  }
}

let labelsShown = {};

/** Name the two sides after the input, offer the rules that suit it, and show the bounds of empty fields. */
export function showRules(read) {
  const { graph, readAs, tables } = read;
  const needing = (graph && shiftsOf(graph)?.side) ?? "right";
  for (const side of SIDES) {
    const labels = graph?.[side] ?? [];
    fill(`${side}-name`, "Each ", named(nouns[side]), labels.length > 0 && element("small", {}, " (", joined(labels.slice(0, 2).map(named), ", "), ", …)"));
    // Fields that were made anew would lose what is being typed in them.
    const listed = tables.length ? labels : [];
    if (labelsShown[side] !== listed.join("\n")) fill(`${side}-bounds`, boundFields(side, listed));
    labelsShown = { ...labelsShown, [side]: listed.join("\n") };
    const byName = new Map(controls().map((control) => [control.name, control]));
    for (const field of [`${side}_min`, `${side}_max`]) {
      const bounds = graph?.[field] ?? [];
      const usual = new Set(bounds).size === 1 ? `${bounds[0]}` : field.endsWith("max") && graph ? "what it needs" : "";
      byName.get(field).previousElementSibling.textContent = VERBS[side === needing ? "needing" : "giving"][field.slice(-3)];
      byName.get(field).placeholder = readAs?.bounds.includes(field) ? "from sheet" : usual;
      bounds.forEach((bound, index) => byName.get(boundName(field, labels[index]))?.setAttribute("placeholder", bound));
    }
  }
  refresh("sentences", sentenceList(state, read));
  showForm();
}

/** To fill in a sentence is to switch it on. */
function note({ target }) {
  if (!target.name || textOf(target) === state.settings[target.name]) return;
  const toggle = target.closest("#sentences > li")?.querySelector("[type=checkbox]");
  change({ settings: { ...state.settings, ...(toggle && { [toggle.name]: "on" }), [target.name]: textOf(target) } });
}

export function startForm() {
  events.addEventListener("change", showForm);
  // Whether a row is one of limits depends on the problem, so that is asked anew.
  byId("problem").addEventListener("change", ({ target }) =>
    replan({ problem: target.value, view: null, reading: without(state.reading, "bounds") }));
  byId("rules").addEventListener("input", note);
  byId("rules").addEventListener("change", (event) => {
    note(event);
    if (event.target.name) replan();
  });
}
