// The least that serves the game's tools over MCP on stdio, on the SDK that the host uses. It checks nothing.
import { createInterface } from "node:readline";
import { spawn } from "node:child_process";
import { McpServer } from "@modelcontextprotocol/server";
import { serveStdio } from "@modelcontextprotocol/server/stdio";

const game = spawn(Deno.args[0], Deno.args.slice(1), { stdio: ["pipe", "pipe", "inherit"] });
const pending = new Map<number, (result: Record<string, unknown>) => void>();
let lastId = 0;

createInterface({ input: game.stdout }).on("line", (line) => {
  const { id, result } = JSON.parse(line.slice("@gabp ".length));
  pending.get(id)?.(result);
  pending.delete(id);
});

serveStdio(() => {
  const mcp = new McpServer({ name: "bare", version: "1" });
  mcp.server.registerCapabilities({ tools: {} });
  mcp.server.setRequestHandler("tools/call", async ({ params }) => {
    const call = { type: "call", id: ++lastId, name: params.name.replace("_", "/"), arguments: params.arguments };
    game.stdin.write(`@gabp ${JSON.stringify(call)}\n`);
    const result = await new Promise<Record<string, unknown>>((resolve) => pending.set(call.id, resolve));
    return { content: [{ type: "text", text: JSON.stringify(result) }], structuredContent: result };
  });
  return mcp;
});
