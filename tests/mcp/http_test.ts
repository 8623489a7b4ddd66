import assert from "node:assert/strict";
import { Folder } from "../support/folder.ts";
import { type HostProcess, runHost, startHost } from "../support/host_process.ts";
import { waitFor } from "../support/wait.ts";
import { Agent, ERAS, exchange, GAME, INITIALIZE, mcpUrl, post } from "./agent.ts";

const VIEWER = "v".repeat(32);
const ROLES = { viewer: { token: VIEWER, allow: ["host/status"] } };
const PING = { jsonrpc: "2.0", id: 1, method: "ping" };
const serve = (manifest: object) => startHost({ manifest, args: ["--mcp-port", "0", "--quiet"] });

async function openSession(host: HostProcess) {
  return { "Mcp-Session-Id": (await exchange(host, INITIALIZE)).headers.get("mcp-session-id")! };
}

function listen(host: HostProcess, session: object) {
  return fetch(mcpUrl(host), {
    headers: { ...session, Authorization: `Bearer ${host.bridge.token}`, Accept: "text/event-stream" },
  });
}

/** `fetch` will not send a Host header of our choice, nor a length without its body. */
async function sendHead(host: HostProcess, headers: string) {
  const socket = await Deno.connect({ hostname: "127.0.0.1", port: host.bridge.metadata.mcpPort });
  await socket.write(new TextEncoder().encode(`${headers}\r\nAuthorization: Bearer ${host.bridge.token}\r\n\r\n`));
  return socket;
}

async function statusFor(host: HostProcess, headers: string) {
  using socket = await sendHead(host, `POST /mcp HTTP/1.1\r\n${headers}`);
  const buffer = new Uint8Array(12);
  await socket.read(buffer);
  return Number(new TextDecoder().decode(buffer.subarray(9)));
}

Deno.test("the endpoint lets in only what it should", async (t) => {
  await using host = await serve({ roles: ROLES, audit: { file: "audit.jsonl" }, limits: { message_size: "64KiB" } });

  await t.step("the token is required, and a refusal is audited without it", async () => {
    for (const Authorization of ["", "Bearer not-the-token", `Basic ${host.bridge.token}`]) {
      const { status, headers } = await exchange(host, INITIALIZE, { Authorization });
      assert.equal(status, 401);
      assert.match(headers.get("www-authenticate")!, /^Bearer error="invalid_token"/);
    }
    await waitFor("three records", () => host.folder.read("audit.jsonl")?.match(/unauthenticated/g)?.length === 3);
    assert.doesNotMatch(host.folder.read("audit.jsonl")!, /not-the-token/);
  });

  await t.step("a foreign Host or Origin is refused, even with the token", async () => {
    assert.equal(await statusFor(host, "Host: game.example\r\nContent-Length: 0"), 403);
    for (const Origin of ["https://game.example", "null"]) {
      assert.equal((await exchange(host, INITIALIZE, { Origin })).status, 403);
    }
    assert.equal((await exchange(host, INITIALIZE, { Origin: "http://localhost:6274" })).status, 200);
  });

  await t.step("a body that is too long, too deep or not JSON is refused with the cause", async () => {
    assert.equal(await statusFor(host, "Host: localhost\r\nContent-Length: 65537"), 413);
    assert.match((await exchange(host, "[".repeat(200) + "]".repeat(200))).text, /limits.json_depth/);
    assert.match((await exchange(host, "{")).text, /not valid JSON/);
    for (const body of ["null", "[]", "7", "{}"]) assert.equal((await exchange(host, body)).status, 400);
    assert.match((await exchange(host, PING)).text, /initialize first/);
  });

  await t.step("a session belongs to the identity that opened it, and ends on DELETE", async () => {
    const session = await openSession(host);
    assert.equal((await exchange(host, PING, { ...session, Authorization: `Bearer ${VIEWER}` })).status, 404);
    assert.equal((await exchange(host, PING, session)).status, 200);
    const headers = { ...session, Authorization: `Bearer ${host.bridge.token}` };
    await (await fetch(mcpUrl(host), { method: "DELETE", headers })).text();
    assert.equal((await exchange(host, PING, session)).status, 404);
  });

  await t.step("a new client is audited as one connection, with each of its calls", async () => {
    await using agent = await Agent.overHttp(host, VIEWER, { era: "modern" });
    for (const _ of [1, 2]) await agent.call("host_status");
    await assert.rejects(agent.result("host_logs"), { code: -32103 });
    const records = await waitFor("the denial", () => host.folder.read("audit.jsonl")!.match(/^[^]*"denied".*/)?.[0]);
    const own = records.split("\n").map((line) => JSON.parse(line)).filter(({ who }) => who === "viewer");
    assert.deepEqual(own.map(({ via, client, what, name, outcome }) => [via, client, what, name, outcome]), [
      ["mcp", "test agent", "connection", undefined, "ok"],
      ["mcp", "test agent", "call", "host/status", "ok"],
      ["mcp", "test agent", "call", "host/status", "ok"],
      ["mcp", "test agent", "call", "host/logs", "denied"],
    ]);
  });
});

