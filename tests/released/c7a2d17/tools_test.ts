import assert from "node:assert/strict";
import { startHost } from "../../support/host_process.ts";
import { program, testNeeding } from "../../support/needs.ts";
import { toolBreaks } from "../schema_breaks.ts";
import { assertAnswers } from "./calls.ts";
import { edit, ENV, releasedJson, standIn } from "./release.ts";

const KINDS = [
  { kind: "host", tools: "the host/ tools", game: "town", needs: [] },
  { kind: "terminal", tools: "a terminal's screen/ tools", game: "cellar", needs: [] },
  { kind: "window", tools: "a window's screen/ tools", game: "board", needs: ["Xvfb", "wish"] },
] as const;

for (const { kind, tools, game, needs } of KINDS) {
  testNeeding(needs.map(program), `${tools} keep what c7a2d17 released`, async (t) => {
    using folder = standIn(game);
    await using host = await startHost({ folder, env: ENV });
    const peer = await host.connect();

    await t.step("they have their names, tags and schemas, or wider ones", async () => {
      assert.deepEqual(toolBreaks((await peer.result("tools/list")).tools, releasedJson(`tools/${kind}.json`)), []);
    });
    await t.step("they answer as they did", () => assertAnswers(peer, releasedJson(`calls/${kind}.json`)));
  });
}

// The other calls have a long `settle`, so that a busy machine cannot make their input seem to have done nothing.
Deno.test("input that draws nothing still says so, and a terminal takes each key name of c7a2d17", async () => {
  using folder = standIn("cellar");
  edit(folder, "gabp.toml", `settle = "15s"`, `settle = "10ms"`);
  await using host = await startHost({ folder, env: ENV });
  await assertAnswers(await host.connect(), releasedJson("calls/unchanged.json"));
});
