import { basename } from "node:path";
import { isNameInUse } from "../../system/files/look_up.ts";
import { own } from "../../text/json.ts";
import { advice } from "../../text/suggest.ts";
import { quote } from "../../text/wording.ts";
import { UsageError } from "../command.ts";
import { engineManifest } from "./engine.ts";
import { EXAMPLE_FILES } from "./example_files.ts";
import { SCREEN_KINDS, screenManifest } from "./screen_manifest.ts";
import { starterManifest } from "./starter_manifest.ts";
import { TEMPLATES } from "./templates.ts";

const GREET = { firstCall: ["hello/greet", "name=Ada"], firstCheck: `check.text = { pattern = "^Hello, Ada!" }` };
const SCREEN_CHECK = `# looks_like = "FILE" # compare with a stored screen, which "gabp-host test --update" writes`;

/** What `init` will write into the working folder, and say afterwards. */
export interface Plan {
  files: Record<string, string>;
  before?: string;
  firstCall: string[];
  firstCheck?: string;
}

export function planFor(word: string | undefined, gameCommand?: string[]): Plan {
  const appName = basename(Deno.cwd()) || "game";
  if (word?.toLowerCase() === "engine") {
    if (gameCommand === undefined) {
      throw new UsageError("Add the game's command line, as in: init engine -- godot --path .");
    }
    return {
      files: { "gabp.toml": engineManifest(appName, gameCommand) },
      firstCall: ["engine/step", "frames=60"],
      firstCheck: "expect = { frame = 60 } # it fails at a script error too",
    };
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
  const { ownProject, before, firstCall, firstCheck } = template;
  if (ownProject === undefined || !isNameInUse(ownProject.marker)) return { files, before, firstCall, firstCheck };

  const { marker, adapter, steps } = ownProject;
  const manifest = files["gabp.toml"].replace(/^name = .*$/m, () => `name = ${JSON.stringify(appName)}`);
  return {
    files: { "gabp.toml": manifest, [adapter]: files[adapter] },
    before: `${marker} is here already, so your project is left as it is.\n${steps}`,
    ...GREET,
  };
}
