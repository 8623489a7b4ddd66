import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { startHost } from "../support/host_process.ts";
import { freePort, waitFor } from "../support/wait.ts";
import { assertError, BAD_ARGUMENTS, FAILED, TIMED_OUT } from "./errors.ts";
import { rawServer } from "./raw_server.ts";

/** A server that describes each request in JSON. Under /reply, the query says what to answer instead. */
function webServer() {
  const requests: { method: string; target: string; headers: Record<string, string>; body: string }[] = [];
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, async (request) => {
    const { pathname, search, searchParams } = new URL(request.url);
    const headers = Object.fromEntries(request.headers);
    requests.push({ method: request.method, target: pathname + search, headers, body: await request.text() });
    if (pathname !== "/reply") return Response.json(requests.at(-1));
    const { status = "200", body, ...rest } = Object.fromEntries(searchParams);
    return new Response(body && Buffer.from(body, "latin1"), { status: Number(status), headers: rest });
  });
  const url = `http://127.0.0.1:${server.addr.port}`;
  return { url, requests, [Symbol.asyncDispose]: () => server.shutdown() };
}

Deno.test("an HTTP request keeps each value in its place", async (t) => {
  await using web = webServer();
  const x = { params: { x: "string" } };
  const post = (type: string, body: string) => ({
    ...x,
    http: { url: web.url, headers: { "Content-Type": type }, body },
  });
  const tools = {
    "a/path": { ...x, http: { url: `${web.url}/players/{{x}}/stats?view={{x}}` } },
    "a/base": { ...x, http: { url: "{{env.BASE}}/players/{{x}}?key={{env.KEY}}", method: "delete" } },
    "a/no_host": { ...x, http: { url: "http://{{env.EMPTY}}/{{x}}" } },
    "a/query": {
      params: { x: { optional: true } },
      http: { url: `${web.url}/?a=1`, query: { x: "{{x}}", page: 2 }, headers: { "X-Name": "is {{x}}" } },
    },
    "a/json": {
      params: { x: {}, note: { optional: true } },
      http: { url: web.url, json: { x: "{{x}}", text: "got {{x}}", list: ["{{x}}", "{{note}}", 1], note: "{{note}}" } },
    },
    "a/text": post("text/plain", "say {{x}}"),
    "a/form": post("application/x-www-form-urlencoded", "name={{x}}&admin=0"),
    "a/json_text": post("application/json", '{"name":"{{x}}"}'),
    "a/xml": post("application/xml", "<name>{{x}}</name>"),
  };
  await using host = await startHost({ manifest: { tools }, env: { BASE: `${web.url}/v1`, KEY: "k&y=1", EMPTY: "" } });
  const peer = await host.connect();
  const sent = (name: string, x?: unknown) => peer.call(name, { x });

  await t.step("in the URL it is percent-encoded", async () => {
    const encoded = "a%20b%2F..%3F%23%26%3D%252e%C3%BC";
    const { method, target } = await sent("a/path", "a b/..?#&=%2eü");
    assert.deepEqual([method, target], ["GET", `/players/${encoded}/stats?view=${encoded}`]);
  });

  await t.step("it cannot be . or ..", async () => {
    for (const x of [".", ".."]) await assertError(peer.callError("a/path", { x }), BAD_ARGUMENTS, /"x" must not make/);
    assert.equal((await sent("a/path", "...")).target, "/players/.../stats?view=...");
  });

  await t.step("a variable may start the URL, and an empty one does not let the value be the host", async () => {
    const { method, target } = await sent("a/base", "ann");
    assert.deepEqual([method, target], ["DELETE", "/v1/players/ann?key=k%26y%3D1"]);
    await assertError(peer.callError("a/no_host", { x: "127.0.0.1" }), FAILED, /is not an HTTP URL once/);
  });

  await t.step("query entries and headers are added, unless they name an absent value", async () => {
    const given = await sent("a/query", "ü&b=2");
    assert.equal(given.target, "/?a=1&x=%C3%BC%26b%3D2&page=2");
    assert.equal(Buffer.from(given.headers["x-name"], "latin1").toString(), "is ü&b=2");
    const absent = await sent("a/query");
    assert.deepEqual([absent.target, absent.headers["x-name"]], ["/?a=1&page=2", undefined]);
  });

  await t.step("in a header it cannot hold a line break", async () => {
    for (const x of ["a\r\nAdmin: 1", "a\n", "\0"]) {
      await assertError(peer.callError("a/query", { x }), BAD_ARGUMENTS, /"x" must not hold a line break/);
    }
  });

  await t.step("in json, a string that is only a placeholder keeps the value's type", async () => {
    for (const x of [7, false, null, 'a"b', { at: [1] }]) {
      const { method, headers, body } = await sent("a/json", x);
      assert.deepEqual([method, headers["content-type"]], ["POST", "application/json"]);
      const text = `got ${typeof x === "string" ? x : JSON.stringify(x)}`;
      assert.deepEqual(JSON.parse(body), { x, text, list: [x, 1] });
    }
  });

  await t.step("in a body it is escaped as the Content-Type needs", async () => {
    const x = '"<&a=ü>';
    assert.equal((await sent("a/text", x)).body, `say ${x}`);
    assert.deepEqual([...new URLSearchParams((await sent("a/form", x)).body)], [["name", x], ["admin", "0"]]);
    assert.deepEqual(JSON.parse((await sent("a/json_text", x)).body), { name: x });
    assert.equal((await sent("a/xml", x)).body, "<name>&#34;&#60;&#38;a=ü&#62;</name>");
  });
});

