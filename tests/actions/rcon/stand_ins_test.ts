// The stand-in server, held against a client library that is not ours.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { Rcon } from "rcon-client";
import { packet, PASSWORD, RconServer } from "../../fixtures/rcon_server.ts";

const answer = (command: string) => command === "long" ? "x".repeat(70_000) : `ran ${command}`;

for (const flavour of ["source", "minecraft", "factorio"] as const) {
  Deno.test(`rcon-client logs in to the ${flavour} stand-in and runs commands`, async () => {
    await using server = await RconServer.start({ flavour, answer });
    const client = await Rcon.connect({ host: "127.0.0.1", port: server.port, password: PASSWORD, timeout: 40_000 });
    assert.equal(await client.send("say Grüße 测试"), "ran say Grüße 测试");
    // The library takes a reply's first packet for all of it.
    assert.equal((await client.send("long")).length, flavour === "factorio" ? 70_000 : 4096);
    await client.end();
  });
}

// The library takes Source's empty packet for the answer to its login, so it cannot see a refusal there.
for (const flavour of ["minecraft", "factorio"] as const) {
  Deno.test(`rcon-client sees the ${flavour} stand-in refuse a wrong password`, async () => {
    await using server = await RconServer.start({ flavour, answer });
    const login = Rcon.connect({ host: "127.0.0.1", port: server.port, password: "wrong", timeout: 40_000 });
    await assert.rejects(login, /Authentication failed/);
  });
}

Deno.test("the Minecraft stand-in drops a client whose two packets come in one read", async () => {
  await using server = await RconServer.start({ flavour: "minecraft", answer });
  using socket = await Deno.connect({ hostname: "127.0.0.1", port: server.port });
  await socket.write(Buffer.concat([packet(1, 3, PASSWORD), packet(2, 2, "list")]));
  assert.equal(await socket.read(new Uint8Array(64)), null);
  assert.deepEqual(server.commands, []);
});
