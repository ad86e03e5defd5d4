// The goals, in their order. The list on the page is the very list that is sent.

import { SIDES, otherSide } from "./job.js";
import { nounsOf, rankedWords } from "./reading.js";
import { rulesOf } from "./rules.js";

const OF_NUMBERS = ["min-weight", "max-weight", "min-largest", "max-smallest", "rank-maximal"];
const OF_ANY_SHEET = ["most", "even-left", "even-right", "left-minimums", "right-minimums"];

export const usesNumbers = (goals) => goals.some((goal) => OF_NUMBERS.includes(goal));
export const evenLoads = (sheet) => `even-${otherSide(sheet.timedSide ?? "right")}`;

/** Those that a sheet starts with, or null if the user has to say what its cells are for. */
export function usualGoals(sheet) {
  const byKind = { marks: ["most", evenLoads(sheet)], words: ["most", "min-weight", evenLoads(sheet)], ranks: ["most", "rank-maximal"] };
  return byKind[sheet.kind] ?? null;
}

/** Those that a rule or a line of the sheet needs, so that they can be moved but not dropped. */
export function neededGoals(job, sheet) {
  const weighed = SIDES.filter((side) => sheet.roles.has(`${side}_shares`) || sheet.roles.has(`${side}_history`));
  const urgent = SIDES.filter((side) => sheet.roles.has(`${side}_priority`));
  const ofRules = rulesOf(job, sheet).flatMap(({ isOn, goals = [] }) => (isOn ? goals : []));
  // Missing hours cannot be added to missing people, so the hours get a goal of their own.
  const inHours = SIDES.filter((side) => sheet.roles.has(`${otherSide(side)}_sizes`) && (sheet.roles.has(`${side}_min`) || job.settings[`${side}_min`]));
  return [...new Set([
    ...ofRules, ...weighed.map((side) => `even-${side}`), ...urgent.map((side) => `${side}-priority`), ...inHours.map((side) => `${side}-minimums`),
  ])];
}

/** Those that the user is free to add or drop. */
export function freeGoals(job, sheet) {
  const hasEarlierPlan = job.files.previous || job.lastPlan?.length;
  return [...OF_ANY_SHEET, ...(sheet.kind === "marks" ? [] : OF_NUMBERS), ...(hasEarlierPlan ? ["keep"] : [])];
}

export function goalsOf(job, sheet) {
  const [needed, free] = [neededGoals(job, sheet), freeGoals(job, sheet)];
  const isWanted = (goal) => (needed.includes(goal) || free.includes(goal)) && (goal !== "keep" || job.keeps);
  const goals = (job.goals ?? usualGoals(sheet) ?? []).filter(isWanted);
  for (const goal of ["keep", ...needed].filter((goal) => isWanted(goal) && !goals.includes(goal))) {
    if (goal.endsWith("-priority") || goal.endsWith("-minimums")) goals.unshift(goal);
    else if (goal === "keep" || goal === "penalties") goals.splice(goals.indexOf("most") + 1, 0, goal);
    else goals.push(goal);
  }
  return goals;
}

export function goalTitle(goal, job, sheet) {
  const nouns = nounsOf(job, sheet);
  if (goal.includes(":")) return `Fair shares of ${goal.slice(goal.indexOf(":") + 1)}`;
  if (goal === "min-weight" && sheet.kind === "words") {
    const ranks = Map.groupBy(rankedWords(job, sheet), ([, rank]) => rank);
    return [...ranks.values()].map((words) => words.map(([word]) => word).join(" or ")).join(" before ");
  }
  return {
    minimums: "Meet the minimums",
    most: "Fill as many places as possible",
    "rank-maximal": "Most first choices, then second ones",
    "even-left": `Even loads for each ${nouns.left}`,
    "even-right": `Even loads for each ${nouns.right}`,
    keep: "Change as little as possible",
    "min-weight": "Lowest total of the numbers",
    "max-weight": "Highest total of the numbers",
    "min-largest": "Keep the highest number low",
    "max-smallest": "Keep the lowest number high",
    "left-minimums": `Give each ${nouns.left} the least that is due`,
    "right-minimums": `Give each ${nouns.right} what it needs`,
    "left-priority": `The most urgent ${nouns.left} first`,
    "right-priority": `The most urgent ${nouns.right} first`,
    penalties: "Bend the rules as little as possible",
    lottery: "Follow the draw",
  }[goal] ?? goal;
}
