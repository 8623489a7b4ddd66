import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { startAdapterHost } from "../support/adapter_host.ts";
import { frame, NO_ID, request } from "../support/peer.ts";

const echo = (args: unknown) => request("tools/call", { name: "test/echo", arguments: args });

Deno.test("on the wire", async (t) => {
  await using host = await startAdapterHost({
    tools: {
      "a/kick": {
        params: { id: { type: "integer", minimum: 1 }, name: { type: "string", optional: true } },
        shell: ["echo", "{{id}}"],
      },
    },
  });
  const peer = await host.connect();

  await t.step("a body with 测试 or Grüße is answered byte for byte", async () => {
    await peer.call("test/echo", { text: "测试 Grüße 🎲" });
    assert.ok(peer.lastBody.endsWith('"result":{"text":"测试 Grüße 🎲"}}'));
  });

  await t.step("two frames in one write get two answers", async () => {
    const messages = [echo({ n: 1 }), echo({ n: 2 })];
    const responses = Promise.all(messages.map((message) => peer.responseTo(message)));
    peer.write(Buffer.concat(messages.map(frame)));
    assert.deepEqual((await responses).map((response) => response.result), [{ n: 1 }, { n: 2 }]);
  });

  await t.step("a frame that comes byte by byte is answered", async () => {
    const message = echo({ text: "测试" });
    const response = peer.responseTo(message);
    for (const byte of frame(message)) await peer.write(Uint8Array.of(byte));
    assert.deepEqual((await response).result, { text: "测试" });
  });

  await t.step(
    "headers may come in any case and order, with plain line feeds or a line break after the body",
    async () => {
      for (
        const headers of ["content-type: text/x\r\nCONTENT-LENGTH:N\r\nX-Other: 1\r\n\r\n", "\r\nContent-Length: N\n\n"]
      ) {
        const message = echo({});
        const response = peer.responseTo(message);
        peer.write(headers.replace(/N(?=\r?\n)/, String(JSON.stringify(message).length)) + JSON.stringify(message));
        assert.deepEqual((await response).result, {});
      }
    },
  );

  await t.step(
    "a body that is not JSON or not UTF-8 is -32700 under the zero id, and the session goes on",
    async () => {
      for (const bytes of [frame("{oops"), frame(""), Buffer.from('Content-Length: 3\r\n\r\n"\xff"', "latin1")]) {
        const response = peer.responseTo({ id: NO_ID });
        peer.write(bytes);
        assert.equal((await response).error.code, -32700);
      }
      assert.deepEqual(await peer.result("session/ping"), {});
    },
  );

  await t.step("an id that is a string is echoed, and any other gets the zero id", async () => {
    assert.equal((await peer.send({ ...request("session/ping"), id: 'first "one"' })).id, 'first "one"');
    assert.deepEqual((await peer.send({ ...request("session/ping"), id: 7 })).error.code, -32600);
  });

  await t.step("a message of 8 MB goes to the game and back", async () => {
    const text = "é".repeat(4_000_000);
    assert.ok((await peer.call("test/echo", { text })).text === text);
  });

  await t.step(
    "a 64-bit id from a client is checked as an integer, and reaches the action with every digit",
    async () => {
      const id = (JSON as unknown as { rawJSON(text: string): unknown }).rawJSON("76561198000000001");
      assert.deepEqual(await peer.call("a/kick", { id }), { text: "76561198000000001" });
      assert.match((await peer.callError("a/kick", { id: 1, name: id })).message, /"name" must be a string/);
    },
  );

  await t.step("a 64-bit id from the game keeps every digit", async () => {
    await peer.call("test/write", {
      text: '@gabp {"type":"result","id":$ID,"result":{"id":76561198000000001}}\n',
      answer: false,
    });
    assert.match(peer.lastBody, /"result":{"id":76561198000000001}/);
  });

  for (
    const [bytes, cause] of [
      ['{"v":"gabp/1"}\n', /preceded by "Content-Length/],
      ["GET / HTTP/1.1\r\n\r\n", /is not a header/],
      ["Content-Length: -1\r\n\r\n", /must be a number of bytes/],
      ["Content-Type: application/json\r\n\r\n", /no Content-Length/],
      ["Content-Length: 1\r\nContent-Length: 2\r\n\r\n", /two Content-Lengths/],
    ] as const
  ) {
    await t.step(`${JSON.stringify(bytes)} is refused with its cause, and only that connection closes`, async () => {
      const other = await host.connect();
      const response = other.responseTo({ id: NO_ID });
      other.write(bytes);
      assert.equal((await response).error.code, -32600);
      assert.match((await response).error.message, cause);
      await other.closed();
      assert.deepEqual(await peer.result("session/ping"), {});
    });
  }
});
