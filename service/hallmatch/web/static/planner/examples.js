// Sheets to try the planner on.

const cells = (...rows) => rows.map((row) => row.split("|").join("\t")).join("\n");

export const EXAMPLES = [
  {
    title: "A weekend rota",
    text: cells(
      "Name|Fri 17:00-22:00|Sat 08:00-13:00|Sat 13:00-18:00|Sun 08:00-13:00|Sun 13:00-18:00|max",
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
    settings: { right_max: "2", left_noun: "student", right_noun: "project" },
    text: cells("Student|1st choice|2nd choice", "Ann|Robots|Optics", "Bo|Robots|Genes", "Cy|Robots|Optics", "Dee|Optics|Tides", "Eli|Robots|Tides"),
  },
  {
    title: "The cheapest assignment",
    settings: { left_noun: "job", right_noun: "machine" },
    goals: ["most", "min-weight"],
    kind: "numbers",
    text: cells("Job|small|large|gpu", "build|40|10|35", "test|20|5|50", "deploy|30|25|45"),
  },
];
