import assert from "node:assert/strict";
import { parseInvocation } from "../../src/cli/command.ts";
import { COMMANDS } from "../../src/cli/commands.ts";
import { commandHelp } from "../../src/cli/help.ts";
import { ROOT } from "../support/paths.ts";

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

Deno.test("every command line that the manual shows is valid", async () => {
  const pages = ["README.md", ...[...Deno.readDirSync(`${ROOT}/docs`)].map(({ name }) => `docs/${name}`)];
  const text = pages.filter((name) => name.endsWith(".md")).map((name) => Deno.readTextFileSync(`${ROOT}/${name}`));
  const blocks = text.join("").match(/^```(sh|console)\n.*?^```/gms)!.join("\n");
  const lines = [...blocks.matchAll(/^(?:\$ )?gabp-host ([a-z]+)(.*)/gm)];
  assert.ok(lines.length > 50);
  for (const [line, name, rest] of lines) {
    assert.ok(COMMANDS.has(name), line);
    const words = rest.replace(/ [<>|#] .*/, "").match(/(?:'[^']*'|"[^"]*"|\S)+/g) ?? [];
    if (!words.includes("--help")) parseInvocation((await COMMANDS.get(name)!.load()).command, words);
  }
});

Deno.test("the page on commands names every command, and every flag of those that have no page of their own", async () => {
  const page = Deno.readTextFileSync(`${ROOT}/docs/commands.md`);
  for (const [name, { load }] of COMMANDS) {
    assert.ok(page.includes(`\`${name}`), name);
    if (["conformance", "mcp", "skill"].includes(name)) continue;
    const home = name === "explore" ? page + Deno.readTextFileSync(`${ROOT}/docs/exploring.md`) : page;
    for (const flag of Object.keys((await load()).command.flags)) assert.ok(home.includes(`--${flag}`), flag);
  }
});
