import type { Arguments } from "../service/call.ts";
import { HostError } from "../service/host_error.ts";
import { isObject, partAt, unquoted } from "../text/json.ts";
import {
  isPlaceholder,
  isVariable,
  parseTemplate,
  type Placeholder,
  type Template,
  type Variable,
} from "../text/template.ts";
import { quote } from "../text/wording.ts";
import { type FileVariables, readVariable } from "./variables.ts";

/** Makes a value's text safe for its place, or throws. */
export type Escape = (text: string, placeholder: Placeholder) => string;

/** A template whose variables know their manifest's file. */
export type BoundTemplate = readonly (string | Placeholder | Variable & { file: FileVariables })[];

export function bindTemplate(text: string, file: FileVariables): BoundTemplate {
  return parseTemplate(text).map((part) => isVariable(part) ? { ...part, file } : part);
}

/** The value that a placeholder names, or `undefined` for one that was left out. */
export function valueOf({ path }: Placeholder, args: Arguments): unknown {
  return partAt(args, path);
}

/** A string as it is, nothing for an absent value, and any other as JSON. */
export function textOf(value: unknown): string {
  return value === undefined ? "" : unquoted(value);
}

/** The template with its variables and its escaped arguments in place. */
export function fill(template: BoundTemplate, args: Arguments, escape: Escape = (text) => text): string {
  let text = "";
  for (const part of template) {
    if (typeof part === "string") text += part;
    else text += isVariable(part) ? readVariable(part.variable, part.file) : escape(textOf(valueOf(part, args)), part);
  }
  return text;
}

/** The template as a message shows it: with its arguments in place, and its variables as they are written. */
export function withoutVariables(template: Template, args: Arguments): string {
  return template.map((part) => isVariable(part) ? `{{env.${part.variable}}}` : fill([part], args)).join("");
}

/** Whether the template names an optional value that was left out. */
export function namesAbsentValue(template: Template, args: Arguments): boolean {
  return template.some((part) => isPlaceholder(part) && valueOf(part, args) === undefined);
}

/** Prepares a table of templates, such as headers. An entry that names an absent value is left out. */
export function tableFiller(
  table: Record<string, unknown> | undefined,
  variables: FileVariables,
  escape?: Escape,
): (args: Arguments) => [string, string][] {
  const templates = Object.entries(table ?? {}).map(([key, value]) =>
    [key, bindTemplate(String(value), variables)] as const
  );
  return (args) =>
    templates.filter(([, template]) => !namesAbsentValue(template, args))
      .map(([key, template]) => [key, fill(template, args, escape)]);
}

/** Prepares a JSON value. A string that is only a placeholder keeps the type of what it names. */
export function jsonFiller(value: unknown, variables: FileVariables): (args: Arguments) => unknown {
  if (typeof value === "string") {
    const template = bindTemplate(value, variables);
    const [first] = template;
    if (template.length === 1 && isPlaceholder(first)) return (args) => valueOf(first, args);
    return (args) => namesAbsentValue(template, args) ? undefined : fill(template, args);
  }
  if (Array.isArray(value)) {
    const items = value.map((item) => jsonFiller(item, variables));
    return (args) => items.map((item) => item(args)).filter((item) => item !== undefined);
  }
  if (!isObject(value)) return () => value;
  const members = Object.entries(value).map(([key, inner]) => [key, jsonFiller(inner, variables)] as const);
  return (args) => Object.fromEntries(members.map(([key, member]) => [key, member(args)]));
}

/** The error for a value that cannot stay data in its place. */
export function refusal({ name }: Pick<Placeholder, "name">, complaint: string): HostError {
  return new HostError("bad-arguments", `argument ${quote(name)} ${complaint}`);
}

/** For arguments, variables and paths, which the system ends at a NUL. */
export const withoutNul: Escape = (text, placeholder) => {
  if (text.includes("\0")) throw refusal(placeholder, "must not hold a NUL character");
  return text;
};

/** For a piece of a JSON string. */
export const jsonEscape: Escape = (text) => JSON.stringify(text).slice(1, -1);

/** For a console or RCON line, where a line break or a character of `forbid` would begin another command. */
export function commandEscape(setting: string, forbid = '";\\'): Escape {
  const forbidden = [...forbid];
  return (text, placeholder) => {
    const control = /[\p{Cc}\u2028\u2029]/u.exec(text)?.[0];
    if (control !== undefined) {
      const code = control.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0");
      throw refusal(placeholder, `must not hold a line break or another control character, got U+${code}`);
    }
    const character = forbidden.find((each) => text.includes(each));
    if (character !== undefined) throw refusal(placeholder, `must not hold the character ${character} (${setting})`);
    return text;
  };
}
