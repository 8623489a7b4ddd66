// `{{env.NAME}}`. Each manifest brings its own variables, so hosts in one process share none but the environment's.
import { HostError } from "../service/host_error.ts";
import { isVariable, parseTemplate } from "../text/template.ts";

/** What a manifest's `[env] file` holds, if it has one. It is kept out of the environment of the host's children. */
export type FileVariables =
  | ReadonlyMap<string, string> & {
    /** Values that come before the environment's, as `HOME` does on a private profile. */
    readonly overrides?: ReadonlyMap<string, string>;
  }
  | undefined;

/** The environment comes before the file. */
export function findVariable(name: string, file: FileVariables): string | undefined {
  return file?.overrides?.get(name) ?? Deno.env.get(name) ?? file?.get(name);
}

/** The value behind `{{env.NAME}}`. */
export function readVariable(name: string, file: FileVariables): string {
  const value = findVariable(name, file);
  if (value !== undefined) return value;
  throw new HostError("unavailable", `the environment variable ${name} is not set: set it, and start the host again`);
}

/** A setting with each `{{env.NAME}}` filled in. */
export function withVariables(text: string, file: FileVariables): string {
  return parseTemplate(text)
    .map((part) =>
      typeof part === "string" ? part : isVariable(part) ? readVariable(part.variable, file) : `{{${part.name}}}`
    )
    .join("");
}
