// A caller of the generated client. It must compile strictly, and returns what the service said.
import createClient from "openapi-fetch";
import type { paths } from "./hallmatch.js";

export async function call(baseUrl: string) {
  const client = createClient<paths>({ baseUrl });

  const solved = await client.POST("/v1/solve", { body: { edges: [["a", "m"]] } });
  if (solved.error) throw new Error(solved.error.detail);
  const status: "matched" | "hall_violation" = solved.data.status;

  const weighted = await client.POST("/v1/weighted-matching", {
    body: { edges: [["a", "m", 2], ["a", "t", 5]], objective: "max" },
  });
  const total: number | null | undefined = weighted.data?.total;

  const records = await client.POST("/v1/maximum-matching", {
    body: { edges: [{ who: "a", when: "m" }], left_column: "who", right_column: "when" },
  });

  const verdict = await client.POST("/v1/verify", {
    body: { problem: "solve", request: { edges: [["a", "m"]] }, answer: solved.data },
  });
  const unproved: string[] | undefined = verdict.data?.unproved;

  const batch = await client.POST("/v1/batch", {
    body: {
      requests: [
        { problem: "allocation", request: { edges: [["a", "m"]], pinned: [["a", "m"]] } },
        { problem: "solve", request: { edges: [["a", "m"]], left: ["b"] } },
      ],
    },
  });
  const outcomes = batch.data?.results.map(({ body }): string | number => {
    if ("code" in body) return body.code;
    return "allocation" in body ? body.size : "another answer";
  });

  const table = await client.POST("/v1/solve/table", {
    body: { edges: [["a", "m"]] },
    parseAs: "text",
  });

  // @ts-expect-error: the objective is required.
  const refused = await client.POST("/v1/weighted-matching", { body: { edges: [["a", "m", 1]] } });

  return {
    status,
    matching: solved.data.matching,
    total,
    size: records.data?.size,
    verified: verdict.data?.verified,
    unproved,
    outcomes,
    row: table.data?.split("\r\n")[1],
    refused: refused.error?.code,
  };
}
