// deno-lint-ignore-file no-explicit-any
import { TasksClientExtension } from "@modelcontextprotocol/client/ext/tasks";
import assert from "node:assert/strict";
import { waitFor } from "../support/wait.ts";
import { Agent, asking, ERAS, GAME, NEWEST, WAYS } from "./agent.ts";
import { PIXEL } from "./sample_images.ts";

const MANIFEST = {
  app: { name: "Stand-in" },
  game: GAME,
  audit: { file: "audit.jsonl" },
  tools: {
    "note/read": { description: "Read the note.", tags: ["read-only"], file: "note.txt" },
    "world/wipe": {
      description: "Wipe the world.",
      tags: ["destructive"],
      confirm: true,
      params: { name: "string" },
      shell: ["touch", "wiped-{{name}}"],
    },
    "job/run": {
      description: "Work until told.",
      background: true,
      shell: "until [ -s done ]; do sleep 0.02; done; cat done",
    },
    "job/fail": { description: "Fail later.", background: true, shell: "echo no luck >&2; exit 3" },
  },
  resources: {
    "gabp://game/note": { file: "note.txt" },
    "gabp://game/maps/{size}": { file: "maps/{{size}}.bin", params: { size: { enum: ["small", "smooth", "big"] } } },
  },
  prompts: {
    scout: {
      description: "Scout.",
      params: { biome: { enum: ["desert", "delta", "tundra"] }, days: { type: "integer", default: 2 } },
      text: "Scout the {{biome}} for {{days}} days.",
    },
  },
};
const FILES = { "note.txt": "Grüße\n", "maps/small.bin": Uint8Array.of(0, 255) };
const FORM = {
  message: "Name?",
  requestedSchema: { type: "object", properties: { name: { type: "string" } }, required: ["name"] },
};
const SAMPLE = { messages: [{ role: "user", content: { type: "text", text: "Hi" } }], maxTokens: 5 };

