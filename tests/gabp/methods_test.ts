import assert from "node:assert/strict";
import { startAdapterHost } from "../support/adapter_host.ts";

const names = (items: { name: string }[]) => items.map(({ name }) => name);

Deno.test("the methods", async (t) => {
  await using host = await startAdapterHost({
    tools: {
      "world/get_date": { description: "Read the date.", tags: ["read-only", "world"], shell: ["echo", "1950"] },
      "world/set_date": { tags: ["world"], params: { year: "integer" }, shell: ["touch", "{{year}}"] },
    },
    resources: { "gabp://mod/manifest": { file: "gabp.json" } },
    state: { calendar: { get: { shell: ["echo", "1950"] } } },
  });
  const peer = await host.connect();

  await t.step("tools/list has the manifest's and the game's tools, and filters by tags and name", async () => {
    const list = async (filter: unknown) => names((await peer.result("tools/list", { filter })).tools);
    assert.deepEqual(await list({ tags: ["world"] }), ["world/get_date", "world/set_date"]);
    assert.deepEqual(await list({ tags: ["world", "read-only"] }), ["world/get_date"]);
    assert.deepEqual(await list({ namePattern: "*/{set_*,add}" }), ["world/set_date", "test/add"]);
  });

  await t.step("tools/get describes one tool, with a title made from its name", async () => {
    const { tool } = await peer.result("tools/get", { name: "world/get_date" });
    assert.deepEqual([tool.title, tool.description, tool.inputSchema.additionalProperties], [
      "World get date",
      "Read the date.",
      false,
    ]);
  });

  await t.step("an unknown tool gets the nearest names, and a guess is never run", async () => {
    for (const name of ["world/set_dat", "world.set_date", "World_Set_Date"]) {
      const { code, message } = await peer.callError(name, { year: 1 });
      assert.equal(code, -32400);
      assert.match(message, /did you mean "world\/set_date"/);
    }
    assert.equal(host.folder.read("1"), undefined);
  });

  await t.step("the game's own schema is enforced and its defaults are filled in", async () => {
    assert.deepEqual(await peer.callError("test/add", { a: "ten" }), {
      code: -32602,
      message: 'Cannot call "test/add": argument "a" must be an integer, got "ten"',
    });
    assert.match((await peer.callError("test/add", { a: 1e300 })).message, /"a" is past 2\^53/);
    assert.deepEqual(await peer.call("test/add", { a: 1 }), { sum: 11 });
  });

  await t.step("seq counts from 0 per channel and is shared, and unsubscribing ends the events", async () => {
    const late = await host.connect();
    assert.deepEqual(await peer.result("events/subscribe", { channels: ["test/tick", "no/such", "test/tick"] }), {
      subscribed: ["test/tick"],
    });
    await peer.subscribe("test/tick");
    await peer.call("test/burst", { count: 2 });
    await late.subscribe("test/tick");
    await late.call("test/burst", { count: 1 });
    assert.deepEqual(await peer.result("events/unsubscribe", { channels: ["test/tick", "system/log"] }), {
      unsubscribed: ["test/tick"],
    });
    await late.call("test/burst", { count: 1 });
    await peer.result("session/ping");
    assert.deepEqual(peer.events("test/tick").map(({ seq }) => seq), [0, 1, 2]);
    assert.deepEqual(late.events("test/tick").map(({ seq }) => seq), [2, 3]);
    assert.ok(names((await peer.result("events/list")).channels).includes("test/tick"));
  });

  await t.step("resources are listed by pattern and namespace, and read also through a template", async () => {
    const list = async (params: unknown) =>
      (await peer.result("resources/list", params)).resources.map((it: { uri: string }) => it.uri);
    assert.deepEqual(await list({}), ["gabp://mod/manifest", "gabp://game/motd"]);
    assert.deepEqual(await list({ namespace: "game" }), ["gabp://game/motd"]);
    for (const pattern of ["gabp://mod/*", "mod/*", "mani*"]) {
      assert.deepEqual(await list({ pattern }), ["gabp://mod/manifest"]);
    }
    assert.equal((await peer.result("resources/templates")).templates[0].uri, "gabp://game/players/{name}");

    const read = (uri: string) => peer.result("resources/read", { uri });
    assert.deepEqual(await read("gabp://game/motd"), { content: "Welcome", mimeType: "text/plain", encoding: "utf-8" });
    assert.deepEqual((await read("gabp://game/players/a%20b")).content, { uri: "gabp://game/players/a%20b" });
    const { code, message } = await peer.error("resources/read", { uri: "gabp://game/mtod" });
    assert.deepEqual([code, /did you mean "gabp:\/\/game\/motd"/.test(message)], [-32300, true]);
  });

  await t.step("state comes from the manifest and the game, and a set reports each component", async () => {
    const all = await peer.result("state/get");
    assert.deepEqual(all.state, { calendar: { text: "1950" }, world: { time: 1 } });
    assert.ok(Math.abs(all.timestamp - Date.now() / 1000) < 600);
    const { applied, errors } = await peer.result("state/set", { updates: { world: { time: 2 }, calendar: 1 } });
    assert.deepEqual([applied, errors.map((it: { field: string }) => it.field)], [{ world: { time: 2 } }, [
      "calendar",
    ]]);
    assert.deepEqual((await peer.result("state/get", { components: ["world"] })).state, { world: { time: 2 } });
    assert.match((await peer.error("state/get", { components: ["wrld"] })).message, /did you mean "world"/);
  });

  await t.step("__proto__ and constructor are ordinary keys in arguments, state and names", async () => {
    const odd = JSON.parse('{"__proto__":{"polluted":true},"constructor":1}');
    assert.deepEqual(await peer.call("test/echo", odd), odd);
    assert.match((await peer.callError("test/add", { a: 1, ...odd })).message, /unknown argument "__proto__"/);
    assert.equal((await peer.error("state/get", { components: ["constructor"] })).code, -32602);
    assert.deepEqual((await peer.result("state/set", { updates: odd })).applied, odd);
    assert.deepEqual((await peer.result("state/get", { components: Object.keys(odd) })).state, odd);
    for (const name of Object.keys(odd)) {
      assert.equal((await peer.callError(name)).code, -32400);
      assert.equal((await peer.error("resources/read", { uri: name })).code, -32300);
      assert.equal((await peer.error(name)).code, -32600);
      assert.deepEqual(await peer.result("events/subscribe", { channels: [name] }), { subscribed: [] });
    }
  });

  await t.step("attention opens once, folds what follows, refuses no call, and clears on its id alone", async () => {
    await peer.subscribe("attention/opened", "attention/updated", "attention/cleared");
    const low = { type: "attention", severity: "warning", summary: "Low on fuel" };
    await peer.call("test/send", {
      messages: [low, { type: "attention", severity: "error", summary: "Crashed" }, low],
    });
    assert.equal((await peer.nextEvent("attention/opened")).blocking, false);
    const { attention } = await peer.result("attention/current");
    assert.deepEqual([attention.severity, attention.summary, attention.blocking, attention.totalUrgentEntries], [
      "error",
      "Crashed",
      true,
      3,
    ]);
    assert.deepEqual(attention.sample.map((it: { repeatCount: number }) => it.repeatCount), [2, 1]);
    assert.equal(peer.events("attention/updated").length, 2);

    assert.deepEqual(await peer.result("attention/ack", { attentionId: "x" }), {
      acknowledged: false,
      attentionId: "x",
      currentAttention: attention,
    });
    assert.equal((await peer.result("attention/ack", { attentionId: attention.attentionId })).acknowledged, true);
    assert.equal((await peer.nextEvent("attention/cleared")).state, "cleared");
    assert.deepEqual(await peer.result("attention/current"), { attention: null });
  });
});
