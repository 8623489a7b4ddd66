import assert from "node:assert/strict";
import * as fc from "fast-check";
import type { HostProcess } from "../support/host_process.ts";
import { frame, type Peer, request } from "../support/peer.ts";
import { RUNS } from "../support/property.ts";
import { waitFor } from "../support/wait.ts";
import { stepsBeyondTools } from "./beyond_tools.ts";
import { hold, type Runtime, stateOf } from "./runtime.ts";

const TEXT = "Grüße 测试 🎲";

/** What every adapter does on every link. */
export async function stepsOnAnyLink(t: Deno.TestContext, runtime: Runtime, host: HostProcess, peer: Peer) {
  const echo = async (value: unknown) => assert.deepEqual(await peer.call("test/echo", { value }), { value });
  const failure = async (name: string) => {
    const { code, message } = await peer.callError(name);
    assert.equal(code, -32402, message);
    return message;
  };
  await peer.subscribe("test/happened");

  await t.step("its tools, its state and its earlier attention reach the host", async () => {
    const { tools } = await peer.result("tools/list");
    assert.equal(tools.find(({ name }: { name: string }) => name === "test/echo").description, "Für 测试");
    assert.deepEqual((await stateOf(peer)).world, { name: "Grüße" });
    const attention = await waitFor("attention", async () => (await peer.result("attention/current", {})).attention);
    assert.deepEqual([attention.summary, attention.severity], ["raised before any host", "info"]);
  });

  await t.step("non-ASCII text is the same text inside the game, both ways", async () => {
    assert.deepEqual(await peer.call("test/text", { text: TEXT }), { same: true, text: TEXT });
  });

  await t.step("values that JSON writers get wrong come back unchanged", async () => {
    await echo({ list: [], object: {}, nothing: null, holes: [null, [], {}, false, null], "": "", "1": 1 });
    await echo([0, -1, 0.1, -2.5, 1 / 3, 1e-7, 2 ** 31, 2 ** 53 - 1, -(2 ** 53 - 1)]);
    if (runtime.hasExactNumbers !== false) await echo([1.5e300, 2.5e-300, 0.1 + 0.2]);
    await echo(`"\\/\b\f\n\r\t\v\x01\x1a\x1f\x7f\x85\u2028 ] ^ %s \\u0041\n@gabp {"type":"event"}`);
  });

  await t.step("seeded random values come back unchanged", async () => {
    // Godot's strings cannot hold a zero, and its number parser is not exact in the last digit.
    const text = fc.string({ unit: "binary" }).map((it) => it.replace(/[\0\ufeff]/g, ""));
    const { value } = fc.letrec((tie) => ({
      value: fc.oneof(
        { maxDepth: 4 },
        fc.oneof(text, fc.boolean(), fc.constant(null), fc.integer(), fc.integer().map((it) => it / 8)),
        fc.array(tie("value")),
        fc.dictionary(text, tie("value")),
      ),
    }));
    await fc.assert(fc.asyncProperty(fc.array(value), (values) => echo(JSON.parse(JSON.stringify(values)))), {
      ...RUNS,
      numRuns: Math.ceil(RUNS.numRuns / 4),
    });
  });

  if (runtime.hasExactNumbers !== false) {
    await t.step("64-bit integers keep every digit", async () => {
      const ids = "[76561198000000001,-9223372036854775807,18446744073709551615]";
      const message = request("tools/call", { name: "test/echo", arguments: { ids: "IDS" } });
      const response = peer.responseTo(message);
      await peer.write(frame(JSON.stringify(message).replace('"IDS"', ids)));
      await response;
      assert.ok(peer.lastBody.includes(ids), peer.lastBody);
    });
  }

  await t.step("a message of several megabytes goes both ways", async () => {
    const value = `${TEXT}${"x".repeat(100)}"\n`.repeat(50_000);
    assert.ok((await peer.call("test/echo", { value })).value === value);
  });

  await t.step("a handler that fails, or returns what cannot be JSON, gives an error reply", async () => {
    assert.match(await failure("test/throw"), /kein Mana für 测试/);
    assert.match(await failure("test/nan"), /the result cannot be JSON/);
    assert.match(await failure("test/cycle"), /the result cannot be JSON/);
    await host.said(/gabp: dropped one event message/);
    assert.deepEqual(peer.events("test/happened"), []);
    await echo("still alive");
  });

  await t.step("no error or result, however odd or large, and no call left open, holds the game up", async () => {
    await failure("test/odd");
    assert.match(await failure("test/endless"), /the result cannot be JSON: it is too large/);
    assert.match(await failure("test/huge"), /the result cannot be JSON: it is too large/);
    assert.match((await peer.callError("test/never")).message, /tim(ed |e)out/);
    await echo("still alive");
  });

  await t.step("events and state arrive, and a first event announces its channel", async () => {
    await peer.call("test/tell", { channel: "test/happened", value: { text: TEXT } });
    assert.deepEqual(await peer.nextEvent("test/happened"), { text: TEXT });
    assert.deepEqual(await stateOf(peer), { world: { name: "Grüße" }, told: { text: TEXT } });
    await peer.call("test/tell", { channel: "test/fresh", value: 1 });
    await peer.subscribe("test/fresh");
    assert.doesNotMatch(host.stderr, /not one of its channels/);
  });

  await t.step("a change of state that has no setter is refused at once", async () => {
    const response = await peer.send(request("state/set", { updates: { told: 2 } }));
    assert.match(JSON.stringify(response), /fixture cannot set that/);
  });

  await t.step("attention carries its summary, severity and blocking", async () => {
    await peer.call("test/alarm", { summary: TEXT });
    const { attention } = await peer.result("attention/current", {});
    assert.deepEqual([attention.summary, attention.severity, attention.blocking], [TEXT, "warning", true]);
  });

  await t.step("a call reports progress, is answered later, and learns that it was cancelled", async () => {
    const [answered, cancelled] = [await hold(peer), await hold(peer)];
    await peer.call("host/task", { taskId: cancelled, cancel: true });
    assert.equal(await peer.call("test/release", { value: "late" }), false);
    assert.equal((await peer.call("host/task", { taskId: answered, wait: 20 })).result, "late");
    assert.equal(await peer.call("test/release", { value: "unwanted" }), true);
    await echo("after");
    assert.doesNotMatch(host.stderr, /answered request/);
  });

  await t.step("overlapping calls run in order, inside poll", async () => {
    const results = await Promise.all(Array.from({ length: 100 }, () => peer.call("test/count")));
    assert.deepEqual(results, results.map((_, index) => ({ count: index + 1, inPoll: true })));
  });

  await t.step("a tool can be added later, and the game is told of one that is refused", async () => {
    await peer.call("test/grow");
    assert.ok((await peer.toolNames()).includes("test/hasty"));
    await host.said(/gabp: Refused the tool "Bad Name"/);
  });

  await stepsBeyondTools(t, host, peer);
  if (runtime.also) await t.step("the language's own values and faults are handled", () => runtime.also!(peer));
  await t.step("every line was one that the host could use", () => assert.doesNotMatch(host.stderr, /was ignored/));
}
