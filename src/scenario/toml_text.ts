// Writes values as a person would in a scenario. A TOML library would give each nested object a [table] of its own.
// deno-lint-ignore-file no-control-regex
import { isObject, unicodeEscape } from "../text/json.ts";

const WIDTH = 100;
const BARE_KEY = /^[\w-]+$/;
/** What an editor would hide or change, or TOML forbids between single quotes. */
const HIDDEN = /[\x00-\x09\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ufeff]/;
const EVERY_HIDDEN = new RegExp(HIDDEN, "g");
const NEEDS_CARE = new RegExp(`["\\\\\\n]|${HIDDEN.source}`);

/** `key = value` and a line break. An object too long for one line gets a line for each key. It takes no `null`. */
export function assignment(key: string, value: unknown): string {
  const inline = inlineValue(value);
  const fits = key.length + inline.length + 3 <= WIDTH;
  if (isObject(value) && inline !== "{}" && (!fits || (inline.includes("\\n") && Object.values(value).some(isBlock)))) {
    return Object.entries(value).map(([name, part]) => assignment(`${key}.${tomlKey(name)}`, part)).join("");
  }
  if (isBlock(value)) return `${key} = '''\n${value}'''\n`;
  if (fits || !Array.isArray(value)) return `${key} = ${inline}\n`;
  return `${key} = [\n${value.map((item) => `  ${inlineValue(item)},\n`).join("")}]\n`;
}

export function inlineValue(value: unknown): string {
  if (typeof value === "string") return tomlString(value);
  // Written out, such a number would be an integer that TOML's readers refuse.
  if (typeof value === "number" && Math.abs(value) > Number.MAX_SAFE_INTEGER) return value.toExponential();
  if (Array.isArray(value)) return `[${value.map(inlineValue).join(", ")}]`;
  if (!isObject(value)) return String(value);
  let pairs = "";
  for (const key of Object.keys(value)) pairs += `${pairs && ","} ${tomlKey(key)} = ${inlineValue(value[key])}`;
  return pairs === "" ? "{}" : `{${pairs} }`;
}

export function tomlKey(key: string): string {
  return BARE_KEY.test(key) ? key : tomlString(key.toWellFormed());
}

function tomlString(text: string): string {
  if (!NEEDS_CARE.test(text)) return `"${text}"`;
  if (!/['\n]/.test(text) && !HIDDEN.test(text)) return `'${text}'`;
  return JSON.stringify(text).replace(EVERY_HIDDEN, unicodeEscape);
}

/** Whether a value is text that is best written on several lines. Editors trim the ends of lines. */
function isBlock(value: unknown): value is string {
  return typeof value === "string" && /\n./.test(value) && !/'''|'$| \n/.test(value) && !HIDDEN.test(value);
}
