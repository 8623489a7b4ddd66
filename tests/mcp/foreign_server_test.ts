// deno-lint-ignore-file no-explicit-any
import assert from "node:assert/strict";
import { createServer, type Socket } from "node:net";
import { frame } from "../support/peer.ts";
import { Agent, ERAS } from "./agent.ts";

const TOOLS = [
  { name: "rim.world/pawn.list", inputSchema: { type: "array" }, outputSchema: { type: "array" } },
  { name: "colony/build", inputSchema: { oneOf: [{ properties: { at: true } }, { properties: { near: {} } }] } },
  { name: "colony/count", outputSchema: { type: "object", properties: { n: { type: "integer" } } } },
  { name: "colony/burn", tags: null },
];

/** A server of plain GABP, with the habits of Lib.GAB: null for what is absent, and error codes of its own. */
async function foreignServer() {
  const methods: string[] = [];
  const sockets: Socket[] = [];
  const answer = ({ method, params }: any) => {
    methods.push(method);
    if (method === "session/hello") return { agentId: "a", app: { name: "Colony", version: "1" }, capabilities: {} };
    if (method === "tools/list") return { tools: TOOLS };
    if (method === "events/subscribe") return { subscribed: params.channels };
    if (method === "state/get") return { state: { weather: { rain: true } } };
    if (method !== "tools/call") throw { code: -32601, message: "No such method" };
    if (params.name === "colony/burn") throw { code: -31003, message: "Too wet" };
    return params.name === "colony/count" ? { n: "many" } : [params.name];
  };
  const server = createServer((socket) => {
    let text = "";
    sockets.push(socket.on("error", () => {}));
    socket.on("data", (chunk) => {
      text += chunk;
      for (let head; (head = /^Content-Length: (\d+)[^]*?\r\n\r\n/.exec(text));) {
        const end = head[0].length + Number(head[1]);
        if (text.length < end) return;
        const request = JSON.parse(text.slice(head[0].length, end));
        const response = { v: "gabp/1", id: request.id, type: "response", result: null, error: null };
        text = text.slice(end);
        try {
          socket.write(frame({ ...response, result: answer(request) }));
        } catch (error) {
          socket.write(frame({ ...response, error }));
        }
      }
    });
  });
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  return {
    methods,
    port: (server.address() as any).port,
    emit: (channel: string, payload: unknown) =>
      sockets.at(-1)!.write(frame({ v: "gabp/1", id: crypto.randomUUID(), type: "event", channel, seq: 0, payload })),
    [Symbol.asyncDispose]: () => new Promise<void>((resolve) => server.close(() => resolve())),
  };
}

for (const era of ERAS) {
  Deno.test(`a ${era} client drives a server that is not ours, which is spoken to in plain GABP`, async () => {
    await using server = await foreignServer();
    await using agent = await Agent.onStdio({ args: ["--port", `${server.port}`], env: { GABP_TOKEN: "t" } }, { era });
    const { tools } = await agent.client.listTools();
    assert.deepEqual(tools.map(({ name }) => name), [
      "rim_world_pawn_list",
      "colony_build",
      "colony_count",
      "colony_burn",
    ]);
    assert.ok(tools.every(({ inputSchema }) => inputSchema.type === "object" && !("oneOf" in inputSchema)));
    assert.deepEqual([tools[0].outputSchema, tools[1].inputSchema.properties], [undefined, { at: {}, near: {} }]);

    assert.equal((await agent.result("rim_world_pawn_list")).content[0].text, `["rim.world/pawn.list"]`);
    assert.equal(await agent.failure("colony_burn"), "Too wet");
    assert.match(await agent.failure("colony_count"), /has run, but.*"n" must be an integer/);
    assert.deepEqual((await agent.client.listResources()).resources.map(({ uri }) => uri), ["gabp://state/weather"]);
    assert.deepEqual((await agent.client.listPrompts()).prompts, []);
    if (era === "legacy") {
      server.emit("system/log", { level: "Warning", message: "A raid" });
      assert.deepEqual(await agent.notified("message"), { level: "warning", logger: "game", data: "A raid" });
    }
    const plain = ["session/hello", "events/subscribe", "tools/list", "tools/call", "resources/list", "state/get"];
    assert.deepEqual(new Set(server.methods), new Set(plain));
  });
}
