import assert from "node:assert/strict";
import { runHost } from "../support/host_process.ts";
import { onWindows, servedOnWindows, windowsTest } from "../support/windows.ts";

const NOTE = `[tools."note/read"]\nfile = "Notiz für 我.txt"\n`;
const FILES = { "Notiz für 我.txt": "Grüße" };

windowsTest("the demo plays to its end", async () => {
  using place = onWindows();
  const { code, stdout, stderr } = await runHost({ ...place.options, args: ["demo"] });
  assert.equal(code, 0, stdout + stderr);
});

windowsTest("a client finds the host through the bridge file, and calls a tool over TCP", async () => {
  await using served = await servedOnWindows({ manifest: NOTE, files: FILES });
  assert.equal(served.host.bridge.transport.type, "tcp");
  assert.deepEqual(await served.peer.call("note/read"), { text: "Grüße" });
});
