export const EXAMPLES = [
  {
    title: "Staffing with a bottleneck",
    problem: "solve",
    body: `{
  "adjacency": {
    "ann": ["mon", "tue"],
    "bo": ["mon"],
    "cy": ["mon", "tue"],
    "dee": ["tue", "wed", "thu"],
    "eli": ["thu", "fri"]
  }
}`,
  },
  {
    title: "Staffing that works",
    problem: "solve",
    body: `{
  "adjacency": {
    "ann": ["mon", "tue"],
    "bo": ["mon"],
    "cy": ["mon", "tue", "wed"],
    "dee": ["tue", "wed", "thu"],
    "eli": ["thu", "fri"]
  }
}`,
  },
  {
    title: "The cheapest assignment",
    problem: "weighted-matching",
    body: `{
  "objective": "min",
  "left": ["build", "test", "deploy"],
  "right": ["small", "large", "gpu"],
  "matrix": [
    [40, 10, 35],
    [20, 5, 50],
    [30, 25, null]
  ]
}`,
  },
  {
    title: "The paper's worst case",
    problem: "solve",
    body: `{
  "algorithm": "game-literal",
  "adjacency": {
    "w1": ["v2", "v3", "v4", "v5"],
    "w2": ["v2", "v3", "v4"],
    "w3": ["v2", "v3"],
    "w4": ["v2"],
    "w5": []
  }
}`,
  },
  {
    title: "Room bundles",
    problem: "hypergraph-matching",
    body: `{
  "cover": ["talk", "demo"],
  "hyperedges": {
    "talk A": ["talk", "room A", "projector"],
    "talk B": ["talk", "room B"],
    "demo A": ["demo", "room A", "projector"]
  }
}`,
  },
];
