import type { Command } from "./command.ts";

/** Every command, in the order of the help. Each is loaded only when it is run. */
export const COMMANDS: ReadonlyMap<string, { summary: string; load(): Promise<{ command: Command }> }> = new Map([
  ["serve", { summary: "Serve the manifest over GABP (the default)", load: () => import("./commands/serve.ts") }],
  ["mcp", { summary: "Serve MCP on stdin and stdout", load: () => import("./commands/mcp.ts") }],
  ["demo", {
    summary: "Serve a small bundled game, and play it through a client",
    load: () => import("./commands/demo.ts"),
  }],
  ["init", { summary: "Write a manifest to start from", load: () => import("./commands/init.ts") }],
  ["check", { summary: "Check a manifest without running anything", load: () => import("./commands/check.ts") }],
  ["tools", { summary: "List a server's tools", load: () => import("./commands/tools.ts") }],
  ["call", { summary: "Call a tool", load: () => import("./commands/call.ts") }],
  ["read", { summary: "Read a resource", load: () => import("./commands/read.ts") }],
  ["watch", { summary: "Show events as they happen", load: () => import("./commands/watch.ts") }],
  ["status", { summary: "Show how a server and its game stand", load: () => import("./commands/status.ts") }],
  ["ui", { summary: "Open the live page, to watch the game and step in", load: () => import("./commands/ui.ts") }],
  ["test", { summary: "Run scenarios against the game", load: () => import("./commands/test.ts") }],
  ["record", { summary: "Write what clients do as a scenario", load: () => import("./commands/record.ts") }],
  ["explore", {
    summary: "Find faults by playing the game, and write each as a scenario",
    load: () => import("./commands/explore.ts"),
  }],
  ["conformance", {
    summary: "Test a running server against the protocol",
    load: () => import("./commands/conformance.ts"),
  }],
  ["config", {
    summary: "Print the settings entry for GABS or an MCP client",
    load: () => import("./commands/config.ts"),
  }],
  ["skill", { summary: "Print an agent skill file for this game's tools", load: () => import("./commands/skill.ts") }],
]);
