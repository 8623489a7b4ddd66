import assert from "node:assert/strict";
import { createHmac } from "node:crypto";
import { Folder } from "../support/folder.ts";
import { runHost, startHost } from "../support/host_process.ts";
import { waitFor } from "../support/wait.ts";
import { assertKeeps, assertOffers, fixture, fixtureText } from "./released.ts";

const SECRET = "a secret";
const VIEWER_TOKEN = "fedcba9876543210".repeat(2);

Deno.test("a manifest with every released key means what it did", async (t) => {
  const requests: { path: string; method: string; body: string; key: unknown; signature: unknown }[] = [];
  await using standIn = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, async (request) => {
    const { method, headers, url } = request;
    const path = url.replace(new URL(url).origin, "");
    const body = await request.text();
    const seen = { path, method, body, key: headers.get("x-key"), signature: headers.get("x-gabp-signature") };
    requests.push(seen);
    return Response.json(seen);
  });
  using folder = Folder.copyOf(fixture("every_key"));
  const earlierRecords = fixtureText("audit.jsonl");
  folder.write("audit.jsonl", earlierRecords);
  await using host = await startHost({ folder, env: { SECRET, VIEWER_TOKEN, STAND_IN_PORT: `${standIn.addr.port}` } });
  const peer = await host.connect();

  await t.step("it offers the same, and the same built-in tools", async () => {
    assertKeeps(peer.welcome.app, { name: "Every key", version: "1.0" });
    await assertOffers(peer, "every_key");
  });

  await t.step("a role is held to what it may use", async () => {
    const viewer = await host.connect(VIEWER_TOKEN);
    assertKeeps(await viewer.call("shell/words", { word: "a b" }), { lines: ["a b", "2"] });
    assert.equal((await viewer.callError("shell/all")).code, -32103);
  });

  await t.step("its actions give the same results and error codes", async () => {
    assertKeeps(await peer.call("shell/script", { n: 7 }), { level: 7 });
    assertKeeps(await peer.call("shell/all"), { matches: [{ key: "a", value: "1" }, { key: "b", value: "2" }] });
    assert.equal(typeof (await peer.call("shell/later")).taskId, "string");
    const posted = { method: "POST", path: "/players/a%20b?page=1&who=a%20b", body: '{"name":"a b"}', key: SECRET };
    assertKeeps(await peer.call("http/json", { name: "a b" }), posted);
    assertKeeps(await peer.call("http/body"), { method: "PUT", body: "hello" });
    assert.equal((await peer.callError("shell/script", { n: 0 })).code, -32402);
    assert.equal((await peer.callError("shell/script")).code, -32602);
    assert.equal((await peer.callError("no/such")).code, -32400);
  });

  await t.step("its resources, state and events work", async () => {
    const read = (uri: string) => peer.result("resources/read", { uri });
    assertKeeps(await read("gabp://game/motd"), { content: "Welcome", mimeType: "text/markdown" });
    assertKeeps(await read("gabp://game/saves/3"), { content: "slot 3" });
    assertKeeps(await peer.result("state/set", { updates: { speed: 4 } }), { applied: { speed: 4 } });
    assertKeeps(await peer.result("state/get", { components: ["speed"] }), { state: { speed: 4 } });
    await peer.subscribe("player/scored");
    folder.write("game.log", "ann scored 3\n");
    assertKeeps(await peer.nextEvent("player/scored"), { name: "ann", points: 3 });
  });

  await t.step("an audit file of the release is continued, with records of the same form", async () => {
    const parse = (text: string) => text.split("\n").slice(0, -1).map((line) => JSON.parse(line));
    const kind = ({ who, what, name, outcome }: Record<string, string>) => [who, what, name, outcome].join();
    assert.ok(folder.read("audit.jsonl")!.startsWith(earlierRecords));
    for (const released of parse(earlierRecords)) {
      const record = await waitFor(
        `a record like ${JSON.stringify(released)}`,
        () => parse(folder.read("audit.jsonl")!.slice(earlierRecords.length)).find((it) => kind(it) === kind(released)),
      );
      assertKeeps(record, { roles: released.roles, via: released.via });
      for (const key of Object.keys(released)) assert.equal(typeof record[key], typeof released[key], key);
    }
  });

  await t.step("both webhooks are signed", async () => {
    for (const path of ["/audit", "/authorize"]) {
      const { body, signature } = await waitFor(path, () => requests.find((request) => request.path === path));
      assert.equal(signature, `sha256=${createHmac("sha256", SECRET).update(body).digest("hex")}`);
      assertKeeps(JSON.parse(body), { who: "owner", via: "gabp" });
    }
  });
});

Deno.test("the released choices that exclude those of that manifest still pass the check, in JSON", async () => {
  const manifest = JSON.parse(fixtureText("other_choices.json"));
  for (const console of [{ prompt: "> " }, { until: "^done" }, { quiet: "1s" }]) {
    const { code, stderr } = await runHost({
      manifest: { ...manifest, game: { ...manifest.game, console } },
      args: ["check"],
    });
    assert.equal(code, 0, stderr);
  }
});
