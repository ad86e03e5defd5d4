// Running what the user asks for, one thing at a time, and showing what goes wrong.

import { parse, post } from "../shared/api.js";
import { button, byId, element, fill } from "../shared/dom.js";
import { canSettle, doubtForm } from "./input/doubt.js";
import { sheets } from "./input/sheet.js";
import { isJson } from "./problems.js";
import { BLANK, change, replan, state } from "./state.js";
import { shortened } from "../shared/table.js";
import { plain } from "./words.js";

const MISTAKES_AT_ONCE = 4;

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
    const text = await (await post(call)).text();
    if (number !== latestAction) throw new DOMException("Superseded", "AbortError");
    return { answer: parse(text), text };
  };
  byId("outcome").ariaBusy = "true";
  for (const control of document.querySelectorAll("[aria-invalid]")) control.removeAttribute("aria-invalid");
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

const controlAt = (pointer) => [...document.querySelectorAll("[name]:enabled")].find(({ name }) => pointer === `/${name}`);

export function showTrouble(error) {
  if (error.doubt?.option === "sheet") change({ sheets: [...new Set(error.doubt.candidates.flatMap(({ options }) => [options.sheet, options.right_options?.sheet ?? []].flat()))] });
  for (const { pointer } of error.errors ?? []) controlAt(pointer)?.setAttribute("aria-invalid", "true");
  fill("trouble", canSettle(error) ? doubtForm(error) : errorNote(error));
  if (error.status === 401) byId("developers").open = true;
  byId("trouble").scrollIntoView({ block: "nearest" });
}

function errorNote({ title = "Error", message, errors = [], tables = [] }) {
  // A mistake in a table names its cell itself. One in JSON needs its pointer.
  const isDeep = (pointer) => /^\/(?!graph\b|pinned\b)[^/]+\//.test(pointer);
  const place = (pointer) => {
    const control = controlAt(pointer);
    if (control) return [element("b", {}, control.ariaLabel ?? control.labels[0].textContent.trim()), ": "];
    return isJson(state) && isDeep(pointer) && [element("code", {}, pointer), " "];
  };
  const mistake = ({ pointer, detail }) => element("p", {}, place(pointer), plain(detail));
  const explanation = errors.length ? shortened(errors, mistake, MISTAKES_AT_ONCE) : element("p", {}, plain(message));
  const { graph } = state.files;
  const isOfInput = byId("result").hidden;
  const mayLinger = isOfInput && graph && (state.latest || Object.keys(state.reading).length > 0);
  return element("div", { id: "error", class: "notice bad" }, element("h2", {}, title), explanation,
    mayLinger && button("Start afresh with this file", () => replan({ ...BLANK, files: { graph } })),
    isOfInput && tables.length > 0 && sheets(tables));
}
