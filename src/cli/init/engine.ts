// Tells a game's engine from its command line and its folder.
import { basename } from "node:path";
import type { EngineSettings } from "../../manifest/manifest.ts";
import { namesIn, smallTextAt } from "../../system/files/look_up.ts";
import { findProgram } from "../../system/process/find_program.ts";
import { UsageError } from "../command.ts";
import { manifestHead } from "./screen_manifest.ts";

type Kind = EngineSettings["kind"];

interface Signs {
  /** A word of a command, without its folder. */
  word: RegExp;
  isInFolder(): boolean;
  watch: string;
}

const SIGNS: Record<Kind, Signs> = {
  godot: {
    word: /godot/i,
    isInFolder: () => namesIn(".").includes("project.godot"),
    watch: "Main/Player:position.x",
  },
  love: {
    word: /^lovec?(\.exe|-\d.*)?$|\.love$|\.love2d$/i,
    isInFolder: () => namesIn(".").includes("main.lua"),
    watch: "player.x",
  },
  pygame: {
    word: /^(python|pypy|py)[\d.]*w?(\.exe)?$|^pgzrun|\.pyw?$/i,
    isInFolder: () =>
      namesIn(".").some((name) =>
        /\.py$|^requirements\.txt$|^pyproject\.toml$/.test(name) && /pygame/.test(smallTextAt(name))
      ),
    watch: "player.rect.x",
  },
};
const KINDS = Object.keys(SIGNS) as Kind[];

/** The manifest that `init engine` writes. */
export function engineManifest(appName: string, command: string[]): string {
  const kind = engineOf(command);
  return `# An agent sees inside this game, and steps it by frames. "gabp-host check" checks this file.
${manifestHead(appName, command)}
[engine]
kind = "${kind}"
# watch.x = "${SIGNS[kind].watch}" # comes with each input and step; engine/tree lists the paths
# seed = 1 # the same random numbers in each run
# realtime = true # the game runs by itself, and not only during calls
# edit = true # an agent may set values and run code in the game
`;
}

/** The program says most, then its arguments, then what it runs if it is a script, and last the folder. */
function engineOf(command: string[]): Kind {
  const script = smallTextAt(findProgram(command[0], Deno.cwd()) ?? "");
  const scriptWords = script.startsWith("#!") || /\.(bat|cmd)$/i.test(command[0])
    ? script.replace(/^\s*#(?!!).*/gm, "").split(/[\s"';=]+/)
    : [];
  for (const word of [...command, ...scriptWords]) {
    const kind = KINDS.find((each) => SIGNS[each].word.test(basename(word.replaceAll("\\", "/"))));
    if (kind !== undefined) return kind;
  }
  const kind = KINDS.find((each) => SIGNS[each].isInFolder());
  if (kind !== undefined) return kind;
  throw new UsageError(
    "Neither the command nor this folder looks like Godot, LÖVE or pygame. Give the engine's own command, such as " +
      `"godot --path .", "love ." or "python3 game.py". Any other game is played with "init window -- GAME…"`,
  );
}
