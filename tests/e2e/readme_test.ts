import assert from "node:assert/strict";
import { join } from "node:path";
import { Folder } from "../support/folder.ts";
import { runHost, startHost } from "../support/host_process.ts";
import { program, testNeeding } from "../support/needs.ts";
import { ROOT } from "../support/paths.ts";
import { freePort } from "../support/wait.ts";

testNeeding([program("openttd")], "the README's steps for your own game work word for word", async () => {
  const [, section] = /^## Your own game\n(.*?)^## /ms.exec(Deno.readTextFileSync(join(ROOT, "README.md")))!;
  using folder = new Folder();
  await using stack = new AsyncDisposableStack();
  let printed = "";
  for (const [, language, text] of section.matchAll(/^```(\w+)\n(.*?)^```/gms)) {
    // Only the game's port differs, so that tests can run side by side.
    if (language === "toml") folder.write("gabp.toml", text.replace(":3979", `:${freePort()}`));
    for (const line of language === "sh" ? text.trim().split("\n") : []) {
      const [command, ...args] = line.split(" ");
      assert.equal(command, "gabp-host");
      if (args.length === 0) {
        stack.use(await startHost({ folder }));
        continue;
      }
      const { code, stdout, stderr } = await runHost({ folder, args });
      assert.equal(code, 0, `${line}: ${stderr}`);
      printed += stdout;
    }
  }
  assert.match(printed, /Hello, Ada!\n.*is valid: 1 tool\n.*Read the in-game date.*1950-\d\d-\d\d.*"mcpServers"/s);
});
