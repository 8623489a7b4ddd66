import assert from "node:assert/strict";
import { GabpClient } from "../../mod.ts";
import { Folder } from "../support/folder.ts";
import { startHost } from "../support/host_process.ts";
import { fixtureGame, HOST } from "../support/paths.ts";
import { freePort, isAlive, waitFor } from "../support/wait.ts";

const app = (name: string) => ({ app: { name } });

Deno.test("the client connects through a Unix socket, by its path or from the bridge file", async () => {
  await using host = await startHost({ manifest: app("Piped"), args: ["--pipe", "s", "--bridge-file", "b.json"] });
  const targets = [{ pipe: host.folder.file("s"), token: host.bridge.token }, {
    bridgeFile: host.folder.file("b.json"),
  }];
  for (const target of targets) {
    await using client = await GabpClient.connect(target);
    assert.equal((await client.callTool<ReturnType<typeof app>>("host/status")).app.name, "Piped");
    assert.equal(client.address, host.folder.file("s"));
  }
});

Deno.test("the client launches a server on stdio, whose game is gone once the client has closed", async () => {
  const manifest = { game: { command: fixtureGame("adapter_game"), adapter: true } };
  using folder = new Folder({ "gabp.json": JSON.stringify(manifest) });
  const flags = ["--stdio", "--quiet", "--manifest", folder.file("gabp.json"), "--bridge-file", folder.file("b.json")];
  await using client = await GabpClient.connect({
    command: ["sh", "-c", `exec "$@" 2>/dev/null`, "sh", ...HOST, ...flags],
  });
  const { pid } = await client.callTool<{ pid: number }>("test/env");
  await client.close();
  assert.equal(isAlive(pid), false);
});

Deno.test("the client follows its own game to a new port and token, and never strays to another", async () => {
  using shared = new Folder();
  using own = new Folder();
  const bridgeFile = shared.file("bridge.json");
  const start = (name: string, folder?: Folder) =>
    startHost({ manifest: app(name), folder, args: ["--bridge-file", bridgeFile] });
  await using first = await start("Mine", own);
  await using _other = await start("Other");
  await using client = await GabpClient.connect({ bridgeFile });
  await first.stop();
  await waitFor("the loss", () => !client.isConnected);

  const waiting = client.callTool<ReturnType<typeof app>>("host/status", {}, { timeout: Infinity });
  await using _second = await start("Mine again", own);
  assert.equal((await waiting).app.name, "Mine again");
  assert.equal(client.welcome.app.name, "Mine again");
});

Deno.test("a server that cannot be reached gives an error that names the cause", async () => {
  using folder = new Folder();
  const token = "t".repeat(32);
  const gone = await new Deno.Command("sh", { args: ["-c", "echo $$"] }).output();
  const pid = Number(new TextDecoder().decode(gone.stdout));
  folder.write("stale.json", JSON.stringify({ token, transport: { type: "tcp", address: "1" }, metadata: { pid } }));
  for (
    const [target, message] of [
      [{ port: freePort(), token }, /127\.0\.0\.1:\d+: nothing is listening there/],
      [{ pipe: folder.file("none"), token }, /nothing is listening there/],
      [{ port: freePort(), token: "" }, /set GABP_TOKEN/],
      [{ bridgeFile: folder.file("none.json") }, /none\.json: there is no such file/],
      [{ bridgeFile: folder.file("stale.json") }, /no longer running/],
      [{ command: [folder.file("no-program")] as string[] }, /Cannot launch .*no-program: there is no such program/],
      [{ command: ["sh", "-c", "exit 1"] as string[] }, /No response to session\/hello/],
    ] as const
  ) await assert.rejects(GabpClient.connect(target), { name: "ConnectionError", message });
});
