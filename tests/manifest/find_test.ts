import assert from "node:assert/strict";
import { findManifest, missingManifest } from "../../src/manifest/find.ts";
import { Folder } from "../support/folder.ts";

Deno.test("the first folder with a manifest wins, and in it TOML before JSON", () => {
  using root = new Folder({ "a/gabp.toml/is_a_folder": "", "b/gabp.json": "", "c/gabp.json": "", "c/gabp.toml": "" });
  const find = (...names: string[]) => findManifest(names.map((name) => root.file(name)));
  assert.equal(find("a", "none", "b", "c"), root.file("b/gabp.json"));
  assert.equal(find("c"), root.file("c/gabp.toml"));
  assert.equal(find("a"), undefined);
});

Deno.test("a file that was meant to be the manifest is named, with the name that it needs", () => {
  for (const name of ["gabp.toml.txt", "gabp.toml.toml", "gabp (1).toml", "GABP.TOML.TXT"]) {
    using folder = new Folder({ [name]: "" });
    assert.ok(missingManifest([folder.path]).includes(`found "${name}"`), name);
    assert.match(missingManifest([folder.path]), /rename it to "gabp.toml"$/);
  }
  using empty = new Folder();
  assert.match(missingManifest([empty.path]), /gabp-host init/);
});
