import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { writeProgram } from "../../scripts/build/bundle.ts";
import { Folder } from "../support/folder.ts";
import { startHost } from "../support/host_process.ts";
import { denoRun } from "../support/paths.ts";

Deno.test("the bundle serves a plain manifest from a few files, with all the others taken away", async () => {
  using bundle = new Folder();
  await writeProgram(bundle.path);
  const names = readdirSync(bundle.path);
  const needed = new Set(["main.js", ...names.filter((name) => /^(serve|load)-/.test(name))]);
  for (const name of needed) {
    for (const [, next] of bundle.read(name)!.matchAll(/(?:from|^import) "\.\/(.+)";$/gm)) needed.add(next);
  }
  assert.ok(needed.size <= 25, `serve starts from ${needed.size} files`);
  for (const name of names) if (!needed.has(name)) Deno.removeSync(bundle.file(name));

  await using host = await startHost({
    program: [Deno.execPath(), "run", "-A", "--unstable-lazy-dynamic-imports", "--no-config", bundle.file("main.js")],
    manifest: `[game]\ncommand = ${JSON.stringify(denoRun("scripts/bench/game.ts"))}\nadapter = true\n`,
  });
  const peer = await host.connect();
  assert.deepEqual(await peer.call("bench/add", { a: 1, b: 2 }), { sum: 3 });
});
