import { kindsOf } from "../actions/kinds.ts";
import { findVariable, withVariables } from "../actions/variables.ts";
import { stringsIn } from "../schema/problem.ts";
import type { Path } from "../schema/violations.ts";
import { isVariable, parseTemplate } from "../text/template.ts";
import { actionsIn, kindTablesIn, settingTemplates, templatesOf } from "./entries.ts";
import type { Manifest, ManifestData } from "./manifest.ts";

/** Each `{{env.NAME}}` that gets filled in. One in a description is only text. */
export function variablesIn(manifest: ManifestData): { path: Path; variable: string }[] {
  return [
    ...settingTemplates(manifest),
    ...actionsIn(manifest).flatMap(({ path, entry }) => stringsIn(templatesOf(entry), path)),
  ].flatMap(({ path, text }) =>
    text.includes("{{") ? parseTemplate(text).filter(isVariable).map(({ variable }) => ({ path, variable })) : []
  );
}

/** A setting with its variables filled in. Nothing if one is not set, which is reported where it is used. */
export function filledSetting(text: string, { variables }: Partial<Manifest>): string | undefined {
  const isSet = parseTemplate(text).filter(isVariable).every((it) =>
    findVariable(it.variable, variables) !== undefined
  );
  return isSet ? withVariables(text, variables) : undefined;
}

/** The values that must never be shown: those of the manifest's variables but the public ones, and its passwords and tokens. */
export function secretsOf(manifest: Partial<Manifest>): string[] {
  const { roles = {}, audit, authorize } = manifest;
  const written = [
    ...kindTablesIn(manifest).flatMap(({ settings, table }) => settings.secrets?.(table) ?? []),
    ...actionsIn(manifest).flatMap(({ entry }) =>
      kindsOf(entry).flatMap((kind) => kind.secrets?.(entry, manifest.variables) ?? [])
    ),
    audit?.secret,
    authorize?.secret,
    ...Object.values(roles).map((role) => role.token),
  ];
  const isPublic = new Set(manifest.env?.public);
  const hidden = variablesIn(manifest).filter(({ variable }) => !isPublic.has(variable));
  return [...hidden.map(({ variable }) => findVariable(variable, manifest.variables)), ...written]
    .filter((secret) => secret !== undefined);
}
