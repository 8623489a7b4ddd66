import assert from "node:assert/strict";
import { VERSION } from "../../src/version.ts";
import { Folder } from "../support/folder.ts";
import { commandsIn } from "./client_runs.ts";

Deno.test("the command line answers --help and --version, and names the fix for a slip", async () => {
  using folder = new Folder();
  const { ok, fails } = commandsIn(folder);
  assert.equal(await ok("--version"), `gabp-host ${VERSION}\n`);
  assert.match(await ok("--help"), /Commands:\n {2}serve /);
  assert.match(await ok("help", "call"), /Usage: gabp-host call NAME/);
  await fails(2, /Unknown command "tols": did you mean "tools"/, "tols");
  await fails(2, /Unknown flag --jsno: did you mean "--json"/, "tools", "--jsno");
  await fails(2, /--kind: a tool's arguments are written as key=value/, "call", "a/b", "--kind", "tree");
  await fails(2, /--timeout must be a time/, "status", "--timeout", "soon");
  await fails(1, /No host is running/, "--json", "tools");
});
