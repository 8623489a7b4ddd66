import assert from "node:assert/strict";
import { assertError, BAD_ARGUMENTS, NO_RESOURCE, UNAVAILABLE } from "../actions/errors.ts";
import { startAdapterHost } from "../support/adapter_host.ts";
import { HostProcess, startHost } from "../support/host_process.ts";
import { Peer } from "../support/peer.ts";
import { freePort, waitFor } from "../support/wait.ts";

const DENIED = -32103;
const role = (...allow: string[]) => ({ guest: { token: "guest-token", allow } });

Deno.test("a reload that takes a right away refuses the calls that are open with it, and no others", async () => {
  const tools = { "a/slow": { shell: ["sh", "-c", "until [ -e go ]; do sleep 0.05; done; echo done"] } };
  for (const left of [["a/slow", "host/wait"], ["a/slow", "system/log"]]) {
    await using host = await startHost({ manifest: { tools, roles: role("a/slow", "host/wait", "system/log") } });
    const guest = await host.connect("guest-token");
    const [wait, slow] = [guest.callError("host/wait", { pattern: "x", timeout: 3600 }), guest.call("a/slow")];
    await guest.result("session/ping");
    host.writeManifest({ tools, roles: role(...left) });
    await assertError(wait, DENIED, /the role "guest" does not allow it/);
    host.folder.write("go", "");
    assert.deepEqual(await slow, { text: "done" });
  }
});

Deno.test("acknowledging attention needs a pattern of its own, and who lacks it is not held back", async () => {
  const roles = { ...role("attention/opened", "test/*"), warden: { token: "warden-token", allow: ["attention/*"] } };
  await using host = await startAdapterHost({ roles });
  const guest = await host.connect("guest-token");
  await guest.call("test/send", { messages: [{ type: "attention", summary: "Fire" }] });
  const { attentionId } = (await guest.result("attention/current")).attention;
  await assertError(guest.error("attention/ack", { attentionId }), DENIED, /does not allow it/);
  assert.ok(!guest.welcome.capabilities.methods.includes("attention/ack"));
  assert.deepEqual(await guest.result("calls/start", { callId: "1", name: "test/echo", attention: true }), {});
  assert.ok((await (await host.connect("warden-token")).result("attention/ack", { attentionId })).acknowledged);
});

Deno.test("a query is no part of a path's variable, and cannot make a role's pattern match", async () => {
  const resources = {
    "gabp://game/players/{name}": { shell: ["echo", "{{name}}"] },
    "gabp://game/motd": { shell: ["echo", "hi"] },
  };
  await using host = await startHost({ manifest: { resources, roles: role("gabp://game/players/*_public") } });
  const [owner, guest] = [await host.connect(), await host.connect("guest-token")];
  const read = async (uri: string) => (await owner.result("resources/read", { uri })).content;
  assert.equal(await read("gabp://game/players/steve?format=json"), "steve\n");
  assert.equal(await read("gabp://game/players/who%3F#top"), "who?\n");
  assert.equal(await read("gabp://game/motd?format=json"), "hi\n");
  await assertError(owner.error("resources/read", { uri: "gabp://game/players/a/b?x" }), NO_RESOURCE, /no such/);
  await assertError(guest.error("resources/read", { uri: "gabp://game/players/steve?_public" }), DENIED, /role/);
});

Deno.test("published state answers no question about one player", async () => {
  await using host = await startAdapterHost({ state: { gold: { get: { shell: ["echo", "of {{playerId}}"] } } } });
  const peer = await host.connect();
  await assertError(
    peer.error("state/get", { components: ["world"], playerId: "ada" }),
    BAD_ARGUMENTS,
    /not per player/,
  );
  assert.deepEqual((await peer.result("state/get", { playerId: "ada" })).state, { gold: { text: "of ada" } });
});

Deno.test("state that comes just after the hello is waited for, and state that never comes is not published yet", async () => {
  const script = `until [ -e go ]; do sleep 0.05; done; echo '@gabp {"type":"hello"}'; sleep 0.05; ` +
    `echo '@gabp {"type":"state","state":{"late":1}}'; cat >/dev/null`;
  const state = { late: { get: { game: true } }, never: { get: { game: true } } };
  await using host = await startHost({ manifest: { game: { command: ["sh", "-c", script], adapter: true }, state } });
  const peer = await host.connect();
  const late = peer.result("state/get", { components: ["late"] });
  host.folder.write("go", "");
  assert.deepEqual((await late).state, { late: 1 });
  await assertError(peer.error("state/get", { components: ["never"] }), UNAVAILABLE, /not published yet/);
});

Deno.test("an adopted bridge file is read at each hello", async () => {
  const port = freePort();
  const bridge = (token: string) => JSON.stringify({ token, transport: { type: "tcp", address: String(port) } });
  const args = ["--adopt", "--bridge-file", "bridge.json"];
  await using host = new HostProcess({ manifest: { tools: {} }, files: { "bridge.json": bridge("old-token") }, args });
  await host.said(/is listening/);
  const before = host.watch(await Peer.connect(port, "old-token"));
  host.folder.write("bridge.json", bridge("new-token"));
  host.watch(await Peer.connect(port, "new-token"));
  await assert.rejects(host.watch(await Peer.connect(port)).hello("old-token"), /token is wrong/);
  assert.deepEqual(await before.result("session/ping"), {});
});

Deno.test("what is turned away before it reaches the host is audited, at a bounded rate", async () => {
  await using host = await startHost({ manifest: { audit: { file: "audit.jsonl" } } });
  const records = () => (host.folder.read("audit.jsonl") ?? "").split("\n").filter(Boolean).map((it) => JSON.parse(it));
  const [stranger, owner] = [await host.connect(null), await host.connect()];
  await stranger.error("tools/list");
  await owner.error("no/such");
  await owner.error("tools/call", { name: 7 });
  const seen = await waitFor("four records", () => records().length === 4 && records());
  assert.deepEqual(seen.slice(1).map(({ who, what, name, outcome }) => [who, what, name, outcome]), [
    [null, "request", "tools/list", "unauthenticated"],
    ["owner", "request", "no/such", "no-method"],
    ["owner", "request", "tools/call", "invalid"],
  ]);

  await Promise.all(Array.from({ length: 1000 }, () => owner.error("no/such")));
  const counted = () => records().slice(4).reduce((sum, { skipped = 0 }) => sum + skipped + 1, 0);
  await waitFor("every refusal to be counted", () => counted() === 1000);
  assert.ok(records().length < 500);
});
