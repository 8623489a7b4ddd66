import { HostError } from "../service/host_error.ts";
import { isVariable, parseTemplate } from "../text/template.ts";

/** What a manifest's `[env] file` holds. */
export type FileVariables = ReadonlyMap<string, string>;

let served: FileVariables | undefined;

/** Names the variables of the manifest that this process serves. They are kept out of its children's environment. */
export function supplyVariables(variables: FileVariables | undefined): void {
  served = variables;
}

/** The environment comes before the file. */
export function findVariable(name: string, file: FileVariables | undefined): string | undefined {
  return Deno.env.get(name) ?? file?.get(name);
}

/** The value behind `{{env.NAME}}`. */
export function readVariable(name: string, file: FileVariables | undefined = served): string {
  const value = findVariable(name, file);
  if (value !== undefined) return value;
  throw new HostError("unavailable", `the environment variable ${name} is not set: set it, and start the host again`);
}

/** A setting with each `{{env.NAME}}` filled in. */
export function withVariables(text: string): string {
  return withVariablesOf(served, text);
}

/** The same for a manifest that is not being served yet. */
export function withVariablesOf(file: FileVariables | undefined, text: string): string {
  return parseTemplate(text)
    .map((part) =>
      typeof part === "string" ? part : isVariable(part) ? readVariable(part.variable, file) : `{{${part.name}}}`
    )
    .join("");
}
