import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));

/** The protocol's official schemas and messages, which are not part of this project. */
export const OFFICIAL = Deno.env.get("GABP_SPEC_DIR") ?? join(ROOT, "..", "shared", "gabp");

/** The command line that runs a script of this project. */
export function denoRun(script: string, ...args: string[]) {
  return [Deno.execPath(), "run", "-A", "--quiet", "--config", join(ROOT, "deno.json"), join(ROOT, script), ...args];
}

/** The command line that runs gabp-host from source. */
export const HOST = denoRun("main.ts");

/** The command line of a stand-in game in `tests/fixtures/games`. */
export function fixtureGame(name: string, ...args: string[]) {
  return denoRun(`tests/fixtures/games/${name}.ts`, ...args);
}

let denoDir: string | undefined;

/** Deno's cache, which a child must still find when a test gives it another HOME. */
export function denoCache() {
  const ask = () => new Deno.Command(Deno.execPath(), { args: ["info", "--json"] }).outputSync().stdout;
  return denoDir ??= Deno.env.get("DENO_DIR") ?? JSON.parse(new TextDecoder().decode(ask())).denoDir;
}