Deno.test("sessions are bounded: an idle one gives way, and one in use does not", async () => {
  await using host = await serve({ limits: { connections: 2 } });
  const [used, idle] = [await openSession(host), await openSession(host)];
  const streams = [await listen(host, used)];
  const third = await openSession(host);
  assert.equal((await exchange(host, PING, idle)).status, 404);
  streams.push(await listen(host, third));
  const refused = await exchange(host, INITIALIZE);
  assert.deepEqual([refused.status, /limits.connections/.test(refused.text)], [503, true]);
  assert.equal((await exchange(host, PING, used)).status, 200);
  for (const stream of streams) await stream.body!.cancel();
  await waitFor("room", async () => (await exchange(host, INITIALIZE)).status === 200);
});

Deno.test("a session expires once it is idle, and not while it listens", async () => {
  await using host = await serve({ limits: { session_expiry: "2s" } });
  const peer = await host.connect();
  const kept = await openSession(host);
  const stream = await listen(host, kept);
  const left = await openSession(host);
  await waitFor("the expiry", async () => (await peer.call("host/status")).clients === 2);
  assert.equal((await exchange(host, PING, left)).status, 404);
  assert.equal((await exchange(host, PING, kept)).status, 200);
  await stream.body!.cancel();
  await waitFor("the second expiry", async () => (await peer.call("host/status")).clients === 1);
});

Deno.test("the stream of a cancelled request ends", async () => {
  await using host = await startHost({ manifest: { game: GAME }, args: ["--mcp-port", "0"] });
  const session = await openSession(host);
  const held = await post(host, { ...PING, method: "tools/call", params: { name: "test_hold" } }, session);
  await host.said(/holding 1/);
  await exchange(host, { jsonrpc: "2.0", method: "notifications/cancelled", params: { requestId: 1 } }, session);
  assert.doesNotMatch(await held.text(), /"result"/);
});

Deno.test("a listener that does not read is cut off, and the game and other clients go on", async () => {
  await using host = await serve({ game: GAME, limits: { subscriber_backlog: "1MiB" } });
  const session = await openSession(host);
  const head = `GET /mcp HTTP/1.1\r\nHost: localhost\r\nAccept: text/event-stream\r\nMcp-Session-Id: `;
  using socket = await sendHead(host, head + session["Mcp-Session-Id"]);
  await socket.read(new Uint8Array(1));
  const peer = await host.connect();
  // A session has one stream at most, so a second is let in only once the first has been given up.
  await waitFor("the cut", async () => {
    await peer.call("test/write", { text: `${"x".repeat(50_000)}\n`, repeat: 40 });
    const second = await listen(host, session);
    await second.body!.cancel();
    return second.status === 200;
  });
});

for (const era of ERAS) {
  Deno.test(`auth = "none" lets a ${era} client in without a token, with a warning`, async () => {
    await using host = await startHost({ manifest: { mcp: { port: 0, auth: "none" }, roles: ROLES } });
    assert.match(host.stderr, /Warning: \[mcp\] auth = "none"/);
    await using anyone = await Agent.overHttp(host, null, { era });
    assert.ok((await anyone.toolNames()).includes("host_logs"));
    await using viewer = await Agent.overHttp(host, VIEWER, { era });
    assert.deepEqual(await viewer.toolNames(), ["host_status"]);
  });
}

Deno.test("a veto by the authorize webhook keeps an MCP client out", async () => {
  await using webhook = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen() {} },
    () => new Response(null, { status: 403 }),
  );
  await using host = await serve({ authorize: { webhook: `http://127.0.0.1:${webhook.addr.port}/` } });
  assert.equal((await exchange(host, INITIALIZE)).status, 403);
  await assert.rejects(Agent.overHttp(host, undefined, { era: "modern" }));
});

Deno.test("a port that is taken is named with its flag, and the game is not launched", async () => {
  using taken = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  using folder = new Folder();
  const manifest = { game: { command: ["touch", "launched"] } };
  const { code, stderr } = await runHost({ manifest, folder, args: ["--mcp-port", String(taken.addr.port)] });
  assert.deepEqual([code, folder.read("launched")], [1, undefined]);
  assert.match(stderr, new RegExp(`port ${taken.addr.port}: another program.*--mcp-port`));
});
