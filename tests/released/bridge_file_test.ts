import assert from "node:assert/strict";
import { Folder } from "../support/folder.ts";
import { HostProcess, runHost, startHost } from "../support/host_process.ts";
import { Peer } from "../support/peer.ts";
import { freePort } from "../support/wait.ts";
import { assertKeeps, fixtureText } from "./released.ts";

const RELEASED = JSON.parse(fixtureText("bridge.json"));
const manifest = { app: { name: "Town" } };

Deno.test("the bridge file has the released place and keys, and goes with the host", async () => {
  using folder = new Folder();
  const read = () => folder.read(".config/gabp/bridge.json");
  await using host = await startHost({ folder, manifest, args: ["--adapter-port", "0", "--mcp-port", "0"] });
  const written = JSON.parse(read()!);
  for (const part of ["transport", "metadata"]) {
    for (const [key, value] of Object.entries(RELEASED[part])) {
      assert.equal(typeof written[part][key], typeof value, key);
    }
  }
  assertKeeps(written, { transport: { type: "tcp" }, metadata: { manifest: folder.file("gabp.json") } });
  await host.connect(written.token);
  await host.stop();
  assert.equal(read(), undefined);
});

Deno.test("a released bridge file is adopted by a host, and leads a client to it", async () => {
  using folder = new Folder();
  const port = freePort();
  const metadata = { ...RELEASED.metadata, pid: Deno.pid };
  const transport = { ...RELEASED.transport, address: String(port) };
  const flag = ["--bridge-file", folder.write("old.json", JSON.stringify({ ...RELEASED, transport, metadata }))];
  await using host = new HostProcess({ folder, manifest, args: ["serve", "--adopt", ...flag] });
  await host.said(new RegExp(`:${port}`));
  host.watch(await Peer.connect(port, RELEASED.token));
  const { code, stdout, stderr } = await runHost({ args: ["status", ...flag] });
  assert.equal(code, 0, stderr);
  assert.match(stdout, /Town/);
});
