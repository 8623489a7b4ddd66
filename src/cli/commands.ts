import type { Command } from "./command.ts";

/** Every command, in the order of the help. Each is loaded only when it is run. */
export const COMMANDS: ReadonlyMap<string, { summary: string; load(): Promise<{ command: Command }> }> = new Map([
  ["serve", { summary: "Serve the manifest over GABP (the default)", load: () => import("./serve.ts") }],
  ["demo", { summary: "Serve a small bundled game, and play it through a client", load: () => import("./demo.ts") }],
  ["check", { summary: "Check a manifest without running anything", load: () => import("./check.ts") }],
]);
