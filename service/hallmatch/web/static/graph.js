// The vertices and edges of a request that the service has accepted.

/** A key for a vertex or an edge. On one side, no two labels are spelled alike. */
export const vertexKey = (side, label) => `${side} ${label}`;
export const edgeKey = (left, right) => JSON.stringify([`${left}`, `${right}`]);

/** A hypergraph becomes its incidence graph, with the hyperedges on the left. */
export function graphOf(request, isWeighted) {
  const lists = request.hyperedges ?? request.adjacency;
  let { left, right } = request;
  let entries;
  if (request.matrix) {
    left ??= [...request.matrix.keys()];
    right ??= [...(request.matrix[0] ?? []).keys()];
    entries = request.matrix.flatMap((row, i) =>
      row.map((cell, j) => [left[i], right[j], isWeighted || cell ? cell : null]),
    );
  } else if (lists) {
    left ??= Object.keys(lists);
    entries = Object.entries(lists).flatMap(([name, row]) =>
      Array.isArray(row) ? row.map((to) => [name, to]) : Object.entries(row).map((entry) => [name, ...entry]),
    );
  } else {
    const isListed = left && new Set(left);
    entries = request.edges.map(([a, b, weight]) => (isListed && !isListed.has(a) ? [b, a, weight] : [a, b, weight]));
  }
  const distinct = (labels) => [...new Map(labels.map((label) => [`${label}`, label])).values()];
  const edges = entries.filter(([, , weight]) => weight !== null || !(isWeighted || request.matrix));
  return {
    left: left ?? distinct(entries.map(([from]) => from)),
    right: right ?? distinct([...(request.cover ?? []), ...entries.map(([, to]) => to)]),
    edges: edges.map(([from, to, weight]) => ({ from, to, weight: isWeighted ? weight : undefined })),
  };
}
