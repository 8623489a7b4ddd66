import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { Folder } from "../support/folder.ts";
import { startHost } from "../support/host_process.ts";
import { assertError, BAD_ARGUMENTS, FAILED } from "./errors.ts";

Deno.test("a file action", async (t) => {
  using folder = new Folder({
    "game/gabp.toml": `
      tools."a/save" = { file = "saves/{{x}}", params.x = "string" }
      tools."a/slot" = { file = "saves/slot-{{x}}.txt", params.x = "string" }
      tools."a/any" = { file = "{{x}}", params.x = "string" }
      tools."a/linked" = { file = "linked/{{x}}", params.x = "string" }
      tools."a/fixed" = { file = "../outside.txt" }
    `,
    "game/saves/Grüße 1.txt": "first\n",
    "game/saves/slot-a.txt": "slot",
    "game/saves/old/deep.txt": "deep",
    "game/saves/..dots": "dots",
    "game/saves/utf16.txt": Buffer.from("\ufeffGrüße\r\n", "utf16le"),
    "game/saves-private/key": "secret",
    "outside.txt": "outside",
  });
  Deno.symlinkSync("../../outside.txt", folder.file("game/saves/leak"));
  Deno.symlinkSync("../..", folder.file("game/saves/up"));
  Deno.symlinkSync("old/deep.txt", folder.file("game/saves/latest"));
  Deno.symlinkSync("saves", folder.file("game/linked"));
  new Deno.Command("mkfifo", { args: [folder.file("game/saves/pipe")] }).outputSync();
  await using host = await startHost({ folder, args: ["--manifest", "game/gabp.toml"] });
  const peer = await host.connect();
  const text = async (name: string, x?: string) => (await peer.call(name, { x })).text;
  const assertOutside = (name: string, x: string) =>
    assertError(peer.callError(name, { x }), BAD_ARGUMENTS, /argument "x" leads outside the folder/);

  await t.step("reads from the manifest's folder, as the file is now", async () => {
    assert.equal(await text("a/save", "Grüße 1.txt"), "first");
    folder.write("game/saves/Grüße 1.txt", "second\n");
    assert.equal(await text("a/save", "Grüße 1.txt"), "second");
    assert.equal(await text("a/slot", "a"), "slot");
    assert.equal(await text("a/save", "..dots"), "dots");
  });

  await t.step("reads UTF-16 by its byte-order mark", async () => {
    assert.equal(await text("a/save", "utf16.txt"), "Grüße");
  });

  await t.step("goes wherever the manifest itself says", async () => {
    assert.equal(await text("a/fixed"), "outside");
    assert.equal(await text("a/linked", "old/deep.txt"), "deep");
  });

  await t.step("cannot be led out of the leading folder by .. or an absolute path", async () => {
    for (const x of ["../gabp.toml", "old/../../gabp.toml", "../saves-private/key"]) await assertOutside("a/save", x);
    await assertOutside("a/slot", "/../../../outside");
    await assertOutside("a/any", folder.file("outside.txt"));
  });

  await t.step(
    "follows a link inside the folder, and none that leads out, whether or not its file exists",
    async () => {
      assert.equal(await text("a/save", "latest"), "deep");
      for (const x of ["leak", "up/outside.txt", "up/nothing.txt"]) await assertOutside("a/save", x);
    },
  );

  await t.step("names what is missing or is no plain file", async () => {
    await assertError(peer.callError("a/save", { x: "none" }), FAILED, /there is no file "saves\/none"/);
    for (const x of ["old", "pipe", ""]) await assertError(peer.callError("a/save", { x }), FAILED, /not a plain file/);
    await assertError(peer.callError("a/save", { x: "a\0" }), BAD_ARGUMENTS, /NUL/);
  });
});
