// A plan's way out and back in: its report, and the verdict on one that was edited by hand.

import { post, send } from "../shared/api.js";
import { button, element, fill, named, sentence } from "../shared/dom.js";
import { table } from "../shared/table.js";
import { goalTitle } from "./goals.js";
import { change, copyOf, current, partsOf, without } from "./job.js";
import { refusal } from "./questions.js";

const TYPES = { xlsx: "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", csv: "text/csv" };
const SAVING_MILLISECONDS = 60_000; // The browser reads the address some time after the click.
const ARE_NEGATED = ["most", "rank-maximal", "max-weight", "lottery", "left-priority", "right-priority"];

/** The service checks the answer that is on the screen and writes its report, without solving again. */
export async function download({ call, text, job }, ending, signal) {
  const report = { ...call, query: "?view=report", parts: { ...call.parts, answer: { text } } };
  const href = URL.createObjectURL(await (await post(report, { accept: TYPES[ending], signal })).blob());
  element("a", { href, download: `${job.files.graph.name.replace(/\.[^.]*$/, "")}-plan.${ending}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), SAVING_MILLISECONDS);
}

function scores({ job, sheet }, goals) {
  const row = ({ goal, weight, value, best }) => {
    const isMore = ARE_NEGATED.includes(goal);
    const shown = (cost) => (cost === null ? "–" : (isMore ? 0 - cost : cost).toLocaleString("en"));
    const title = goal === "rank-maximal" ? `With choice number ${weight}` : goalTitle(goal, job, sheet);
    return [`${title} (${isMore ? "higher" : "lower"} is better)`, shown(value), shown(best)];
  };
  return table(["Goal", "Yours", "The best"], goals.map(row));
}

/** [style, finding]. To the service a minimum is a goal. To a planner, one that is missed needlessly is a broken rule. */
function findingOf({ verified, faults }, broken, missed, isBent) {
  if (broken.length) return ["bad", "breaks the rules."];
  if (missed.some(({ value, best }) => value !== best)) return ["bad", "falls short of what is needed."];
  let holds = isBent ? "bends only rules that may bend" : "keeps the rules that are on";
  if (missed.length) holds = "falls short by no more than the best plan found";
  if (verified) return ["good", `${holds}, and no plan is better.`];
  return ["ask", faults[0].condition === "gap" ? `${holds}. But a better plan exists.` : `${holds}. No better plan was found, though one may exist.`];
}

/** The file is held to the very rules and goals of the plan on the screen. */
export async function judge(plan, chosen, signal) {
  const file = await copyOf(chosen);
  const parts = { ...plan.call.parts, ...partsOf({ answer: file }) };
  const options = { ...without(plan.call.options, "echo"), problem: "allocation", supply_proof: true };
  const { answer } = await send({ problem: "verify", parts, options }, signal);
  const goals = answer.goals ?? [];
  const broken = answer.faults.filter(({ condition }) => !["gap", "not_proved_best"].includes(condition));
  const missed = goals.filter(({ goal, value }) => goal.endsWith("minimums") && value > 0);
  const [style, finding] = findingOf(answer, broken, missed, goals.some(({ goal, value }) => goal === "penalties" && value > 0));
  const goOn = () => change({ files: { ...current.job.files, previous: file }, keeps: true });
  fill("verdict", element("section", { class: `notice ${style}` },
    element("h3", {}, named(file.name), " ", finding),
    [...broken, ...missed].map(({ detail, value }) => element("p", {}, sentence(detail ?? `The minimums are missed by ${value}.`))),
    style === "ask" && scores(plan, goals),
    button(style === "bad" ? "Mend it with the fewest changes" : "Go on from it", goOn)));
}

export const showRefused = (error, title) => fill("verdict", refusal(error, title));
