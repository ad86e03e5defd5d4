// A graph for the views: {left, right, edges: [[left, right, weight?]]}, with an allocation's bounds.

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
