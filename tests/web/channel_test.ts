// The page's WebSocket and its guards, without a browser.
import assert from "node:assert/strict";
import { request } from "node:http";
import type { HostProcess } from "../support/host_process.ts";
import { waitFor } from "../support/wait.ts";
import { openChannel, subprotocols } from "./page_channel.ts";
import { pagedHost } from "./paged_host.ts";

const GUEST = { token: "a guest's token, with é", allow: ["test/echo"] };
const AUDITED = { audit: { file: "audit.jsonl" } };

/** The status of a handshake that is turned down. */
function refusalOf(host: HostProcess, headers: Record<string, string>, path = "/api/channel") {
  const all = { "sec-websocket-protocol": subprotocols(host.bridge.token).join(", "), ...headers };
  return new Promise((resolve, reject) => {
    const options = { host: "127.0.0.1", port: host.bridge.metadata.uiPort, path, headers: all, agent: false };
    request(options, (response) => resolve(response.resume().statusCode)).on("error", reject).end();
  });
}

const audited = (host: HostProcess, pattern: RegExp) =>
  waitFor(`${pattern} in the audit file`, () => pattern.test(host.folder.read("audit.jsonl") ?? ""));

Deno.test("the channel beats, says what is wrong with a message, and goes on", async () => {
  await using host = await pagedHost(AUDITED);
  using channel = await openChannel(host);
  for (const text of ["{", "[]", '{"type":"constructor"}', '{"type":"watch","isOn":3}']) channel.socket.send(text);
  for (const said of [/not valid JSON/, /needs a "type"/, /needs a "type"/, /isOn/]) {
    assert.match((await channel.next("error")).message, said);
  }
  await channel.next("ping");
  await audited(host, /"via":"web".*"what":"request".*"outcome":"invalid"/);
});

Deno.test("the channel takes no other Host or Origin, and the token only as a subprotocol", async () => {
  await using host = await pagedHost(AUDITED);
  const { token, metadata: { uiPort } } = host.bridge;
  await assert.rejects(openChannel(host, "wrong"), /401/);
  await audited(host, /"via":"web".*"outcome":"unauthenticated"/);
  assert.equal(await refusalOf(host, { "sec-websocket-protocol": "gabp-page" }, `/api/channel?token=${token}`), 401);
  assert.equal(await refusalOf(host, { host: `rebound.example:${uiPort}` }), 403);
  for (const origin of ["https://other.example", `http://127.0.0.1:${uiPort + 1}`, "null"]) {
    assert.equal(await refusalOf(host, { origin }), 403);
  }
  // This one has passed the guards, and only asks for no upgrade.
  assert.equal(await refusalOf(host, { origin: `http://127.0.0.1:${uiPort}` }), 400);
});

Deno.test("a tab that goes without a farewell stops being a client, and one that only has its channel stays", async () => {
  await using host = await pagedHost();
  const peer = await host.connect();
  using staying = await openChannel(host, host.bridge.token, "staying");
  using going = await openChannel(host, host.bridge.token, "going");
  assert.equal((await peer.call("host/status")).clients, 3);
  going.socket.close();
  await waitFor("the tab to have left", async () => (await peer.call("host/status")).clients < 3);
  staying.heard.length = 0;
  await staying.next("ping");
  assert.equal((await peer.call("host/status")).clients, 2);
});

Deno.test("a tab has one channel, which counts as its connection and ends when it leaves", async () => {
  await using host = await pagedHost({ limits: { connections: 1 } });
  using first = await openChannel(host);
  using second = await openChannel(host);
  await first.closed;
  await assert.rejects(openChannel(host, host.bridge.token, "another"), /400/);
  const headers = { "authorization": `Bearer ${host.bridge.token}`, "gabp-tab": "tab" };
  await (await fetch(`http://127.0.0.1:${host.bridge.metadata.uiPort}/api/leave`, {
    method: "POST",
    headers,
    body: "{}",
  }))
    .text();
  await second.closed;
  using another = await openChannel(host, host.bridge.token, "another");
  await another.next("ping");
});

Deno.test("a message that is too long, too deep or binary ends the channel, and so do too many", async () => {
  await using host = await pagedHost(AUDITED);
  const cases: [RegExp, (socket: WebSocket) => unknown][] = [
    [/at most 65536 characters/, (socket) => socket.send(`{"type":"pong"}${" ".repeat(70_000)}`)],
    [/128 levels/, (socket) => socket.send("[".repeat(200) + "]".repeat(200))],
    [/is JSON/, (socket) => socket.send(new Uint8Array(3))],
    // A socket that is closed with data unread is reset, and the reason may be lost with that.
    [/^Too many|^$/, (socket) => {
      const flood = setInterval(() => {
        for (let n = 0; n < 2500 && socket.readyState === WebSocket.OPEN; n++) socket.send('{"type":"pong"}');
      }, 100);
      socket.addEventListener("close", () => clearInterval(flood));
    }],
  ];
  for (const [reason, send] of cases) {
    using channel = await openChannel(host);
    // A pong that crosses the host's close would cost the reason too.
    channel.isMute = true;
    send(channel.socket);
    assert.match((await channel.closed).reason, reason);
  }
  await audited(host, /"who":"owner".*"what":"connection".*"outcome":"invalid"/);
});

Deno.test("a reload that changes a role's token ends its channel, also a silent one", async () => {
  await using host = await pagedHost({ roles: { guest: GUEST }, ...AUDITED });
  using owner = await openChannel(host);
  using guest = await openChannel(host, GUEST.token);
  guest.isMute = true;
  const manifest = JSON.parse(host.folder.read("gabp.json")!);
  host.writeManifest({ ...manifest, roles: { guest: { ...GUEST, token: "another-token-0123456789" } } });
  assert.match((await guest.closed).reason, /no longer takes this token/);
  await audited(host, /"who":"guest".*"outcome":"unauthenticated"/);
  owner.heard.length = 0;
  await owner.next("ping");
});