Deno.test("an HTTP reply", async (t) => {
  await using web = webServer();
  await using other = webServer();
  const names = ["status", "body", "content-type", "location"];
  const tool = (http = {}, more = {}) => ({
    params: Object.fromEntries(names.map((name) => [name, { optional: true }])),
    http: {
      url: `${web.url}/reply`,
      query: Object.fromEntries(names.map((name) => [name, `{{${name}}}`])),
      headers: { "Authorization": "Bearer {{env.KEY}}", "X-Api-Key": "{{env.KEY}}" },
      ...http,
    },
    ...more,
  });
  const tools = {
    "a/get": tool(),
    "a/text": tool({}, { output: "text", max_output: 4 }),
    "a/post": tool({ json: { key: "{{env.KEY}}" } }),
    "a/delete": tool({ method: "DELETE" }),
  };
  await using host = await startHost({ manifest: { tools, limits: { reply_size: 1000 } }, env: { KEY: "swordfish" } });
  const peer = await host.connect();
  const json = { "content-type": "application/problem+json; charset=utf-8" };

  await t.step("is parsed when it is typed as JSON, and is text otherwise", async () => {
    assert.deepEqual(await peer.call("a/get", { ...json, body: "[1]" }), [1]);
    assert.deepEqual(await peer.call("a/get", { body: "[1]\n" }), { text: "[1]" });
    assert.deepEqual(await peer.call("a/text", { ...json, body: "[1,2]" }), { text: "[1,2", truncated: true });
    assert.deepEqual(await peer.call("a/get", { ...json, status: 204 }), { text: "" });
    await assertError(peer.callError("a/get", { ...json, body: "<html>" }), FAILED, /is not JSON.*"<html>"/);
  });

  await t.step("is read in its charset", async () => {
    const reply = { "content-type": "text/plain; charset=iso-8859-1", body: "Grüße" };
    assert.deepEqual(await peer.call("a/get", reply), { text: "Grüße" });
  });

  await t.step("with a status from 400 is an error that quotes it, after one request", async () => {
    for (const status of [400, 429, 503]) {
      const before = web.requests.length;
      await assertError(
        peer.callError("a/post", { status, body: "no room" }),
        FAILED,
        RegExp(`${status}.*: "no room"`),
      );
      assert.equal(web.requests.length, before + 1);
    }
  });

  await t.step("past limits.reply_size is cut if it is text, and fails if it is JSON", async () => {
    const body = `"${"x".repeat(2000)}"`;
    assert.deepEqual(await peer.call("a/get", { body }), { text: body.slice(0, 1000), truncated: true });
    await assertError(peer.callError("a/get", { ...json, body }), FAILED, /larger than 1000 bytes \(limits.reply_size/);
  });

  await t.step("that redirects on the same host is followed, with our headers", async () => {
    const after = async (name: string, status: number) => {
      const { method, headers, body } = await peer.call(name, { status, location: "/moved" });
      return [method, headers["x-api-key"], headers["content-type"], body];
    };
    assert.deepEqual(await after("a/post", 303), ["GET", "swordfish", undefined, ""]);
    assert.deepEqual(await after("a/post", 307), ["POST", "swordfish", "application/json", '{"key":"swordfish"}']);
    assert.deepEqual(await after("a/delete", 301), ["DELETE", "swordfish", undefined, ""]);
  });

  await t.step("that redirects to another host never takes our headers or body there", async () => {
    const location = `${other.url}/moved`;
    assert.equal((await peer.call("a/get", { status: 302, location })).target, "/moved");
    assert.equal((await peer.call("a/post", { status: 303, location })).target, "/moved");
    await assertError(peer.callError("a/post", { status: 307, location }), FAILED, /redirects a POST to another host/);
    assert.equal(other.requests.length, 2);
    assert.doesNotMatch(JSON.stringify(other.requests), /swordfish|authorization|x-api-key/i);
  });

  await t.step("that redirects in a circle, or to a file, is an error", async () => {
    await assertError(peer.callError("a/get", { status: 302, location: "#again" }), FAILED, /more than 5 times/);
    const location = `file://${host.folder.file("gabp.json")}`;
    await assertError(peer.callError("a/get", { status: 302, location }), FAILED, /an address that is not HTTP/);
  });
});

Deno.test("an HTTP server that fails", async (t) => {
  const seen: string[] = [];
  await using web = await rawServer((text, socket) => {
    const fault = /^POST \/(\w+)/.exec(text)?.[1];
    if (fault !== undefined) seen.push(fault);
    if (fault === "fine") socket.write("HTTP/1.1 200 OK\r\nContent-Length: 2\r\n\r\nok");
    if (fault === "close") socket.end();
    if (fault === "reset") socket.resetAndDestroy();
    if (fault === "garbage") socket.end("\x0a\0\0\0 this is not HTTP\r\n\r\n");
    if (fault === "half") socket.end("HTTP/1.1 200 OK\r\nContent-Length: 100\r\n\r\nhalf");
    if (fault === "stall") socket.write("HTTP/1.1 200 OK\r\nContent-Length: 100\r\n\r\nhalf");
    if (fault === "endless") {
      const pour = () => socket.write("x".repeat(65_536), (error) => error ?? setTimeout(pour));
      socket.write("HTTP/1.1 200 OK\r\n\r\n", pour);
    }
  });
  const post = { params: { fault: "string" }, http: { url: `http://127.0.0.1:${web.port}/{{fault}}`, json: {} } };
  const tools = {
    "a/post": post,
    "a/hasty": { ...post, timeout: "1s" },
    "a/down": { http: { url: `http://127.0.0.1:${freePort()}/` } },
  };
  await using host = await startHost({ manifest: { tools, limits: { reply_size: "1MiB" } } });
  const peer = await host.connect();

  for (const fault of ["close", "reset", "garbage", "half"]) {
    await t.step(`(${fault}) after a request that went well gets the failing one once`, async () => {
      seen.length = 0;
      assert.deepEqual(await peer.call("a/post", { fault: "fine" }), { text: "ok" });
      await assertError(peer.callError("a/post", { fault }), FAILED, /the request to 127.0.0.1:\d+ failed: \w/);
      assert.deepEqual(seen, ["fine", fault]);
    });
  }

  for (const fault of ["hang", "stall"]) {
    await t.step(`(${fault}) times the call out, and is hung up on`, async () => {
      await assertError(peer.callError("a/hasty", { fault }), TIMED_OUT, /waiting for a reply from 127.0.0.1/);
      await waitFor("the connection to close", () => web.sockets.size === 0);
    });
  }

  await t.step("(endless) is read up to the limit, and hung up on", async () => {
    assert.deepEqual(await peer.call("a/post", { fault: "endless" }), { text: "x".repeat(65_536), truncated: true });
    await waitFor("the connection to close", () => web.sockets.size === 0);
  });

  await t.step("(down) is named, with the cause", async () => {
    await assertError(peer.callError("a/down"), FAILED, /the request to 127.0.0.1:\d+ failed: Connection refused$/);
  });
});

Deno.test("a request to loopback does not go to HTTP_PROXY", async () => {
  await using web = webServer();
  await using proxy = webServer();
  const manifest = { tools: { "a/get": { http: { url: `${web.url}/here` } } } };
  await using host = await startHost({ manifest, env: { HTTP_PROXY: proxy.url } });
  await (await host.connect()).call("a/get");
  assert.deepEqual([web.requests.length, proxy.requests.length], [1, 0]);
});
