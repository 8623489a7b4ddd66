import { isObject } from "../../text/json.ts";
import { printable, printableJson } from "../../text/printable.ts";
import { style } from "./style.ts";

const JSON_TOKEN = /("[^"\\]*(?:\\.[^"\\]*)*")(:)?|-?\d[\d.e+-]*|true|false|null/g;

/** JSON with its keys and values coloured, where stdout has colours. */
export function colouredJson(value: unknown, indent?: number): string {
  const json = printableJson(value, indent);
  if (!Deno.stdout.isTerminal()) return json;
  return json.replace(JSON_TOKEN, (token, text?: string, colon?: string) => {
    if (colon !== undefined) return style.cyan(text!) + colon;
    return text === undefined ? style.yellow(token) : style.green(token);
  });
}

/** The text of a result that is nothing but text or lines. */
export function onlyText(result: unknown): string | undefined {
  if (typeof result === "string") return result;
  if (!isObject(result)) return undefined;
  const { truncated: _, ...fields } = result;
  if (Object.keys(fields).length !== 1) return undefined;
  const { text, lines } = fields;
  if (Array.isArray(lines) && lines.every((line) => typeof line === "string")) return lines.join("\n");
  return typeof text === "string" ? text : undefined;
}

/** A result for a person: text as it reads, and anything else as indented JSON. Empty text would show nothing. */
export function valueText(value: unknown): string {
  const text = onlyText(value);
  return text ? printable(text).replace(/\n$/, "") : colouredJson(value, 2);
}
