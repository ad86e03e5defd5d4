// Running what the user asks for, one thing at a time, and showing what goes wrong.

import { parse, post } from "./api.js";
import { byId, element, fill, sentence } from "./dom.js";
import { doubtForm } from "./doubt.js";

export const apiKey = () => byId("key").value.trim();

let latestAction = 0;
export let pendingPlan = null;

export async function actToPlan(action, onFailure) {
  const planning = (pendingPlan = act(action, onFailure).finally(() => {
    if (pendingPlan === planning) pendingPlan = null;
  }));
  await planning;
}

/** For what is done with the plan on the screen, which must not cancel the making of the next. */
export const actOnPlan = (action) => pendingPlan ?? act(action);

/** A later action cancels this one, so that a slow reply cannot overwrite. `action` gets a `send`. */
async function act(action, onFailure = () => {}) {
  const number = ++latestAction;
  const send = async (call) => {
    const text = await (await post(call, apiKey())).text();
    if (number !== latestAction) throw new DOMException("Superseded", "AbortError");
    return { answer: parse(text), text };
  };
  byId("outcome").ariaBusy = "true";
  try {
    await action(send);
    if (number === latestAction) fill("trouble");
  } catch (error) {
    if (number !== latestAction) return;
    onFailure(error);
    showTrouble(error);
  } finally {
    if (number === latestAction) byId("outcome").ariaBusy = "false";
  }
}

export function showTrouble(error) {
  fill("trouble", error.doubt?.candidates.length ? doubtForm(error) : errorNote(error));
  if (error.status === 401) byId("developers").open = true;
  byId("trouble").scrollIntoView({ block: "nearest" });
}

function errorNote({ title = "Error", message, errors = [] }) {
  // A mistake in a table names its cell, and one in a rule names the rule. JSON needs the pointer.
  const isDeep = (pointer) => /^\/(?!graph\b|pinned\b)[^/]+\//.test(pointer);
  const places = errors.map(({ pointer, detail }) =>
    element("li", {}, isDeep(pointer) && [element("code", {}, pointer), " "], sentence(detail)));
  const explanation = places.length ? element("ul", {}, places) : element("p", {}, sentence(message));
  return element("div", { id: "error", class: "notice bad" }, element("h2", {}, title), explanation);
}
