// The planner: for each new job, read the sheet, ask what is open, and show the plan. Only this module runs that loop.

import { Latest, send } from "../shared/api.js";
import { copyCommand, showCommand } from "../shared/curl.js";
import { byId, fill } from "../shared/dom.js";
import { askForKey } from "../shared/key.js";
import { fitted } from "./carrying.js";
import { EXAMPLES } from "./examples.js";
import { showForm, showValues, startForm } from "./form.js";
import { usualGoals } from "./goals.js";
import { download, judge, showRefused } from "./handouts.js";
import { current, events, start, store, stored } from "./job.js";
import { closeMenu } from "./menu.js";
import { showDropped, showOutcome } from "./outcome.js";
import { planOf } from "./plan.js";
import { askForGoals, refusal, showTrouble } from "./questions.js";
import { nounsOf, readingOptions } from "./reading.js";
import { callOf } from "./request.js";
import { exampleJob, showSource, startSource } from "./source.js";
import { fillPrintout, showViews } from "./views.js";

const MOST_UNDONE = 50;
const LONGEST_REPLY = 100_000;

const latest = new Latest();
const earlierPlans = [];
let pending = Promise.resolve();
let clock;

function setBusy(title) {
  clearInterval(clock);
  byId("outcome").ariaBusy = `${Boolean(title)}`;
  byId("progress").hidden = true;
  if (!title) return;
  const began = Date.now();
  clock = setInterval(() => {
    fill("progress-text", `${title} ${Math.floor((Date.now() - began) / 1000)} s`);
    byId("progress").hidden = false;
  }, 500);
}

/** Run one piece of work at a time, with a clock and a way to cancel it. */
async function work(title, task, onError) {
  const signal = latest.start();
  setBusy(title);
  try {
    await task(signal);
  } catch (error) {
    if (signal.aborted) return;
    onError(error);
    if (error.status === 401) askForKey();
  }
  if (!signal.aborted) setBusy(null);
}

function showJob(job) {
  current.job = job;
  byId("unkept").hidden = store(job);
  byId("welcome").hidden = Boolean(job.files.graph);
  showSource(job);
  showDropped(job);
  return job;
}

function showPlan(plan) {
  current.plan = plan;
  showJob(plan.job);
  showForm(plan.job, plan.sheet);
  showOutcome(plan);
  showViews(plan);
  showCommand(plan.call);
  fill("reply", plan.text.slice(0, LONGEST_REPLY), plan.text.length > LONGEST_REPLY && "…");
  fill("trouble");
  fill("verdict");
  byId("result").hidden = false;
  byId("back").hidden = true;
  byId("undo").hidden = !earlierPlans.length;
}

/** A plan is only ever shown beside the settings that it was made for. */
function hidePlan() {
  byId("result").hidden = true;
  const earlier = current.plan?.job.files.graph;
  byId("back").hidden = !earlier || (earlier.isExample && earlier !== current.job.files.graph);
}

function goBackTo(plan) {
  latest.cancel();
  setBusy(null);
  showPlan(plan);
  showValues(plan.job, true);
}

function makePlan({ isTrial }) {
  let [sheet, call] = [null, null];
  closeMenu();
  fill("verdict");
  showJob(current.job);
  return work("Planning…", async (signal) => {
    if (!current.job.files.graph) {
      fill("trouble");
      showForm(current.job, null);
      return hidePlan();
    }
    let job;
    [job, sheet] = await fitted(current.job, signal, (next) => (signal.aborted ? next : showJob(next)));
    signal.throwIfAborted();
    showForm(job, sheet);
    if (!job.goals && !usualGoals(sheet)) {
      askForGoals(sheet);
      return hidePlan();
    }
    call = callOf(job, sheet);
    showCommand(call);
    const plan = planOf(job, sheet, call, await send(call, signal));
    if (current.plan) earlierPlans.push(current.plan);
    earlierPlans.splice(0, earlierPlans.length - MOST_UNDONE);
    showPlan(plan);
  }, (error) => {
    if (isTrial && current.plan && !error.doubts) {
      showPlan(current.plan);
      return fill("trouble", refusal(error, "That change was taken back"));
    }
    // After a mistake in a field, the form has to stay.
    if (!sheet && (error.doubts || current.job.files.graph !== current.plan?.job.files.graph)) showForm(current.job, null);
    hidePlan();
    fill("reply");
    showTrouble(error, nounsOf(current.job, sheet), call?.options ?? readingOptions(current.job));
  });
}

/** Do something with the plan on the screen, once any that is being made is there. */
async function withPlan(title, failure, task) {
  await pending;
  if (byId("result").hidden) return;
  await work(title, (signal) => task(current.plan, signal), (error) => showRefused(error, failure));
}

function cancel() {
  if (current.plan?.job.files.graph === current.job.files.graph) return goBackTo(current.plan);
  latest.cancel();
  setBusy(null);
  fill("trouble", refusal({ message: "Press Plan, or reload the page, to try again. Under “More options” you can limit the search." }, "Planning was cancelled"));
  hidePlan();
}

events.addEventListener("job", ({ detail }) => { pending = makePlan(detail); });
byId("cancel").addEventListener("click", cancel);
byId("back").addEventListener("click", () => goBackTo(current.plan));
byId("undo").addEventListener("click", () => goBackTo(earlierPlans.pop()));
for (const ending of ["xlsx", "csv"]) {
  byId(`download-${ending}`).addEventListener("click", () =>
    withPlan("Writing the report…", "The report could not be written", (plan, signal) => download(plan, ending, signal)));
}
byId("judge").addEventListener("change", async ({ target }) => {
  const [file] = target.files;
  fill("verdict");
  if (file) await withPlan("Checking…", `${file.name} could not be checked`, (plan, signal) => judge(plan, file, signal));
  target.value = ""; // Or choosing the same file again would do nothing.
});
byId("print").addEventListener("click", () => pending.then(print));
addEventListener("beforeprint", () => current.plan && fillPrintout(current.plan));
addEventListener("afterprint", () => fill("printed"));
byId("copy").addEventListener("click", copyCommand);
byId("key-form").addEventListener("submit", (event) => {
  event.preventDefault();
  start(current.job);
});
startSource();
startForm();
start(stored() ?? exampleJob(EXAMPLES[0]));
