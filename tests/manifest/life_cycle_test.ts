import assert from "node:assert/strict";
import { checkManifest } from "../../src/manifest/check.ts";

const tools = {
  "a/ping": { shell: ["true"], tags: ["read-only"] },
  "a/save": { shell: ["touch", "{{slot}}"], params: { slot: "string" } },
};
const faults = (game: object) =>
  checkManifest({ game: { command: ["x"], ...game }, tools }).map(({ path, message }) =>
    `${path.join(".")}: ${message}`
  );

Deno.test("every way to start and stop is accepted", () => {
  const steps = ["quit", "", { signal: "SIGINT" }, { call: "a/save", args: { slot: "a" } }, { shell: ["x"] }];
  for (const stop of [...steps, steps]) assert.deepEqual(faults({ stop, forks: true }), []);
  for (const ready of ["^up", { port: 8303 }, { port: "{{env.PORT}}" }, { call: "a/ping" }]) {
    assert.deepEqual(faults({ ready }), []);
  }
  assert.deepEqual(faults({ adapter: true, stop: { call: "world/quit" }, ready: { call: "world/date" } }), []);
});

Deno.test("a wrong way to start or stop gets one error, at its place and with its fix", () => {
  const cases: [object, RegExp][] = [
    [{ stop: 3 }, /^game.stop: .*must be a line, an action/],
    [{ stop: [] }, /^game.stop: /],
    [{ stop: ["a", "b\nc"] }, /^game.stop.1: /],
    [{ stop: ["a", "{{slot}}"] }, /^game.stop.1: .*has no arguments/],
    [{ stop: { signal: "INT" } }, /^game.stop.signal: .*"SIGINT"/],
    [{ stop: { singal: "SIGINT" } }, /^game.stop.singal: .*did you mean "signal"/],
    [{ stop: { signal: "SIGINT", shell: ["x"] } }, /^game.stop.shell: .*a list of steps/],
    [{ stop: ["a", { rcon: "quit" }] }, /^game.stop.1.rcon: .*needs an \[rcon\] table/],
    [{ stop: { game: true } }, /^game.stop.game: .*call = /],
    [{ stop: { shell: ["x"], args: {} } }, /^game.stop.args: .*only to a call/],
    [{ stop: { call: "a/safe" } }, /^game.stop.call: .*did you mean "a\/save"/],
    [{ stop: { call: "a/save", args: { slot: 1 } } }, /^game.stop.args: .*"slot" must be a string/],
    [{ stop: { call: "host/game" } }, /^game.stop.call: .*wait for itself/],
    [{ ready: true }, /^game.ready: .*must be a pattern/],
    [{ ready: "(" }, /^game.ready: /],
    [{ ready: {} }, /^game.ready: .*add port or call/],
    [{ ready: { port: 0 } }, /^game.ready.port: .*a port number/],
    [{ ready: { port: 1, call: "a/ping" } }, /^game.ready/],
    [{ ready: { call: "a/save", args: { slot: "a" } } }, /^game.ready.call: .*tags = \["read-only"\]/],
    [{ forks: "yes" }, /^game.forks: /],
  ];
  for (const [game, wanted] of cases) {
    const found = faults(game);
    assert.equal(found.length, 1, `${JSON.stringify(game)}: ${found.join("; ")}`);
    assert.match(found[0], wanted);
  }
});
