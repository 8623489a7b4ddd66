import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { Agent } from "../mcp/agent.ts";
import { DOOM_LACKS } from "../support/doom.ts";
import { Folder } from "../support/folder.ts";
import { HostProcess, runHost, startHost } from "../support/host_process.ts";
import { testNeeding } from "../support/needs.ts";
import { ROOT } from "../support/paths.ts";

const SECTIONS = Deno.readTextFileSync(join(ROOT, "docs/tutorial.md")).split(/^## \d\. /m);

function blocksOf(section: number, language: string) {
  return [...SECTIONS[section].matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, "gms"))].map(([, text]) => text);
}

/** Types the commands of a section. What runs until Ctrl-C does so until the result is disposed of. */
async function follow(section: number, folder: Folder) {
  await using running = new AsyncDisposableStack();
  for (const line of blocksOf(section, "sh").join("").trim().split("\n")) {
    const [words, file] = line.split(" > ");
    const [command, ...args] = words.replaceAll("'", "").split(" ");
    assert.equal(command, "gabp-host");
    if (args[0] === "serve") running.use(await startHost({ folder, args }));
    else if (args[0] === "record") await running.use(new HostProcess({ folder, args })).said(/Recording to/);
    else {
      const { code, stdout, stderr } = await runHost({ folder, args: args[0] === "ui" ? ["ui", "--no-open"] : args });
      assert.equal(code, 0, `${line}: ${stdout}${stderr}`);
      if (file !== undefined) folder.write(file, stdout);
    }
  }
  return running.move();
}

testNeeding(DOOM_LACKS, "the tutorial works word for word", async () => {
  using folder = new Folder();
  await follow(1, folder);
  assert.ok(folder.read("gabp.toml")!.includes(blocksOf(1, "toml")[0]));
  {
    await using _host = await follow(2, folder);
    assert.ok(existsSync(folder.file("screen-press.png")));

    await follow(3, folder);
    const { command, args } = JSON.parse(folder.read(".mcp.json")!).mcpServers.doom;
    const at = args.indexOf("mcp");
    await using agent = await Agent.onStdio({
      folder,
      program: [command, ...args.slice(0, at)],
      args: args.slice(at + 1),
    });
    const { content } = await agent.client.callTool({ name: "screen_look" });
    assert.ok(content.some(({ type }) => type === "image"));
    assert.match(agent.process.stderr, /[Aa]ttached/);
  }
  await (await follow(4, folder)).disposeAsync();
  await follow(5, folder);

  folder.write("cheat.test.toml", folder.read("cheat.test.toml")!.replace("idfa", "idfx"));
  const { code, stdout } = await runHost({ folder, args: ["test", "cheat.test.toml"] });
  assert.equal(code, 1, stdout);
  assert.match(stdout, /step \d, screen\/wait/);
  assert.ok(existsSync(folder.file("cheat.test.actual.png")));
});
