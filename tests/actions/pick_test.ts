import assert from "node:assert/strict";
import { startAdapterHost } from "../support/adapter_host.ts";
import { assertError, FAILED } from "./errors.ts";

const files = { "players.json": '{"players": [{"name": "Ada", "id": 76561197960287930, "clan": null}]}' };
const file = "players.json";

Deno.test("pick keeps one part of the result of any action, in a tool, a resource or state", async () => {
  await using host = await startAdapterHost({
    tools: {
      "a/file": { file, pick: "players.0.name" },
      "a/null": { shell: ["cat", file], output: "json", pick: "players.0.clan" },
      "a/text": { shell: ["echo", "plain"], pick: "text" },
      "a/line": { shell: ["printf", "one\\ntwo"], output: "lines", pick: "lines.1" },
      "a/group": {
        shell: ["echo", "gold 12"],
        match: "(?<gold>\\d+)",
        pick: "gold",
        output_schema: { type: "integer" },
      },
      "test/echo": { game: true, pick: "position.x" },
      "a/slip": { file, pick: "players.0.nmae" },
      "a/past": { file, pick: "players.1.name" },
    },
    resources: {
      "gabp://game/first": { file, pick: "players.0.name" },
      "gabp://game/players/{name}": { game: true, pick: "uri" },
    },
    state: { first: { get: { file, pick: "players.0.name" } } },
  }, { files });
  const peer = await host.connect();
  const results = await Promise.all(["a/file", "a/null", "a/text", "a/line", "a/group"].map((name) => peer.call(name)));
  assert.deepEqual(results, ["Ada", null, "plain", "two", 12]);
  assert.equal(await peer.call("test/echo", { position: { x: 3 } }), 3);
  assert.equal((await peer.result("resources/read", { uri: "gabp://game/first" })).content, "Ada");
  assert.equal(
    (await peer.result("resources/read", { uri: "gabp://game/players/x" })).content,
    "gabp://game/players/x",
  );
  assert.deepEqual((await peer.result("state/get", { components: ["first"] })).state, { first: "Ada" });
  await assertError(
    peer.callError("a/slip"),
    FAILED,
    /no "players\.0\.nmae" \(did you mean "name"\?\).*76561197960287930/,
  );
  await assertError(peer.callError("a/past"), FAILED, /no "players\.1" to pick/);
});
