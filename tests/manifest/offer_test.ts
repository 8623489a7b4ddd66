import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { startHost } from "../support/host_process.ts";
import { assertError, BAD_ARGUMENTS, FAILED, NO_RESOURCE, OUTSIDE } from "../actions/errors.ts";

Deno.test("a tool's parameters", async (t) => {
  const manifest = `
    [tools."world/spawn_tree"]
    params.kind = { enum = ["oak", "birch"], description = "What to plant" }
    params.count = { type = "integer", minimum = 1, default = 3 }
    params.note = { type = "string", optional = true }
    params.owner = "string"
    shell = 'echo run >> runs; echo "$GABP_ARG_KIND $GABP_ARG_COUNT $GABP_ARG_OWNER"'

    [tools."world/move"]
    title = "Go"
    input_schema = { type = "object", required = ["to"], properties.to = { properties = { x.type = "number", y.default = 0 } } }
    shell = ["echo", "{{to.x}},{{to.y}}"]
  `;
  await using host = await startHost({ manifest });
  const peer = await host.connect();

  await t.step("are listed as one schema, with a title made from the name", async () => {
    const { tools } = await peer.result("tools/list");
    const { title, inputSchema } = tools.find((it: { name: string }) => it.name === "world/spawn_tree");
    assert.equal(title, "World spawn tree");
    assert.deepEqual(inputSchema, {
      type: "object",
      properties: {
        kind: { enum: ["oak", "birch"], description: "What to plant" },
        count: { type: "integer", minimum: 1, default: 3 },
        note: { type: "string" },
        owner: { type: "string" },
      },
      required: ["kind", "owner"],
      additionalProperties: false,
    });
  });

  await t.step("are checked before the action runs, and each fault names its argument", async () => {
    const refused = (args: unknown, cause: RegExp) =>
      assertError(peer.callError("world/spawn_tree", args), BAD_ARGUMENTS, cause);
    const good = { kind: "oak", owner: "ann" };
    await refused(
      { ...good, count: "ten" },
      /^Cannot call "world\/spawn_tree": argument "count" must be an integer, got "ten"$/,
    );
    await refused({ ...good, cuont: 1 }, /unknown argument "cuont": did you mean "count"\?/);
    await refused({ kind: "oka" }, /"owner" is missing: give a string; argument "kind" must be "oak" or "birch"/);
    await refused(undefined, /"kind" is missing/);
    assert.equal(host.folder.read("runs"), undefined);
  });

  await t.step("get their defaults", async () => {
    assert.deepEqual(await peer.call("world/spawn_tree", { kind: "oak", owner: "ann" }), { text: "oak 3 ann" });
  });

  await t.step("may be a whole input_schema, whose nested values placeholders reach", async () => {
    assert.deepEqual(await peer.call("world/move", { to: { x: 1.5 }, other: true }), { text: "1.5,0" });
    await assertError(peer.callError("world/move", { to: { x: "far" } }), BAD_ARGUMENTS, /"to.x" must be a number/);
  });
});

Deno.test("__proto__ and constructor are ordinary names", async (t) => {
  const manifest = `
    [tools."a/named"]
    params.__proto__ = { type = "string", default = "usual" }
    params.constructor = { type = "string", optional = true }
    params.toString = "integer"
    shell = ["echo", "{{__proto__}}", "{{constructor}}", "{{toString}}"]

    [tools."a/open"]
    input_schema = { type = "object" }
    shell = ["echo", "<", "{{constructor}}", "{{x.__proto__}}", ">"]

    [tools."a/captured"]
    shell = ["echo", "a", "b"]
    match = '(?<__proto__>a) (?<constructor>b)'

    [tools."a/none"]
    shell = ["true"]

    [state.__proto__]
    get = { file = "value", output = "json" }
    set = { shell = ["tee", "value"], stdin = "{{value}}" }

    [state.constructor]
    get = { shell = ["echo", "built"] }

    [resources."gabp://game/echo/{constructor}"]
    shell = ["echo", "{{constructor}}"]
  `;
  await using host = await startHost({ manifest });
  const peer = await host.connect();

  await t.step("of parameters", async () => {
    const given = JSON.parse('{"__proto__": "a", "constructor": "b", "toString": 1}');
    assert.deepEqual(await peer.call("a/named", given), { text: "a b 1" });
    assert.deepEqual(await peer.call("a/named", { toString: 1 }), { text: "usual 1" });
    await assertError(peer.callError("a/named", {}), BAD_ARGUMENTS, /"toString" is missing/);
    await assertError(
      peer.callError("a/named", { ...given, ["__proto__"]: {} }),
      BAD_ARGUMENTS,
      /"__proto__" must be a string/,
    );
  });

  await t.step("of arguments that nobody declared or gave", async () => {
    for (const name of ["__proto__", "constructor"]) {
      await assertError(peer.callError("a/none", { [name]: {} }), BAD_ARGUMENTS, RegExp(`unknown argument "${name}"`));
    }
    assert.deepEqual(await peer.call("a/open", { x: {} }), { text: "< >" });
  });

  await t.step("of captured groups and of a URI's variables", async () => {
    assert.deepEqual(Object.entries(await peer.call("a/captured")), [["__proto__", "a"], ["constructor", "b"]]);
    assert.equal((await peer.result("resources/read", { uri: "gabp://game/echo/x" })).content, "x\n");
  });

  await t.step("of state", async () => {
    const updates = JSON.parse('{"__proto__": {"__proto__": {"admin": true}}}');
    assert.deepEqual(await peer.result("state/set", { updates }), { applied: updates });
    const state = await peer.result("state/get", {});
    assert.ok(
      JSON.stringify(state).includes('"__proto__":{"__proto__":{"admin":true}},"constructor":{"text":"built"}'),
    );
  });
});

