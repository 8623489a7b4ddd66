// The page's server, asked without a browser.
import assert from "node:assert/strict";
import { request } from "node:http";
import { HostProcess, runHost, startHost } from "../support/host_process.ts";
import { freePort } from "../support/wait.ts";
import { pagedHost } from "./paged_host.ts";

const POSITION = { logCursor: 0, search: "", eventCursor: 0, lastCallId: 0, openCallIds: [] };
const REQUESTS = [
  "update",
  "call",
  "state",
  "run",
  "cancel",
  "answer",
  "acknowledge",
  "record",
  "leave",
  "progress",
  "draft",
  "engine",
  "realtime",
];
const ROLES = { guest: { token: "guest-token-0123456789", allow: ["test/echo"] } };

function ask(host: HostProcess, name: string, params: unknown, headers: Record<string, string> = {}) {
  const all = { "authorization": `Bearer ${host.bridge.token}`, "content-type": "application/json", ...headers };
  const options = { host: "127.0.0.1", port: host.bridge.metadata.uiPort, path: `/api/${name}`, method: "POST" };
  return new Promise<{ status?: number; text: string }>((resolve, reject) => {
    request({ ...options, headers: all, agent: false }, async (response) => {
      resolve({ status: response.statusCode, text: (await Array.fromAsync(response.setEncoding("utf8"))).join("") });
    }).on("error", reject).end(JSON.stringify(params));
  });
}

async function answer(...args: Parameters<typeof ask>) {
  const { status, text } = await ask(...args);
  assert.equal(status, 200, text);
  return JSON.parse(text);
}

Deno.test("without a token there is only the empty shell, under a strict policy", async () => {
  await using host = await pagedHost();
  const shell = await fetch(`http://127.0.0.1:${host.bridge.metadata.uiPort}/`);
  assert.match(shell.headers.get("content-security-policy")!, /^default-src 'none'; script-src 'self';/);
  assert.doesNotMatch(await shell.text(), new RegExp(`Castle|${host.bridge.token}`));
  for (const name of REQUESTS) {
    for (const authorization of ["", "Bearer wrong", "Bearer %"]) {
      assert.equal((await ask(host, name, POSITION, { authorization })).status, 401, name);
    }
  }
  for (const path of ["gabp.json", "..%2Fendpoint.ts", "check.json", "constructor"]) {
    const response = await fetch(`${shell.url}${path}`);
    await response.body!.cancel();
    assert.equal(response.status, 404, path);
  }
  assert.equal((await answer(host, "update", POSITION)).app.name, "Castle");
  assert.ok(!host.stderr.includes(host.bridge.token), "a log is no place for the token");
});

Deno.test("the page is on loopback alone, and refuses another Host or Origin even with the token", async () => {
  await using host = await pagedHost();
  const port = host.bridge.metadata.uiPort;
  const foreign: Record<string, string>[] = [
    { host: `rebound.example:${port}` },
    { origin: "https://other.example" },
    { origin: `http://127.0.0.1:${port + 1}` },
    { origin: "null" },
  ];
  for (const headers of foreign) assert.equal((await ask(host, "update", POSITION, headers)).status, 403);
  assert.equal((await ask(host, "update", POSITION, { origin: `http://127.0.0.1:${port}` })).status, 200);
  // Had it taken the port on every address, this would fail.
  if (Deno.build.os === "linux") Deno.listen({ hostname: "127.0.0.2", port }).close();
});

