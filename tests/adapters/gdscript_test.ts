import assert from "node:assert/strict";
import { program } from "../support/needs.ts";
import { testAdapter } from "./suite.ts";

testAdapter({
  name: "GDScript",
  needs: [program("godot3-server")],
  adapter: "gabp.gd",
  game: "game.gd",
  files: { "project.godot": "config_version=4\n" },
  command: ["godot3-server", "--path", ".", "--script", "game.gd"],
  hasStdio: false,
  hasExactNumbers: false,
  async also(peer) {
    const result = await peer.call("test/native", { number: 7 });
    assert.match(peer.lastBody, /9007199254740993/);
    assert.deepEqual(result.slice(0, -1), [3, { x: 1, y: 2.5 }, [1, 2], { 1: true }]);
    const { extremes } = await peer.call("test/echo", { extremes: [1.5e300, -2.5e-300] });
    assert.deepEqual(extremes.map((it: number) => Number(it.toPrecision(12))), [1.5e300, -2.5e-300]);
    assert.match((await peer.callError("test/crash")).message, /on_crash had a script error/);
  },
});
