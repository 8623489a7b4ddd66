import { HostError } from "../host/host_error.ts";
import { isVariable, parseTemplate } from "../text/template.ts";

/** The value behind `{{env.NAME}}`. */
export function readVariable(name: string): string {
  const value = Deno.env.get(name);
  if (value !== undefined) return value;
  throw new HostError("unavailable", `the environment variable ${name} is not set: set it, and start the host again`);
}

/** A setting with each `{{env.NAME}}` filled in. */
export function withVariables(text: string): string {
  return parseTemplate(text)
    .map((part) =>
      typeof part === "string" ? part : isVariable(part) ? readVariable(part.variable) : `{{${part.name}}}`
    )
    .join("");
}
