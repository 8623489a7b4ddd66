import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { DOOM_LACKS } from "../support/doom.ts";
import { GODOT_4 } from "../support/godot.ts";
import { GuideReader } from "../support/guide.ts";
import { program, testNeeding } from "../support/needs.ts";
import { freePort, waitFor } from "../support/wait.ts";

testNeeding(DOOM_LACKS, "the guide to letting an agent play works word for word", async () => {
  await using reader = new GuideReader("tutorial.md");
  await reader.follow("1.");
  await reader.follow("2.");
  assert.ok(existsSync(reader.folder.file("screen-press.png")));
  await reader.follow("3.");
  await using agent = await reader.agent();
  const { content } = await agent.client.callTool({ name: "screen_look" });
  assert.ok(content.some(({ type }) => type === "image"));
  assert.match(agent.process.stderr, /[Aa]ttached/);
});

testNeeding([GODOT_4.lack, program("Xvfb")], "the guide to testing a game works word for word", async () => {
  await using reader = new GuideReader("test-guide.md");
  for (const step of ["1.", "2.", "3."]) await reader.follow(step);
  await reader.follow("4.", 1);
  for (const name of ["coin.test.actual.png", "report/index.html", "screens"]) {
    assert.ok(existsSync(reader.folder.file(name)), name);
  }
});

testNeeding([program("openttd")], "the guide to running a server works word for word", async () => {
  await using reader = new GuideReader("server-guide.md", (page) => page.replace(":3979", `:${freePort()}`));
  for (const step of ["1.", "2.", "3."]) await reader.follow(step);
  await using agent = await reader.agent();
  const { tools } = await agent.client.listTools();
  assert.deepEqual(tools.map(({ name }) => name).sort(), ["chat_say", "host_wait", "world_date"]);
  const heard = await agent.client.callTool({ name: "host_wait", arguments: { channel: "chat/message", cursor: 0 } });
  assert.match(JSON.stringify(heard.content), /Welcome, all!/);
  await assert.rejects(agent.client.callTool({ name: "world_pause" }), { code: -32103 });
  await waitFor(
    "the refused call",
    () => /"greeter".*"world.pause".*"denied"/.test(reader.folder.read("audit.jsonl") ?? ""),
  );
});

testNeeding(DOOM_LACKS, "the example of a recording works word for word", async () => {
  await using reader = new GuideReader("recording.md");
  await reader.follow("Record a play of Doom");
  // The waits after the cheat are meant to run out, which need not take their usual time.
  const soon = (steps: string) => steps.replace(/^args = \{ (?!.*timeout)/gm, "$&timeout = 1, ");
  reader.folder.write("cheat.test.toml", reader.folder.read("cheat.test.toml")!.replace(/idfa.*/s, soon));
  await reader.follow("See it fail", 1);
  assert.ok(existsSync(reader.folder.file("cheat.test.actual.png")));
});
