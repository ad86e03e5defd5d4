// The variables of the paper's ComputeAssignment after some passes of its loop.

import { V0, V1, vertexKey } from "./graph.js";

export const OPENING = [{ side: "left", label: V0 }, { side: "right", label: V1 }];

export const keyOf = ({ side, label }) => vertexKey(side, label);

/** A vertex of a trace, as one of G′. */
export const vertexOf = (vertex) => ({ v0: OPENING[0], v1: OPENING[1] })[vertex.side] ?? vertex;

/** The path P, the reached set R, the moves σ as [from, to] by key, and the candidates Z. */
export function replay(graph, steps) {
  const path = [...OPENING];
  const reached = new Map(OPENING.map((vertex) => [keyOf(vertex), vertex]));
  const sigma = new Map();
  for (const step of steps) {
    const pair = [step.first, step.second].filter(Boolean).map(vertexOf);
    if (step.kind === "deletion") {
      path.length -= 2;
      sigma.set(keyOf(pair[0]), pair);
      sigma.delete(keyOf(pair[1]));
    } else {
      path.push(...pair);
      reached.set(keyOf(pair[0]), pair[0]);
    }
  }
  const onPath = new Set(path.map(keyOf));
  const isCandidate = (vertex) => !onPath.has(keyOf(vertex)) && !sigma.has(keyOf(vertex));
  const candidates = path.length > 1 ? neighbors(graph, path.at(-1)).filter(isCandidate) : [];
  return { path, onPath, reached: [...reached.values()], sigma, candidates };
}

function neighbors({ edges }, vertex) {
  const [own, other, side] = vertex.side === "left" ? [0, 1, "right"] : [1, 0, "left"];
  return edges.filter((edge) => vertexKey(vertex.side, edge[own]) === keyOf(vertex)).map((edge) => ({ side, label: edge[other] }));
}
