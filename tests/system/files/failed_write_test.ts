import assert from "node:assert/strict";
import { Folder } from "../../support/folder.ts";
import { linux, program, testNeeding } from "../../support/needs.ts";

testNeeding([linux(), program("prlimit")], "a write that fails halfway leaves no file", async () => {
  using folder = new Folder();
  // The limit comes after the start, so that it does not hit Deno's own cache.
  const script = `import { writeNewFile } from "${import.meta.resolve("../../../src/system/files/new_file.ts")}";
    new Deno.Command("prlimit", { args: ["--fsize=1000", "--pid=" + Deno.pid] }).outputSync();
    writeNewFile("small", new Uint8Array(1000));
    writeNewFile("large", new Uint8Array(1001));`;
  const args = ["-c", `trap '' XFSZ; exec "$@"`, "sh", Deno.execPath(), "eval", script];
  const { stderr } = await new Deno.Command("sh", { args, cwd: folder.path }).output();
  assert.match(new TextDecoder().decode(stderr), /File too large/);
  assert.deepEqual([folder.read("small")?.length, folder.read("large")], [1000, undefined]);
});
