// The form: which problem, and its options.

import { byId, element, fill, joined, named, refresh } from "./dom.js";
import { SIDES, nounsOf } from "./graph.js";
import { PROBLEMS, ownFields, problemsFor } from "./problems.js";
import { change, events, replan, state, without } from "./state.js";

const controls = () => [...byId("rules").elements].filter((control) => control.name);

function showForm() {
  const own = ownFields(state);
  refresh("problem", problemsFor(state).map((value) => element("option", { value }, PROBLEMS[value].title)));
  byId("problem").value = state.problem;
  for (const group of document.querySelectorAll("[data-problem]")) group.hidden = group.dataset.problem !== state.problem;
  for (const control of controls()) {
    control.disabled = control.name in own;
    const ownText = typeof own[control.name] === "object" ? "in the JSON" : `${own[control.name]}`;
    const value = control.disabled ? ownText : (state.settings[control.name] ?? control.options?.[0].value ?? "");
    if (control.value !== value) control.value = value;
  }
}

/** Name the two sides after the input, and show the bounds that hold while a field is empty. */
export function showSides({ answer, graph } = {}) {
  const nouns = answer ? nounsOf(answer) : { left: "row", right: "column" };
  for (const side of SIDES) {
    const first = (graph?.[side] ?? []).slice(0, 2).map(named);
    fill(`${side}-name`, "Each ", named(nouns[side]), first.length > 0 && element("small", {}, " (", joined(first, ", "), ", …)"));
    for (const field of [`${side}_min`, `${side}_max`]) {
      const isInTable = answer?.read_as?.bounds.includes(field);
      const bounds = [...new Set(graph?.[field] ?? [])];
      byId("rules").elements[field].placeholder = isInTable ? "as in the table" : bounds.length === 1 ? `${bounds[0]}` : field.endsWith("max") && graph ? "what it needs" : "";
    }
  }
}

export function startForm() {
  events.addEventListener("change", showForm);
  // Whether a row is one of limits depends on the problem, so that is asked anew.
  byId("problem").addEventListener("change", ({ target }) =>
    replan({ problem: target.value, view: null, reading: without(state.reading, "bounds") }));
  for (const control of controls()) {
    const note = () => {
      if (control.value !== state.settings[control.name]) change({ settings: { ...state.settings, [control.name]: control.value } });
    };
    control.addEventListener("input", note);
    control.addEventListener("change", () => {
      note();
      replan();
    });
  }
}