for (const way of WAYS) {
  for (const era of ERAS) {
    Deno.test(`a ${era} client gets all that is served (${way})`, async (t) => {
      const tasks = new TasksClientExtension();
      await using agent = await Agent.by(way, { manifest: MANIFEST, files: FILES }, {
        era,
        capabilities: { elicitation: {}, sampling: {} },
        extensions: era === "modern" ? [tasks] : [],
      });
      const { client, host } = agent;
      const send = (...messages: unknown[]) => agent.call("test_send", { messages });
      const read = async (uri: string): Promise<any> => (await client.readResource({ uri })).contents[0];
      assert.equal(client.getNegotiatedProtocolVersion(), era === "modern" ? NEWEST : "2025-11-25");

      await t.step("tools have MCP names, hints and structured results", async () => {
        const { tools } = await client.listTools();
        const hints = (name: string) => tools.find((tool) => tool.name === name)!.annotations;
        assert.deepEqual(hints("note_read"), { readOnlyHint: true });
        assert.deepEqual(hints("world_wipe"), { readOnlyHint: false, destructiveHint: true });
        assert.deepEqual(await agent.call("test_add", { a: 1 }), { sum: 11 });
        assert.deepEqual((await agent.result("note_read")).content, [{ type: "text", text: "Grüße" }]);
      });

      await t.step("a failure is a tool error, and an unknown name gets a suggestion", async () => {
        assert.match(await agent.failure("test_fail", { message: "no such player" }), /no such player/);
        assert.match(await agent.failure("test_add", { a: "one" }), /argument "a" must be an integer/);
        assert.match(await agent.failure("test_echo", { ids: [2 ** 56] }), /"ids" holds an integer past 2\^53/);
        await assert.rejects(agent.result("test_ad"), { code: -32602, message: /did you mean "test_add"/ });
      });

      await t.step("images and sounds arrive as such", async () => {
        for (const [type, mimeType, data] of [["image", "image/png", PIXEL], ["audio", "audio/wav", "AAAA"]]) {
          const { content, structuredContent } = await agent.result("test_echo", { mimeType, data });
          assert.deepEqual([content, structuredContent], [[{ type, mimeType, data }], undefined]);
        }
      });

      await t.step("progress comes back, and cancellation reaches the game", async () => {
        const reports: unknown[] = [];
        const cancel = new AbortController();
        const held = agent.result("test_hold", {}, {
          signal: cancel.signal,
          onprogress: (it: any) => reports.push(it),
        });
        await host.said(/holding 1/);
        await agent.call("test_progress", { progress: 1, total: 2, message: "half" });
        await waitFor("progress", () => reports.length > 0);
        assert.deepEqual(reports, [{ progress: 1, total: 2, message: "half" }]);
        cancel.abort();
        await assert.rejects(held);
        await host.said(/cancelled \d+/);
      });

      await t.step("confirm asks the user, and runs the tool only on a yes", async () => {
        agent.answer = () => ({ action: "decline" });
        assert.match(await agent.failure("world_wipe", { name: "a" }), /the user did not give it/);
        assert.match(agent.questions.at(-1).message, /Run world\/wipe with {"name":"a"}\? Wipe the world/);
        agent.answer = () => ({ action: "accept" });
        await agent.call("world_wipe", { name: "b" });
        assert.deepEqual([host.folder.read("wiped-a"), host.folder.read("wiped-b")], [undefined, ""]);
      });

      await t.step("an adapter asks the user and the model, and hears of an answer that does not fit", async () => {
        agent.answer = () => ({ action: "accept", content: { name: "Ada" } });
        assert.deepEqual((await agent.call("test_write", asking("elicitation", FORM))).result.content, { name: "Ada" });
        agent.answer = () => ({ action: "accept", content: { name: 7 } });
        assert.match((await agent.call("test_write", asking("elicitation", FORM))).error, /"name" must be a string/);
        assert.match((await agent.call("test_write", asking("sampling", {}))).error, /needs "messages"/);
        agent.answer = () => ({ role: "assistant", model: "m", content: { type: "text", text: "Hello" } });
        assert.equal((await agent.call("test_write", asking("sampling", SAMPLE))).result.content.text, "Hello");
      });

      await t.step("resources, templates and state can be listed and read", async () => {
        assert.deepEqual((await client.listResources()).resources.map(({ uri }) => uri), [
          "gabp://game/note",
          "gabp://game/motd",
          "gabp://state/world",
        ]);
        assert.equal(
          (await client.listResourceTemplates()).resourceTemplates[0].uriTemplate,
          "gabp://game/maps/{size}",
        );
        assert.equal((await read("gabp://game/note")).text, "Grüße\n");
        assert.equal((await read("gabp://game/maps/small")).blob, "AP8=");
        assert.equal((await read("gabp://state/world")).text, `{"time":1}`);
        await assert.rejects(read("gabp://game/nose"), { code: -32602, message: /did you mean "gabp:\/\/game\/note"/ });
      });

      await t.step("a subscriber hears of its own resources and state, and of no others", async () => {
        await agent.follow("gabp://game/players/ada", "gabp://state/world");
        await send(
          { type: "changed", uri: "gabp://game/motd" },
          { type: "changed", uri: "gabp://game/players/ada" },
          { type: "state", state: { world: { time: 2 } } },
        );
        assert.equal((await agent.notified("resources/updated")).uri, "gabp://game/players/ada");
        assert.equal((await agent.notified("resources/updated")).uri, "gabp://state/world");
        assert.equal((await read("gabp://state/world")).text, `{"time":2}`);
      });

      await t.step("prompts are filled in, and enums complete", async () => {
        assert.deepEqual((await client.listPrompts()).prompts[0].arguments, [
          { name: "biome", required: true },
          { name: "days", required: false },
        ]);
        const { messages } = await client.getPrompt({ name: "scout", arguments: { biome: "delta", days: "5" } });
        assert.deepEqual(messages, [{ role: "user", content: { type: "text", text: "Scout the delta for 5 days." } }]);
        await assert.rejects(client.getPrompt({ name: "scout" }), { code: -32602, message: /"biome"/ });
        const complete = async (ref: any, name: string, value: string) =>
          (await client.complete({ ref, argument: { name, value } })).completion.values;
        assert.deepEqual(await complete({ type: "ref/prompt", name: "scout" }, "biome", "De"), ["desert", "delta"]);
        const template = { type: "ref/resource", uri: "gabp://game/maps/{size}" };
        assert.deepEqual(await complete(template, "size", "sm"), ["small", "smooth"]);
      });

      await t.step("game output is logged from the level that was asked for", async () => {
        if (era === "legacy") await client.setLoggingLevel("warning");
        agent.notifications.length = 0;
        await client.callTool({
          name: "test_write",
          arguments: { text: "all is well\nWARN low memory\nScript error: nil\n" },
          _meta: era === "modern" ? { "io.modelcontextprotocol/logLevel": "warning" } : {},
        });
        assert.deepEqual([await agent.notified("message"), await agent.notified("message")], [
          { level: "warning", logger: "stdout", data: "WARN low memory" },
          { level: "error", logger: "stdout", data: "Script error: nil" },
        ]);
      });

      await t.step("blocking attention holds back unsafe tools until it is acknowledged", async () => {
        await send({ type: "attention", severity: "warning", summary: "Slow frame" });
        await send({ type: "attention", severity: "error", summary: "Null in spawn" });
        const refusal = await agent.failure("test_add", { a: 1 });
        const { attentionId } = (await agent.call("host_attention")).attention;
        assert.match(refusal, new RegExp(`was not run.*Null in spawn.*host_attention_ack.*${attentionId}`));
        assert.match(await agent.failure("test/add", { a: 1 }), /was not run/);
        const withheld = () => host.folder.read("audit.jsonl")?.match(/"name":"test\/add","outcome":"withheld"/g);
        await waitFor("both refusals on the audit trail", () => withheld()?.length === 2);
        await agent.call("note_read");
        assert.equal((await agent.call("host_attention_ack", { attentionId: "other" })).acknowledged, false);
        assert.equal((await agent.call("host_attention_ack", { attentionId })).acknowledged, true);
        await waitFor(
          "its record",
          () => host.folder.read("audit.jsonl")!.includes(`"attention/ack","name":"${attentionId}"`),
        );
        await agent.call("test_add", { a: 1 });
      });

      await t.step("a background tool is a task", async () => {
        if (era === "legacy") {
          const { taskId } = await agent.call("job_run");
          host.folder.write("done", "built");
          return assert.deepEqual((await agent.call("host_task", { taskId, wait: 40 })).result, { text: "built" });
        }
        const start = async (name: string) => ((await tasks.callTool({ name })) as any).task.taskId;
        const end = (taskId: string): Promise<any> => tasks.waitFor(taskId, { pollIntervalMs: 10 });
        const [kept, dropped] = [await start("job_run"), await start("job_run")];
        assert.equal((await tasks.get(kept)).status, "working");
        await tasks.cancel(dropped);
        assert.equal((await end(dropped)).status, "cancelled");
        host.folder.write("done", "built");
        assert.deepEqual((await end(kept)).result.structuredContent, { text: "built" });
        const { result } = await end(await start("job_fail"));
        assert.equal(result.isError, true);
        assert.match(result.content[0].text, /no luck/);
        await assert.rejects(tasks.get("none"), { code: -32602 });
      });

      await t.step("a reload is announced, and the new tool works", async () => {
        agent.notifications.length = 0;
        host.writeManifest({ ...MANIFEST, tools: { "note/again": { description: "Again.", file: "note.txt" } } });
        for (const list of ["tools", "resources", "prompts"]) await agent.notified(`${list}/list_changed`);
        assert.deepEqual(await agent.call("note_again"), { text: "Grüße" });
        assert.ok(!(await agent.toolNames()).includes("note_read"));
      });

      await t.step("a call that is open when the host stops gets its answer", async () => {
        const held = agent.failure("test_hold");
        await host.said(/holding 2/);
        assert.equal((await host.stop()).code, 0);
        assert.match(await held, /the host is stopping/);
      });
    });
  }
}

