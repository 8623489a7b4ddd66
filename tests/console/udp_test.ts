import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { createSocket } from "node:dgram";
import type { Session } from "../fixtures/console_server.ts";
import { attachTo, MARKER, MAY_HAVE_RUN, NAMES_PROTOCOLS, startTyping, typing } from "./remote_host.ts";

const ONE_LINE = { until: "." };

Deno.test("a datagram that comes twice, or late, is no answer to a later call", async () => {
  const earlier: [Session, string][] = [];
  await using game = await attachTo("udp", {
    intercept(line, session) {
      for (const [{ say }, reply] of earlier) say(reply);
      earlier.push([session, `reply to ${line}`]);
      session.say(`reply to ${line}`);
      session.say(`reply to ${line}`);
      return true;
    },
  }, ONE_LINE);
  const lines = ["a", "b", "c", "d", "e", "f"];
  assert.deepEqual(await Promise.all(lines.map((line) => game.type(line))), lines.map((line) => `reply to ${line}`));
});

Deno.test("a lost datagram is an error that says that the command may have run, with any ending", async () => {
  let losses = 0;
  await using game = await attachTo(
    "udp",
    { intercept: (line) => line === "lost" && ++losses > 0 },
    {},
    { tools: { "a/until": typing({ ...ONE_LINE, timeout: "2s" }), "a/patient": typing(ONE_LINE) } },
  );
  const silence = await game.failure("lost");
  assert.match(silence, /no reply came within 2s \(for a command that has no reply, set reply = false/);
  assert.match(silence, NAMES_PROTOCOLS);
  assert.match(silence, MAY_HAVE_RUN);
  assert.match(await game.failure("lost", "a/until"), MAY_HAVE_RUN);
  assert.deepEqual([await game.type("echo a", "a/patient"), losses], ["a", 2]);
});

Deno.test("a datagram from another port is not heard, and a line may go with no line break", async () => {
  const [server, stranger] = [createSocket("udp4"), createSocket("udp4")];
  await using stack = new AsyncDisposableStack();
  for (const socket of [server, stranger]) {
    await new Promise<void>((resolve) => socket.bind(0, "127.0.0.1", resolve));
    stack.defer(() => new Promise<void>((resolve) => socket.close(resolve)));
  }
  server.on("message", (bytes, { port }) => {
    stranger.send("forged", port, "127.0.0.1", () => server.send(JSON.stringify(String(bytes)), port, "127.0.0.1"));
  });
  await using host = await startTyping({ game: { console: { udp: server.address().port, newline: "", ...ONE_LINE } } });
  assert.equal(await host.type("VERSION"), '"VERSION"');
  const { code, message } = await host.peer.callError("a/type", { line: "x".repeat(70_000) });
  assert.deepEqual([code, /longer than the 65507 bytes of a datagram/.test(message)], [-32602, true], message);
});

Deno.test("a closed UDP port is named for every ending, and where no reply is waited for", async () => {
  await using game = await attachTo("udp", {}, MARKER, {
    tools: { "a/send": typing({ reply: false }), "a/quiet": typing({ quiet: "10ms" }) },
  });
  await game.server.stop();
  for (const tool of ["a/type", "a/send", "a/quiet"]) {
    assert.match(await game.failure("echo a", tool), /nothing listens on that UDP port\. Start the server/);
  }
});

Deno.test("a port that answers as Quake does is named as such, with the protocols to try", async () => {
  const reply = Buffer.from("\xff\xff\xff\xffdisconnect", "latin1");
  await using game = await attachTo("udp", { intercept: (_line, { say }) => (say(reply), true) }, MARKER);
  const message = await game.failure("status");
  assert.match(message, /speaks the protocol of Quake/);
  assert.match(message, NAMES_PROTOCOLS);
});
