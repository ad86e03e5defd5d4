// The same call for a shell.

import { fieldText } from "./api.js";
import { byId } from "./dom.js";

const LONGEST_INLINE = 20_000;
const quoted = (text) => `'${text.replaceAll("'", "'\\''")}'`;

function part([field, { name, text }]) {
  if (name) return `-F ${quoted(`${field}=@"${name.replace(/["\\]/g, "\\$&")}"`)}`;
  return text.length > LONGEST_INLINE ? `-F ${field}=@cells.txt` : `--form-string ${quoted(`${field}=${text}`)}`;
}

function payload({ body, parts, options }) {
  if (!parts) return [body.length > LONGEST_INLINE ? "--data-binary @request.json" : `-d ${quoted(body.trim())}`];
  const fields = Object.entries(options).map(([name, value]) => `--form-string ${quoted(`${name}=${fieldText(value)}`)}`);
  return [...Object.entries(parts).map(part), ...fields];
}

export function showCommand(call, hasKey) {
  const url = quoted(new URL(`v1/${call.problem}`, location.href).href);
  const authorization = hasKey ? ['-H "Authorization: Bearer $API_KEY"'] : [];
  byId("curl").textContent = [`curl ${url}`, ...authorization, ...payload(call)].join(" \\\n  ");
  byId("copy").textContent = "Copy";
}

export async function copyCommand() {
  getSelection().selectAllChildren(byId("curl"));
  try {
    await navigator.clipboard.writeText(byId("curl").textContent);
    byId("copy").textContent = "Copied";
  } catch {
    byId("copy").textContent = "Selected: now copy it"; // The clipboard needs HTTPS or localhost.
  }
}