for (const era of ERAS) {
  Deno.test(`a ${era} client that cannot be asked is refused with the reason`, async () => {
    await using agent = await Agent.by("attached", { manifest: MANIFEST, files: FILES }, { era });
    assert.match(await agent.failure("world_wipe", { name: "a" }), /confirm = true.*does not support elicitation/);
    assert.equal(agent.host.folder.read("wiped-a"), undefined);
    assert.match((await agent.call("test_write", asking("sampling", SAMPLE))).error, /does not support sampling/);
    assert.equal(typeof (await agent.call("job_fail")).taskId, "string");
  });
}

Deno.test("a confirmation counts once, and only for the arguments that the user saw", async () => {
  await using agent = await Agent.by("http", { manifest: MANIFEST, files: FILES }, {
    era: "modern",
    capabilities: { elicitation: {} },
  });
  const call = (params: object): Promise<any> =>
    agent.client.callTool({ name: "world_wipe", ...params }, { allowInputRequired: true } as any);
  const asked = await call({ arguments: { name: "seen" } });
  const inputResponses = { [Object.keys(asked.inputRequests)[0]]: { action: "accept" } };
  const unasked = await call({ arguments: { name: "unasked" }, inputResponses });
  assert.ok(unasked.inputRequests);
  const reply = { arguments: { name: "swapped" }, inputResponses, requestState: asked.requestState };
  assert.ok(!(await call(reply)).isError);
  await assert.rejects(call(reply), { code: -32602, message: /call the tool anew/ });
  const wiped = ["seen", "unasked", "swapped"].filter((name) => agent.host.folder.read(`wiped-${name}`) === "");
  assert.deepEqual(wiped, ["seen"]);
});

