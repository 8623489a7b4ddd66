import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { copyFolder } from "../../../src/system/files/copy_folder.ts";
import { removeFolder } from "../../../src/system/files/remove_folder.ts";
import { Folder } from "../../support/folder.ts";

function linked(links: Record<string, string>) {
  const folder = new Folder({ "game/real/slot": "mine", "outside/slot": "mine", "outside.txt": "mine" });
  for (const [name, target] of Object.entries(links)) {
    Deno.symlinkSync(target.replace("$", folder.path), folder.file(name));
  }
  return folder;
}

Deno.test("no write through a link of the copy reaches the original", async () => {
  using folder = linked({
    "game/relative": "real",
    "game/absolute": "$/game/real",
    "game/out": "../outside",
    "game/out_again": "$/outside",
    "game/file": "$/outside.txt",
    "game/nowhere": "$/absent.txt",
    "game/circle": "circle",
    "outside/self": ".",
    "outside/back": "../game/real",
  });
  assert.deepEqual(await copyFolder(folder.file("game"), folder.file("copy")), []);
  for (const name of ["relative/slot", "absolute/slot", "out/self/slot", "out/back/slot", "file", "nowhere"]) {
    folder.write(`copy/${name}`, name);
  }
  assert.deepEqual(["real/slot", "out_again/slot"].map((it) => folder.read(`copy/${it}`)), [
    "out/back/slot",
    "out/self/slot",
  ]);
  const originals = ["game/real/slot", "outside/slot", "outside.txt", "absent.txt"].map((it) => folder.read(it));
  assert.deepEqual(originals, ["mine", "mine", "mine", undefined]);
});

Deno.test("in a partial copy, a wanted link to what is not wanted is copied too", async () => {
  using folder = linked({ "game/saves": "real" });
  await copyFolder(folder.file("game"), folder.file("copy"), { wanted: (name) => name === "saves" ? "all" : "none" });
  folder.write("copy/saves/slot", "run");
  assert.equal(folder.read("game/real/slot"), "mine");
  assert.ok(Deno.lstatSync(folder.file("copy/real")).isSymlink);
});

Deno.test("a link to a folder around the original stays a link, and is named", async () => {
  using folder = linked({ "game/up": ".." });
  assert.deepEqual(await copyFolder(folder.file("game"), folder.file("copy")), [folder.file("game/up")]);
});

Deno.test("a copy keeps hidden folders, modes and times, so that an engine imports nothing again", async () => {
  using folder = new Folder({ "game/.godot/imported/a": "x" });
  Deno.utimeSync(folder.write("game/run", "", { mode: 0o750 }), 1000, 2000);
  await copyFolder(folder.file("game"), folder.file("copy"));
  const { mode, mtime } = Deno.statSync(folder.file("copy/run"));
  assert.deepEqual([mode! & 0o777, mtime, folder.read("copy/.godot/imported/a")], [0o750, new Date(2_000_000), "x"]);
});

Deno.test("removal gets past read-only folders, and neither follows a link nor changes what it leads to", async () => {
  using folder = linked({ "game/real/link": "$/outside", "game/top": "$/outside" });
  Deno.chmodSync(folder.file("outside"), 0o755);
  Deno.chmodSync(folder.file("game/real"), 0);
  await removeFolder(folder.file("game"));
  assert.ok(!existsSync(folder.file("game")));
  assert.deepEqual([folder.read("outside/slot"), Deno.statSync(folder.file("outside")).mode! & 0o777], ["mine", 0o755]);
});
