// The public API, and JSON that keeps 64-bit labels exact.
//
// A call is {problem, body} with a JSON text, or {problem, parts, options} for a form. A part is
// {name, blob} for a file, or {text}.

export class ApiError extends Error {
  constructor({ title, detail, status, errors = [], doubt, tables }) {
    super(detail);
    Object.assign(this, { title, status, errors, doubt, tables });
  }
}

const keepLargeIntegers = (_, value, context) =>
  typeof value === "number" && !Number.isSafeInteger(value) && /^-?\d+$/.test(context?.source)
    ? BigInt(context.source)
    : value;

export const parse = (text) => JSON.parse(text.replace(/^\uFEFF/, ""), keepLargeIntegers);

export const stringify = (value) =>
  JSON.stringify(value, (_, item) => (typeof item === "bigint" ? JSON.rawJSON(`${item}`) : item));

/** A valid body with some fields set. */
export function withFields(body, fields) {
  const [request, names] = [parse(body), Object.keys(fields)];
  if (!names.length) return body;
  if (names.some((name) => name in request)) return stringify({ ...request, ...fields });
  // Editing the text keeps the order of keys such as "2" and "1", which JavaScript would sort.
  return body.replace("{", () => `${stringify(fields).slice(0, -1)},`);
}

export const fieldText = (value) => (typeof value === "string" ? value : stringify(value));

function formOf({ parts, options }) {
  const form = new FormData();
  for (const [name, { blob, text }] of Object.entries(parts)) form.append(name, blob ?? new Blob([text]));
  for (const [name, value] of Object.entries(options)) form.append(name, fieldText(value));
  return form;
}

/** The reply, if it is a success. */
export async function post(call, key, accept = "application/json") {
  const headers = { Accept: accept };
  if (!call.parts) headers["Content-Type"] = "application/json";
  if (key) headers.Authorization = `Bearer ${key}`;
  let reply;
  try {
    reply = await fetch(`v1/${call.problem}${call.query ?? ""}`, { method: "POST", headers, body: call.parts ? formOf(call) : call.body });
  } catch (error) {
    throw new ApiError({ title: "The request could not be sent", detail: error.message });
  }
  if (reply.ok) return reply;
  const isOurs = reply.headers.get("Content-Type") === "application/problem+json";
  throw new ApiError(isOurs ? parse(await reply.text()) : { title: `HTTP ${reply.status}`, detail: reply.statusText });
}