Deno.test("a client of 2025-11-25 gets the tasks of its revision when it asks for them", async () => {
  await using agent = await Agent.by("http", { manifest: MANIFEST, files: FILES });
  const { tools } = await agent.client.listTools();
  assert.deepEqual(tools.filter((it) => it.execution?.taskSupport).map(({ name }) => name), ["job_run", "job_fail"]);
  const start = (name: string, args = {}) => agent.request("tools/call", { name, arguments: args, task: {} });
  const [kept, dropped, failed] = (await Promise.all(["job_run", "job_run", "job_fail"].map((name) => start(name))))
    .map(({ task }) => ({ taskId: task.taskId }));
  assert.equal((await agent.request("tasks/get", kept)).status, "working");
  assert.equal((await agent.request("tasks/cancel", dropped)).status, "cancelled");
  await assert.rejects(agent.request("tasks/cancel", dropped), /already ended/);
  const result = agent.request("tasks/result", kept);
  agent.host.folder.write("done", "built");
  assert.deepEqual((await result).structuredContent, { text: "built" });
  assert.match((await agent.request("tasks/result", failed)).content[0].text, /no luck/);
  assert.equal((await agent.request("tasks/get", failed)).status, "failed");
  await assert.rejects(start("job_run", { stray: 1 }), { code: -32602, message: /"stray"/ });
});

Deno.test("a limit that is hit is a tool error that names it", async () => {
  const limits = { message_size: "64KiB", requests_in_flight: 1, json_depth: 16 };
  await using agent = await Agent.by("hosting", { manifest: { game: GAME, limits } });
  assert.match(await agent.failure("test_big", { size: 40_000 }), /limits.message_size/);
  await assert.rejects(agent.result("test_echo", { a: JSON.parse("[".repeat(20) + "]".repeat(20)) }), /json_depth/);
  const held = agent.failure("test_hold");
  await agent.host.said(/holding 1/);
  assert.match(await agent.failure("test_echo"), /limits.requests_in_flight/);
  await Promise.all([agent.host.stop(), held]);
});
