// deno-lint-ignore-file no-explicit-any
import assert from "node:assert/strict";
import { ROOT } from "../support/paths.ts";

/** All that importing a file loads, without what it imports on demand. */
function loadedBy(file: string) {
  const { stdout } = new Deno.Command(Deno.execPath(), { args: ["info", "--json", file], cwd: ROOT }).outputSync();
  const { roots, modules } = JSON.parse(new TextDecoder().decode(stdout));
  const loaded = new Set<string>(roots);
  for (const specifier of loaded) {
    for (const { code, isDynamic } of modules.find((it: any) => it.specifier === specifier)?.dependencies ?? []) {
      if (code !== undefined && !isDynamic) loaded.add(code.specifier);
    }
  }
  return [...loaded];
}

Deno.test("serve loads nothing of MCP until it is asked to serve it", () => {
  const ofMcp = (file: string) => loadedBy(file).filter((it) => /\/src\/mcp\/|modelcontextprotocol|:jose/.test(it));
  assert.deepEqual([...ofMcp("main.ts"), ...ofMcp("src/cli/commands/serve.ts")], []);
  assert.notDeepEqual(ofMcp("src/app/mcp_port.ts"), []);
});

Deno.test("a host loads nothing of screens without [screen], and then only the kind that it names", () => {
  const ofScreens = (file: string) => loadedBy(file).filter((it) => /\/src\/screen\/|xterm|:\/?x11/.test(it));
  assert.deepEqual(["main.ts", "src/cli/commands/serve.ts", "src/cli/commands/mcp.ts"].flatMap(ofScreens), []);
  const shared = ofScreens("src/screen/game_screen.ts");
  assert.notDeepEqual(shared, []);
  assert.deepEqual(shared.filter((it) => /terminal\/|window\/|xterm|x11/.test(it)), []);
});

Deno.test("a plain serve loads only the folders, libraries and Node modules that it needs", () => {
  const loaded = ["main.ts", "src/cli/commands/serve.ts"].flatMap(loadedBy);
  const named = (pattern: RegExp) => [...new Set(loaded.flatMap((it) => pattern.exec(it)?.[1] ?? []))].sort();
  const lazy = /\/src\/(client|conformance|demo|engine|explore|mcp|picture|screen|vision|web|witness)\//;
  assert.deepEqual(named(lazy), []);
  assert.deepEqual(named(/\/src\/scenario\/(.*)/), ["recording/tool.ts"]);
  assert.deepEqual(named(/^npm:\/?(@?[^@]+)/), ["@cfworker/json-schema", "leven", "smol-toml"]);
  // Each of node:fs, node:crypto, node:net and node:process takes 4 to 7 MB, and several milliseconds.
  assert.deepEqual(named(/^node:(.*)/), ["buffer", "path", "timers", "url", "util"]);
});
