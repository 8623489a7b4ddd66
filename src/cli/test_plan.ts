// What `gabp-host test` will run. All of it is checked before any of it runs.
import { dirname, resolve } from "node:path";
import { sharedByRuns } from "../app/isolation/sharing.ts";
import { type ManifestChoice, NoManifestError, optionalManifest } from "../app/manifest_choice.ts";
import { addedScreenTools } from "../app/screen_tools.ts";
import type { Target } from "../client/target.ts";
import { findManifest } from "../manifest/find.ts";
import { displayName, impliedManifest } from "../manifest/load.ts";
import type { Manifest } from "../manifest/manifest.ts";
import { ManifestError } from "../manifest/problem.ts";
import { runningServerProblems, type RunSettings, runSettings, settingsProblems } from "../manifest/run_settings.ts";
import { findScenarios } from "../scenario/find.ts";
import { loadScenario, type ScenarioSetting } from "../scenario/load.ts";
import type { Scenario } from "../scenario/outcome.ts";
import type { Problem } from "../schema/problem.ts";
import { printable } from "../text/printable.ts";
import { count } from "../text/wording.ts";
import { type Invocation, UsageError } from "./command.ts";
import { note } from "./output/print.ts";
import { noteStyle } from "./output/style.ts";

/** A scenario that has been checked, with what its fresh game is made from. */
export interface Planned {
  scenario: Scenario;
  choice: ManifestChoice;
  manifest?: Manifest;
  /** Its own, over the manifest's and under `--seed`. */
  settings: RunSettings;
  /** What it was checked against. */
  setting: ScenarioSetting;
}

/** Nothing if a file is wrong, after saying all that is. */
export async function planOf(invocation: Invocation, server: Target | undefined): Promise<Planned[] | undefined> {
  const { words, gameCommand } = invocation;
  const [named, seed] = [invocation.text("manifest"), invocation.wholeNumber("seed", 0)];
  const home = named ?? findManifest();
  // A manifest that is not there is better advice than its folder's lack of scenarios.
  if (named !== undefined) await optionalManifest({ manifest: named, gameCommand });
  const manifests = new Map<string | undefined, Manifest | undefined>();
  const plan: Planned[] = [];
  const errors: string[] = [];
  for (const found of findScenarios(words.length > 0 ? words : [home ? dirname(resolve(home)) : "."])) {
    const choice = { manifest: named ?? found.manifest, gameCommand };
    if (!manifests.has(choice.manifest)) manifests.set(choice.manifest, await manifestOf(choice, server));
    const manifest = manifests.get(choice.manifest);
    try {
      // A running server may serve other tools than this manifest has.
      const served = server ? undefined : manifest;
      const setting = {
        variables: manifest?.variables,
        tools: served?.tools,
        described: await addedScreenTools(served ?? {}),
        refusals: (own: RunSettings) => refusalsOf(own, manifest, server),
      };
      const scenario = await loadScenario(found.path, setting);
      const settings = runSettings(manifest ?? {}, { ...scenario.settings, seed: seed ?? scenario.settings.seed });
      plan.push({ scenario, choice, manifest, settings, setting });
    } catch (error) {
      if (!(error instanceof ManifestError)) throw error;
      errors.push(error.message);
    }
  }
  if (errors.length > 0) return void note(noteStyle.red(printable(errors.join("\n"))));
  if (server === undefined && gameCommand === undefined && manifests.has(undefined)) throw new NoManifestError();
  const unseeded = seed === undefined ? undefined : plan.find(({ manifest }) => manifest?.engine === undefined);
  if (unseeded !== undefined) {
    const { file } = unseeded.scenario;
    throw new UsageError(
      `--seed is for an engine's random numbers, and the game of ${file} has no [engine]: remove it`,
    );
  }
  return plan;
}

/** Throws with each reason why runs cannot go at once. */
export function requireNothingShared(plan: Planned[]): void {
  const reasons = plan.flatMap(({ scenario, manifest, settings }) =>
    sharedByRuns(manifest!, settings).map((reason) => ({ file: scenario.file, reason }))
  );
  const lines = [...Map.groupBy(reasons, ({ reason }) => reason)].map(([reason, all]) =>
    `  ${filesText(all.map(({ file }) => file))} would share ${reason}`
  );
  if (lines.length > 0) throw new UsageError(["--jobs cannot keep the runs apart:", ...lines].join("\n"));
}

/** The one line for scenarios that were not asked whether they may touch the user's files. */
export function ownProfileNote(plan: Planned[]): string | undefined {
  const isExposed = ({ settings, manifest: { game } = { folder: "" } }: Planned): boolean =>
    settings.profile === undefined && game?.command !== undefined &&
    !((Deno.build.os === "windows" ? "APPDATA" : "HOME") in (game.env ?? {}));
  const exposed = plan.filter(isExposed);
  if (exposed.length === 0) return undefined;
  const { path } = exposed[0].manifest!;
  const place = path === undefined ? "in the scenario" : `under [test] in ${displayName(path)}`;
  return `${
    filesText(exposed.map(({ scenario }) => scenario.file))
  } will run on your own profile, with your saves and ` +
    `settings: for a private one, write profile = true ${place}`;
}

function filesText([first, ...others]: string[]): string {
  return others.length === 0 ? first : `${first} and ${count(others.length, "other")}`;
}

/** With a running server, a manifest only supplies variables and `[test]`, and need not be sound. */
async function manifestOf(choice: ManifestChoice, server: Target | undefined): Promise<Manifest | undefined> {
  const loading = optionalManifest(choice);
  const loaded = await (server === undefined ? loading : loading.catch(() => undefined));
  return loaded?.manifest ?? (choice.gameCommand && impliedManifest(choice.gameCommand));
}

function refusalsOf(own: RunSettings, manifest: Manifest | undefined, server: Target | undefined): Problem[] {
  const settings = runSettings(manifest ?? {}, own);
  if (server !== undefined) return runningServerProblems(settings, own);
  return (manifest === undefined ? [] : settingsProblems(settings, manifest)).map(({ path, message }) => ({
    path,
    message: path[0] in own ? message : `The manifest's test.${message}`,
  }));
}
