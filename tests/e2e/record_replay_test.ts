import assert from "node:assert/strict";
import { Agent } from "../mcp/agent.ts";
import { runHost } from "../support/host_process.ts";
import { program, testNeeding } from "../support/needs.ts";
import { openttdFolder } from "../support/openttd.ts";

testNeeding(
  [program("openttd")],
  "a play over MCP replays on OpenTTD, and fails at the right step once the game is broken",
  async () => {
    using folder = openttdFolder();
    {
      await using agent = await Agent.onStdio({ folder });
      await agent.call("host_record", { action: "start" });
      await agent.call("company_list");
      await agent.failure("save_write", { slot: "No Good" });
      await agent.call("save_write", { slot: "first" });
      await agent.call("chat_say", { text: "Saved {{now}}, it's 测试" });
      await agent.call("company_list");
      folder.write("play.test.toml", (await agent.call("host_record", { action: "stop" })).text);
    }
    const replay = () => runHost({ folder, args: ["test", "play.test.toml"] });
    const lineOf = (text: string) => folder.read("play.test.toml")!.split(text)[0].split("\n").length - 1;
    const sound = await replay();
    assert.equal(sound.code, 0, sound.stdout + sound.stderr);
    assert.match(sound.stdout, /ok \(6 steps/);

    // The server now chats under another name. The manifest and the scenario are as they were.
    folder.write("private.cfg", "[version]\nini_version = 2\n\n[network]\nclient_name = Impostor\n");
    const broken = await replay();
    assert.equal(broken.code, 1);
    const line = lineOf(`call = "chat/say"`);
    assert.match(broken.stdout, new RegExp(`^play.test.toml:${line}: step 4, chat/say: .*got .*Impostor`, "m"));
  },
);
