import assert from "node:assert/strict";
import { Folder } from "../../support/folder.ts";
import { runHost, startHost } from "../../support/host_process.ts";
import { assertKeeps } from "../released.ts";
import { releasedJson, releasedPath } from "./release.ts";

/** Answers a request with its Authorization header, and a WebSocket's message with that message. */
function echo(request: Request) {
  if (request.headers.get("upgrade") !== "websocket") return new Response(request.headers.get("authorization"));
  const { socket, response } = Deno.upgradeWebSocket(request);
  socket.onmessage = ({ data }) => socket.send(data);
  return response;
}

Deno.test("a manifest with the keys that c7a2d17 added means what it did", async (t) => {
  await using server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, echo);
  using folder = Folder.copyOf(releasedPath("added_keys"));
  await using host = await startHost({ folder, env: { STAND_IN_PORT: `${server.addr.port}` } });
  const peer = await host.connect();

  await t.step("variables come from its file, and only the public ones are shown", async () => {
    const { payload } = await peer.call("host/wait", { pattern: "^world", cursor: 0 });
    assert.equal(payload.text, "world Northgate, key [hidden]");
  });

  await t.step("its actions give the same results", async () => {
    assertKeeps(await peer.call("game/pick"), { name: "Ada" });
    assertKeeps(await peer.call("game/name"), { text: "Zoë" });
    assertKeeps(await peer.call("game/steps", { text: "hello" }), { name: "Ada" });
    assertKeeps(await peer.call("http/auth"), { text: `Basic ${btoa("admin:open sesame")}` });
    assertKeeps(await peer.call("socket/json", { text: "hi" }), { say: "hi" });
    assertKeeps(await peer.call("socket/text", { text: "hi" }), { text: "say hi" });
    assert.equal((await peer.callError("socket/text", { text: "a;b" })).code, -32602);
    assertKeeps(await peer.result("state/get", {}), { state: { speed: 2 } });
  });

  await t.step("an event's file is read in its encoding", async () => {
    await peer.subscribe("player/joined");
    folder.write("players.log", Uint8Array.from("Zoë joined\n", (letter) => letter.charCodeAt(0)));
    assertKeeps(await peer.nextEvent("player/joined"), { name: "Zoë" });
  });

  await t.step("a batch is held to its limit on steps", async () => {
    assert.equal((await peer.callError("host/batch", { steps: Array(21).fill({ sleep: 0 }) })).code, -32602);
  });

  await t.step("the steps of its stop are done in order", async () => {
    assertKeeps(await peer.call("host/game", { action: "stop" }), { state: "stopped" });
    assert.match(folder.read("heard.log")!, /heard tell bye\nheard save\nheard quit\n$/);
    assert.doesNotMatch(host.stderr, /game\.stop/);
  });
});

Deno.test("the choices of c7a2d17 that exclude those of that manifest still pass the check", async () => {
  for (const manifest of releasedJson("other_choices.json")) {
    const { code, stderr } = await runHost({ manifest, args: ["check"] });
    assert.equal(code, 0, stderr);
  }
});
