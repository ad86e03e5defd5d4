// Having a rota judged that was edited by hand.

import { actOnPlan, pendingPlan } from "../actions.js";
import { button, byId, count, element, fill, named } from "../dom.js";
import { formCall } from "../planning.js";
import { copyOf, replan, state, without } from "../state.js";
import { table } from "../table.js";
import { goalTitle, plain } from "../words.js";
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
    const title = goal === "minimums" ? "Places short" : goal.startsWith("even-") ? `${goalTitle(goal)} (lower is more even)` : goalTitle(goal);
    return [goal === "rank-maximal" ? `With choice number ${weight}` : title, shown(value), shown(best)];
  };
  return table(["Goal", "Yours", "The best"], goals.map(row));
}

function verdictNotice(file, { verified, faults, goals }) {
  const broken = faults.filter(({ condition }) => !["gap", "not_proved_best"].includes(condition));
  const finding = verified ? "keeps every rule, and no plan is better."
    : broken.length ? `breaks the rules, in ${count(broken.length, "place")}.`
      : faults[0].condition === "gap" ? "keeps every rule, but a better plan exists." : "keeps every rule. No better plan was found, though one may exist.";
  const goOn = () => replan({ files: { ...state.files, previous: file }, ...keeping() });
  return element("section", { class: `notice ${verified ? "good" : broken.length ? "bad" : "ask"}` },
    element("h3", {}, named(file.name), " ", finding),
    faults.map(({ detail }) => element("p", {}, plain(detail))),
    !verified && !broken.length && goals?.length > 0 && scores(goals),
    button(broken.length ? "Mend it with the fewest changes" : "Go on from it", goOn));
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
