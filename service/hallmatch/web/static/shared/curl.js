// The same call for bash or zsh, shown in #curl and copied by the button #copy.

import { addressOf, fieldText } from "./api.js";
import { byId, element, fill } from "./dom.js";
import { apiKey } from "./key.js";

// Linux refuses an argument of over 128 KiB. The shell's own printf has no such limit.
const LONGEST_ARGUMENT = 20_000;
const LONGEST_SHOWN = 20_000;
// A terminal takes a pasted tab, or any other control character, for a key that was pressed.
const CONTROL = /[\x00-\x09\x0b-\x1f\x7f]/;
const ESCAPES = { "\t": "\\t", "\r": "\\r", "\\": "\\\\" };
const ESCAPED = /[\x00-\x09\x0b-\x1f\x7f\\']/g;

const escaped = (character) => ESCAPES[character] ?? `\\x${character.charCodeAt(0).toString(16).padStart(2, "0")}`;

function quoted(text) {
  if (CONTROL.test(text)) return `$'${text.replace(ESCAPED, escaped)}'`;
  return `'${text.replaceAll("'", "'\\''")}'`;
}

const piped = (text) => `<(printf %s ${quoted(text)})`;

function textField(field, text) {
  if (text.length > LONGEST_ARGUMENT) return `-F ${quoted(`${field}=<`)}${piped(text)}`;
  return `--form-string ${quoted(`${field}=${text}`)}`;
}

function part([field, { name, text }]) {
  if (!name) return textField(field, text);
  return `-F ${quoted(`${field}=@"${name.replace(/["\\]/g, "\\$&")}"`)}`;
}

function payload({ body, parts, options }) {
  if (parts) {
    const fields = Object.entries(options).map(([name, value]) => textField(name, fieldText(value)));
    return [...Object.entries(parts).map(part), ...fields];
  }
  const data = body.length > LONGEST_ARGUMENT ? `--data-binary @${piped(body)}` : `--data-raw ${quoted(body)}`;
  return ["-H 'Content-Type: application/json'", data];
}

/** The command in three pieces: before the key, the key, and after it. */
function pieces(call) {
  const start = `curl ${quoted(addressOf(call))}`;
  const rest = payload(call).map((argument) => ` \\\n  ${argument}`).join("");
  if (!apiKey()) return [start, "", rest];
  return [`${start} \\\n  -H 'Authorization: Bearer '`, quoted(apiKey()), rest];
}

let command = "";

export function showCommand(call) {
  const [start, key, rest] = pieces(call);
  const isCut = rest.length > LONGEST_SHOWN;
  command = start + key + rest;
  if (isCut) fill("curl", `# The command has ${command.length.toLocaleString("en")} characters, too many to show. Copy takes it whole.`);
  else fill("curl", start, key && element("span", { class: "secret", title: "Your key" }, key), rest);
  byId("copy").textContent = "Copy";
}

export function copyCommand() {
  // navigator.clipboard is missing from a page that is served over plain HTTP.
  const write = (event) => {
    event.clipboardData.setData("text/plain", command);
    event.preventDefault();
  };
  getSelection().selectAllChildren(byId("curl")); // Nothing is copied while the selection is in the key's field.
  document.addEventListener("copy", write);
  byId("copy").textContent = document.execCommand("copy") ? "Copied" : "The browser refused";
  document.removeEventListener("copy", write);
}
