import assert from "node:assert/strict";
import { logMessage } from "../../src/mcp/log_message.ts";

Deno.test("a line's level comes from its first telling word, or else from its stream", () => {
  const cases = [
    ["stdout", "Ada has joined", "info"],
    ["stderr", "Map generated", "notice"],
    ["host", "Adapter sent a line that was ignored", "warning"],
    ["stderr", "dbg: [net] Listening", "debug"],
    ["stdout", "[12:00] [Server thread/WARN]: Can't keep up", "warning"],
    ["stdout", "[INFO] Retrying after an error", "info"],
    ["stdout", "NullReferenceException: Object reference", "error"],
    ["stdout", "The terror of the deep has spawned", "info"],
    ["logs/latest.log", "FATAL out of memory", "critical"],
  ];
  for (const [stream, text, level] of cases) {
    assert.deepEqual(logMessage({ stream, text }), { level, logger: stream, data: text });
  }
});
