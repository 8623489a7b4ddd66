import assert from "node:assert/strict";
import { parseInvocation } from "../../src/cli/command.ts";
import { COMMANDS } from "../../src/cli/commands.ts";
import { commandHelp } from "../../src/cli/help.ts";
import { VERSION } from "../../src/version.ts";
import { Folder } from "../support/folder.ts";
import { ROOT } from "../support/paths.ts";
import { commandsIn } from "./client_runs.ts";

Deno.test("every command has help with an example, and its examples are valid command lines", async () => {
  for (const [name, { load }] of COMMANDS) {
    const { command } = await load();
    assert.match(commandHelp(name, command), /Examples?:.*\n {2}.*gabp-host/, name);
    for (const example of command.examples) {
      const words = example.replace(/ [<>|] .*/, "").match(/'[^']*'|"[^"]*"|\S+/g)!;
      if (words.includes(name)) parseInvocation(command, words.slice(words.indexOf(name) + 1));
    }
  }
});

Deno.test("the page on commands names every command, and every flag of those that have no page of their own", async () => {
  const page = Deno.readTextFileSync(`${ROOT}/docs/commands.md`);
  for (const [name, { load }] of COMMANDS) {
    assert.ok(page.includes(`\`${name}`), name);
    if (["conformance", "mcp", "skill"].includes(name)) continue;
    for (const flag of Object.keys((await load()).command.flags)) assert.ok(page.includes(`--${flag}`), flag);
  }
});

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
