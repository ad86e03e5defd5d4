// The page: plan whenever the user asks, and show the outcome.

import { actOnPlan, actToPlan } from "./actions.js";
import { ApiError } from "../shared/api.js";
import { copyCommand, showCommand } from "../shared/curl.js";
import { byId, fill, refresh } from "../shared/dom.js";
import { offerDownloads, startDownloads } from "./download.js";
import { showRules, startForm } from "./form.js";
import { showHeadline } from "./headline.js";
import { showReading, startReading } from "./input/reading.js";
import { revealDoubts } from "./input/sheet.js";
import { loadExample, startSource } from "./input/source.js";
import { closeMenu } from "./menu.js";
import { usualMeanings } from "./defaults.js";
import { editList, hasEdits } from "./edits.js";
import { showGoals, startGoals } from "./goals.js";
import { startJudging } from "./judging.js";
import { changeNotice, defaultsNotice, shortageNotice, warningNotices } from "./notices.js";
import { plan, readInput } from "./planning.js";
import { startPrinting } from "./print.js";
import { change, events, remember, replan, restore, state } from "./state.js";
import { showView } from "./views.js";
import { learnWords } from "./words.js";

const LONGEST_REPLY_SHOWN = 20_000;
const MOST_UNDONE = 50;

let shown = null;
let earlier = [];

const announce = (call) => showCommand(call);

/** Words such as Maybe are given their usual meaning without a question. */
async function readAndShowInput(send) {
  try {
    const read = await readInput(state, send, announce).catch((error) => {
      const values = usualMeanings(state, error);
      if (!values) throw error;
      change({ reading: { ...state.reading, values } });
      return readInput(state, send, announce);
    });
    showInput(read);
    return read;
  } catch (error) {
    if (error instanceof ApiError) showInput({ tables: error.tables });
    throw error;
  }
}

function showInput({ tables = [], ...read }) {
  learnWords({ tables, ...read });
  showReading({ tables, ...read });
  showRules({ tables, ...read });
  showGoals(read.options ?? {});
}

async function planAndShow(send) {
  const isEmpty = !state.files.graph && !state.text.trim();
  byId("welcome").hidden = !isEmpty;
  if (isEmpty) {
    showInput({});
    return clear();
  }
  // While the rules are still being set, one plan has little to do with the last.
  const isCompared = state.goals?.includes("keep") || hasEdits();
  if (state.latest && state.latest.revision !== state.revision) remember({ previous: isCompared ? state.latest.rows : null });
  const read = await readAndShowInput(send);
  const solved = await plan(state, read, send, announce);
  if (shown && shown.state.revision !== solved.state.revision) keepForUndo();
  await show(solved, send);
}

async function show(solved, send) {
  byId("result").hidden = false;
  const viewTop = () => byId("view").getBoundingClientRect().top;
  const heldTop = byId("view").contains(document.activeElement) ? viewTop() : null;
  await showView(solved, send);
  const { answer, text } = (shown = solved);
  if (answer.allocation) remember({ latest: { rows: answer.allocation, revision: solved.state.revision, reading: solved.read.readAs?.options } });
  showHeadline(solved);
  fill("notices", shortageNotice(solved), warningNotices(solved), defaultsNotice(solved), changeNotice(solved));
  fill("verdict");
  offerDownloads(solved);
  fill("reply", text.length > LONGEST_REPLY_SHOWN ? `${text.slice(0, LONGEST_REPLY_SHOWN)}…` : text);
  if (heldTop !== null) scrollBy(0, viewTop() - heldTop); // The cell that was clicked stays under the mouse.
}

function keepForUndo() {
  earlier = [...earlier, shown].slice(-MOST_UNDONE);
  byId("undo").hidden = false;
}

/** The very plan that was shown comes back, with all that it was made from. */
function undo() {
  actOnPlan(async (send) => {
    const solved = earlier.pop();
    byId("undo").hidden = !earlier.length;
    change({ ...solved.state, view: state.view });
    showInput(solved.read);
    byId("welcome").hidden = true;
    announce(solved.call);
    await show({ ...solved, state }, send);
  });
}

function clear() {
  if (shown) keepForUndo();
  shown = null;
  byId("result").hidden = true;
  fill("reply");
}

function takeBack(error) {
  const { pins, forbidden, removed, goals, reading, previous } = shown.state;
  change({ pins, forbidden, removed, goals, reading, previous });
  shown = { ...shown, state };
  remember({ latest: { ...state.latest, revision: state.revision } });
  if (error.status === 422) error.title = "That cannot be done, so the plan stays as it was";
}

events.addEventListener("plan", async ({ detail: { isTrial } }) => {
  closeMenu();
  const isAnother = shown?.state.files.graph !== state.files.graph;
  await actToPlan(planAndShow, isTrial && shown ? takeBack : clear);
  revealDoubts();
  if (isAnother && shown) byId("summary").scrollIntoView({ block: "nearest" });
});
events.addEventListener("change", () => refresh("edits", editList(state)));
byId("rules").addEventListener("submit", (event) => {
  event.preventDefault();
  replan();
  byId("outcome").scrollIntoView({ block: "nearest" });
});
// Whoever has looked at the paper comes back to their own rota.
byId("to-planner").addEventListener("click", () => {
  const isOwn = (given) => given.problem === "allocation" && given.example === null;
  const own = earlier.findLastIndex((solved) => isOwn(solved.state));
  if (isOwn(state)) return byId("outcome").focus();
  if (own < 0) return loadExample(0);
  earlier = earlier.slice(0, own + 1);
  undo();
});
for (const id of ["undo", "back"]) byId(id).addEventListener("click", undo);
byId("key-form").addEventListener("submit", (event) => event.preventDefault());
byId("key").addEventListener("change", () => replan({ files: { ...state.files } }));
byId("copy").addEventListener("click", copyCommand);

for (const start of [startSource, startReading, startForm, startGoals, startDownloads]) start();
for (const start of [startJudging, startPrinting]) start(() => shown);
if (restore()) {
  events.dispatchEvent(new Event("change"));
  replan();
} else {
  loadExample(0);
}