Deno.test("a resource", async (t) => {
  const manifest = String.raw`
    resources."gabp://game/config" = { file = "game.cfg", name = "Settings", description = "As saved." }
    resources."gabp://game/speed" = { file = "game.cfg", match = 'speed = (?<speed>\d+)' }
    resources."gabp://game/start" = { file = "game.cfg", max_output = 5, mime_type = "text/x-ini" }
    resources."gabp://game/saves/{name}" = { file = "saves/{{name}}" }
    resources."gabp://game/tree/{+path}" = { file = "saves/{{path}}" }
    resources."gabp://game/broken" = { shell = "echo no map >&2; exit 1" }

    [resources."gabp://game/tiles/{x}{?layer}"]
    params.x = { type = "integer", minimum = 0 }
    shell = ["echo", "{{x}}", "layer={{layer}}"]
  `;
  const binary = Buffer.from("00ff10", "hex");
  const files = {
    "game.cfg": "speed = 3\n",
    "saves/Grüße 1.json": "{}",
    "saves/old/map.bin": binary,
    "saves/big": "x".repeat(200_000),
  };
  await using host = await startHost({ manifest, files });
  const peer = await host.connect();
  const read = (uri: string) => peer.result("resources/read", { uri: `gabp://game/${uri}` });
  const unread = (uri: string) => peer.error("resources/read", { uri: `gabp://game/${uri}` });

  await t.step("is listed, and read as it is", async () => {
    const { resources } = await peer.result("resources/list", {});
    assert.deepEqual(resources[0], { uri: "gabp://game/config", name: "Settings", description: "As saved." });
    assert.deepEqual(await read("config"), { content: "speed = 3\n", mimeType: "text/plain", encoding: "utf-8" });
    assert.equal((await read("saves/big")).content.length, 200_000);
  });

  await t.step("is shaped by a pattern, and cut only at its own max_output", async () => {
    assert.deepEqual((await read("speed")).content, { speed: "3" });
    assert.deepEqual(await read("start"), { content: "speed\n[truncated]", mimeType: "text/x-ini", encoding: "utf-8" });
  });

  await t.step("gets the decoded variables of its URI template", async () => {
    const save = await read("saves/Gr%C3%BC%C3%9Fe%201.json");
    assert.deepEqual([save.content, save.mimeType], ["{}", "application/json"]);
    assert.equal((await read("tiles/4?layer=roads")).content, "4 layer=roads\n");
    assert.equal((await read("tiles/4")).content, "4\n");
    await assertError(unread("tiles/four"), BAD_ARGUMENTS, /"x" must be an integer, got "four"/);
  });

  await t.step("that is not text comes as base64", async () => {
    const expected = { content: binary.toString("base64"), mimeType: "application/octet-stream", encoding: "base64" };
    assert.deepEqual(await read("tree/old/map.bin"), expected);
  });

  await t.step("that is missing, outside its folder or failing has its own error", async () => {
    await assertError(unread("saves/none"), NO_RESOURCE, /there is no file "saves\/none"/);
    Deno.symlinkSync("../game.cfg", host.folder.file("saves/leak"));
    for (const uri of ["saves/..%2Fgame.cfg", "tree/../game.cfg", "saves/leak"]) {
      await assertError(unread(uri), OUTSIDE, /leads outside/);
    }
    await assertError(unread("broken"), FAILED, /"no map"/);
  });
});

Deno.test("a state component", async (t) => {
  const manifest = String.raw`
    [state.speed]
    schema = { type = "integer", maximum = 10 }
    get = { file = "speed", match = '(?<level>\d+)', output_schema.properties.level.type = "integer" }
    set = { shell = 'echo "$GABP_ARG_VALUE" > speed' }

    [state.greeting]
    get = { shell = ["echo", "hello", "{{playerId}}"] }

    [state.door]
    set = { shell = "echo stuck >&2; exit 1" }
  `;
  await using host = await startHost({ manifest, files: { speed: "1" } });
  const peer = await host.connect();

  await t.step("is set and read through its actions", async () => {
    assert.deepEqual(await peer.result("state/set", { updates: { speed: 7 } }), { applied: { speed: 7 } });
    const { state } = await peer.result("state/get", {});
    assert.deepEqual(state, { speed: { level: 7 }, greeting: { text: "hello" } });
  });

  await t.step("gets the player that was asked about", async () => {
    const { state } = await peer.result("state/get", { components: ["greeting"], playerId: "ann" });
    assert.deepEqual(state, { greeting: { text: "hello ann" } });
  });

  await t.step("that refuses a value, has no set or fails is reported on its own", async () => {
    const { applied, errors } = await peer.result("state/set", { updates: { speed: 11, greeting: "x", door: "open" } });
    assert.deepEqual(applied, {});
    assert.deepEqual(errors.map((it: { field: string }) => it.field), ["speed", "greeting", "door"]);
    assert.match(JSON.stringify(errors), /must be at most 10, got 11.*read-only.*stuck/);
    assert.equal(host.folder.read("speed"), "7\n");
  });
});
