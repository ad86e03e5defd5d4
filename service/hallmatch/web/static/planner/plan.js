// An answer, arranged for showing: each name with its load and what it lacks, and each pair with its state.

import { SIDES, otherSide, pairKey } from "./job.js";
import { nounsOf } from "./reading.js";

const amountsOf = (rows) => new Map(rows.map((row) => [pairKey(row), row[2] ?? 1]));

/** The rows of one plan that are above another's, each with the difference. */
function excess(rows, others) {
  const amounts = amountsOf(others);
  return rows.map((row) => [row[0], row[1], row[2] - (amounts.get(pairKey(row)) ?? 0)]).filter(([, , by]) => by > 0);
}

/** From the plan that was on the screen. Only the service can read one that came as a file. */
function changesOf({ keeps, files, lastPlan }, { allocation, changes }) {
  if (files.previous) return changes;
  return keeps && lastPlan ? { added: excess(allocation, lastPlan), removed: excess(lastPlan, allocation) } : null;
}

function namesOf(side, job, sheet, call, answer) {
  const { graph, times } = answer.read_as;
  const timeOf = new Map((times ?? []).filter((time) => time.side === side).map((time) => [time.label, time]));
  const indexOf = new Map(graph?.[side].map((label, index) => [label, index]));
  const inNeed = new Set(answer.shortages.flatMap((shortage) => shortage[side] ?? []));
  const lacking = Map.groupBy(answer.shortages.flatMap((shortage) => shortage[`${otherSide(side)}_groups`] ?? []), ([, partner]) => partner);
  const mayClose = call.options[`${side}_optional`] || sheet.roles.has(`${side}_optional`);
  return answer.loads[side].map(([label, load]) => {
    const [least, most] = ["min", "max"].map((end) => graph?.[`${side}_${end}`][indexOf.get(label)]);
    const isClosed = Boolean(mayClose) && load === 0 && least > 0 && !inNeed.has(label);
    return {
      side, label, load, least, most, isClosed,
      short: least > load && !isClosed ? Number((least - load).toFixed(3)) : 0,
      lacks: (lacking.get(label) ?? []).map(([group]) => group),
      isRemoved: job.removed.some((one) => one.side === side && one.label === label),
      time: timeOf.get(label),
    };
  });
}

export function planOf(job, sheet, call, { answer, text }) {
  const changes = changesOf(job, answer);
  const [amounts, pinned, forbidden, added, dropped] =
    [answer.allocation, call.options.pinned ?? [], job.forbidden, changes?.added ?? [], changes?.removed ?? []].map(amountsOf);
  const { graph } = answer.read_as;
  const possible = graph ? [...new Map([...job.forbidden, ...graph.edges].map((edge) => [pairKey(edge), edge])).values()] : null;
  const weights = new Map(possible?.map((edge) => [pairKey(edge), edge[2]]));
  const pair = (row) => {
    const key = pairKey(row);
    return {
      key, left: row[0], right: row[1], amount: amounts.get(key) ?? 0, weight: weights.get(key), word: sheet.words.get(key),
      isPossible: weights.has(key), isPinned: pinned.has(key), isForbidden: forbidden.has(key), isNew: added.has(key), isDropped: dropped.has(key),
    };
  };
  const [left, right] = SIDES.map((side) => namesOf(side, job, sheet, call, answer));
  const hasAmounts = (call.options.pair_max ?? 1) !== 1;
  return { job, sheet, call, answer, text, changes, possible, pair, left, right, hasAmounts, nouns: nounsOf(job, sheet) };
}
