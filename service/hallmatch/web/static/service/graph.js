// A graph for the views: {left, right, edges: [[left, right, weight?]]}.

export const SIDES = ["left", "right"];

/** The paper's two added vertices. They are objects, so that no label can be taken for them. */
export const V0 = { toString: () => "v₀" };
export const V1 = { toString: () => "v₁" };
export const isAdded = (label) => label === V0 || label === V1;

/** On one side, no two labels are spelled alike. */
const spelled = (label) => `${isAdded(label) ? "+" : " "}${label}`;
export const isSame = (one, other) => spelled(one) === spelled(other);
export const vertexKey = (side, label) => side + spelled(label);
export const edgeKey = (left, right) => JSON.stringify([spelled(left), spelled(right)]);

export const byEdge = (rows) => new Map(rows.map((row) => [edgeKey(row[0], row[1]), row]));

/** The paper's G′. It is still bipartite, with v₀ on the left and v₁ on the right. */
export const withOpening = ({ left, right, edges }) => ({
  left: [V0, ...left],
  right: [V1, ...right],
  edges: [...[V0, ...left].map((label) => [label, V1]), ...edges],
});

/** A hypergraph, with its hyperedges on the left and their vertices on the right. */
export function incidenceGraph({ hyperedges, cover }) {
  const lists = Array.isArray(hyperedges) ? [...hyperedges.entries()] : Object.entries(hyperedges);
  const edges = lists.flatMap(([id, members]) => members.map((vertex) => [id, vertex]));
  const vertices = [...(cover ?? []), ...edges.map(([, vertex]) => vertex)];
  return { left: lists.map(([id]) => id), right: [...new Set(vertices)], edges };
}

/** The place of each choice in its owner's list of preferences, from 1. A tie is one place. */
export function ranksOf(preferences) {
  const ranks = new Map();
  for (const [owner, list] of Object.entries(preferences ?? {})) {
    list.forEach((tie, index) => [tie].flat().forEach((choice) => ranks.set(edgeKey(owner, choice), index + 1)));
  }
  return (owner, choice) => ranks.get(edgeKey(owner, choice));
}

/** The pairs that a stable matching may use: those in which each names the other. */
export function acceptableGraph({ left_preferences: lists, right_preferences: returned }, { matching, unmatched }) {
  const rankByRight = ranksOf(returned);
  const named = Object.entries(lists).flatMap(([left, list]) => list.flat().map((right) => [left, right]));
  const right = returned ? Object.keys(returned) : [...matching.map((pair) => pair[1]), ...unmatched.right];
  return {
    left: Object.keys(lists),
    right: [...new Set(right)],
    edges: named.filter(([from, to]) => !returned || rankByRight(to, from)),
  };
}

/** The fields of a request with this graph, without its weights. */
export const unweighted = ({ left, right, edges }) => ({ left, right, edges: edges.map((edge) => edge.slice(0, 2)) });
