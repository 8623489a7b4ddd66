import type { JsonSchema } from "../../schema/json_schema.ts";
import type { Path } from "../../schema/violations.ts";
import type { Arguments } from "../../service/call.ts";
import { isBatchFile } from "../../system/windows/command_line.ts";
import { literalPattern } from "../../text/pattern.ts";
import { isPlaceholder, isVariable, parseTemplate, type Placeholder, type Template } from "../../text/template.ts";
import { bindTemplate, type BoundTemplate, fill, namesAbsentValue } from "../fill.ts";
import type { FileVariables } from "../variables.ts";
import { CMD_GUARD, type Guard, guardInArgument, guardInInput, VALUE } from "./code_guard.ts";
import { isFreeText, schemaOf, scriptVariable, type ShellEntry } from "./command.ts";
import { interpretersIn, type Language } from "./interpreters.ts";

/** A value that stands where a program would read it as code. */
export interface GuardedValue {
  /** Under the action's keys. */
  path: Path;
  placeholder: Placeholder;
  guard: Guard;
}

/**
 * The values of a `shell` action that stand in code. With a call's `args`, a choice from an enum and a variable count
 * as what they are, since they may name a shell. `isBatch` says that the program is a batch file.
 */
export function guardedValues(
  entry: ShellEntry,
  input: JsonSchema,
  args?: Arguments,
  variables?: FileVariables,
  isBatch = false,
): GuardedValue[] {
  if (!Array.isArray(entry.shell)) return [];
  const isFree = (part: Template[number]): part is Placeholder =>
    isPlaceholder(part) && isFreeText(schemaOf(part, input));
  const bind = (text: string): BoundTemplate => bindTemplate(text, variables);
  const outline = (template: BoundTemplate): string =>
    template.map((part) => {
      if (typeof part === "string") return part;
      if (isFree(part)) return VALUE;
      if (args !== undefined) return fill([part], args);
      return isVariable(part) ? "x" : String(schemaOf(part, input)?.enum?.[0] ?? 1);
    }).join("");
  const valuesIn = (
    path: Path,
    template: BoundTemplate,
    guardAfter: (before: string) => Guard | undefined,
  ): GuardedValue[] =>
    template.flatMap((placeholder, at) => {
      if (!isFree(placeholder)) return [];
      const guard = guardAfter(outline(template.slice(0, at)));
      return guard === undefined ? [] : [{ path, placeholder, guard }];
    });

  const present = [...entry.shell.map(bind).entries()]
    .filter(([, template]) => args === undefined || !namesAbsentValue(template, args));
  const words = present.map(([, template]) => outline(template));
  const stdin = bind(entry.stdin ?? "");
  const cmdCode = codeOf("cmd", words, outline(stdin)).join("\n");
  return [
    ...present.flatMap(([key, template], position) =>
      valuesIn(
        ["shell", key],
        template,
        (before) => isBatch ? CMD_GUARD : guardInArgument(words, position, before),
      )
    ),
    ...valuesIn(["stdin"], stdin, (before) => guardInInput(words, before, outline(stdin))),
    ...Object.entries(entry.env ?? {}).filter(([name]) => expands(cmdCode, name))
      .flatMap(([name, value]) => valuesIn(["env", name], bind(value), () => CMD_GUARD)),
  ];
}

/**
 * The values that reach `cmd` in a variable, by way of a batch file or of a PowerShell script, as far as their text shows
 * that. `batchFiles` gives the texts of those that some code runs.
 */
export function valuesPassedToCmd(
  entry: ShellEntry,
  input: JsonSchema,
  args: Arguments,
  batchFiles: (code: string) => string[],
): GuardedValue[] {
  const variables = variablesWithValues(entry, input, args);
  if (variables.length === 0) return [];
  const { shell = [], stdin = "" } = entry;
  const isScript = typeof shell === "string";
  const script = isScript ? shell : codeOf("powershell", shell, stdin).join("\n");
  const linesForCmd = script.split("\n").filter((line) => /\.bat\b|(?<![$\w])cmd\b/i.test(line));
  const ownCode = [...linesForCmd, ...isScript ? [] : codeOf("cmd", shell, stdin)];
  const programs = isScript ? [] : shell.filter((word, at) => at === 0 || isBatchFile(word)).map((word) => `"${word}"`);
  const cmdCode = [...ownCode, ...[...ownCode, ...programs].flatMap((code) => batchFiles(code))].join("\n");
  const reachesCmd = (variable: string): boolean =>
    expands(cmdCode, variable) ||
    carriersOf(variable, script).some((carrier) => linesForCmd.some((line) => carrier.test(line)));
  return variables.filter(({ name }) => reachesCmd(name))
    .flatMap(({ path, values }) => values.map((placeholder) => ({ path, placeholder, guard: CMD_GUARD })));
}

/** The variables of the environment that hold an agent's free text in this call. */
function variablesWithValues(
  { shell, env = {} }: ShellEntry,
  input: JsonSchema,
  args: Arguments,
): { name: string; path: Path; values: Placeholder[] }[] {
  const valuesIn = (template: Template): Placeholder[] =>
    namesAbsentValue(template, args)
      ? []
      : template.filter(isPlaceholder).filter((it) => isFreeText(schemaOf(it, input)));
  return [
    ...Object.keys(typeof shell === "string" ? args : {})
      .map((name) => ({ name: scriptVariable(name), path: ["shell"], values: valuesIn([{ name, path: [name] }]) })),
    ...Object.entries(env).map(([name, text]) => ({
      name,
      path: ["env", name],
      values: valuesIn(parseTemplate(text)),
    })),
  ].filter(({ values }) => values.length > 0);
}

/** Each piece of code in a language that a command line has run. */
function codeOf(language: Language, words: string[], input: string): string[] {
  return interpretersIn(words).filter((it) => it.language === language).flatMap(({ code, readsInput }) =>
    readsInput ? [input] : code.map((piece) => piece.map((at) => words[at]).join(" "))
  );
}

/** Patterns for a variable of the environment in a PowerShell script, and for each that the script fills from it. */
function carriersOf(variable: string, script: string): RegExp[] {
  const named = (name: string): RegExp => new RegExp(`${literalPattern(name)}(?!\\w)`, "i");
  const carriers = [named(`env:${variable}`)];
  for (const [, name, value] of script.matchAll(/\$([\w:]+)\s*(?:\+?=|\sin\s)(?=([^;\n]*))/gi)) {
    if (carriers.some((carrier) => carrier.test(value))) {
      carriers.push(named(`$${name}`), named(`\${${name}`), named(`@${name}`));
    }
  }
  return carriers;
}

/** `%NAME%` is put into a line before cmd reads that. `!NAME!` is put in afterwards, and stays data. */
function expands(code: string, variable: string): boolean {
  return ["%", ":"].some((end) => code.toUpperCase().includes(`%${variable.toUpperCase()}${end}`));
}
