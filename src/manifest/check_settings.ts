import * as values from "../actions/checks.ts";
import { lifeCycleProblems } from "./check_life_cycle.ts";
import { kindTablesIn, settingTemplates } from "./entries.ts";
import type { GameSettings, ManifestData } from "./manifest.ts";
import { type Problem, problem } from "../schema/problem.ts";
import { isPlaceholder, parseTemplate } from "../text/template.ts";

/** What is wrong with the tables that set the host up. */
export function settingProblems(manifest: ManifestData): Problem[] {
  const { game = {}, mcp, audit } = manifest;
  return [
    ...gameProblems(game),
    ...lifeCycleProblems(manifest),
    ...kindTablesIn(manifest).flatMap(({ settings, table }) => settings.problems?.(table) ?? []),
    ...settingTemplates(manifest).flatMap(({ path, text }) =>
      parseTemplate(text).filter(isPlaceholder)
        .map(({ name }) => problem(path, `uses {{${name}}}, but has no arguments: did you mean {{env.${name}}}?`))
    ),
    ...values.filePathProblems(["audit", "file"], audit?.file),
    ...audit?.webhook !== undefined && !("secret" in audit)
      ? [problem(["audit", "webhook"], `needs a key to sign with: add secret = "{{env.AUDIT_SECRET}}"`)]
      : [],
    ...mcp?.auth === "none" ? values.clashProblems(["mcp"], mcp, "auth", "oauth") : [],
    ...mcp?.oauth !== undefined && !("roles" in manifest)
      ? [problem(["mcp", "oauth"], "gives access by scopes that name roles: add a [roles.NAME] table")]
      : [],
  ];
}

function gameProblems(game: GameSettings): Problem[] {
  return [
    ...values.commandProblems(["game", "command"], game.command),
    ...values.filePathProblems(["game", "cwd"], game.cwd),
    ...(game.logs ?? []).flatMap((file, position) => values.filePathProblems(["game", "logs", position], file)),
    ...values.encodingProblems(["game", "encoding"], game.encoding),
  ];
}
