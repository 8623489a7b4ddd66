// What `check` says of [engine], and what `init engine` writes.
import assert from "node:assert/strict";
import { Folder } from "../support/folder.ts";
import { GODOT_4 } from "../support/godot.ts";
import { projectOf } from "../support/godot_game.ts";
import { runHost } from "../support/host_process.ts";
import { testNeeding } from "../support/needs.ts";

const GAME = { command: [Deno.execPath()] };

async function checked(manifest: object) {
  const { code, stdout, stderr } = await runHost({ manifest, args: ["check"] });
  return { code, output: stdout + stderr };
}

Deno.test("what cannot go with [engine] is refused, with what to do", async () => {
  const engine = { kind: "love" };
  for (
    const [manifest, pattern] of [
      [{ engine }, /engine needs a game that the host launches/],
      [{ game: GAME, engine: { kind: "godo", fps: 0 } }, /did you mean "godot"[^]*engine\.fps/],
      [{ game: GAME, engine, screen: { kind: "terminal", pause: false } }, /is the screen[^]*write realtime = true/],
      [
        { game: GAME, engine: { ...engine, realtime: true }, screen: { pause: true } },
        /cannot go with engine\.realtime/,
      ],
    ] as const
  ) {
    const { code, output } = await checked(manifest);
    assert.notEqual(code, 0, output);
    assert.match(output, pattern);
  }
});

Deno.test("an engine's tools may stop the game and show that it is ready, and a needless key is a warning", async () => {
  const game = { ...GAME, ready: { call: "engine/get", args: { path: "menu" } }, stop: [{ call: "engine/step" }] };
  const { code, output } = await checked({ game, engine: { kind: "love" }, screen: { title: "x" } });
  assert.equal(code, 0, output);
  assert.match(output, /screen\.title does nothing with \[engine\]/);
  assert.match((await checked({ game })).output, /"engine\/step", which is no tool/);
});

Deno.test("init engine tells the engine from the command, its script or the folder", async () => {
  for (
    const [kind, command, files] of [
      ["godot", ["./Godot_v4.6-stable_linux.x86_64"], { "main.lua": "" }],
      ["love", ["./start"], { start: "#!/bin/sh\n# not godot\nexec love .\n" }],
      ["pygame", ["uv", "run", "game"], { "requirements.txt": "pygame-ce" }],
      [undefined, ["./game"], {}],
    ] as const
  ) {
    using folder = new Folder(files);
    if ("start" in files) Deno.chmodSync(folder.file("start"), 0o755);
    const { code, stderr } = await runHost({ folder, args: ["init", "engine", "--", ...command] });
    assert.equal(code === 0, kind !== undefined, stderr);
    if (kind === undefined) assert.match(stderr, /init window/);
    else assert.match(Deno.readTextFileSync(folder.file("gabp.toml")), new RegExp(`\\[engine\\]\\nkind = "${kind}"`));
  }
});

testNeeding(
  [GODOT_4.lack],
  "the first scenario of init engine passes without a warning, and not if the game quits",
  async () => {
    using folder = projectOf("");
    await runHost({ folder, args: ["init", "engine", "--", ...GODOT_4.command] });
    const { code, stdout } = await runHost({ folder, args: ["test"] });
    assert.equal(code, 0, stdout);
    assert.doesNotMatch(stdout, /warning/);
    folder.write(
      "main.gd",
      "extends Node2D\nfunc _process(_delta):\n\tif Engine.get_process_frames() > 9: get_tree().quit()\n",
    );
    assert.equal((await runHost({ folder, args: ["test"] })).code, 1);
  },
);
