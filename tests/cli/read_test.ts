import assert from "node:assert/strict";
import { startHost } from "../support/host_process.ts";
import { assertNoControls, commandsIn, HOSTILE } from "./client_runs.ts";

Deno.test("read", async (t) => {
  const png = Uint8Array.from([0x89, 0x50, 0x4e, 0x47, 13, 10, 26, 10, 0, 255]);
  const resources = {
    "gabp://game/motd": { description: "The greeting.", file: "motd.txt" },
    "gabp://game/files/{name}": { file: "files/{{name}}" },
  };
  const files = { "motd.txt": "Grüße\r\nall\r\n", "files/map.png": png, "files/odd.txt": HOSTILE };
  await using host = await startHost({ manifest: { resources }, files });
  const { ok, json, fails } = commandsIn(host.folder);

  await t.step("lists resources and templates when it has no URI", async () => {
    assert.match(
      await ok("read"),
      /2 resources\n\n {2}gabp:\/\/game\/motd +The greeting\..*\n {2}gabp:\/\/game\/files\/\{name\}/,
    );
    assert.deepEqual((await json("read")).map(({ uri }: { uri: string }) => uri), Object.keys(resources));
  });

  await t.step("prints text as it reads, and the whole answer with --json", async () => {
    assert.equal(await ok("read", "gabp://game/motd"), "Grüße\nall\n");
    assert.match((await json("read", "gabp://game/motd")).content, /^Grüße\r\nall/);
  });

  await t.step("keeps control codes off the terminal, and in a file from --output", async () => {
    assertNoControls(await ok("read", "gabp://game/files/odd.txt"));
    await ok("read", "gabp://game/files/odd.txt", "--output", "copy.txt");
    assert.equal(host.folder.read("copy.txt"), HOSTILE);
  });

  await t.step("saves what is not text", async () => {
    assert.equal(await ok("read", "gabp://game/files/map.png"), "Saved game-files-map.png (image/png, 10 bytes)\n");
    assert.deepEqual(Deno.readFileSync(host.folder.file("game-files-map.png")), png);
  });

  await t.step(
    "suggests a URI for a slip",
    () => fails(1, /did you mean "gabp:\/\/game\/motd"/, "read", "gabp://game/mod"),
  );
});
