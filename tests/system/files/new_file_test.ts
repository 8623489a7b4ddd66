import assert from "node:assert/strict";
import { writeNewFile } from "../../../src/system/files/new_file.ts";
import { Folder } from "../../support/folder.ts";

Deno.test("a file that exists is neither overwritten nor removed", () => {
  using folder = new Folder({ "save": "old" });
  assert.throws(() => writeNewFile(folder.file("save"), "new"), Deno.errors.AlreadyExists);
  assert.equal(folder.read("save"), "old");
});
