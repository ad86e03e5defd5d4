// Having a rota judged that was edited by hand.

import { actOnPlan, pendingPlan } from "./actions.js";
import { button, byId, element, fill, named } from "../shared/dom.js";
import { formCall } from "./planning.js";
import { copyOf, replan, state, without } from "./state.js";
import { table } from "../shared/table.js";
import { goalTitle, plain } from "./words.js";
import { keeping } from "./goals.js";

/** It is held to the rules and the goals, but not to staying near the plan on the screen. */
function verifyCall({ state: given, options }, answer) {
  const goals = options.goals?.filter((goal) => goal !== "keep");
  const { parts } = formCall({ ...given, files: without(given.files, "previous") }, {});
  return { problem: "verify", parts: { ...parts, answer }, options: { ...without(options, "previous"), ...(goals && { goals }), problem: "allocation", supply_proof: true } };
}

function scores(goals) {
  const row = ({ goal, weight, value, best }) => {
    const isMore = ["most", "rank-maximal", "max-weight"].includes(goal); // Those are stated as costs.
    const shown = (cost) => (cost === null ? "–" : (isMore ? 0 - cost : cost).toLocaleString("en"));
    const title = goal === "minimums" ? "Places short" : `${goalTitle(goal)} (${isMore ? "higher" : "lower"} is better)`;
    return [goal === "rank-maximal" ? `With choice number ${weight}` : title, shown(value), shown(best)];
  };
  return table(["Goal", "Yours", "The best"], goals.map(row));
}

/** To the service a minimum is a goal. To a planner, one that is missed is a rule that is broken. */
function verdictNotice(file, { verified, faults, goals }) {
  const broken = faults.filter(({ condition }) => !["gap", "not_proved_best"].includes(condition));
  const missed = (goals ?? []).filter(({ goal, value }) => goal.endsWith("minimums") && value > 0);
  const isBad = broken.length > 0 || missed.some(({ value, best }) => value !== best);
  const keeps = missed.length ? "falls short, but no plan falls short by less" : "keeps every rule";
  const finding = isBad ? (broken.length ? "breaks the rules." : "falls short of what is needed.")
    : verified ? `${keeps}, and no plan is better.`
      : faults[0].condition === "gap" ? `${keeps}. But a better plan exists.` : `${keeps}. No better plan was found, though one may exist.`;
  const reasons = [...broken, ...missed].map(({ detail, value }) => detail ?? `The minimums are missed by ${value}.`);
  const goOn = () => replan({ files: { ...state.files, previous: file }, ...keeping() });
  return element("section", { class: `notice ${verified ? "good" : isBad ? "bad" : "ask"}` },
    element("h3", {}, named(file.name), " ", finding),
    reasons.map((reason) => element("p", {}, plain(reason))),
    !verified && !isBad && goals?.length > 0 && scores(goals),
    button(isBad ? "Mend it with the fewest changes" : "Go on from it", goOn));
}

export function startJudging(shown) {
  byId("judge").addEventListener("change", async ({ target }) => {
    const [chosen] = target.files;
    await pendingPlan;
    if (chosen && shown()) actOnPlan(async (send) => {
      const file = await copyOf(chosen);
      target.value = ""; // Or choosing the same file again would do nothing.
      fill("verdict", verdictNotice(file, (await send(verifyCall(shown(), file))).answer));
    });
  });
}
