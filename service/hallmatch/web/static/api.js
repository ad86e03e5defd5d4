// The public API, and JSON that keeps 64-bit labels exact.

export class ApiError extends Error {
  constructor({ title, detail, errors = [] }) {
    super(detail);
    Object.assign(this, { title, errors });
  }
}

const keepLargeIntegers = (_, value, context) =>
  typeof value === "number" && !Number.isSafeInteger(value) && /^-?\d+$/.test(context?.source)
    ? BigInt(context.source)
    : value;

export const parse = (text) => JSON.parse(text.replace(/^\uFEFF/, ""), keepLargeIntegers);

export const stringify = (value) =>
  JSON.stringify(value, (_, item) => (typeof item === "bigint" ? JSON.rawJSON(`${item}`) : item));

/** A valid body with some fields set, or removed by undefined. */
export function withFields(body, fields) {
  const request = parse(body);
  if (Object.keys(fields).some((name) => name in request)) return stringify({ ...request, ...fields });
  // Editing the text keeps the order of keys such as "2" and "1", which JavaScript would sort.
  return body.replace("{", () => `${stringify(fields).slice(0, -1)},`);
}

export async function post(problem, body, key) {
  const headers = { "Content-Type": "application/json" };
  if (key) headers.Authorization = `Bearer ${key}`;
  let reply;
  try {
    reply = await fetch(`v1/${problem}`, { method: "POST", headers, body });
  } catch (error) {
    throw new ApiError({ title: "The request could not be sent", detail: error.message });
  }
  const text = await reply.text();
  if (reply.ok) return { answer: parse(text), text };
  const isOurs = reply.headers.get("Content-Type") === "application/problem+json";
  throw new ApiError(isOurs ? parse(text) : { title: `HTTP ${reply.status}`, detail: reply.statusText });
}

export function curlCommand(problem, body, key) {
  const quoted = (text) => `'${text.replaceAll("'", "'\\''")}'`;
  const url = quoted(new URL(`v1/${problem}`, location.href).href);
  const authorization = key ? ' -H "Authorization: Bearer $API_KEY"' : "";
  const data = body.length > 20_000 ? "--data-binary @request.json" : `-d ${quoted(body.trim())}`;
  return `curl ${url}${authorization} ${data}`;
}
