import assert from "node:assert/strict";
import { assertError, UNAVAILABLE } from "../actions/errors.ts";
import { answer, numbered, startRconHost } from "../actions/rcon/rcon_host.ts";
import { login, MARKER, PASSWORD, startTyping } from "../console/remote_host.ts";
import { ConsoleServer } from "../fixtures/console_server.ts";
import { STAND_INS } from "../fixtures/rcon_stand_ins.ts";
import { freePort } from "../support/wait.ts";
import { onWindows, servedOnWindows, windowsTest } from "../support/windows.ts";

for (const transport of ["tcp", "udp"] as const) {
  windowsTest(`a ${transport} console answers, and again after its server was away`, async () => {
    using place = onWindows();
    await using server = await new ConsoleServer(transport, 0, { password: PASSWORD }).start();
    const console = { [transport]: server.place, login: login(transport), ...MARKER };
    await using host = await startTyping({ game: { console } }, place.options);
    assert.equal(await host.type("lines Zoë 游戏"), "Zoë\n游戏");
    await server.stop();
    assert.match(await host.failure("echo lost"), new RegExp(`the console at ${server.place}`));
    await server.start();
    assert.equal(await host.type("echo back"), "back");
  });
}

windowsTest("a FIFO console is refused, with what to use", async () => {
  using place = onWindows();
  await using host = await startTyping({ game: { logs: ["a.log"], console: { fifo: "in" } } }, place.options);
  assert.match(await host.failure("echo a"), /Windows has no FIFOs: use game.console.tcp/);
});

for (const [protocol, start] of Object.entries(STAND_INS)) {
  windowsTest(`${protocol} RCON fails while its server is down, and then gives a long reply whole`, async () => {
    using place = onWindows();
    const port = freePort();
    await using host = await startRconHost(protocol, port, place.options);
    await assertError(host.fail("early"), UNAVAILABLE, new RegExp(`127.0.0.1:${port}`));
    await using _server = await start({ answer, port });
    assert.deepEqual(await host.run("lines 1500"), { text: numbered(1500) });
  });
}

windowsTest("websocket and http actions reach their server, and say so when it is gone", async () => {
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, (request) => {
    if (!request.headers.has("upgrade")) return Response.json({ t: new URL(request.url).searchParams.get("t") });
    const { socket, response } = Deno.upgradeWebSocket(request);
    socket.onmessage = ({ data }) => socket.send(data);
    return response;
  });
  const address = `127.0.0.1:${server.addr.port}`;
  const tools = {
    "a/socket": { params: { t: "string" }, websocket: { url: `ws://${address}`, json: { t: "{{t}}" } } },
    "a/http": { params: { t: "string" }, http: { url: `http://${address}/?t={{t}}` } },
    "a/gone": { websocket: { url: `ws://127.0.0.1:${freePort()}`, text: "a" } },
  };
  await using _server = server;
  await using served = await servedOnWindows({ manifest: { tools } });
  const args = { t: "Zoë & 游戏" };
  for (const name of ["a/socket", "a/http"]) assert.deepEqual(await served.peer.call(name, args), args);
  await assertError(served.peer.callError("a/gone"), UNAVAILABLE, /nothing (is )?listen|refused/);
});
