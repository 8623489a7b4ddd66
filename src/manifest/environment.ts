import { kindsOf } from "../actions/kinds.ts";
import { findVariable } from "../actions/variables.ts";
import { stringsIn } from "../schema/problem.ts";
import type { Path } from "../schema/violations.ts";
import { actionsIn, kindTablesIn, settingTemplates, templatesOf } from "./entries.ts";
import type { Manifest, ManifestData } from "./manifest.ts";
import { isVariable, parseTemplate } from "../text/template.ts";

// Hiding a shorter value, such as "1", would garble every line and hide nothing.
const SHORTEST_SECRET = 4;

/** Each `{{env.NAME}}` that gets filled in. One in a description is only text. */
export function variablesIn(manifest: ManifestData): { path: Path; variable: string }[] {
  return [
    ...settingTemplates(manifest),
    ...actionsIn(manifest).flatMap(({ path, entry }) => stringsIn(templatesOf(entry), path)),
  ].flatMap(({ path, text }) =>
    text.includes("{{") ? parseTemplate(text).filter(isVariable).map(({ variable }) => ({ path, variable })) : []
  );
}

/** The values that must never be shown: those of the manifest's variables but the public ones, and its passwords and tokens. */
export function secretsOf(manifest: Partial<Manifest>): string[] {
  const { roles = {}, audit, authorize } = manifest;
  const written = [
    ...kindTablesIn(manifest).flatMap(({ settings, table }) => settings.secrets?.(table) ?? []),
    ...actionsIn(manifest).flatMap(({ entry }) => kindsOf(entry).flatMap((kind) => kind.secrets?.(entry) ?? [])),
    audit?.secret,
    authorize?.secret,
    ...Object.values(roles).map((role) => role.token),
  ];
  const isPublic = new Set(manifest.env?.public);
  const hidden = variablesIn(manifest).filter(({ variable }) => !isPublic.has(variable));
  return [...hidden.map(({ variable }) => findVariable(variable, manifest.variables)), ...written]
    .filter((secret) => secret !== undefined);
}

/** Replaces the secrets in a text, and each line of one, also where they are escaped for a URL or for JSON. */
export function redactor(secrets: Iterable<string>): (text: string) => string {
  const hidden = [...new Set([...secrets].flatMap((secret) => [secret, ...secret.split(/\r?\n/)]))]
    .filter((secret) => secret.length >= SHORTEST_SECRET).sort((a, b) => b.length - a.length);
  if (hidden.length === 0) return (text) => text;
  const pattern = new RegExp(hidden.map((secret) => secret.replace(/[^\w-]/gu, anySpelling)).join("|"), "g");
  return (text) => text.replace(pattern, "[hidden]");
}

// A character at a time, because the parts of a URL each escape a different set.
function anySpelling(character: string): string {
  const encoded = encodeURIComponent(character.toWellFormed());
  const inJson = JSON.stringify(character).slice(1, -1);
  const spellings = new Set([encoded, encoded.toLowerCase(), inJson, character, ...character === " " ? ["+"] : []]);
  return `(?:${[...spellings].map((it) => it.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&")).join("|")})`;
}
