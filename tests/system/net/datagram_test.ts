import assert from "node:assert/strict";
import { createSocket } from "node:dgram";
import { openDatagramSocket } from "../../../src/system/net/datagram.ts";
import { waitFor } from "../../support/wait.ts";

async function bound() {
  const socket = createSocket("udp4");
  await new Promise<void>((resolve) => socket.bind(0, "127.0.0.1", resolve));
  return socket;
}

Deno.test("a datagram socket hears its peer and nobody else, and can tell when the peer's port has closed", async () => {
  const [peer, stranger] = [await bound(), await bound()];
  peer.on("message", (bytes, { port }) => {
    stranger.send("forged", port, "127.0.0.1", () => peer.send(`got ${bytes}`, port, "127.0.0.1"));
  });
  const heard: string[] = [];
  const socket = await openDatagramSocket("localhost", peer.address().port, (bytes) => {
    heard.push(new TextDecoder().decode(bytes));
  });
  await socket.send(new TextEncoder().encode("a"));
  await waitFor("the answer", () => heard.includes("got a"));
  assert.deepEqual([heard, await socket.isPortClosed()], [["got a"], false]);
  await Promise.all([peer, stranger].map((each) => new Promise<void>((resolve) => each.close(resolve))));
  assert.equal(await socket.isPortClosed(), Deno.build.os === "linux");
  socket.close();
});
