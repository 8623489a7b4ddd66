import { basename } from "node:path";
import { own } from "../../text/json.ts";
import { advice } from "../../text/suggest.ts";
import { quote } from "../../text/wording.ts";
import { UsageError } from "../command.ts";
import { engineManifest } from "./engine.ts";
import { EXAMPLE_FILES } from "./example_files.ts";
import { ownProjectPlan } from "./own_projects.ts";
import { SCREEN_KINDS, screenManifest } from "./screen_manifest.ts";
import { starterManifest } from "./starter_manifest.ts";
import { GREET, type Plan, STEP_A_SECOND, TEMPLATES } from "./templates.ts";

const SCREEN_CHECK = `# looks_like = "FILE" # compare with a stored screen, which "gabp-host test --update" writes`;

export function planFor(word: string | undefined, gameCommand?: string[]): Plan {
  const appName = basename(Deno.cwd()) || "game";
  if (word?.toLowerCase() === "engine") {
    if (gameCommand === undefined) {
      throw new UsageError("Add the game's command line, as in: init engine -- godot --path .");
    }
    return { files: { "gabp.toml": engineManifest(appName, gameCommand) }, ...STEP_A_SECOND };
  }
  const kind = SCREEN_KINDS.find((each) => each === word?.toLowerCase());
  if (kind !== undefined && gameCommand !== undefined) {
    return {
      files: { "gabp.toml": screenManifest(appName, kind, gameCommand) },
      firstCall: ["screen/look"],
      firstCheck: SCREEN_CHECK.replace("FILE", kind === "window" ? "start.png" : "start.txt"),
    };
  }
  if (kind !== undefined) throw new UsageError(`Add the game's command line, as in: init ${kind} -- mygame --its-flag`);
  if (gameCommand !== undefined) {
    throw new UsageError(
      `Say where the game draws: "init window -- GAME…" or "init terminal -- GAME…". For Godot, LÖVE or pygame: "init engine -- GAME…"`,
    );
  }
  if (word === undefined) return { files: { "gabp.toml": starterManifest(appName) }, ...GREET };
  const name = word.toLowerCase();
  const template = own(TEMPLATES, name);
  if (template === undefined) {
    const fix = advice(word, [...Object.keys(TEMPLATES), ...SCREEN_KINDS, "engine"], "see the help", 1);
    throw new UsageError(`Unknown template ${quote(word)}: ${fix}`);
  }
  const files = template.files?.() ?? EXAMPLE_FILES[name];
  const { before, firstCall, firstCheck } = template;
  return ownProjectPlan(name, appName, files) ?? { files, before, firstCall, firstCheck };
}
