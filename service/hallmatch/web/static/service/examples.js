// Requests to start from. Every problem has one, and a plain one holds nothing but its graph.

const BOTTLENECK = `{
  "adjacency": {
    "ann": ["mon", "tue"],
    "bo": ["mon"],
    "cy": ["mon", "tue"],
    "dee": ["tue", "wed", "thu"],
    "eli": ["thu", "fri"]
  }
}`;

const BUNDLES = `"cover": ["talk", "demo"],
  "hyperedges": {
    "talk A": ["talk", "room A", "projector"],
    "talk B": ["talk", "room B"],
    "demo A": ["demo", "room A", "projector"]
  }`;

export const EXAMPLES = [
  { problem: "solve", title: "Staffing with a bottleneck", isPlain: true, text: BOTTLENECK },
  {
    problem: "solve",
    title: "Staffing that works",
    isPlain: true,
    text: `{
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
    problem: "solve",
    title: "Jobs need, machines offer",
    isPlain: true,
    text: `{
  "left_needs": {
    "train": ["gpu", "ssd"],
    "render": ["gpu"],
    "infer": ["gpu"],
    "backup": ["ssd"]
  },
  "right_offers": {
    "m1": ["gpu", "ssd"],
    "m2": ["gpu"],
    "m3": ["ssd"],
    "m4": ["ssd"]
  }
}`,
  },
  {
    problem: "solve",
    title: "The paper's worst case",
    text: `{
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
  { problem: "maximum-matching", title: "As many pairs as possible", isPlain: true, text: BOTTLENECK },
  {
    problem: "decomposition",
    title: "Blocks and forced pairs",
    isPlain: true,
    text: `{
  "adjacency": {
    "ann": ["mon"],
    "bo": ["mon"],
    "cy": ["mon", "tue"],
    "dee": ["wed", "thu"],
    "eli": ["tue", "wed", "thu"],
    "fay": ["thu", "fri", "sat"]
  }
}`,
  },
  {
    problem: "weighted-matching",
    title: "The cheapest assignment",
    text: `{
  "objective": "min",
  "left": ["build", "test", "deploy"],
  "right": ["small", "large", "gpu"],
  "matrix": [
    [40, 10, 35],
    [20, 5, 50],
    [30, null, 45]
  ]
}`,
  },
  {
    problem: "weighted-matching",
    title: "The nearest taxis, from points",
    text: `{
  "objective": "min",
  "left_points": {
    "ann": [0, 0], "bo": [4, 3], "cy": [9, 1]
  },
  "right_points": {
    "taxi 1": [3, 4], "taxi 2": [8, 6], "taxi 3": [9, 0]
  },
  "max_distance": 8
}`,
  },
  {
    problem: "allocation",
    title: "Students rank projects",
    text: `{
  "adjacency": {
    "Ann": {"Robots": 1, "Optics": 2},
    "Bo": {"Robots": 1, "Genes": 2},
    "Cy": {"Robots": 1, "Optics": 2},
    "Dee": {"Optics": 1, "Tides": 2},
    "Eli": {"Robots": 1, "Tides": 2}
  },
  "right_max": 2,
  "goals": ["most", "rank-maximal"]
}`,
  },
  {
    problem: "allocation",
    title: "A rota that falls short",
    text: `{
  "adjacency": {
    "ann": ["sat am", "sat pm", "sun"],
    "bo": ["sat am", "sun"],
    "cy": ["sat pm", "sun"]
  },
  "left_max": 2,
  "right_min": {"sat am": 2, "sat pm": 2, "sun": 1},
  "right_groups": {
    "sat": {"members": ["sat am", "sat pm"], "max_each": 1}
  }
}`,
  },
  {
    problem: "allocation",
    title: "Depots and shops",
    text: `{
  "left": ["north", "south"],
  "right": ["shop 1", "shop 2", "shop 3"],
  "matrix": [[4, 6, 9], [7, 3, 5]],
  "left_max": [300, 450],
  "right_min": [200, 250, 300],
  "pair_max": "unlimited",
  "goals": ["min-weight"]
}`,
  },
  {
    problem: "stable-matching",
    title: "Residents and hospitals",
    text: `{
  "left_preferences": {
    "ann": ["city", "mercy"],
    "bo": ["city", "park"],
    "cy": ["mercy", "city"],
    "dee": ["city", "mercy", "park"]
  },
  "right_preferences": {
    "city": ["cy", "bo", "ann", "dee"],
    "mercy": ["ann", "cy", "dee"],
    "park": ["bo", "dee"]
  },
  "right_max": {"city": 1, "mercy": 2, "park": 1}
}`,
  },
  {
    problem: "game",
    title: "After one move",
    text: `{
  "adjacency": {
    "ann": ["mon", "tue"],
    "bo": ["mon"],
    "cy": ["tue", "wed"]
  },
  "play": ["ann"]
}`,
  },
  { problem: "hypergraph-matching", title: "Room bundles", text: `{\n  ${BUNDLES}\n}` },
  {
    problem: "hypergraph-matching",
    title: "Bookings that clash",
    text: `{
  "cover": ["talk", "demo"],
  "hyperedges": {
    "early talk": ["talk", "9:00", "10:00"],
    "late talk": ["talk", "10:00", "11:00"],
    "late demo": ["demo", "10:00", "11:00"]
  }
}`,
  },
  { problem: "hypergraph-game", title: "After the opening", text: `{\n  ${BUNDLES},\n  "play": ["talk"]\n}` },
  {
    problem: "verify",
    title: "Another solver's wrong answer",
    text: `{
  "problem": "solve",
  "request": {
    "edges": [["ann", "mon"], ["bo", "tue"]]
  },
  "answer": {
    "matching": [["ann", "tue"], ["bo", "mon"]]
  }
}`,
  },
  {
    problem: "batch",
    title: "Two requests in one",
    text: `{
  "requests": [
    {
      "problem": "solve",
      "request": {"edges": [["ann", "mon"], ["bo", "mon"]]}
    },
    {
      "problem": "weighted-matching",
      "request": {"objective": "max", "matrix": [[3, 1], [2, 4]]}
    }
  ]
}`,
  },
];
