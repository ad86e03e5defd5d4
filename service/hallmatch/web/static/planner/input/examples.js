// Each example is offered for the problems that it lists, and opens with the first.

const ONE_TO_ONE = ["solve", "maximum-matching", "decomposition", "allocation"];
const cells = (...rows) => rows.map((row) => row.split("|").join("\t")).join("\n");

export const EXAMPLES = [
  {
    title: "A weekend rota",
    problems: ["allocation"],
    text: cells(
      "Name|Fri pm|Sat am|Sat pm|Sun am|Sun pm|max",
      "Ann|x|x|x|||2",
      "Bo|x|x||x||2",
      "Cy||x|x|x|x|2",
      "Dee|x||x|||1",
      "Eli||x||x||2",
      "Fay|x||x|x||2",
      "Gus||x|x|||1",
      "min|2|3|2|2|2|",
    ),
  },
  {
    title: "Students rank projects",
    problems: ["allocation", "weighted-matching", "solve", "maximum-matching", "decomposition"],
    settings: { right_max: "2" },
    text: cells(
      "Student|1st choice|2nd choice",
      "Ann|Robots|Optics",
      "Bo|Robots|Genes",
      "Cy|Robots|Optics",
      "Dee|Optics|Tides",
      "Eli|Robots|Tides",
    ),
  },
  {
    title: "The cheapest assignment",
    problems: ["weighted-matching", ...ONE_TO_ONE],
    goals: ["most", "min-weight"],
    text: cells("Job|small|large|gpu", "build|40|10|35", "test|20|5|50", "deploy|30||45"),
  },
  {
    title: "Staffing with a bottleneck",
    problems: ONE_TO_ONE,
    text: `{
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
    problems: ONE_TO_ONE,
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
    title: "Blocks and forced pairs",
    problems: ["decomposition", "solve", "maximum-matching", "allocation"],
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
    title: "The paper's worst case",
    problems: ONE_TO_ONE,
    settings: { algorithm: "game-literal" },
    text: `{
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
    problems: ["hypergraph-matching"],
    text: `{
  "cover": ["talk", "demo"],
  "hyperedges": {
    "talk A": ["talk", "room A", "projector"],
    "talk B": ["talk", "room B"],
    "demo A": ["demo", "room A", "projector"]
  }
}`,
  },
  {
    title: "Bookings that clash",
    problems: ["hypergraph-matching"],
    text: `{
  "cover": ["talk", "demo"],
  "hyperedges": {
    "early talk": ["talk", "9:00", "10:00"],
    "late talk": ["talk", "10:00", "11:00"],
    "late demo": ["demo", "10:00", "11:00"]
  }
}`,
  },
];
