import type { Arguments } from "../../host/call.ts";
import type { JsonSchema } from "../../schema/json_schema.ts";
import type { Path } from "../../schema/violations.ts";
import { isPlaceholder, isVariable, parseTemplate, type Placeholder, type Template } from "../../text/template.ts";
import { fill, namesAbsentValue } from "../fill.ts";
import { CMD_GUARD, type Guard, guardInArgument, guardInInput, VALUE } from "./code_guard.ts";
import { isFreeText, schemaOf, scriptVariable, type ShellEntry } from "./command.ts";
import { interpretersIn } from "./interpreters.ts";

/** A value that stands where a program would read it as code. */
export interface GuardedValue {
  /** Under the action's keys. */
  path: Path;
  placeholder: Placeholder;
  guard: Guard;
}

/**
 * The values of a `shell` action that stand in code. With a call's `args`, a choice from an enum and a variable count
 * as what they are, since they may name a shell. `batch` is the text of the batch file that the program is, if it is.
 */
export function guardedValues(entry: ShellEntry, input: JsonSchema, args?: Arguments, batch?: string): GuardedValue[] {
  if (!Array.isArray(entry.shell)) return [];
  const isFree = (part: Template[number]): part is Placeholder =>
    isPlaceholder(part) && isFreeText(schemaOf(part, input));
  const outline = (template: Template): string =>
    template.map((part) => {
      if (typeof part === "string") return part;
      if (isFree(part)) return VALUE;
      if (args !== undefined) return fill([part], args);
      return isVariable(part) ? "x" : String(schemaOf(part, input)?.enum?.[0] ?? 1);
    }).join("");
  const valuesIn = (
    path: Path,
    template: Template,
    guardAfter: (before: string) => Guard | undefined,
  ): GuardedValue[] =>
    template.flatMap((placeholder, at) => {
      if (!isFree(placeholder)) return [];
      const guard = guardAfter(outline(template.slice(0, at)));
      return guard === undefined ? [] : [{ path, placeholder, guard }];
    });

  const present = [...entry.shell.map(parseTemplate).entries()]
    .filter(([, template]) => args === undefined || !namesAbsentValue(template, args));
  const words = present.map(([, template]) => outline(template));
  const stdin = parseTemplate(entry.stdin ?? "");
  const cmdCode = batch ??
    interpretersIn(words).flatMap((it) => it.language === "cmd" ? it.code.flat().map((at) => words[at]) : []).join(" ");
  return [
    ...present.flatMap(([key, template], position) =>
      valuesIn(
        ["shell", key],
        template,
        (before) => batch === undefined ? guardInArgument(words, position, before) : CMD_GUARD,
      )
    ),
    ...valuesIn(["stdin"], stdin, (before) => guardInInput(words, before, outline(stdin))),
    ...Object.entries(entry.env ?? {}).filter(([name]) => expands(cmdCode, name))
      .flatMap(([name, value]) => valuesIn(["env", name], parseTemplate(value), () => CMD_GUARD)),
  ];
}

/** The arguments that a PowerShell script hands to `cmd` or to a batch file, as far as one of its lines shows that. */
export function valuesPassedToCmd(script: string, args: Arguments): GuardedValue[] {
  const lines = script.toUpperCase().split("\n").filter((line) => /\.BAT\b|\bCMD\b/.test(line));
  return Object.keys(args).filter((name) => lines.some((line) => line.includes(scriptVariable(name))))
    .map((name) => ({ path: ["shell"], placeholder: { name, path: [name] }, guard: CMD_GUARD }));
}

/** `%NAME%` is put into a line before cmd reads that. `!NAME!` is put in afterwards, and stays data. */
function expands(code: string, variable: string): boolean {
  return ["%", ":"].some((end) => code.toUpperCase().includes(`%${variable.toUpperCase()}${end}`));
}
