import { resolve } from "node:path";
import { findVariable } from "../../actions/variables.ts";
import { actionsIn, entriesOf } from "../../manifest/entries.ts";
import { filledSetting } from "../../manifest/environment.ts";
import type { Manifest } from "../../manifest/manifest.ts";
import { besideHome, homeFolders, xAuthority } from "../../system/home.ts";
import { findProgram } from "../../system/process/find_program.ts";
import { MovedPaths } from "./moved_paths.ts";

/** Folders that exist. Where one is absent, the user's own is used. */
export interface Places {
  home?: string;
  copy?: string;
}

/** What the game and a shell action have in common. */
interface Runs {
  cwd?: string;
  env?: Record<string, string>;
}

/** The variables of a private home's folders. They replace those of the host, and those of `game.env`. */
export function profileFolders(home: string, { game, variables }: Manifest): Record<string, string> {
  return homeFolders(home, (name) => Boolean(findVariable(name, variables) || game?.env?.[name]));
}

/** Whether the game's window is on a display that the host starts for it. */
function isOnVirtualDisplay({ screen }: Manifest): boolean {
  return screen?.kind === "window" && screen.display !== "desktop" && findProgram("Xvfb", "/") !== undefined;
}

/** The manifest under which the game, the actions and the host's own reading all happen in those places. */
export function movedManifest(real: Manifest, { home, copy }: Places): Manifest {
  const folders = home === undefined ? {} : profileFolders(home, real);
  const variables = Object.assign(new Map(real.variables), { overrides: new Map(Object.entries(folders)) });
  const paths = new MovedPaths(real, copy, folders, variables);
  const manifest: Manifest = { ...structuredClone(real), variables, ...copy && { folder: copy, copyOf: real.folder } };

  const argv = (words: string[], { cwd }: Runs): string[] =>
    words.map((word, position) => paths.word(word, cwd, { isProgram: position === 0 }));
  const moveRun = (run: Runs): void => {
    for (const [name, value] of Object.entries(run.env ?? {})) {
      run.env![name] = paths.word(value, run.cwd, { isProgram: /PATH$/i.test(name) });
    }
    if (home !== undefined) {
      // A virtual display has a cookie of its own, and `game.env` would win over it.
      const hasOwnDisplay = run === manifest.game && isOnVirtualDisplay(real);
      const before = (name: string): string | undefined =>
        (name in folders ? undefined : run.env?.[name]) ?? Deno.env.get(name);
      run.env = { ...!hasOwnDisplay && xAuthority(), ...run.env, ...besideHome(home, before), ...folders };
    }
    if (run.cwd !== undefined) run.cwd = paths.word(run.cwd);
  };

  const game = manifest.game!;
  game.command = argv(game.command!, game);
  moveRun(game);
  game.logs &&= game.logs.map((it) => paths.path(it));
  if (game.console?.fifo !== undefined) game.console.fifo = paths.path(game.console.fifo);
  for (const [, event] of entriesOf(manifest.events)) event.file &&= paths.path(event.file);
  for (const { entry } of actionsIn(manifest)) {
    const action = entry as Runs & { file?: string; shell?: string | string[]; http?: { certificate?: string } };
    if (action.file !== undefined) action.file = paths.path(action.file);
    if (action.http?.certificate !== undefined) action.http.certificate = paths.word(action.http.certificate);
    if (action.shell === undefined) continue;
    action.shell = Array.isArray(action.shell) ? argv(action.shell, action) : paths.script(action.shell);
    moveRun(action);
  }

  // These are the host's own, and no part of the game.
  for (const table of [manifest.env, manifest.audit]) {
    const file = table?.file && filledSetting(table.file, real);
    if (file) table!.file = resolve(real.folder, file);
  }
  return manifest;
}
