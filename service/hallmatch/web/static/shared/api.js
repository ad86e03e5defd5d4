// The public API, and JSON that keeps 64-bit labels exact.
//
// A call is {problem, body} with a JSON text, or {problem, parts, options} for a form. A part is
// {name, blob} for a file, or {text}. Either may have a query, such as "?view=report".

import { apiKey } from "./key.js";

/** A refusal, with every member of the service's problem document. */
export class ApiError extends Error {
  constructor({ detail, ...members }) {
    super(detail);
    Object.assign(this, { errors: [], ...members });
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

export const addressOf = ({ problem, query = "" }) => new URL(`v1/${problem}${query}`, location.href).href;

/** The reply, if it is a success. Throws an ApiError if not, or an AbortError once `signal` is aborted. */
export async function post(call, { accept = "application/json", signal } = {}) {
  const headers = { Accept: accept };
  if (!call.parts) headers["Content-Type"] = "application/json";
  if (apiKey()) headers.Authorization = `Bearer ${apiKey()}`;
  let reply;
  try {
    reply = await fetch(addressOf(call), { method: "POST", headers, signal, body: call.parts ? formOf(call) : call.body });
  } catch (error) {
    signal?.throwIfAborted();
    throw new ApiError({ title: "The request could not be sent", detail: error.message });
  }
  if (reply.ok) return reply;
  const isOurs = reply.headers.get("Content-Type") === "application/problem+json";
  const problem = isOurs ? parse(await reply.text()) : { title: `HTTP ${reply.status}`, detail: reply.statusText };
  signal?.throwIfAborted();
  throw new ApiError({ ...problem, status: reply.status });
}

/** The JSON answer to a call, and its text. An aborted call never gives one. */
export async function send(call, signal) {
  const text = await (await post(call, { signal })).text();
  signal?.throwIfAborted();
  return { answer: parse(text), text };
}

/** Work of which only the latest counts, so that a slow reply cannot overwrite a later one. */
export class Latest {
  #controller = new AbortController();

  cancel() {
    this.#controller.abort();
  }

  /** Cancels the work before, and gives the signal for the next. */
  start() {
    this.cancel();
    this.#controller = new AbortController();
    return this.#controller.signal;
  }
}
