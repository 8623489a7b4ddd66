import { Client, StreamableHTTPClientTransport } from "@modelcontextprotocol/client";
import assert from "node:assert/strict";
import { createInterface } from "node:readline";
import { Readable } from "node:stream";
import { type HostProcess, startHost } from "../support/host_process.ts";
import { waitFor } from "../support/wait.ts";
import { assertKeeps, assertOffers, fixtureText } from "./released.ts";

const MAP = { uri: "gabp://game/map" };
const SCENES = new Map(
  fixtureText("conversation.txt").split(/^# /m).slice(1).map((scene) => {
    const [name, ...lines] = scene.trim().split(/\r?\n/);
    return [name, lines];
  }),
);

/** Takes the game's part in the recorded conversation, and holds the host to its own. */
function actor(readable: ReadableStream<Uint8Array>, writable: WritableStream<Uint8Array>) {
  const parse = (line: string) => JSON.parse(/^@gabp (.*)/.exec(line)![1]);
  const known = new Set(["call", "read", "set", "cancel", "answer", "refused"]);
  const heard: string[] = [];
  const writer = writable.getWriter();
  createInterface({ input: Readable.from(readable) }).on("error", () => {}).on("line", (line) => heard.push(line));
  return async (scene: string) => {
    for (const line of SCENES.get(scene)!) {
      const text = line.slice("game: ".length);
      if (line.startsWith("game: ")) await writer.write(new TextEncoder().encode(`${text}\n`));
      else {
        let message;
        // Adapters were told to ignore the types that they do not know.
        do message = parse(await waitFor(line, () => heard.shift())); while (!known.has(message.type));
        assertKeeps(message, parse(text), scene);
      }
    }
  };
}

async function agentOf({ bridge }: HostProcess) {
  const agent = new Client({ name: "agent", version: "1" }, {
    versionNegotiation: { mode: "legacy" },
    capabilities: { elicitation: {}, sampling: {} },
  });
  agent.setRequestHandler("elicitation/create", () => ({ action: "accept", content: { name: "Northgate" } }));
  agent.setRequestHandler(
    "sampling/createMessage",
    () => ({ model: "any", role: "assistant", content: { type: "text", text: "Onward" } }),
  );
  const requestInit = { headers: { Authorization: `Bearer ${bridge.token}` } };
  const url = new URL(`http://127.0.0.1:${bridge.metadata.mcpPort}/mcp`);
  await agent.connect(new StreamableHTTPClientTransport(url, { requestInit }));
  return Object.assign(agent, { [Symbol.asyncDispose]: () => agent.close() });
}

async function converse(host: HostProcess, play: (scene: string) => Promise<void>) {
  const during = async <T>(scene: string, request: Promise<T>) => (await Promise.all([request, play(scene)]))[0];
  await play("hello");
  const peer = await host.connect();
  await assertOffers(peer, "conversation");
  await peer.subscribe("town/grew", "attention/opened");

  assert.deepEqual(await during("result", peer.call("town/build", { kind: "mill" })), { built: "Mühle" });
  const error = await during("error", peer.callError("town/build", { kind: "castle", floors: 9 }));
  assert.equal(error.code, -32402);
  assert.match(error.message, /not enough stone/);
  assert.deepEqual(await during("event", peer.nextEvent("town/grew")), { by: 2 });
  assertKeeps(await peer.result("state/get", {}), { state: { people: 12 } });
  const change = peer.result("state/set", { updates: { people: 20 }, playerId: "p1" });
  assertKeeps(await during("set", change), { applied: { people: 20 } });
  assertKeeps(await during("read", peer.result("resources/read", MAP)), { content: "~~^^", mimeType: "text/plain" });

  await using agent = await agentOf(host);
  let changed: unknown;
  agent.setNotificationHandler("notifications/resources/updated", ({ params }) => void (changed = params));
  await agent.subscribeResource(MAP);
  // The agent opens its stream of notifications in the background, and one sent before that is lost.
  assertKeeps(await waitFor("the resource's change", async () => (await play("changed"), changed)), MAP);
  const named = await during("ask", agent.callTool({ name: "town_name", arguments: {} }));
  assertKeeps(named, { structuredContent: { name: "Northgate" } });
  const patience = new AbortController();
  let progress: unknown;
  const cancelled = agent.callTool({ name: "town_build", arguments: { kind: "wall" } }, {
    signal: patience.signal,
    onprogress: (it) => (progress = it, patience.abort()),
  });
  await during("cancel", assert.rejects(cancelled));
  assertKeeps(progress, { progress: 1, total: 4, message: "digging" });

  const item = { summary: "The mill burns", severity: "warning", blocking: true, stateInvalidated: true };
  assertKeeps(await during("attention", peer.nextEvent("attention/opened")), item);
}

Deno.test("the recorded conversation of every released line holds with a game that launched the host", async () => {
  await using host = await startHost({ args: ["--game-stdio", "--mcp-port", "0"], ownsStdio: true });
  await converse(host, actor(host.child.stdout, host.child.stdin));
});

Deno.test("the recorded conversation of every released line holds with a game that connects", async () => {
  await using host = await startHost({
    manifest: {},
    args: ["--adapter-port", "0", "--mcp-port", "0"],
    env: { GABP_ADAPTER_TOKEN: "adapter-token-0123456789abcdef0123" },
  });
  const socket = await Deno.connect({ hostname: "127.0.0.1", port: host.bridge.metadata.adapterPort });
  await converse(host, actor(socket.readable, socket.writable));
});
