// deno-lint-ignore-file no-explicit-any
import assert from "node:assert/strict";
import { createHmac } from "node:crypto";
import { Folder } from "../support/folder.ts";
import { runHost, startHost } from "../support/host_process.ts";
import { freePort, waitFor } from "../support/wait.ts";

const tools = { "a/say": { params: { text: "string" }, shell: ["echo", "{{text}}"] }, "a/other": { shell: ["true"] } };
const records = (text = "") => text.split("\n").filter(Boolean).map((line) => JSON.parse(line));

function serve(handler: (request: Request) => Response | Promise<Response>) {
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, handler);
  return Object.assign(server, { url: `http://127.0.0.1:${server.addr.port}/` });
}

Deno.test("the audit file gets a line for each connection, call and read, with sizes and no secret", async () => {
  const roles = { guest: { token: "{{env.GUEST}}", allow: ["a/say", "gabp://*"] } };
  const manifest = {
    tools,
    roles,
    resources: { "gabp://a/b": { shell: ["echo"] } },
    audit: { file: "logs/audit.jsonl" },
  };
  await using host = await startHost({ manifest, env: { GUEST: "guest-token" } });
  await assert.rejects(host.connect("wrong-token"));
  const peer = await host.connect("guest-token");
  await peer.call("a/say", { text: "hunter2 é" });
  await peer.callError("a/other");
  await peer.callError("guest-token");
  await peer.result("resources/read", { uri: "gabp://a/b" });
  await host.stop();

  const text = host.folder.read("logs/audit.jsonl")!;
  assert.deepEqual(records(text).map(({ who, what, name, outcome }) => [who, what, name, outcome]), [
    [null, "connection", undefined, "unauthenticated"],
    ["guest", "connection", undefined, "ok"],
    ["guest", "call", "a/say", "ok"],
    ["guest", "call", "a/other", "denied"],
    ["guest", "call", "[hidden]", "no-tool"],
    ["guest", "read", "gabp://a/b", "ok"],
  ]);
  const { via, requestBytes, responseBytes, durationMs } = records(text)[2];
  assert.deepEqual([via, requestBytes, responseBytes, durationMs > 0], ["gabp", 21, 21, true]);
  assert.doesNotMatch(text, /hunter2|-token/);
  assert.equal(Deno.statSync(host.folder.file("logs/audit.jsonl")).mode! & 0o777, 0o600);
});

Deno.test("on a full disk calls go on, it is reported once, and the records are written when there is room", async () => {
  using folder = new Folder();
  Deno.symlinkSync("/dev/full", folder.file("audit.jsonl"));
  await using host = await startHost({ folder, manifest: { tools, audit: { file: "audit.jsonl" } } });
  const peer = await host.connect();
  for (const text of ["a", "b"]) assert.deepEqual(await peer.call("a/say", { text }), { text });
  await host.said(/No space left/);
  Deno.removeSync(folder.file("audit.jsonl"));
  await host.said(/Records reach the audit file .* again/);
  await waitFor("the records", () => records(folder.read("audit.jsonl")).length === 3);
  assert.equal(host.stderr.match(/Cannot write/g)!.length, 1);
});

Deno.test("an audit file that cannot be opened stops the start", async () => {
  const { code, stderr } = await runHost({ manifest: { audit: { file: "." } } });
  assert.deepEqual([code, /Cannot open the audit file.*audit\.file/.test(stderr)], [2, true]);
});

Deno.test("the audit webhook gets the same records, signed, and neither its silence nor its failure delays a call", async () => {
  const gate = Promise.withResolvers<void>();
  const posts: string[][] = [];
  let hasFailed = false;
  await using hook = serve(async (request) => {
    await gate.promise;
    if (!hasFailed) return (hasFailed = true, new Response(null, { status: 503 }));
    posts.push([await request.text(), request.headers.get("x-gabp-signature")!]);
    return new Response();
  });
  await using host = await startHost({
    manifest: { tools, audit: { file: "audit.jsonl", webhook: hook.url, secret: "the key" } },
  });
  await (await host.connect()).call("a/say", { text: "a" });
  gate.resolve();
  await waitFor("both records", () => posts.length === 2);
  assert.deepEqual(posts.map(([body]) => JSON.parse(body)), records(host.folder.read("audit.jsonl")));
  for (const [body, signature] of posts) {
    assert.equal(signature, `sha256=${createHmac("sha256", "the key").update(body).digest("hex")}`);
  }
});

Deno.test("the authorize webhook is asked about each connection, and only a plain yes lets it in", async () => {
  const asked: any[] = [];
  let reply: () => Response | Promise<Response>;
  await using hook = serve(async (request) => (asked.push(await request.json()), reply()));
  await using host = await startHost({ manifest: { tools, authorize: { webhook: hook.url } } });
  for (reply of [() => new Response(null, { status: 204 }), () => Response.json({ allow: true })]) await host.connect();
  assert.deepEqual([asked[0].who, asked[0].via, JSON.stringify(asked).includes(host.bridge.token)], [
    "owner",
    "gabp",
    false,
  ]);

  for (
    const [refusal, cause] of [
      [() => Response.json({ allow: false, reason: "Not during a match" }), /Not during a match/],
      [() => Response.json({ allow: "no" }), /refused it/],
      [() => new Response('{"allow":'), /refused it/],
      [() => new Response(null, { status: 500 }), /HTTP 500/],
      [() => Response.redirect(hook.url), /HTTP 302/],
    ] as const
  ) {
    reply = refusal;
    const peer = await host.connect(null);
    const { code, message } = await peer.error("session/hello", { token: host.bridge.token });
    assert.deepEqual([code, cause.test(message)], [-32103, true], message);
    await peer.closed();
  }
});

Deno.test("a connection is denied when the authorize webhook is down or silent", async () => {
  using silent = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  for (const port of [freePort(), silent.addr.port]) {
    await using host = await startHost({
      manifest: { authorize: { webhook: `http://127.0.0.1:${port}/`, timeout: "200ms" } },
    });
    assert.deepEqual(await (await host.connect(null)).error("session/hello", { token: host.bridge.token }), {
      code: -32103,
      message: "Cannot connect: the authorize webhook cannot be reached",
    });
  }
});
