import assert from "node:assert/strict";
import { EventBus } from "../../src/host/event_bus.ts";
import { loadManifest } from "../../src/manifest/load.ts";
import { createChecker } from "../../src/schema/checker.ts";
import { describeViolations } from "../../src/schema/violations.ts";
import { DEFAULT_LIMITS } from "../../src/service/limits.ts";
import { assertError, FAILED } from "../actions/errors.ts";
import { startAdapterHost } from "../support/adapter_host.ts";
import { Folder } from "../support/folder.ts";

Deno.test("a busy channel pushes no quiet one out, by number or by size", () => {
  for (const size of [1, 100_000, 10_000_000]) {
    const events = new EventBus(DEFAULT_LIMITS);
    events.emit("a/quiet", "rare", 100);
    for (let n = 0; n < 3000; n++) events.emit("a/busy", n, size);
    const [quiet, busy] = ["a/quiet", "a/busy"].map((channel) => events.since(channel, 0));
    assert.deepEqual([quiet.events.map((it) => it.payload), quiet.missed], [["rare"], false]);
    assert.deepEqual([busy.events.at(-1)!.payload, busy.missed], [2999, true]);
  }
});

Deno.test("the events of all channels together stay within limits.log_size", () => {
  const events = new EventBus({ ...DEFAULT_LIMITS, log_size: 10_000 });
  const channels = Array.from({ length: 50 }, (_, at) => `a/c${at}`);
  for (const channel of channels) for (let n = 0; n < 200; n++) events.emit(channel, n, 100);
  const kept = channels.map((channel) => events.since(channel, 0).events.length);
  assert.ok(kept.every((it) => it > 0) && kept.reduce((a, b) => a + b) <= 100, String(kept));
});

Deno.test("published state past limits.state_size is refused by name, and the rest stays", async () => {
  await using host = await startAdapterHost({ limits: { state_size: "1KiB" } });
  const peer = await host.connect();
  const publish = (state: object) => peer.call("test/send", { messages: [{ type: "state", state }] });
  await publish({ map: "small" });
  await publish({ map: "x".repeat(2000) });
  await host.said(/refused the state "map".*limits\.state_size/);
  await assertError(peer.error("state/get", { components: ["map"] }), FAILED, /limits\.state_size/);
  await publish({ map: "small again" });
  assert.deepEqual((await peer.result("state/get")).state, { world: { time: 1 }, map: "small again" });
});

Deno.test("a manifest that is too large or too deep is refused with its limit", async () => {
  const deep = 20_000;
  using folder = new Folder({
    "lists.toml": `a = ${"[".repeat(deep)}${"]".repeat(deep)}`,
    "keys.toml": `${"a.".repeat(deep)}a = 1`,
    "lists.json": `// "\n{"a": ${"[".repeat(deep)}`,
    "large.toml": "",
  });
  Deno.truncateSync(folder.file("large.toml"), 600e6);
  for (const name of ["lists.toml", "keys.toml", "lists.json"]) {
    await assert.rejects(loadManifest(folder.file(name)), /nests deeper than 200 levels/);
  }
  await assert.rejects(loadManifest(folder.file("large.toml")), /larger than 32 MiB/);
});

Deno.test("many names against a schema of as many are answered with the first few faults", () => {
  const names = (start: string) => Array.from({ length: 20_000 }, (_, at) => `${start}_${at}`);
  const table = (keys: string[], value: unknown) => Object.fromEntries(keys.map((key) => [key, value]));
  const keys = createChecker({ type: "object", properties: table(names("item"), {}), additionalProperties: false });
  assert.match(describeViolations(keys(table(names("itme"), 1)), "key"), /did you mean "item_0".*and 19995 more/);
  const choices = createChecker({ type: "array", items: { enum: names("item") } });
  assert.deepEqual(choices(names("item")), []);
  assert.deepEqual(choices(names("itme")).map(({ path }) => path), [[0]]);
  const unique = createChecker({ type: "array", uniqueItems: true });
  assert.deepEqual(unique(names("item")), []);
  assert.match(unique([...names("item"), "item_7"])[0].complaint, /more than 5000 items/);
  assert.match(unique([{ a: 1, b: 2 }, { b: 2, a: 1 }])[0].complaint, /without repeats/);
});
