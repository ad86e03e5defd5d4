// The page: plan whenever the user asks, and show the outcome.

import { actToPlan, apiKey } from "./actions.js";
import { copyCommand, showCommand } from "./curl.js";
import { byId, fill, refresh, sentence } from "./dom.js";
import { offerDownloads, startDownloads } from "./download.js";
import { showSides, startForm } from "./form.js";
import { nounsOf } from "./graph.js";
import { showReading, startReading } from "./input/reading.js";
import { loadExample, startSource } from "./input/source.js";
import { editList, hasEdits } from "./planner/edits.js";
import { showGoals, startGoals } from "./planner/goals.js";
import { changeNotice, defaultsNotice, shortageNotice, warningNotices } from "./planner/notices.js";
import { plan } from "./planning.js";
import { change, events, remember, replan, restore, state } from "./state.js";
import { showView } from "./views.js";

const LONGEST_REPLY_SHOWN = 20_000;

let shown = null;

async function planAndShow(send) {
  const isEmpty = !state.files.graph && !state.text.trim();
  byId("welcome").hidden = !isEmpty;
  if (isEmpty) return clear();
  // While the rules are still being set, one plan has little to do with the last.
  const isCompared = state.goals.includes("keep") || hasEdits();
  if (state.latest && state.latest.revision !== state.revision) remember({ previous: isCompared ? state.latest.rows : null });
  const solved = await plan(state, send, (call) => showCommand(call, Boolean(apiKey())));
  byId("result").hidden = false;
  const viewTop = () => byId("view").getBoundingClientRect().top;
  const heldTop = byId("view").contains(document.activeElement) ? viewTop() : null;
  await showView(solved, send);
  const { answer, text } = (shown = solved);
  if (answer.allocation) remember({ latest: { rows: answer.allocation, revision: solved.state.revision } });
  // A short plan's summary goes on to the first shortage, which has a notice of its own.
  fill("summary", sentence(answer.unmet ? answer.summary.replace(/(\. The largest)?: .*/s, ".") : answer.summary));
  fill("verified", answer.verified ? "✓ Verified by the independent checker" : "✗ Not verified");
  fill("notices", shortageNotice(solved), warningNotices(solved), defaultsNotice(solved), changeNotice(solved));
  offerDownloads(solved);
  fill("reply", text.length > LONGEST_REPLY_SHOWN ? `${text.slice(0, LONGEST_REPLY_SHOWN)}…` : text);
  showReading(answer.read_as);
  showSides(solved);
  showGoals(nounsOf(answer));
  if (heldTop !== null) scrollBy(0, viewTop() - heldTop); // The cell that was clicked stays under the mouse.
}

function clear() {
  shown = null;
  byId("result").hidden = true;
  fill("reply");
  showReading(null);
  showSides();
}

function takeBack(error) {
  const { pins, removed, goals, previous } = shown.state;
  change({ pins, removed, goals, previous });
  remember({ latest: { ...state.latest, revision: state.revision } });
  if (error.status !== 422) return;
  error.title = "That cannot be done, so the plan stays as it was";
  for (const mistake of error.errors) mistake.detail = mistake.detail.replace(/its (left|right)_max (is [\d,]+\.)$/, "its maximum $2");
}

events.addEventListener("plan", async ({ detail: { isTrial } }) => {
  const isAnother = shown?.state.files.graph !== state.files.graph;
  await actToPlan(planAndShow, isTrial && shown ? takeBack : clear);
  if (isAnother && shown) byId("summary").scrollIntoView({ block: "nearest" });
});
events.addEventListener("change", () => refresh("edits", editList(state)));
byId("rules").addEventListener("submit", (event) => {
  event.preventDefault();
  replan();
  byId("outcome").scrollIntoView({ block: "nearest" });
});
byId("key-form").addEventListener("submit", (event) => event.preventDefault());
byId("key").addEventListener("change", () => replan());
byId("copy").addEventListener("click", copyCommand);

for (const start of [startSource, startReading, startForm, startGoals, startDownloads]) start();
if (restore()) {
  events.dispatchEvent(new Event("change"));
  replan();
} else {
  loadExample(0);
}
