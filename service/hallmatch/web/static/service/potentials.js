// The potentials of a weighted matching, and why they prove it best.

import { element } from "../shared/dom.js";
import { brief } from "./drawing.js";
import { SIDES, vertexKey } from "./graph.js";

/** Null if the answer has none. */
export function potentialsOf({ answer: { potentials, corrections, tolerance, vertex_cover: cover }, request: { objective } }) {
  if (!potentials) return null;
  const values = new Map(SIDES.flatMap((side) => potentials[side].map(([label, value]) => [vertexKey(side, label), value])));
  const of = (side, label) => values.get(vertexKey(side, label)) ?? 0;
  const { offset } = potentials;
  const isTight = ([left, right, weight]) => {
    const terms = [of("left", left), of("right", right), offset, -weight];
    if (corrections?.length) return false;
    if (terms.every((term) => typeof term === "bigint" || Number.isInteger(term))) return !terms.map(BigInt).reduce((a, b) => a + b);
    return Math.abs(terms.map(Number).reduce((a, b) => a + b)) <= tolerance;
  };
  const sum = `p + q ${offset < 0 ? `− ${brief(-offset)}` : `+ ${brief(offset)}`}`;
  const [bound, sign, better] = objective === "max" ? ["at most", "negative", "more"] : ["at least", "positive", "less"];
  const conclusion = cover ? `So no matching of as many pairs totals ${better}.` : "So no matching of any size is better.";
  const explanation = element("p", { class: "hint" },
    `The potentials p and q are the proof. Every edge weighs ${bound} ${sum}, and each matched edge exactly that. ` +
    `No potential is ${sign}, and one that is not matched is 0. ${conclusion}`,
    corrections?.length > 0 && " These are rounded: the reply has the corrections.");
  return { of, isTight, explanation };
}
