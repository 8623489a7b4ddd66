import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { dirname } from "node:path";
import { runHost, startHost } from "../support/host_process.ts";
import { program, testNeeding } from "../support/needs.ts";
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
