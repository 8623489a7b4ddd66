import { type JsonSchema, typesOf } from "../../schema/json_schema.ts";
import type { Arguments } from "../../service/call.ts";
import { POWERSHELL } from "../../system/windows/command_line.ts";
import { own } from "../../text/json.ts";
import { isPlaceholder, type Placeholder } from "../../text/template.ts";
import { quote } from "../../text/wording.ts";
import {
  bindTemplate,
  type BoundTemplate,
  fill,
  namesAbsentValue,
  refusal,
  textOf,
  valueOf,
  withoutNul,
} from "../fill.ts";
import type { FileVariables } from "../variables.ts";
import { interpretersIn } from "./interpreters.ts";

const POWERSHELL_PRELUDE = "$ProgressPreference = 'SilentlyContinue'; " +
  "$OutputEncoding = [Console]::InputEncoding = [Console]::OutputEncoding = [Text.UTF8Encoding]::new($false)";
// By itself, PowerShell turns every exit code of the last program into 1.
const POWERSHELL_EXIT = "if (-not $?) { if ($LASTEXITCODE) { exit $LASTEXITCODE } else { exit 1 } }";

export interface ShellEntry {
  shell?: string | string[];
  cwd?: string;
  env?: Record<string, string>;
  stdin?: string;
}

/** A program to run, and the variables that it gets besides the host's. */
export interface ShellCommand {
  argv: string[];
  env: Record<string, string>;
}

/** Prepares `shell`, in either of its forms, so that no value can become an option or code. */
export function shellCommand(
  shell: string | string[],
  input: JsonSchema,
  variables: FileVariables,
  os: typeof Deno.build.os = Deno.build.os,
): (args: Arguments) => ShellCommand {
  if (typeof shell === "string") {
    const argv = os === "windows" ? powerShell(shell) : ["/bin/sh", "-c", shell];
    return (args) => ({ argv, env: scriptEnvironment(args) });
  }
  const interpreters = interpretersIn(shell);
  // The "--" of a wrapper does not end the options of the interpreter that it runs.
  const last = interpreters.at(-1)?.position ?? 0;
  const endOfOptions = shell.includes("--", last) ? shell.indexOf("--", last) : shell.length;
  const isPowerShell = /\.ps1$/i.test(shell[0]) || interpreters.some(({ language }) => language === "powershell");
  const option = isPowerShell ? /^[-\u2013-\u2015]/ : /^-/;
  const words = shell.map((word) => bindTemplate(word, variables));
  return (args) => ({
    env: {},
    argv: words.flatMap((template, position) => {
      if (namesAbsentValue(template, args)) {
        if (position > 0) return [];
        throw refusal(template.find(isPlaceholder)!, "is missing: it names the program");
      }
      const word = fill(template, args, withoutNul);
      if (position < endOfOptions && option.test(word)) refuseOption(template, args, input);
      return [word];
    }),
  });
}

/** Throws if a string put the dash first, by holding it or by being empty before it. */
function refuseOption(template: BoundTemplate, args: Arguments, input: JsonSchema): void {
  for (const part of template) {
    if (!isPlaceholder(part)) {
      if (fill([part], args) === "") continue;
      return;
    }
    const value = valueOf(part, args);
    if (typeof value === "string" && !schemaOf(part, input)?.enum?.includes(value)) {
      const fault = value === "" ? "must not be empty here" : `must not start with "-", got ${quote(value, 80)}`;
      throw refusal(part, `${fault}: the program would read it as an option`);
    }
    if (value !== "") return;
  }
}

function scriptEnvironment(args: Arguments): Record<string, string> {
  return Object.fromEntries(
    Object.entries(args).map((
      [name, value],
    ) => [scriptVariable(name), withoutNul(textOf(value), { name, path: [name] })]),
  );
}

// Not -EncodedCommand, under which Windows PowerShell writes its errors as XML.
function powerShell(script: string): string[] {
  return [...POWERSHELL, "-Command", [POWERSHELL_PRELUDE, script, POWERSHELL_EXIT].join("\n")];
}

/** Whether a caller can choose any text for a value. */
export function isFreeText(schema: JsonSchema | undefined): boolean {
  if (schema?.enum !== undefined) return false;
  const types = typesOf(schema);
  return types.length === 0 || types.some((type) => !["integer", "number", "boolean"].includes(type));
}

/** The schema of the value that a placeholder names, if the input schema has one. */
export function schemaOf({ path }: Placeholder, input: JsonSchema): JsonSchema | undefined {
  return path.reduce<JsonSchema | undefined>((schema, key) => own(schema?.properties, key), input);
}

/** The variable through which a script gets an argument. */
export function scriptVariable(argument: string): string {
  return `GABP_ARG_${argument.toUpperCase().replace(/[^A-Z0-9]/g, "_")}`;
}
