import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { dirname } from "node:path";
import { runHost, startHost } from "../support/host_process.ts";
import { program, testNeeding } from "../support/needs.ts";
import { request } from "../support/peer.ts";
import { fixture, gameFolder, hold, joinGame, type Runtime } from "./runtime.ts";
import { testAdapter } from "./suite.ts";

const CECIL = "/usr/lib/mono-cecil/Mono.Cecil.dll";

const runtime: Runtime = {
  name: "C#",
  needs: [program("mcs"), program("mono")],
  adapter: "Gabp.cs",
  game: "Game.cs",
  build: ["mcs", "-langversion:6", "-warnaserror", "-codepage:utf8", "Game.cs", "Gabp.cs"],
  command: ["mono", "Game.exe"],
  hasStdio: true,
  queuesStdout: true,
  async also(peer) {
    assert.deepEqual(
      await peer.call("test/native"),
      [{ X: 0.1, Name: "p" }, "Monday", "AQID", 1.5, "c", { "-1": true }, "2000-01-02T00:00:00.0000000Z"],
    );
  },
};

testAdapter(runtime);

testNeeding(runtime.needs, "C#: an async setter, whose exception would end the game, is left out", async () => {
  const game = `class Game { static void Main() {
    var adapter = new Gabp.Adapter("game");
    adapter.Setter("mana", async (value, call) => {
      await System.Threading.Tasks.Task.Yield();
      throw new System.Exception();
    });
    adapter.Publish(new { world = 1, mana = 1 });
    while (adapter.Poll()) System.Threading.Thread.Sleep(5);
  } }`;
  using folder = await gameFolder({ ...runtime, files: { "Own.cs": game }, build: ["mcs", "Own.cs", "Gabp.cs"] });
  await using host = await startHost({ folder, manifest: { game: { command: ["mono", "Own.exe"], adapter: true } } });
  const peer = await joinGame(host);
  assert.match(JSON.stringify(await peer.send(request("state/set", { updates: { mana: 2 } }))), /cannot set that/);
  await host.said(/gabp: left out the setter of mana, which is async/);
});

testNeeding(
  [...runtime.needs, existsSync(CECIL) ? undefined : "Mono.Cecil is not installed"],
  "C#: a game whose unused properties were stripped, as Unity strips them, still speaks",
  async () => {
    using folder = await gameFolder({ ...runtime, files: { "Strip.cs": fixture("Strip.cs") } });
    assert.equal((await runHost({ folder, program: ["mcs", `-r:${CECIL}`, "Strip.cs"] })).code, 0);
    const env = { MONO_PATH: dirname(CECIL) };
    const stripped = await runHost({ folder, env, program: ["mono", "Strip.exe", "Game.exe", "Stripped.exe"] });
    assert.match(stripped.stdout, /^Game\/Point.Name$/m, stripped.stderr);
    assert.match(stripped.stdout, /^<>.*\.inPoll$/m);

    await using host = await startHost({
      folder,
      manifest: { game: { command: ["mono", "Stripped.exe"], adapter: true } },
    });
    const peer = await joinGame(host);
    assert.deepEqual(await peer.call("test/count"), { count: 1, inPoll: true });
    assert.match((await peer.callError("test/throw")).message, /kein Mana/);
    await hold(peer);
  },
);
