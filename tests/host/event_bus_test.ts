import assert from "node:assert/strict";
import { EventBus } from "../../src/host/event_bus.ts";
import { DEFAULT_LIMITS } from "../../src/service/limits.ts";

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
