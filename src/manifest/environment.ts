import { HostError } from "../host/host_error.ts";
import type { Path } from "../schema/violations.ts";
import { actionsIn, settingTemplates, stringsIn, templatesOf } from "./entries.ts";
import type { ManifestData } from "./manifest.ts";
import { isVariable, parseTemplate } from "./template.ts";

// Hiding a shorter value, such as "1", would garble every line and hide nothing.
const SHORTEST_SECRET = 4;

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

/** Each `{{env.NAME}}` that gets filled in. One in a description is only text. */
export function variablesIn(manifest: ManifestData): { path: Path; variable: string }[] {
  return [
    ...stringsIn(settingTemplates(manifest), []),
    ...actionsIn(manifest).flatMap(({ path, entry }) => stringsIn(templatesOf(entry), path)),
  ].flatMap(({ path, text }) =>
    text.includes("{{") ? parseTemplate(text).filter(isVariable).map(({ variable }) => ({ path, variable })) : []
  );
}

/** The values that must never be shown: those of the manifest's variables, and its passwords and tokens. */
export function secretsOf(manifest: ManifestData): string[] {
  const { rcon, roles = {}, audit, authorize } = manifest;
  const written = [rcon?.password, audit?.secret, authorize?.secret, ...Object.values(roles).map((role) => role.token)];
  return [...variablesIn(manifest).map(({ variable }) => Deno.env.get(variable)), ...written]
    .filter((secret) => secret !== undefined);
}

/** Replaces the secrets in a text, also where they are escaped for a URL or for JSON. */
export function redactor(secrets: Iterable<string>): (text: string) => string {
  const forms = [...secrets].filter((secret) => secret.length >= SHORTEST_SECRET)
    .flatMap((secret) => [secret, encodeURIComponent(secret), JSON.stringify(secret).slice(1, -1)]);
  if (forms.length === 0) return (text) => text;
  const alternatives = [...new Set(forms)].sort((a, b) => b.length - a.length)
    .map((form) => form.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&"));
  const pattern = new RegExp(alternatives.join("|"), "g");
  return (text) => text.replace(pattern, "[hidden]");
}
