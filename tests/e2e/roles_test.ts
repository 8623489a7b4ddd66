// All that the role may not see has "secret" in its name or "classified" in its content.
// deno-lint-ignore-file no-explicit-any
import { TasksClientExtension } from "@modelcontextprotocol/client/ext/tasks";
import assert from "node:assert/strict";
import { Agent, ERAS, GAME } from "../mcp/agent.ts";
import { type HostProcess, runHost, startHost } from "../support/host_process.ts";
import { type Peer, request } from "../support/peer.ts";

const TOKEN = "v".repeat(32);
const secret = { description: "It is classified.", shell: ["echo", "classified"] };
const open = { description: "Open.", shell: ["echo", "open"] };
const MANIFEST = {
  game: GAME,
  roles: { viewer: { token: TOKEN, allow: ["host/*", "open*", "gabp://open/*"] } },
  tools: {
    "open/look": open,
    "open/job": { ...open, background: true },
    "vault/secret_key": secret,
    "vault/secret_job": { ...secret, background: true },
  },
  events: { "open/news": { match: "^news" }, "vault/secret_news": { match: "(?<text>classified.*)" } },
  resources: {
    "gabp://open/map": open,
    "gabp://open/maps/{name}": open,
    "gabp://vault/secret": secret,
    "gabp://vault/secrets/{name}": { ...secret, params: { name: { enum: ["classified"] } } },
  },
  state: {
    open_score: { get: { shell: ["echo", "1"] } },
    secret_plan: { get: { shell: secret.shell }, set: { shell: ["touch", "changed"] } },
  },
  prompts: {
    open_tour: { params: { uri: "string" }, messages: [{ resource: "{{uri}}" }] },
    secret_brief: { text: "classified {{what}}", params: { what: { enum: ["classified"] } } },
  },
};
const DENIED = { code: -32103 };
// The stand-in game's own tools, resources and state are as hidden as the manifest's.
const HIDDEN = /secret|classified|vault|test[/_]\w|motd|game\/players|"world"|state\/world/i;

/** Has the game do all that a client could overhear, and last something that the role may hear. */
async function stir(owner: Peer) {
  await owner.call("test/send", {
    messages: [
      { type: "attention", severity: "error", summary: "classified" },
      { type: "state", state: { secret_gold: "classified" } },
      { type: "changed", uri: "gabp://vault/secret" },
      { type: "event", channel: "test/tick", payload: "classified" },
    ],
  });
  await owner.call("test/write", {
    text: `classified error\nnews\n@gabp {"type":"changed","uri":"gabp://open/map"}\n`,
  });
}

/** A refusal repeats the name that was asked for, which the client knew. Nothing else may give a name away. */
function assertNothingHidden(text: string, asked: string[]) {
  const rest = asked.reduce(
    (text, name) =>
      text.replaceAll(new RegExp(`(Cannot [a-z ]+|: for )\\\\"${name}\\\\"|step 1, (read |wait )?${name}`, "g"), ""),
    text,
  );
  assert.equal(rest.match(new RegExp(`.{0,80}(${HIDDEN.source}).{0,80}`, "i"))?.[0], undefined);
}

const BANNED = ["vault/secret_key", "gabp://vault/secret", "gabp://vault/secrets/a", "secret_plan", "secret_brief"];
const NEAR = { tool: "vault_secret_ke", uri: "gabp://vault/secre", name: "secret_pla", channel: "vault/secret_new" };
const ASKED = [...BANNED, ...Object.values(NEAR), "vault/secret_news"];

Deno.test("a limited role finds nothing that it should not see, by any method of either protocol", async (t) => {
  await using host = await startHost({ manifest: MANIFEST, args: ["--mcp-port", "0", "--quiet"] });
  const owner = await host.connect();
  const { taskId } = await owner.call("vault/secret_job");
  await stir(owner);
  assert.throws(() => assertNothingHidden(JSON.stringify(owner.messages), ASKED));

  await t.step("GABP", () => walkGabp(host, owner, taskId));
  for (const era of ERAS) {
    for (const way of ["http", "stdio"]) {
      await t.step(`MCP, ${era}, ${way}`, async () => {
        const tasks = new TasksClientExtension();
        const options = { era, extensions: era === "modern" ? [tasks] : [] };
        await using agent = way === "http"
          ? await Agent.overHttp(host, TOKEN, options)
          : await Agent.onStdio({ folder: host.folder, env: { GABP_TOKEN: TOKEN } }, options);
        await walkMcp(agent, era === "modern" ? tasks : undefined, owner, taskId);
      });
    }
  }
  assert.equal(host.folder.read("changed"), undefined);
  assert.equal((await owner.result("attention/current")).attention.summary, "classified");
  assert.equal((await owner.call("host/task", { taskId, wait: 40 })).status, "completed");
});

