import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { startHost } from "../support/host_process.ts";
import { assertError, FAILED } from "./errors.ts";

const PNG = Buffer.from("89504e470d0a1a0a0000000d49484452", "hex");

Deno.test("the output of an action", async (t) => {
  const shapes = {
    text: {},
    short: { max_output: 4 },
    lines: { output: "lines", max_output: 8 },
    json: { output: "json", max_output: 4 },
    image: { output: "image", max_output: 4 },
    match: { match: String.raw`^(?<name>\w+): (?<score>\d+)(?<star>\*)?$`, max_output: 8 },
    all: { match_all: String.raw`^(?<name>\w+): (?<score>\d+)$`, max_output: 16 },
    fail: { fail: "^ERROR", max_output: 4 },
    typed: {
      match_all: String.raw`(?<id>\S+) (?<speed>\S+) (?<online>\S+) (?<code>\S+)`,
      output_schema: {
        properties: {
          matches: {
            items: { properties: { id: { type: "integer" }, speed: { type: "number" }, online: { type: "boolean" } } },
          },
        },
      },
    },
  };
  const tools = Object.fromEntries(Object.entries(shapes).map(([name, it]) => [`a/${name}`, { file: "out", ...it }]));
  await using host = await startHost({ manifest: { tools, limits: { message_size: "256KiB" } } });
  const peer = await host.connect();
  const shaped = (
    name: string,
    output: string | Uint8Array,
  ) => (host.folder.write("out", output), peer.call(`a/${name}`));
  const assertFails = (name: string, output: string | Uint8Array, cause: RegExp) => {
    host.folder.write("out", output);
    return assertError(peer.callError(`a/${name}`), FAILED, cause);
  };

  await t.step("is text without its last line break", async () => {
    assert.deepEqual(await shaped("text", " a\n\nb\n\n"), { text: " a\n\nb\n" });
    assert.deepEqual(await shaped("text", "a\r\n"), { text: "a" });
    const { hint, ...result } = await shaped("text", Uint8Array.of(0x61, 0xff));
    assert.deepEqual([result, /encoding/.test(hint)], [{ text: "a\ufffd", replaced: true }, true]);
  });

  await t.step("is cut past max_output, between characters, and flagged", async () => {
    assert.deepEqual(await shaped("text", `${"x".repeat(65_536)}\n`), { text: "x".repeat(65_536) });
    assert.deepEqual(await shaped("text", "x".repeat(1_000_000)), { text: "x".repeat(65_536), truncated: true });
    assert.deepEqual(await shaped("short", "ab测试"), { text: "ab", truncated: true });
    assert.deepEqual(await shaped("short", "a😀"), { text: "a", truncated: true });
  });

  await t.step("becomes lines", async () => {
    assert.deepEqual(await shaped("lines", "a\r\n\nb\n"), { lines: ["a", "", "b"] });
    assert.deepEqual(await shaped("lines", ""), { lines: [] });
    assert.deepEqual(await shaped("lines", "one\ntwo\nthree\n"), { lines: ["one", "two"], truncated: true });
    assert.deepEqual(await shaped("lines", "one\nseventeen\n"), { lines: ["one", "seve"], truncated: true });
  });

  await t.step("becomes JSON, which is never cut and keeps every digit of an id", async () => {
    assert.deepEqual(await shaped("json", '\ufeff{"names": ["ann", null]}\n'), { names: ["ann", null] });
    assert.equal(await shaped("json", "null"), null);
    await shaped("json", '{"id": 76561198000000001}');
    assert.match(peer.lastBody, /"id":76561198000000001/);
    await assertFails("json", "{oops", /the output is not JSON.*"\{oops"/);
    await assertFails("json", "[".repeat(200) + "]".repeat(200), /limits.json_depth/);
  });

  await t.step("becomes an image, typed by its first bytes", async () => {
    assert.deepEqual(await shaped("image", PNG), { mimeType: "image/png", data: PNG.toString("base64") });
    assert.equal((await shaped("image", Buffer.from("ffd8ffe0", "hex"))).mimeType, "image/jpeg");
    await assertFails("image", "cannot open display", /not a PNG.*"cannot open display"/);
  });

  await t.step("fails as JSON or as an image past the message limit", async () => {
    await assertFails("json", JSON.stringify("x".repeat(300_000)), /limits.message_size/);
    await assertFails("image", Buffer.concat([PNG, Buffer.alloc(300_000)]), /limits.message_size/);
    // This one passes the limit only as base64.
    await assertFails("image", Buffer.concat([PNG, Buffer.alloc(230_000)]), /limits.message_size/);
  });

  await t.step("gives the named groups of the first match, with ^ and $ on each line", async () => {
    assert.deepEqual(await shaped("match", "Scores\r\nann: 3\r\nbob: 4*\r\n"), { name: "ann", score: "3" });
    assert.deepEqual(await shaped("match", `${"-\n".repeat(50_000)}bob: 4*`), { name: "bob", score: "4", star: "*" });
    assert.deepEqual(await shaped("match", "annabellina: 3"), { name: "annabell", score: "3", truncated: true });
    await assertFails("match", "No scores yet", /does not match .*: "No scores yet"/);
  });

  await t.step("gives every match, or none", async () => {
    const matches = [{ name: "ann", score: "3" }, { name: "bob", score: "4" }];
    assert.deepEqual(await shaped("all", "ann: 3\n-\nbob: 4\n"), { matches });
    assert.deepEqual(await shaped("all", "ann: 3\nbob: 4\neve: 5\n"), { matches, truncated: true });
    assert.deepEqual(await shaped("all", "No scores yet"), { matches: [] });
  });

  await t.step("is an error that quotes the line where it matches fail, even past max_output", async () => {
    assert.deepEqual(await shaped("fail", "no ERROR"), { text: "no E", truncated: true });
    await assertFails("fail", `${"fine\n".repeat(10_000)}ERROR: no such player\n`, /says "ERROR: no such player"$/);
  });

  await t.step("gets the numbers and booleans that output_schema declares", async () => {
    const matches = [{ id: 7, speed: -1.5, online: true, code: "007" }];
    assert.deepEqual(await shaped("typed", "7 -1.5 yes 007"), { matches });
    await assertFails("typed", "1,000 1 no x", /declares "id" as integer, but the output had "1,000"/);
  });

  await t.step("is described in the tool's listing", async () => {
    const { tools } = await peer.result("tools/list");
    const schema = (name: string) => tools.find((it: { name: string }) => it.name === `a/${name}`).outputSchema;
    assert.deepEqual(Object.keys(schema("text").properties), ["text", "truncated"]);
    assert.deepEqual(Object.keys(schema("match").properties), ["name", "score", "star"]);
    assert.deepEqual(Object.keys(schema("all").properties.matches.items.properties), ["name", "score"]);
    assert.deepEqual(schema("typed"), shapes.typed.output_schema);
  });
});
