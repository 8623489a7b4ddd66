import type { PlacedAction } from "../actions/action.ts";
import { kindsOf } from "../actions/kinds.ts";
import type { Path } from "../schema/violations.ts";
import { engineWarnings } from "./engine.ts";
import { actionsIn, entriesOf, templatesOf } from "./entries.ts";
import { variablesIn } from "./environment.ts";
import type { ManifestData } from "./manifest.ts";
import { screenWarnings } from "./screen.ts";
import { compilePattern, groupNames } from "../text/pattern.ts";
import { type Problem, problem, stringsIn } from "../schema/problem.ts";
import { isPlaceholder, isVariable, parseTemplate } from "../text/template.ts";

/** What a valid manifest says that its author is unlikely to mean. */
export function likelySlips(manifest: ManifestData): Problem[] {
  const actions = actionsIn(manifest);
  return [
    ...entriesOf(manifest.tools).filter(([, tool]) => !tool.description && !tool.game)
      .map(([name]) => problem(["tools", name], "has no description: an agent chooses tools by theirs")),
    ...actions.filter(({ path }) => path[0] === "tools").flatMap(unusedParameters),
    ...actions.flatMap(({ path, entry }) => [
      ...unnamedGroups([...path, "match"], entry.match),
      ...unnamedGroups([...path, "match_all"], entry.match_all),
    ]),
    ...entriesOf(manifest.events).flatMap(([name, { match }]) => unnamedGroups(["events", name, "match"], match)),
    ...unfilledVariables(manifest),
    ...forgottenAdapter(manifest),
    ...screenWarnings(manifest),
    ...engineWarnings(manifest),
  ];
}

function forgottenAdapter({ game, screen, adapters, tools, events, resources, state }: ManifestData): Problem[] {
  if (
    game?.command === undefined ||
    (game.adapter ?? screen ?? adapters ?? tools ?? events ?? resources ?? state) !== undefined
  ) return [];
  return [problem(["game"], "offers nothing yet: add tools, or adapter = true if the game has an adapter")];
}

/** Catches `{slot}` and `${slot}`, which are only text. */
function unusedParameters({ path, entry, input }: PlacedAction): Problem[] {
  if (kindsOf(entry)[0].getsAllArguments?.(entry)) return [];
  const used = stringsIn(templatesOf(entry), []).flatMap(({ text }) => parseTemplate(text).filter(isPlaceholder));
  return Object.keys(input.properties ?? {}).filter((name) => !used.some((it) => it.path[0] === name))
    .map((name) => problem(path, `never uses its parameter ${name}: write {{${name}}} where the value belongs`));
}

function unnamedGroups(path: Path, source: string | undefined): Problem[] {
  if (source === undefined) return [];
  const pattern = compilePattern(source);
  const hasGroups = new RegExp(`${pattern.source}|`, pattern.flags).exec("")!.length > 1;
  return hasGroups && groupNames(pattern).length === 0
    ? [problem(path, "has only groups without a name, which are not returned: write (?<name>…)")]
    : [];
}

function unfilledVariables(manifest: ManifestData): Problem[] {
  const filled = new Set(variablesIn(manifest).map(({ path }) => JSON.stringify(path)));
  return stringsIn(manifest, [])
    .filter(({ path }) => path.at(-1) !== "description" && !filled.has(JSON.stringify(path)))
    .flatMap(({ path, text }) =>
      parseTemplate(text).filter(isVariable)
        .map(({ variable }) => problem(path, `does not take variables, so {{env.${variable}}} stays as it is written`))
    );
}