Deno.test("a role gets its own calls and tools, and none of the log, the clients or the state", async () => {
  await using host = await pagedHost({ roles: ROLES });
  const [owner, guest] = [await host.connect(), await host.connect(ROLES.guest.token)];
  await owner.call("test/write", { text: "the owner's line\n" });
  await owner.call("test/burst", { count: 1 });
  await guest.call("test/echo", { by: "guest" });
  const asGuest = { authorization: `Bearer ${ROLES.guest.token}` };

  const update = await answer(host, "update", POSITION, asGuest);
  assert.deepEqual(update.calls.items.map((it: { args: string }) => it.args), ['{"by":"guest"}']);
  assert.deepEqual(update.tools.map((it: { name: string }) => it.name), ["test/echo"]);
  assert.deepEqual([update.log, update.clients, update.game, update.events.items], [
    undefined,
    undefined,
    undefined,
    [],
  ]);

  const [owners] = (await answer(host, "update", POSITION)).calls.items;
  assert.match((await answer(host, "call", { id: owners.id })).args.text, /the owner's line/);
  assert.doesNotMatch((await ask(host, "call", { id: owners.id }, asGuest)).text, /the owner's line/);
  assert.deepEqual((await answer(host, "state", {}, asGuest)).components, []);
  for (const tool of ["test/add", "host/game"]) assert.equal((await ask(host, "run", { tool }, asGuest)).status, 403);
  assert.equal((await ask(host, "record", { action: "start" }, asGuest)).status, 403);
});

Deno.test("a secret is hidden in the log, the events, the calls and their details", async () => {
  const secret = "hunter2-hunter2";
  const tools = { "a/b": { description: "Uses it.", shell: ["echo", "{{env.PASSWORD}}"] } };
  await using host = await pagedHost({ tools }, { env: { PASSWORD: secret } });
  const peer = await host.connect();
  await peer.call("test/write", { text: `password ${secret}\n` });
  await peer.call("test/send", { messages: [{ type: "event", channel: "test/tick", payload: { secret } }] });
  await peer.call("a/b");
  await peer.callError("test/fail", { message: secret });

  const update = await answer(host, "update", POSITION);
  assert.deepEqual([update.log.items.at(-1).text, update.events.items.at(-1).text], [
    "password [hidden]",
    '{"secret":"[hidden]"}',
  ]);
  const shown = [update, await answer(host, "run", { tool: "a/b" })];
  for (const { id } of update.calls.items) shown.push(await answer(host, "call", { id }));
  assert.equal(shown.length, 6);
  assert.doesNotMatch(JSON.stringify(shown), new RegExp(secret));
});

Deno.test("a tab that slept through a flood gets a bounded update, with the newest line", async () => {
  await using host = await pagedHost({}, { args: ["serve", "--ui-port", "0", "--quiet"] });
  const peer = await host.connect();
  await peer.call("test/write", { text: "first\n" });
  const { hostId, log, events } = await answer(host, "update", POSITION);
  await peer.call("test/write", { text: `${"x".repeat(100)}\n`, repeat: 100_000 });
  await peer.call("test/write", { text: "last\n" });
  await peer.call("test/burst", { count: 5000 });

  const { text } = await ask(host, "update", {
    ...POSITION,
    hostId,
    logCursor: log.cursor,
    eventCursor: events.cursor,
  });
  const update = JSON.parse(text);
  assert.deepEqual([update.log.items.length, update.log.missed, update.log.items.at(-1).text], [1000, true, "last"]);
  assert.deepEqual([update.events.items.length, update.events.missed], [300, true]);
  assert.ok(text.length < 300_000, `${text.length} characters`);
});

Deno.test("a tab that leaves has its call cancelled, and makes room for another", async () => {
  await using host = await pagedHost({ limits: { connections: 1 } });
  const running = ask(host, "run", { tool: "test/hold" }, { "gabp-tab": "first" });
  await host.said(/holding 1/);
  assert.match((await ask(host, "update", POSITION, { "gabp-tab": "second" })).text, /limits\.connections/);
  await answer(host, "leave", {}, { "gabp-tab": "first" });
  await host.said(/cancelled \d+/);
  assert.equal((await running).status, 400);
  await answer(host, "update", POSITION, { "gabp-tab": "second" });
});

Deno.test("a wrong request is refused with its cause", async () => {
  await using host = await pagedHost();
  assert.match((await ask(host, "nothing", {})).text, /There is no request/);
  assert.match((await ask(host, "update", { ...POSITION, logCursor: "x" })).text, /logCursor/);
  assert.match((await ask(host, "run", { tool: "test/add", fields: { a: "many" } })).text, /integer/);
});

Deno.test("ui has a running host open its page, once, and prints the address with the token", async () => {
  await using host = await startHost({ manifest: { roles: ROLES } });
  assert.equal(host.bridge.metadata.uiPort, undefined);
  const ui = async (env = {}) => (await runHost({ folder: host.folder, args: ["ui", "--no-open"], env })).stdout;
  const address = await ui();
  assert.match(address, new RegExp(`^http://127\\.0\\.0\\.1:\\d+/#token=${host.bridge.token}\\n$`));
  assert.equal(await ui({ GABP_TOKEN: ROLES.guest.token }), address.replace(host.bridge.token, ROLES.guest.token));
  assert.match(await (await fetch(address)).text(), /<title>gabp-host/);
});

Deno.test("[ui] port serves the page, for mcp too, and a port that is taken is named", async () => {
  const port = freePort();
  const manifest = { ui: { port } };
  await using host = new HostProcess({ manifest, args: ["mcp"], ownsStdio: true });
  await host.said(new RegExp(`Live page: http://127.0.0.1:${port}/`));
  assert.match(await (await fetch(`http://127.0.0.1:${port}/`)).text(), /<title>/);
  const second = await runHost({ manifest });
  assert.equal(second.code, 1);
  assert.match(second.stderr, new RegExp(`${port}.*--ui-port`));
});
