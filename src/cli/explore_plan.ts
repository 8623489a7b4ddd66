// What `gabp-host explore` will play, and how. All that can be checked without the game is checked first.
import { relative, resolve, sep } from "node:path";
import { sharedByRuns } from "../app/isolation/sharing.ts";
import { requiredManifest } from "../app/manifest_choice.ts";
import { type PlaygroundPlan, tamed } from "../app/playground.ts";
import { addedScreenTools } from "../app/screen_tools.ts";
import type { Frame } from "../explore/scenario_text.ts";
import type { Manifest } from "../manifest/manifest.ts";
import { ManifestError } from "../manifest/problem.ts";
import { runSettings, settingsProblems } from "../manifest/run_settings.ts";
import { loadScenario } from "../scenario/load.ts";
import { AllowedKeys } from "../screen/allowed_keys.ts";
import { messageOf } from "../text/wording.ts";
import { type Invocation, UsageError } from "./command.ts";

const DEFAULT_KEYS = ["Up", "Down", "Left", "Right", "Space", "Enter", "Escape"];

export interface ExplorePlan extends Omit<PlaygroundPlan, "imported" | "onReport"> {
  /** The folder for the scenarios, and what each of them has. */
  out: string;
  frame: Frame;
  gameSeed?: number;
}

export async function explorePlanOf(invocation: Invocation, jobs: number): Promise<ExplorePlan> {
  const choice = { manifest: invocation.text("manifest"), gameCommand: invocation.gameCommand };
  const { manifest, file } = await requiredManifest(choice);
  const { screen, engine, folder } = manifest;
  const [start, tools] = [invocation.text("from"), invocation.text("tools")];
  const refusal = refusalOf(manifest, tools);
  if (refusal !== undefined) throw new ManifestError(file, [{ message: refusal }]);

  const setting = { variables: manifest.variables, tools: manifest.tools, described: await addedScreenTools(manifest) };
  const from = start === undefined ? undefined : await loadScenario(start, setting);
  const wanted = runSettings(manifest, from?.settings);
  const profile = typeof wanted.profile === "string" ? resolve(folder, wanted.profile) : true;
  const problems = settingsProblems({ profile, copy: true }, manifest);
  if (problems.length > 0) {
    const message = `Exploring needs a private profile and a copy of the folder, and ${problems[0].message}`;
    throw new ManifestError(file, [{ message: message.replace(", or remove copy", "") }]);
  }
  const shared = jobs > 1 ? sharedByRuns(tamed(manifest), { profile, copy: true }) : [];
  if (shared.length > 0) throw new UsageError(`--jobs cannot keep the games apart: they would share ${shared[0]}`);

  const out = resolve(invocation.text("out") ?? resolve(folder, "found"));
  const fromOut = (path: string): string => relative(out, path).replaceAll(sep, "/") || ".";
  return {
    choice,
    profile,
    from,
    tools,
    takesActions: !invocation.has("keys") && screen?.keys === undefined,
    terrain: {
      screen: engine === undefined ? screen?.kind : "engine",
      pauses: engine !== undefined || screen?.pause === true,
      keys: keysOf(invocation.text("keys"), manifest),
      always: manifest.explore?.always ?? [],
    },
    out,
    frame: {
      profile: profile === true || fromOut(profile),
      include: from && fromOut(from.path),
      isRealtime: engine?.realtime,
      pathTo: (name) => fromOut(resolve(folder, name)),
    },
    gameSeed: wanted.seed ?? engine?.seed,
  };
}

function refusalOf({ game, screen, engine }: Manifest, tools: string | undefined): string | undefined {
  if (game?.command === undefined) return "Only a game that the host launches is explored: add [game] with a command";
  if (screen === undefined && tools === undefined) {
    return "There is nothing to explore: add [engine] or [screen], or name the adapter's tools with --tools";
  }
  if (screen?.kind === "window" && engine === undefined && Deno.build.os !== "linux") {
    return "A window is explored on a virtual display, so that no input reaches your desktop, and only Linux has one: " +
      "use [engine], or explore on Linux";
  }
}

function keysOf(given: string | undefined, { screen }: Manifest): string[] {
  if (screen === undefined) {
    if (given === undefined) return [];
    throw new UsageError("--keys needs a screen: add [engine] or [screen] to the manifest");
  }
  if (given === undefined && screen.keys === undefined && screen.kind === "terminal") {
    const fix = "name the keys to press with --keys, or with screen.keys in the manifest";
    throw new UsageError(`A terminal's game may have a key for a shell, so no keys are pressed by default: ${fix}`);
  }
  // A comma where a key's name should begin is that key.
  const keys = given?.match(/(?<=^|,),(?=,|$)|[^,]+/g)?.map((key) => key.trim() || key) ?? screen.keys ?? DEFAULT_KEYS;
  const allowed = new AllowedKeys(screen.keys, screen.kind);
  try {
    keys.forEach((key) => allowed.chord(key, "keys"));
  } catch (error) {
    throw new UsageError(`--keys: ${messageOf(error).replace(`argument "keys": `, "")}`);
  }
  return [...new Set(keys)];
}
