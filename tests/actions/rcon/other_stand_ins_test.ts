// The stand-ins for Quake, GoldSrc, BattlEye and WebRCON, held against client libraries that are not ours.
import assert from "node:assert/strict";
import { once } from "node:events";
import BattleNode from "battle-node";
import Rcon from "rcon";
import WebRcon from "webrconjs";
import { PASSWORD, STAND_INS } from "../../fixtures/rcon_stand_ins.ts";
import { waitFor } from "../../support/wait.ts";
import { answer, numbered } from "./rcon_host.ts";

for (const protocol of ["quake", "goldsrc"] as const) {
  Deno.test(`the rcon package runs a command on the ${protocol} stand-in, and sees a wrong password refused`, async () => {
    await using server = await STAND_INS[protocol]({ answer: (command) => `ran ${command}\n` });
    for (const [password, reply] of [[PASSWORD, /ran status/], ["wrong", /Bad rcon_?password/]] as const) {
      const client = new Rcon("127.0.0.1", server.port, password, { tcp: false, challenge: protocol === "goldsrc" });
      client.on("auth", () => client.send("status")).connect();
      assert.match((await once(client, "response"))[0], reply);
      client.disconnect();
    }
    assert.deepEqual(server.commands, ["status"]);
  });
}

Deno.test("battle-node logs in to the BattlEye stand-in, gets a reply in parts, and acknowledges a message", async () => {
  await using server = await STAND_INS.battleye({ answer });
  for (const rconPassword of ["wrong", PASSWORD]) {
    const client = new BattleNode({ ip: "127.0.0.1", port: server.port, rconPassword });
    clearInterval(client.keepalive);
    client.login();
    assert.deepEqual(await once(client, "login"), [null, rconPassword === PASSWORD]);
    if (rconPassword === PASSWORD) {
      assert.equal(await new Promise((resolve) => client.sendCommand("lines 500", resolve)), numbered(500));
      server.tell("hello");
      assert.deepEqual(await once(client, "message"), ["hello"]);
      await waitFor("the acknowledgement", () => server.seen.acknowledgements.includes(0));
    }
    client.socket.close();
  }
});

Deno.test("webrconjs runs a command on the WebRCON stand-in, hears it speak, and is turned away for a wrong password", async () => {
  await using server = await STAND_INS.webrcon({ answer });
  const [client, stranger] = [1, 2].map(() => new WebRcon("127.0.0.1", server.port));
  const heard: unknown[] = [];
  client.on("message", (it: { identity: number; message: string }) => heard.push([it.identity, it.message]));
  client.on("connect", () => client.run("status", 7));
  client.connect(PASSWORD);
  await waitFor("the reply", () => heard.length === 1);
  server.tell("hello");
  await waitFor("the broadcast", () => heard.length === 2);
  client.disconnect();
  assert.deepEqual(heard, [[7, "ran status"], [0, "hello"]]);
  await new Promise((resolve) => (stranger.on("error", resolve), stranger.connect("wrong")));
  assert.equal(server.seen.wrongPasswords, 1);
});
