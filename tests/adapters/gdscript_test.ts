import assert from "node:assert/strict";
import { join } from "node:path";
import { GODOT_3, GODOT_4 } from "../support/godot.ts";
import { runHost } from "../support/host_process.ts";
import { testNeeding } from "../support/needs.ts";
import { ROOT } from "../support/paths.ts";
import type { Peer } from "../support/peer.ts";
import { fixture } from "./runtime.ts";
import { testAdapter } from "./suite.ts";

const VERSIONS = [
  { major: 3, godot: GODOT_3, settings: 4, scene: "format=2", id: "1" },
  { major: 4, godot: GODOT_4, settings: 5, scene: "format=3", id: `"1"` },
];

for (const { major, godot, settings, scene, id } of VERSIONS) {
  testAdapter({
    name: `Godot ${major}`,
    needs: [godot.lack],
    adapter: "gabp.gd",
    game: "game.gd",
    files: {
      "project.godot": `config_version=${settings}\n[application]\nrun/main_scene="res://main.tscn"\n`,
      "main.tscn": `[gd_scene ${scene}]\n[ext_resource path="res://main.gd" type="Script" id=${id}]\n` +
        `[node name="Main" type="Node"]\nscript = ExtResource(${id})\n`,
      "main.gd": fixture(`godot${major}.gd`),
    },
    command: godot.command,
    hasStdio: false,
    hasExactNumbers: false,
    async also(peer) {
      await checkValues(peer, major);
      await checkScriptErrors(peer, major);
      await checkPause(peer);
    },
  });
}

testNeeding([GODOT_4.lack], "a Godot 4 that hides script errors warns of each handler with a return type", async () => {
  const files = {
    "project.godot": "config_version=5\n",
    // As before 4.5, which has no such class.
    "gabp.gd": Deno.readTextFileSync(join(ROOT, "adapters/gabp.gd")).replace(
      `class_exists("Logger")`,
      `class_exists("")`,
    ),
    "game.gd": `extends SceneTree
func typed(_args, _request) -> bool: return true
func plain(_args, _request): return true
func _initialize():
  var adapter = load("res://gabp.gd").new()
  for name in ["typed", "plain"]: adapter.add_tool("a/" + name, {}, self, name)
  quit()
`,
  };
  const { stderr } = await runHost({ files, program: [...GODOT_4.command, "--script", "game.gd"] });
  assert.match(stderr, /^gabp: remove the return type of typed: .*\n$/);
});

async function checkValues(peer: Peer, major: number) {
  const result = await peer.call("test/native", { number: 7 });
  assert.match(peer.lastBody, /9007199254740993/);
  assert.deepEqual(result.slice(0, -1), [3, { x: 1, y: 2.5 }, [1, 2], { 1: true }]);
  const { extremes } = await peer.call("test/echo", { extremes: [1.5e300, -2.5e-300] });
  assert.deepEqual(extremes.map((it: number) => Number(it.toPrecision(12))), [1.5e300, -2.5e-300]);
  assert.deepEqual(Object.values(await peer.call("test/freed")), [1, 2]);
  if (major === 3) return;
  assert.deepEqual(await peer.call("test/vectors"), [{ x: 1, y: -2 }, { x: 1, y: 1, z: 1 }, {
    x: 0,
    y: 0,
    z: 0,
    w: 0,
  }]);
}

/** An empty result is also what Godot 4 makes of a typed handler's script error. */
async function checkScriptErrors(peer: Peer, major: number) {
  assert.match((await peer.callError("test/crash")).message, /on_crash had a script error/);
  for (const name of ["typed", "wait"]) {
    const sound = () => peer.call(`test/${name}`, { player: { items: {} } });
    const [before, { message }, after] = await Promise.all([sound(), peer.callError(`test/${name}`), sound()]);
    assert.deepEqual([before, after], [{}, {}]);
    assert.match(message, new RegExp(`on_${name} had a script error`));
    if (major === 4) assert.match(message, /'player'.*\.gd:\d+/);
  }
}

async function checkPause(peer: Peer) {
  const frame = await peer.call("test/pause", { paused: true });
  assert.deepEqual(await peer.call("test/echo", { while: "paused" }), { while: "paused" });
  assert.equal(await peer.call("test/pause", { paused: false }), frame);
}