Deno.test("gabp-host mcp keeps to the role in GABP_TOKEN when it is the host", async () => {
  await using agent = await Agent.onStdio({ manifest: MANIFEST, env: { GABP_TOKEN: TOKEN } });
  await assert.rejects(agent.result("vault_secret_key"), DENIED);
  assert.doesNotMatch((await agent.toolNames()).join(), HIDDEN);
  assert.notEqual(JSON.parse(agent.process.folder.read(".config/gabp/bridge.json")!).token, TOKEN);
});

Deno.test("gabp-host mcp does not host as the owner for a token that is no role's", async () => {
  const { code, stderr } = await runHost({ manifest: MANIFEST, args: ["mcp"], env: { GABP_TOKEN: TOKEN.slice(1) } });
  assert.equal(code, 1);
  assert.match(stderr, /GABP_TOKEN is no role's token/);
});

Deno.test("an attached agent follows a reload that takes attention from its role, and gives it back", async () => {
  const allowing = (...allow: string[]) => ({
    tools: { "a/say": { description: "Say.", shell: ["echo", "said"] } },
    roles: { viewer: { token: TOKEN, allow: ["a/say", ...allow] } },
  });
  await using host = await startHost({ manifest: allowing("attention/*") });
  await using agent = await Agent.onStdio({ folder: host.folder, env: { GABP_TOKEN: TOKEN } });
  for (const allow of [[], ["attention/*"]]) {
    agent.notifications.length = 0;
    host.writeManifest(allowing(...allow));
    await agent.notified("tools/list_changed");
    assert.deepEqual(await agent.call("a_say"), { text: "said" });
    assert.equal((await agent.toolNames()).includes("host_attention"), allow.length > 0);
  }
});

/** Calls of the built-in tools that would give something away, if any did. */
function builtinCalls(taskId: string): [string, any][] {
  return [
    ["host/status", {}],
    ["host/game", { action: "start" }],
    ["host/logs", { cursor: 0 }],
    ["host/wait", { pattern: ".", cursor: 0, timeout: 0 }],
    ...["vault/secret_news", NEAR.channel, "attention/opened", "system/status"].map((
      channel,
    ): [string, any] => ["host/wait", { channel, cursor: 0, timeout: 0 }]),
    ["host/task", { taskId }],
    ...[{ call: "vault/secret_key" }, { call: NEAR.tool }, { read: NEAR.uri }].map((
      step,
    ): [string, any] => ["host/batch", { steps: [step] }]),
    ["host/record", { action: "start" }],
    ["host/record", { action: "stop" }],
  ];
}

async function walkGabp(host: HostProcess, owner: Peer, taskId: string) {
  const peer = await host.connect(TOKEN);
  const tried = new Set(["session/hello"]);
  const allowed = (method: string, params?: unknown) => (tried.add(method), peer.result(method, params));
  const refused = async (code: number, method: string, params?: unknown) => {
    tried.add(method);
    assert.equal((await peer.error(method, params)).code, code, `${method} ${JSON.stringify(params)}`);
  };
  const lists = ["tools/list", "events/list", "resources/list", "resources/templates", "state/list", "state/get"];
  for (const method of [...lists, "prompts/list"]) assert.match(JSON.stringify(await allowed(method)), /open/);
  for (const method of ["session/ping", "changes/watch", "clock/run"]) await allowed(method);
  assert.deepEqual(await allowed("session/name", { name: "guest" }), {});
  assert.deepEqual(await allowed("clock/frames", { milliseconds: 100 }), {});
  assert.match((await allowed("page/open")).url, /^http:\/\/127\.0\.0\.1:\d+\/$/);
  await allowed("tools/list", { filter: { namePattern: "vault/*" } });
  await allowed("resources/list", { namespace: "vault" });

  for (const method of ["tools/get", "tools/call", "calls/start"]) {
    await allowed(method, { name: "open/look", callId: "a" });
    await refused(-32103, method, { name: "vault/secret_key", callId: "a" });
    await refused(-32400, method, { name: NEAR.tool, callId: "a" });
  }
  assert.deepEqual(await allowed("calls/cancel", { callId: "a" }), { cancelled: false });
  assert.deepEqual(await allowed("calls/withhold", { name: "vault/secret_key" }), {});
  assert.deepEqual(await allowed("calls/answer", { callId: "a", questionId: 1 }), { accepted: false });
  for (const [name, args] of builtinCalls(taskId)) await peer.send(request("tools/call", { name, arguments: args }));
  assert.equal((await peer.callError("host/task", { taskId, cancel: true })).code, -32602);

  for (const uri of ["gabp://vault/secret", "gabp://vault/secrets/a"]) {
    await refused(-32103, "resources/read", { uri });
    await refused(-32103, "prompts/get", { name: "open_tour", arguments: { uri } });
  }
  await refused(-32300, "resources/read", { uri: NEAR.uri });
  await refused(-32103, "prompts/get", { name: "secret_brief" });
  await refused(-32602, "prompts/get", { name: NEAR.name });
  await refused(-32103, "state/get", { components: ["secret_plan"] });
  await refused(-32602, "state/get", { components: [NEAR.name] });
  await refused(-32103, "state/set", { updates: { secret_plan: 1 } });
  await refused(-32103, "attention/current");
  await refused(-32103, "attention/ack", (await owner.result("attention/current")).attention);

  const channels: string[] = owner.welcome.capabilities.events;
  await refused(-32103, "events/subscribe", { channels: ["vault/secret_news"] });
  assert.deepEqual(await allowed("events/subscribe", { channels }), { subscribed: ["open/news"] });
  await stir(owner);
  await peer.nextEvent("open/news");
  await peer.nextEvent("gabp-host.change", ({ uri }) => uri === "gabp://open/map");
  assert.deepEqual(await allowed("events/unsubscribe", { channels }), { unsubscribed: ["open/news"] });
  await allowed("session/goodbye");

  assert.deepEqual(tried, new Set(owner.welcome.capabilities.methods));
  assertNothingHidden(JSON.stringify(peer.messages), ASKED);
}

async function walkMcp(agent: Agent, tasks: TasksClientExtension | undefined, owner: Peer, taskId: string) {
  const { client } = agent;
  const lists = [client.listTools(), client.listResources(), client.listResourceTemplates(), client.listPrompts()];
  for (const list of await Promise.all(lists)) assert.match(JSON.stringify(list), /open/);

  assert.deepEqual(await agent.call("open_look"), { text: "open" });
  for (const name of ["vault_secret_key", "vault/secret_key"]) await assert.rejects(agent.result(name), DENIED);
  for (const name of [NEAR.tool, "host_attention"]) await assert.rejects(agent.result(name), { code: -32602 });
  for (const [name, args] of builtinCalls(taskId)) await agent.result(name.replace("/", "_"), args);

  const banned = ["gabp://vault/secret", "gabp://vault/secrets/a", "gabp://state/secret_plan"];
  for (const uri of banned) await assert.rejects(client.readResource({ uri }), DENIED);
  for (const uri of [NEAR.uri, `gabp://state/${NEAR.name}`]) {
    await assert.rejects(client.readResource({ uri }), { code: -32602 });
  }
  await assert.rejects(client.getPrompt({ name: "open_tour", arguments: { uri: banned[0] } }), DENIED);
  await assert.rejects(client.getPrompt({ name: "secret_brief" }), DENIED);
  await assert.rejects(client.getPrompt({ name: NEAR.name }), { code: -32602 });
  const complete = (ref: any, name: string) => client.complete({ ref, argument: { name, value: "" } });
  await assert.rejects(complete({ type: "ref/prompt", name: "secret_brief" }, "what"));
  await complete({ type: "ref/resource", uri: "gabp://vault/secrets/{name}" }, "name");

  const overheard = [...banned, "gabp://state/secret_gold"];
  if (tasks === undefined) {
    await client.ping();
    for (const method of ["tasks/get", "tasks/result", "tasks/cancel"]) {
      await assert.rejects(agent.request(method, { taskId }), { code: -32602 });
    }
    await client.setLoggingLevel("debug");
    for (const uri of banned) await assert.rejects(client.subscribeResource({ uri }), DENIED);
    await client.unsubscribeResource({ uri: banned[0] });
    await agent.follow("gabp://open/map");
  } else {
    const own = ((await tasks.callTool({ name: "open_job" })) as any).task.taskId;
    assert.equal((await tasks.waitFor(own, { pollIntervalMs: 10 })).status, "completed");
    for (const attempt of [() => tasks.get(taskId), () => tasks.update(taskId, {}), () => tasks.cancel(taskId)]) {
      await assert.rejects(attempt, { code: -32602 });
    }
    await agent.follow("gabp://open/map", ...overheard);
  }
  const { cursor } = await agent.call("host_status");
  const waiting = client.callTool({
    name: "host_wait",
    arguments: { channel: "open/news", cursor },
    _meta: tasks && { "io.modelcontextprotocol/logLevel": "debug" },
  });
  await stir(owner);
  await waiting;
  assert.equal((await agent.notified("resources/updated")).uri, "gabp://open/map");

  // The acknowledgement of a subscription repeats what the client sent.
  assertNothingHidden(agent.received.replace(JSON.stringify(overheard).slice(1), ""), ASKED);
}
