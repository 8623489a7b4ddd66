import assert from "node:assert/strict";
import { program } from "../support/needs.ts";
import { testAdapter } from "./suite.ts";

testAdapter({
  name: "C#",
  needs: [program("mcs"), program("mono")],
  adapter: "Gabp.cs",
  game: "Game.cs",
  build: ["mcs", "-langversion:6", "-warnaserror", "-codepage:utf8", "Game.cs", "Gabp.cs"],
  command: ["mono", "Game.exe"],
  hasStdio: true,
  async also(peer) {
    assert.deepEqual(
      await peer.call("test/native"),
      [{ X: 0.1, Name: "p" }, "Monday", "AQID", 1.5, "c", { "-1": true }, "2000-01-02T00:00:00.0000000Z"],
    );
  },
});
