import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { basename, join } from "node:path";
import { DOOM_LACKS } from "../../support/doom.ts";
import { Folder } from "../../support/folder.ts";
import { GODOT_3, GODOT_4 } from "../../support/godot.ts";
import { runHost, startHost } from "../../support/host_process.ts";
import { type Lack, program, testNeeding } from "../../support/needs.ts";
import { nethackExample } from "../../support/nethack.ts";
import { ROOT } from "../../support/paths.ts";
import { freePort } from "../../support/wait.ts";
import { assertOffers } from "../released.ts";
import { ENV, releasedPath, releasedText, run } from "./release.ts";

const PASSWORDS = { RCON_PASSWORD: "secret", ECON_PASSWORD: "secret" };
const PORTS = /\b(3979|5556|8304|9222|25575|27960|30000)\b/g;

interface Example {
  /** Where its game expects the adapter. Such a game must run for the host to know what it offers. */
  adapter?: string;
  /** What its game needs, if the game is run here. */
  plays?: Lack[];
  /** What the host needs for the manifest without its game. */
  serves?: Lack[];
}

const EXAMPLES: Record<string, Example> = {
  browser: {},
  csharp: { adapter: "Gabp.cs", plays: [program("mcs"), program("mono")] },
  doom: { plays: DOOM_LACKS, serves: [program("Xvfb")] },
  freeciv: {},
  godot: { adapter: "gabp.gd", plays: [GODOT_3.lack] },
  godot4: { adapter: "gabp.gd", plays: [GODOT_4.lack] },
  love: { adapter: "gabp.lua", plays: [program("love")] },
  lua: { adapter: "gabp.lua", plays: [program("lua")] },
  minecraft: {},
  minetest: { adapter: "world/worldmods/agent/gabp.lua", plays: [program("minetestserver")] },
  nethack: { plays: [program("nethack")] },
  openarena: {},
  openttd: { plays: [program("openttd")] },
  python: { adapter: "gabp.py", plays: [program("python3")] },
  teeworlds: {},
  typescript: { adapter: "gabp.ts", plays: [] },
  wesnoth: {},
  winemine: { serves: [program("Xvfb")] },
};

function movePort(folder: Folder, file: string, port: number) {
  const text = folder.read(file);
  if (text !== undefined) folder.write(file, text.replace(PORTS, String(port)));
}

/** A copy of a released example with its released adapter, and with `port` in place of its game's usual one. */
function example(name: string, port = freePort()) {
  const folder = Folder.copyOf(releasedPath(`examples/${name}`));
  for (const file of ["gabp.toml", "minetest.conf"]) movePort(folder, file, port);
  const { adapter } = EXAMPLES[name];
  if (adapter !== undefined) folder.write(adapter, releasedText(`adapters/${basename(adapter)}`));
  return folder;
}

/** The variables that keep NetHack's saves out of the machine's folder, for `using`. */
function nethackPlayground() {
  const { folder, env } = nethackExample();
  return { env, [Symbol.dispose]: () => folder[Symbol.dispose]() };
}

function scenariosIn(folder: string) {
  return readdirSync(folder, { recursive: true }).filter((it) => String(it).endsWith(".test.toml"));
}

Deno.test("each example manifest of c7a2d17 passes the check", async () => {
  assert.deepEqual(readdirSync(releasedPath("examples")).sort(), Object.keys(EXAMPLES));
  using folder = Folder.copyOf(releasedPath("examples"));
  for (const name of Object.keys(EXAMPLES)) await run(folder, `check ${name}/gabp.toml`);
});

Deno.test("each example scenario of c7a2d17 loads with its manifest", async () => {
  using server = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  using folder = Folder.copyOf(releasedPath("examples"));
  for (const name of Object.keys(EXAMPLES)) movePort(folder, `${name}/gabp.toml`, server.addr.port);
  // `test` loads all files before it runs one, and names each that is wrong. This one keeps it from going on to games.
  folder.write("lua/wrong.test.toml", "steps = []");
  const { code, stderr } = await runHost({ folder, args: ["test"], env: PASSWORDS });
  assert.equal(code, 2);
  assert.match(stderr, /^lua\/wrong\.test\.toml:[^\n]*\n$/);
});

for (const [name, { adapter, plays, serves = [] }] of Object.entries(EXAMPLES)) {
  testNeeding(adapter ? plays! : serves, `the ${name} example of c7a2d17 offers what it did`, async () => {
    // The host may connect to the port of a game that is not launched, so that port must be nobody else's.
    using server = Deno.listen({ hostname: "127.0.0.1", port: 0 });
    using folder = adapter ? example(name) : example(name, server.addr.port);
    await using host = await startHost({ folder, args: adapter ? [] : ["--", "true"], env: { ...ENV, ...PASSWORDS } });
    // A list waits for the adapter's hello, and only the welcome of a later client has the adapter's channels.
    await (await host.connect()).result("tools/list");
    await assertOffers(await host.connect(), name, "c7a2d17/offers");
  });

  if (plays === undefined) continue;
  testNeeding(plays, `the scenarios of the ${name} example of c7a2d17 pass`, async () => {
    using folder = example(name);
    using playground = name === "nethack" ? nethackPlayground() : undefined;
    // NetHack saves as it is stopped, and help.test.toml needs a new game.
    if (playground !== undefined) Deno.removeSync(folder.file("first.test.toml"));
    const stdout = await run(folder, "test", 0, playground?.env);
    assert.match(stdout, new RegExp(`\\b${scenariosIn(folder.path).length} passed`));
  });
}

// The other examples with an adapter have the games of the first release, which ../examples_test.ts plays so.
for (const name of ["godot4", "minetest"]) {
  const { adapter, plays } = EXAMPLES[name];
  testNeeding(plays!, `the ${name} example of c7a2d17 plays with today's adapter`, async () => {
    using folder = example(name);
    folder.write(adapter!, Deno.readFileSync(join(ROOT, "adapters", basename(adapter!))));
    await run(folder, "test first.test.toml");
  });
}
