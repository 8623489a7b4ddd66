import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { createHash } from "node:crypto";
import type { ByteStream } from "../../../src/system/byte_stream.ts";
import { listenTcp } from "../../../src/system/net/tcp.ts";
import { openWebSocket, type WebSocketOptions } from "../../../src/system/net/websocket.ts";
import { waitFor } from "../../support/wait.ts";

/** Deno's own server, which sends back what it gets. */
function echoServer(idleTimeout = 0) {
  const seen = {
    requests: [] as { path: string; token: string | null }[],
    sockets: [] as WebSocket[],
    codes: [] as number[],
  };
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, (request) => {
    const { pathname, search } = new URL(request.url);
    if (pathname === "/absent") return new Response("no", { status: 404 });
    seen.requests.push({ path: pathname + search, token: request.headers.get("x-token") });
    const { socket, response } = Deno.upgradeWebSocket(request, { idleTimeout });
    socket.onmessage = ({ data }) => socket.send(data);
    socket.onclose = ({ code }) => seen.codes.push(code);
    seen.sockets.push(socket);
    return response;
  });
  return { ...seen, port: server.addr.port, [Symbol.asyncDispose]: () => server.shutdown() };
}

/** A server that answers the handshake as it is told. */
function rawServer(answer: (accepted: string, stream: ByteStream) => unknown) {
  const listener = listenTcp(0, "");
  const done = listener.accept().then(async (stream) => {
    const key = /Sec-WebSocket-Key: (\S+)/.exec(Buffer.from((await stream!.read())!).toString())![1];
    const accept = createHash("sha1").update(`${key}258EAFA5-E914-47DA-95CA-C5AB0DC85B11`).digest("base64");
    await answer(`HTTP/1.1 101 Switching Protocols\r\nSec-WebSocket-Accept: ${accept}\r\n\r\n`, stream!);
    while (await stream!.read() !== null);
    stream!.close();
  });
  return { port: listener.port, [Symbol.asyncDispose]: () => done.finally(listener.close) };
}

async function open(port: number, options: Partial<WebSocketOptions> = {}, path = "/") {
  const heard = { messages: [] as string[], ends: [] as string[] };
  const connection = await openWebSocket(new URL(`ws://127.0.0.1:${port}${path}`), {
    limits: { reply_size: 1 << 20 },
    onMessage: ({ bytes, overflowed }) => heard.messages.push(Buffer.from(bytes) + (overflowed ? "…" : "")),
    onEnd: (how) => heard.ends.push(how),
    ...options,
  });
  return { ...connection, ...heard };
}

const latin1 = (text: string) => Buffer.from(text, "latin1");

Deno.test("messages of every length class go there and back, and a close is a clean one", async () => {
  await using server = echoServer();
  const client = await open(server.port, { headers: [["X-Token", "t"]] }, "/a?b=c");
  const texts = [0, 1, 125, 126, 65535, 65536, 300_000].map((length) => "x".repeat(length)).concat("é测😀");
  texts.forEach(client.send);
  client.ping();
  await waitFor("the echoes", () => client.messages.length === texts.length);
  client.close();
  await waitFor("the close", () => server.codes.length);
  assert.deepEqual([client.messages, client.ends, server.codes], [texts, [], [1000]]);
  assert.deepEqual(server.requests, [{ path: "/a?b=c", token: "t" }]);
});

Deno.test("a message that is too long is cut, and the next is whole", async () => {
  await using server = echoServer();
  const client = await open(server.port, { limits: { reply_size: 4 } });
  ["y".repeat(200_000), "next"].forEach(client.send);
  await waitFor("the echoes", () => client.messages.length === 2);
  client.close();
  assert.deepEqual(client.messages, ["yyyy…", "next"]);
});

Deno.test("the server's close is heard once, with its reason", async () => {
  await using server = echoServer();
  const client = await open(server.port);
  await waitFor("the server's side", () => server.sockets[0].readyState === WebSocket.OPEN);
  server.sockets[0].close(4001, "kicked");
  await waitFor("the end", () => client.ends.length && server.codes.length);
  assert.deepEqual(client.ends, ['closed the connection (code 4001, "kicked")']);
});

Deno.test("neither a path nor a header can begin another line of the request", async () => {
  await using server = echoServer();
  (await open(server.port, { path: "/a b\r\nX-Token: forged" })).close();
  assert.deepEqual(server.requests, [{ path: "/a%20b%0D%0AX-Token:%20forged", token: null }]);
  await assert.rejects(open(server.port, { headers: [["A", "b\r\nX-Token: forged"]] }), TypeError);
});

Deno.test("a message behind the handshake's answer is heard, a ping is answered, and a bad frame ends it", async () => {
  let pong = "";
  await using server = rawServer(async (accepted, stream) => {
    await stream.write(latin1(`${accepted}\x81\x02hi\x89\x01p`));
    const [first, , mask, , , , byte] = (await stream.read())!;
    pong = `${first.toString(16)} ${String.fromCharCode(byte ^ mask)}`;
    await stream.write(latin1("\x83\x00"));
  });
  const client = await open(server.port);
  await waitFor("the end", () => client.ends.length);
  assert.deepEqual([client.messages, pong, client.ends], [["hi"], "8a p", [
    "sent a frame that WebSocket does not allow",
  ]]);
});

Deno.test("each way to fail the handshake has its kind", async () => {
  await using web = echoServer();
  await assert.rejects(open(web.port, {}, "/absent"), { kind: "status", status: 404 });
  const patience = new AbortController();
  const answers: [string, Parameters<typeof rawServer>[0]][] = [
    ["closed", (_, stream) => stream.end()],
    ["declined", (_, stream) => stream.write(latin1("\x88\x02\x03\xe8"))],
    ["foreign", (_, stream) => stream.write(latin1("Enter password:\n"))],
    ["foreign", (accepted, stream) => stream.write(latin1(accepted.replace("Accept: ", "Accept: x")))],
    ["silent", () => patience.abort()],
  ];
  for (const [kind, answer] of answers) {
    await using server = rawServer(answer);
    await assert.rejects(open(server.port, { signal: patience.signal }), { kind });
  }
});
