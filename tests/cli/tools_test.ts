import assert from "node:assert/strict";
import { LibGabServer } from "../fixtures/lib_gab_server.ts";
import { Folder } from "../support/folder.ts";
import { startHost } from "../support/host_process.ts";
import { program, testNeeding } from "../support/needs.ts";
import { advertise, assertNoControls, commandsIn, HOSTILE } from "./client_runs.ts";

const tools = {
  "world/spawn": {
    description: "Add things. They stay.",
    tags: ["cheat"],
    params: {
      kind: { enum: ["tree", "rock"], description: "What to add" },
      count: { type: "integer", minimum: 1, default: 1 },
    },
    shell: ["echo", "{{kind}}"],
  },
  "world/go": { description: "Go on.", shell: ["true"] },
  "odd/one": {
    description: HOSTILE,
    title: HOSTILE,
    params: { x: { enum: [HOSTILE], description: HOSTILE } },
    shell: ["true"],
  },
};

Deno.test("tools", async (t) => {
  await using host = await startHost({ manifest: { app: { name: "Farm" }, tools } });
  const { ok, json, fails } = commandsIn(host.folder);

  await t.step("lists them aligned, with their arguments, and a namespace narrows the list", async () => {
    assert.equal(
      await ok("tools", "world"),
      `Farm: 2 of 9 tools

  world/go     Go on.
  world/spawn  Add things.
               kind=tree|rock [count=<integer>]
`,
    );
  });

  await t.step("prints descriptors as JSON, by pattern and tag", async () => {
    const [only, ...others] = await json("tools", "*/*", "--tag", "cheat");
    assert.deepEqual([only.name, only.inputSchema.required, others], ["world/spawn", ["kind"], []]);
  });

  await t.step("shows one in full, with an example that runs", async () => {
    const text = await ok("tools", "world/spawn");
    assert.match(text, /They stay\.\nTags: cheat/);
    assert.match(text, /kind {3}string {3}required {3}What to add\n +Must be "tree" or "rock"\n/);
    assert.match(text, /count {2}integer {2}default 1 {2}Must be at least 1/);
    assert.equal(await ok(.../gabp-host (.*)/.exec(text)![1].split(" ")), "tree\n");
  });

  await t.step("suggests a name for a slip", () => fails(1, /did you mean "world\/spawn"/, "tools", "world/spwan"));

  await t.step("lets no control code through", async () => {
    const text = await ok("tools") + await ok("tools", "odd/one");
    assert.match(text, /odd\/one[^]*Built in:\n {2}host\/[^]*odd\/one/);
    assertNoControls(text);
  });
});

testNeeding([program("python3")], "tools has colours in a terminal, unless NO_COLOR is set", async () => {
  await using host = await startHost({ manifest: { tools } });
  const { inTerminal } = commandsIn(host.folder);
  assert.ok((await inTerminal(["tools"])).includes("\x1b[36mworld/spawn\x1b[39m"));
  const plain = await inTerminal(["tools"], { NO_COLOR: "1" });
  assert.match(plain, /world\/spawn {2}Add things/);
  assert.ok(!plain.includes("\x1b[36m"));
});

Deno.test("tools, read and status work with a server built on Lib.GAB", async () => {
  await using server = await LibGabServer.start();
  using folder = new Folder();
  advertise(server, folder);
  const { ok } = commandsIn(folder);
  assert.match(await ok("tools"), /player\/heal {2}Heal a player\.\n +name=<string> \[amount=<integer>\]/);
  assert.equal(await ok("read"), "Colony 1.5: 0 resources\n");
  assert.match(await ok("status"), /^Colony 1\.5\n[^]*Tools +4\n +Channels +system\/status, system\/log\n$/);
});
