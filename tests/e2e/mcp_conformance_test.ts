import assert from "node:assert/strict";
import { delimiter, dirname, join } from "node:path";
import { mcpUrl } from "../mcp/agent.ts";
import { Folder } from "../support/folder.ts";
import { startHost } from "../support/host_process.ts";
import { ROOT } from "../support/paths.ts";

const SUITE = JSON.parse(Deno.readTextFileSync(join(ROOT, "deno.json"))).imports["@modelcontextprotocol/conformance"];

Deno.test("the official MCP conformance suite passes every server scenario of its default set", async () => {
  using folder = Folder.copyOf(join(ROOT, "tests", "fixtures", "mcp_conformance"));
  const env = { PATH: dirname(Deno.execPath()) + delimiter + Deno.env.get("PATH") };
  await using host = await startHost({ folder, env, args: ["--mcp-port", "0"] });
  // Under our config's lazy caching, Deno deadlocks while it first loads the suite. The lock file still pins it.
  const lock = folder.write("suite.lock", Deno.readFileSync(join(ROOT, "deno.lock")));
  // The suite's own environment is this one, as it may have to be fetched first.
  const suite = async (...args: string[]) => {
    const { code, stdout, stderr } = await new Deno.Command(Deno.execPath(), {
      args: ["run", "-A", "--no-config", `--lock=${lock}`, SUITE, "server", "--url", mcpUrl(host), ...args],
      cwd: folder.path,
    }).output();
    const output = new TextDecoder().decode(stdout) + new TextDecoder().decode(stderr);
    assert.equal(code, 0, output);
    return output;
  };
  const output = await suite();
  assert.equal(output.match(/^✓ [\w-]+: [1-9]\d* passed, 0 failed$/gm)?.length, 30, output);
  assert.match(await suite("--scenario", "json-schema-2020-12"), /Passed: 4\/4/);
});
